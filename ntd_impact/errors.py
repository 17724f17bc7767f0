"""The errors that users are meant to see."""


class InputError(ValueError):
    """A file, option or output folder cannot be used. The message gives the place, cause and remedy."""

    @property
    def message(self) -> str:
        """As it was given, where `str` would drop a Message's parts."""
        return self.args[0] if self.args and isinstance(self.args[0], str) else str(self)


class NothingToRead(InputError):
    """A file holds nothing of use. That stops a run only if the user named the file."""


class OnlyResembles(InputError):
    """A table has some of a layout's headers, and lacks others. A bad value is never a reason for it."""


class YearNeeded(InputError):
    """A file does not say which year it is for, and no year was chosen."""
