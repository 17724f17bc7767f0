"""The `.writing-*` folder where new files wait, and earlier ones are put aside, while a set is swapped."""

import re
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ntd_impact.outputs import work_folders

NEW, OLD = "new-", "old-"  # before the name of a file in it
_PREFIX = ".writing-"
_NAME = re.compile(re.escape(_PREFIX) + "[a-z0-9_]{8}")
_DAY = 24 * 60 * 60


@contextmanager
def staging_in(folder: Path) -> Iterator[Path]:
    # Not mkdtemp: on Windows, files keep its owner-only access when they are moved out.
    staging = folder / f"{_PREFIX}{secrets.token_hex(4)}"
    staging.mkdir()
    try:
        with work_folders.held(staging):
            yield staging
    finally:
        if not _holds_earlier_result(staging):
            work_folders.remove(staging)


def stands_for(path: Path) -> str | None:
    """The name by which the user knows a file in a staging folder. None for any other path."""
    if not _NAME.fullmatch(path.parent.name):
        return None
    return path.name.removeprefix(NEW if path.name.startswith(NEW) else OLD)


def clear_leftovers(folder: Path) -> None:
    """Remove what killed runs left, unless it holds an earlier result."""
    for staging in _leftovers(folder):
        if not _holds_earlier_result(staging):
            work_folders.remove(staging)


def stranded(folder: Path) -> list[Path]:
    """The leftovers that hold an earlier result. Only the user may delete them."""
    return [staging for staging in _leftovers(folder) if _holds_earlier_result(staging)]


def _holds_earlier_result(staging: Path) -> bool:
    return any(staging.glob(f"{OLD}*"))


def _leftovers(folder: Path) -> list[Path]:
    found = []
    with suppress(OSError):
        for staging in sorted(folder.glob(f"{_PREFIX}*")):
            with suppress(OSError):  # not ours to read, or its run has just removed it
                if _is_staging(staging) and _run_has_ended(staging):
                    found.append(staging)
    return found


def _is_staging(path: Path) -> bool:
    if path.is_symlink() or not _NAME.fullmatch(path.name):
        return False
    return all(file.name.startswith((NEW, OLD)) for file in work_folders.contents(path))


def _run_has_ended(staging: Path) -> bool:
    if work_folders.marked_here(staging):
        return work_folders.abandoned(staging)
    # A run on another computer, or of version 0.1.0, has no lock that we can see. None writes for a day.
    return time.time() - staging.stat().st_mtime > _DAY
