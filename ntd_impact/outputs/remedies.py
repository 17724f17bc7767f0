"""What to tell the user when the system refuses to write."""

import errno
from collections.abc import Collection
from pathlib import Path

from ntd_impact.outputs.scanners import may_be_held
from ntd_impact.outputs.staging import stands_for

# Windows' own codes, which Python's errno does not tell apart from other faults.
_IN_USE = (32, 33)  # a sharing violation, a lock violation
_OVER_QUOTA = (1295, 1816)


def disk_is_full(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, errno.EDQUOT) or getattr(error, "winerror", None) in _OVER_QUOTA


def remedy(error: OSError, targets: Collection[Path]) -> str:
    """The cause and what to do about it. `targets` are the files that were to be written."""
    if disk_is_full(error):
        return "the disk is full. Free some space, or choose an --out on another disk."
    refused = Path(error.filename or "")
    if may_be_held(error) and (name := stands_for(refused)):
        return f"{name} is held by another program, such as a virus scanner. Run again in a moment."
    if getattr(error, "winerror", None) in _IN_USE:
        return f"{refused.name} is open in Excel or another program. Close it and run again."
    if isinstance(error, PermissionError) and refused in targets:
        # Reading a file that Excel holds gives the same error as reading one that is not ours to read.
        return (
            f"{refused.name} is open in Excel or another program, or you may not replace it. "
            "Close it and run again, or choose another --out."
        )
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return "the folder is read-only for you. Choose another --out, or ask for the right to write there."
    return f"{error.strerror}. Choose another --out."
