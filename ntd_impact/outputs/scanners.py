"""On Windows a virus scanner holds a new file for a moment, so it cannot be moved or deleted."""

from collections.abc import Callable
from time import sleep

_HELD = (5, 32, 33)  # Windows' codes: access denied, a sharing violation, a lock violation
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.5, 0.75)  # in seconds; no longer, as a file in Excel gives the same codes


def may_be_held(error: OSError) -> bool:
    return getattr(error, "winerror", None) in _HELD


def patiently(action: Callable[..., object], *arguments: object) -> None:
    for pause in _PAUSES:
        try:
            action(*arguments)
            return
        except OSError as error:
            if not may_be_held(error):
                raise
        sleep(pause)
    action(*arguments)
