"""Put one fetched table in the folder, so that the folder is usable at every moment."""

import hashlib
import os
from contextlib import suppress
from datetime import date
from enum import StrEnum
from pathlib import Path

from ntd_impact import loading
from ntd_impact.download.client import Failure
from ntd_impact.download.tables import Table
from ntd_impact.errors import InputError
from ntd_impact.outputs.remedies import disk_is_full
from ntd_impact.outputs.scanners import patiently
from ntd_impact.outputs.staging import NEW, clear_leftovers, staging_in
from ntd_impact.sources import provenance
from ntd_impact.sources.provenance import RECORD, Download
from ntd_impact.sources.tables.files import SourceFile


class Status(StrEnum):
    NEW = "new"
    CHANGED = "changed"
    UNCHANGED = "unchanged"
    KEPT = "kept"  # the user's own file has that name
    FAILED = "failed"


def prepare(folder: Path) -> None:
    """Find out before anything is fetched whether it could be saved."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        clear_leftovers(folder)
        with staging_in(folder):
            pass
    except OSError as error:
        raise InputError(
            f"Nothing can be saved in {folder}: {error.strerror}. Choose another folder."
        ) from error


def put(folder: Path, table: Table, address: str, content: bytes) -> Status:
    try:
        with staging_in(folder) as staging:
            new = _written(staging / f"{NEW}{table.file}", content)
            _require_readable(table, new)
            download = Download(table.file, address, date.today(), hashlib.sha256(content).hexdigest())
            return _swap(folder, new, download)
    except OSError as error:
        if disk_is_full(error):
            raise Failure("The disk is full. Free some space.") from error
        raise Failure(f"It cannot be saved: {error.strerror}. Close {table.file} if it is open.") from error


def _written(path: Path, content: bytes) -> Path:
    with path.open("wb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())
    return path


def _require_readable(table: Table, path: Path) -> None:
    try:
        batch = loading.Batch([SourceFile(table.file, path, path.stat().st_size, named=True)], None)
        if batch.reasons:
            raise InputError(next(iter(batch.reasons.values())))
    except InputError as error:
        raise Failure(f"What came cannot be read: {error}") from error
    held = (held for reading in batch.readings for held in reading.held)
    if not any(h.measure == table.measure and table.disease in ("", h.disease) for h in held):
        raise Failure("What came holds none of this table's figures.")


def _swap(folder: Path, new: Path, download: Download) -> Status:
    target, staging = folder / download.file, new.parent
    present = hashlib.sha256(target.read_bytes()).hexdigest() if target.exists() else None
    recorded = provenance.recorded(folder)
    others = [entry for entry in recorded if entry.file != download.file]
    ours = [entry for entry in recorded if entry.file == download.file and entry.sha256 == present]
    if present == download.sha256:
        _record(staging, [*others, download])
        return Status.UNCHANGED
    if present and not ours:
        return Status.KEPT
    # Both versions are recorded first, so that whichever an interruption leaves is known to be ours.
    _record(staging, [*others, *ours, download])
    patiently(lambda: new.replace(target))
    if not ours:
        return Status.NEW
    with suppress(OSError):
        _record(staging, [*others, download])
    return Status.CHANGED


def _record(staging: Path, downloads: list[Download]) -> None:
    new = _written(staging / f"{NEW}{RECORD}", provenance.record(downloads))
    patiently(lambda: new.replace(staging.parent / RECORD))
