"""The one error that users are meant to see."""


class InputError(ValueError):
    """A file, option or output folder cannot be used. The message gives the place, cause and remedy."""
