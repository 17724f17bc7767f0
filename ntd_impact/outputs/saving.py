"""Put a set of files in a folder so that nothing is lost: all of them or none, and no edit overwritten."""

import hashlib
import json
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ntd_impact.errors import InputError

MANIFEST = ".ntd-impact.json"  # the checksum of each file as we wrote it


class Saved(NamedTuple):
    written: list[Path]
    kept: dict[Path, Path]  # a file that was not as we left it, and its new name


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _manifest(folder: Path) -> dict[str, str]:
    try:
        found = json.loads((folder / MANIFEST).read_bytes())
    except (OSError, ValueError):
        return {}
    return found if isinstance(found, dict) else {}


def _require_free(target: Path, inputs: Iterable[Path]) -> None:
    if target.is_dir():
        raise InputError(
            f"{target} is a folder, so the file of that name cannot be written. Choose another --out."
        )
    if not target.exists():
        return
    if any(path.exists() and target.samefile(path) for path in inputs):
        raise InputError(
            f"{target} is an input of this run, and is never written over. Choose another --out."
        )
    for lock in (f"~${target.name}", f".~lock.{target.name}#"):
        if target.with_name(lock).exists():
            raise InputError(
                f"{target} is open in Excel or LibreOffice. Close it and run again. If it is not open, "
                f"delete the file {lock} beside it."
            )


def _spare_name(target: Path) -> Path:
    names = (f"{target.stem} (edited{f' {n}' if n > 1 else ''}){target.suffix}" for n in count(1))
    return next(path for path in map(target.with_name, names) if not path.exists())


def _swap(moves: list[tuple[Path, Path]]) -> None:
    """Make every move, or undo those made."""
    done = []
    try:
        for source, destination in moves:
            done.append((source, destination))
            source.replace(destination)
    except BaseException:
        for source, destination in reversed(done):
            if not source.exists():
                destination.replace(source)
        raise


def save(folder: Path, files: Mapping[str, bytes], inputs: Iterable[Path] = ()) -> Saved:
    inputs = list(inputs)
    try:
        for name in files:
            _require_free(folder / name, inputs)
        folder.mkdir(parents=True, exist_ok=True)
        ours, checksums = _manifest(folder), {name: _checksum(data) for name, data in files.items()}
        kept = {
            folder / name: _spare_name(folder / name)
            for name in files
            if (folder / name).exists()
            and _checksum((folder / name).read_bytes()) not in (ours.get(name), checksums[name])
        }
        _replace(folder, {**files, MANIFEST: json.dumps(ours | checksums, indent=2).encode()}, kept)
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder}: {error.strerror}. If a file there is open in Excel, close it; "
            "otherwise choose another --out. Earlier results are untouched."
        ) from error
    return Saved([folder / name for name in files], kept)


def _replace(folder: Path, files: Mapping[str, bytes], kept: Mapping[Path, Path]) -> None:
    staging = Path(tempfile.mkdtemp(prefix=".writing-", dir=folder))
    moves = []
    try:
        for name, data in files.items():
            target, new = folder / name, staging / f"new-{name}"
            new.write_bytes(data)
            if target.exists():
                moves.append((target, kept.get(target, staging / f"old-{name}")))
            moves.append((new, target))
        _swap(moves)
        for old in staging.glob("old-*"):
            old.unlink()
    finally:
        # An earlier result that could not be put back stays here, and is not deleted.
        if not any(staging.glob("old-*")):
            shutil.rmtree(staging, ignore_errors=True)
