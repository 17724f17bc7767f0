"""The private folder that holds the uploads while the page is served."""

import os
import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ntd_impact.errors import InputError
from ntd_impact.outputs import work_folders

_PREFIX, _INNER = "ntd-impact-", "folder-"
_holds: dict[Path, ExitStack] = {}  # on each folder that is being served
_restoring = threading.Lock()


@contextmanager
def uploads_folder() -> Iterator[Path]:
    try:
        private = Path(tempfile.mkdtemp(prefix=_PREFIX))
    except OSError as error:
        raise InputError(
            f"Cannot make a temporary folder for uploads: {error.strerror}. Free some space, or set TMPDIR "
            "to a folder that you can write to."
        ) from error
    try:
        with _holds.setdefault(private, ExitStack()) as hold:
            hold.enter_context(work_folders.held(private))
            _clear_leftovers(private)
            yield private
    finally:
        del _holds[private]
        if _is_ours(private):
            _remove(private)


def restore(private: Path) -> None:
    """Make the folder again if the system has cleared it, and mark it so that a later start can delete it."""
    with _restoring:
        with suppress(FileExistsError):
            private.mkdir(mode=0o700, parents=True)
        if not _is_ours(private):
            raise InputError("The temporary folder for uploads is no longer yours. Start ntd-impact again.")
        if private in _holds and not work_folders.marked_here(private):
            _holds[private].close()
            _holds[private].enter_context(work_folders.held(private))


def inner_folder(private: Path) -> Path:
    """A new one, for files that must keep their names."""
    restore(private)
    return Path(tempfile.mkdtemp(prefix=_INNER, dir=private))


def _remove(private: Path) -> None:
    for inner in private.glob(f"{_INNER}*"):
        shutil.rmtree(inner, ignore_errors=True)
    work_folders.remove(private)


def _is_ours(private: Path) -> bool:
    """Once it is cleared, another user of the computer could take its name."""
    if private.is_symlink() or not private.is_dir():
        return False
    return not hasattr(os, "getuid") or private.stat().st_uid == os.getuid()


def _clear_leftovers(private: Path) -> None:
    """Windows ends a process whose console is closed before it can clear up, so the next one does."""
    for other in private.parent.glob(f"{_PREFIX}*"):
        with suppress(OSError):
            same_user = other.lstat().st_uid == private.stat().st_uid
            if other != private and same_user and work_folders.abandoned(other):
                _remove(other)
