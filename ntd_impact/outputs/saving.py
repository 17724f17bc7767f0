"""Put a set of files in a folder so that nothing is lost: all of them or none, and no edit overwritten."""

import hashlib
import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from ntd_impact.errors import InputError
from ntd_impact.outputs.office_content import fingerprint
from ntd_impact.outputs.remedies import remedy
from ntd_impact.outputs.repacking import as_written
from ntd_impact.outputs.scanners import patiently
from ntd_impact.outputs.staging import NEW, OLD, clear_leftovers, staging_in, stranded
from ntd_impact.text import listing

MANIFEST = ".ntd-impact.json"  # the checksum of each file as we wrote it
# Its keys for each file's edition, the analyst's work in it, and an Office file's fingerprint. No file can
# have these names.
_EDITIONS, _WORK, _CONTENTS = "/editions", "/work", "/contents"


class Edition(NamedTuple):
    """Files of one subject match only if they have one digest. Others, if the years they share do."""

    subject: str
    digest: str
    years: Mapping[str, str] = {}  # the digest of each year's scores

    def contradicts(self, other: "Edition") -> bool:
        if self.subject == other.subject:
            return self.digest != other.digest
        return any(self.years[year] != other.years[year] for year in self.years if year in other.years)


class Saved(NamedTuple):
    written: list[Path]
    kept: dict[Path, Path]  # a file with edits that the new one lacks, and its new name
    stranded: list[Path]  # folders in which a run that was cut short left an earlier result
    outdated: list[Path]  # files of ours that are still there, and show another result


def outdated_notice(paths: Sequence[Path]) -> str:
    return (
        f"From an earlier run, and no longer matching: {listing(path.name for path in paths)}. Renew or "
        "delete them."
    )


def stranded_notice(folder: Path) -> str:
    return (
        f"{folder} holds files of an earlier result, each with {OLD} before its name. "
        "Take what you need, and delete that folder."
    )


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _manifest(folder: Path) -> dict[str, Any]:
    try:
        found = json.loads((folder / MANIFEST).read_bytes())
    except (OSError, ValueError):
        return {}
    return found if isinstance(found, dict) else {}


def _is_input(target: Path, inputs: Iterable[Path]) -> bool:
    return any(path.exists() and target.samefile(path) for path in inputs)


def _require_free(target: Path, inputs: Iterable[Path]) -> None:
    if target.is_dir():
        raise InputError(
            f"{target} is a folder, so the file of that name cannot be written. Choose another --out."
        )
    if not target.exists():
        return
    if _is_input(target, inputs):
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
            patiently(source.replace, destination)
    except BaseException:
        for source, destination in reversed(done):
            with suppress(OSError):  # one that cannot be put back must not strand the others
                if not source.exists():
                    patiently(destination.replace, source)
        raise


def _editions(manifest: Mapping[str, Any]) -> dict[str, Edition]:
    """A file that an earlier release wrote has none, and is most likely one of scores."""
    with suppress(AttributeError, KeyError, TypeError, ValueError):
        found = {name: Edition(*edition) for name, edition in manifest[_EDITIONS].items()}
        return {name: edition._replace(years=dict(edition.years)) for name, edition in found.items()}
    return dict.fromkeys(manifest, Edition("scores", ""))


def _work(manifest: Mapping[str, Any]) -> dict[str, list[str]]:
    with suppress(AttributeError, KeyError, TypeError):
        return {name: list(map(str, pieces)) for name, pieces in manifest[_WORK].items()}
    return {}


def _contents(manifest: Mapping[str, Any]) -> dict[str, str]:
    found = manifest.get(_CONTENTS)
    return found if isinstance(found, dict) else {}


def _edited(target: Path, new: bytes, manifest: Mapping[str, Any]) -> bool:
    """Whether it is neither what we wrote nor what we are about to write."""
    found, written = target.read_bytes(), manifest.get(target.name)
    if found == new or _checksum(found) == written:
        return False
    if (content := fingerprint(found)) is None:
        return True
    recorded = _contents(manifest).get(target.name)
    if content in (recorded, fingerprint(new)):
        return False
    if isinstance(written, str) and not recorded and (original := as_written(found, new)):
        return _checksum(original) != written
    return True


def _to_keep(
    folder: Path, files: Mapping[str, bytes], work: Mapping[str, Sequence[str]], manifest: Mapping[str, Any]
) -> dict[Path, Path]:
    """The files that were edited, and those that carry an analyst's work which the new ones do not."""
    kept = {}
    for name, new in files.items():
        if (target := folder / name).exists():
            edited = _edited(target, new, manifest)
            if edited or set(_work(manifest).get(name, ())) - set(work.get(name, ())):
                kept[target] = _spare_name(target)
    return kept


def save(
    folder: Path,
    files: Mapping[str, bytes],
    inputs: Iterable[Path] = (),
    edition: Edition | None = None,
    withdrawn: Collection[str] = (),
    work: Mapping[str, Sequence[str]] = MappingProxyType({}),
) -> Saved:
    """The first file is the default subject.

    `withdrawn` are files that the command writes only at times. `work` names, for a file, each correction or
    note of the analyst's that it carries.
    """
    edition = edition or Edition(next(iter(files)), _checksum(b"".join(files.values())))
    inputs = list(inputs)
    kept: dict[Path, Path] = {}
    try:
        for name in files:
            _require_free(folder / name, inputs)
        folder.mkdir(parents=True, exist_ok=True)
        clear_leftovers(folder)  # first, as they may be what fills the disk
        ours, checksums = _manifest(folder), {name: _checksum(data) for name, data in files.items()}
        kept = _to_keep(folder, files, work, ours)
        editions = _editions(ours) | dict.fromkeys(files, edition)
        contents = {name: content for name, data in files.items() if (content := fingerprint(data))}
        records = {
            _EDITIONS: editions,
            _WORK: _work(ours) | dict(work),
            _CONTENTS: _contents(ours) | contents,
        }
        manifest = json.dumps(ours | checksums | records, indent=2).encode()
        _replace(folder, {**files, MANIFEST: manifest}, kept)
        outdated = [
            folder / name
            for name, other in sorted(editions.items())
            if other.contradicts(edition) or (name in withdrawn and name not in files)
        ]
        outdated = [path for path in outdated if path.is_file() and not _is_input(path, inputs)]
    except OSError as error:
        cause = remedy(error, [folder / name for name in (*files, MANIFEST)])
        raise InputError(
            f"Cannot write to {folder}: {cause} {_where_earlier_results_are(folder, kept)}"
        ) from error
    return Saved([folder / name for name in files], kept, stranded(folder), outdated)


def _where_earlier_results_are(folder: Path, kept: Mapping[Path, Path]) -> str:
    renamed = [f"Your {old.name} is now {new.name}." for old, new in kept.items() if new.exists()]
    return " ".join([*renamed, *map(stranded_notice, stranded(folder))]) or "Earlier results are untouched."


def _replace(folder: Path, files: Mapping[str, bytes], kept: Mapping[Path, Path]) -> None:
    with staging_in(folder) as staging:
        moves = []
        for name, data in files.items():
            target, new = folder / name, staging / f"{NEW}{name}"
            new.write_bytes(data)
            if target.exists():
                moves.append((target, kept.get(target, staging / f"{OLD}{name}")))
            moves.append((new, target))
        _swap(moves)
        for old in staging.glob(f"{OLD}*"):
            # Windows moves a read-only file but will not delete it. The new set is in place all the same.
            with suppress(OSError):
                patiently(old.unlink)
