"""Folders that a process works in and then removes, and how to tell one whose process was killed.

The process holds a lock in its folder, which the system frees however the process ends.
"""

import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

_LOCK = ".ntd-impact.lock"
_OWNER = ".ntd-impact.owner"  # names the computer, as a lock may not be seen from another
_NO_LOCK = (OSError, NotImplementedError)  # it is held, or the drive has no locks


@contextmanager
def held(folder: Path) -> Iterator[None]:
    lock = FileLock(folder / _LOCK, timeout=0, thread_local=False)
    try:
        # The mark comes after the lock, so a folder that is only just made never seems abandoned.
        # Where there are no locks the work goes on without either.
        with suppress(*_NO_LOCK):
            lock.acquire()
            (folder / _OWNER).write_bytes(_this_computer())
        yield
    finally:
        lock.release()


def _this_computer() -> bytes:
    return socket.gethostname().encode(errors="replace")


def marked_here(folder: Path) -> bool:
    """Whether ntd-impact took its lock on this computer, so that the lock tells if it is still in use."""
    try:
        return not folder.is_symlink() and (folder / _OWNER).read_bytes() == _this_computer()
    except OSError:
        return False


def abandoned(folder: Path) -> bool:
    """Whether ntd-impact held it on this computer, and has ended. In any doubt, it has not."""
    if not marked_here(folder):
        return False
    try:
        with FileLock(folder / _LOCK, timeout=0):
            return True
    except _NO_LOCK:
        return False


def contents(folder: Path) -> list[Path]:
    """What was put there, without the lock and the mark."""
    return [path for path in folder.iterdir() if path.name not in (_LOCK, _OWNER)]


def remove(folder: Path) -> None:
    """The mark goes last, so that a file which cannot be deleted now is tried again next time."""
    with suppress(OSError):
        for path in contents(folder):
            with suppress(OSError):
                path.unlink()
        if not contents(folder):
            (folder / _LOCK).unlink(missing_ok=True)
            (folder / _OWNER).unlink(missing_ok=True)
            folder.rmdir()
