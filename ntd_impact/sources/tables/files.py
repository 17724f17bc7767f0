"""From the paths that the user gave to the files behind them: folders are walked and zips are opened."""

import hashlib
import lzma
import shutil
import tempfile
import weakref
import zipfile
import zlib
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import IO

from ntd_impact.errors import InputError, NothingToRead
from ntd_impact.sources.tables.limits import MAX_BYTES, MAX_ZIP_DEPTH, MAX_ZIP_MEMBERS, MEGABYTE

SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv", ".txt", ".json", ".zip")
RUN_RECORD = "run.json"
ZIP_MARK = b"PK\x03\x04"
ZIP_FAULTS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    NotImplementedError,
    UnicodeDecodeError,
)


@dataclass(frozen=True)
class SourceFile:
    name: str  # as messages and source cells show it
    path: Path
    size: int
    named: bool  # given by the user, not found in a folder
    member: str = ""  # its place in the zip at `path`, or in `inner_zip`
    inner_zip: zipfile.ZipFile | None = field(default=None, compare=False, repr=False)
    refusal: str = ""  # why this zip, which lies in another, was not unpacked
    _checksums: list[str] = field(default_factory=list, init=False, compare=False, repr=False)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            if self.inner_zip:
                with self.inner_zip.open(self.member) as stream:
                    yield stream
            elif self.member:
                with zipfile.ZipFile(self.path) as archive, archive.open(self.member) as stream:
                    yield stream
            else:
                with self.path.open("rb") as stream:
                    yield stream
        except ZIP_FAULTS as error:
            raise damaged(self.name) from error
        except OSError as error:
            raise _unreadable(self.name, error) from error

    def read(self, size: int = -1) -> bytes:
        if self.refusal:
            raise NothingToRead(self.refusal)
        with self.open() as stream:
            return stream.read(size)

    def chunks(self, size: int) -> Iterator[bytes]:
        """The whole file. Its checksum is noted on the way, so that a large one is unpacked only once."""
        digest = hashlib.sha256()
        with self.open() as stream:
            while chunk := stream.read(size):
                digest.update(chunk)
                yield chunk
        self._checksums.append(digest.hexdigest())

    @property
    def sha256(self) -> str:
        if not self._checksums:
            deque(self.chunks(MEGABYTE), maxlen=0)
        return self._checksums[-1]


def damaged(name: str) -> InputError:
    return NothingToRead(f"{name} is damaged or cut short. Download or save it again.")


def locked(name: str) -> InputError:
    return NothingToRead(f"{name} is protected by a password. Save a copy without one, and use the copy.")


def too_large(name: str, limit: str) -> InputError:
    return InputError(f"{name} is too large: the limit is {limit}. Keep only the part that you need.")


def _unreadable(name: str, error: OSError) -> InputError:
    return InputError(f"{name} cannot be read: {error.strerror}. Check its name, and close it if it is open.")


def find(paths: Iterable[Path]) -> list[SourceFile]:
    """Every file to read, in an order that does not depend on the order given."""
    named: dict[Path, bool] = {}
    try:
        for path in paths:
            if path.is_dir():
                found = list(_walk(path))
                if not found:
                    raise NothingToRead(f"The folder {path} holds no file of type {', '.join(SUFFIXES)}.")
                named = dict.fromkeys(found, False) | named
            elif path.is_file():
                named[path.parent.resolve() / path.name] = True
            else:
                raise InputError(f"There is no file or folder {path}. Check the name.")
        names = _distinct_names(list(named))
        files = [SourceFile(names[path], path, path.stat().st_size, named[path]) for path in named]
    except OSError as error:
        raise _unreadable(str(error.filename), error) from error
    return sorted(files, key=lambda file: file.name)


def _passed_over(name: str) -> bool:
    return name.startswith((".", "~$", "__MACOSX")) or name == RUN_RECORD


def _walk(folder: Path) -> Iterator[Path]:
    for path in folder.resolve().iterdir():
        if _passed_over(path.name):
            continue
        if path.is_dir():
            # Results kept under a data folder are not data.
            if not path.is_symlink() and not (path / RUN_RECORD).exists():
                yield from _walk(path)
        elif path.suffix.lower() in SUFFIXES and path.is_file():
            yield path


def _distinct_names(paths: list[Path]) -> dict[Path, str]:
    """File names, with as many folders as it takes to tell two of one name apart."""
    depth = dict.fromkeys(paths, 1)
    while True:
        names = {path: "/".join(path.parts[-depth[path] :]) for path in paths}
        uses = Counter(names.values())
        if len(uses) == len(paths):
            return {path: name.encode(errors="replace").decode() for path, name in names.items()}
        depth = {path: depth[path] + (uses[names[path]] > 1) for path in paths}


def member_name(member: zipfile.ZipInfo) -> str:
    """Some programs on Windows part a zip's folders with backslashes."""
    return member.filename.replace("\\", "/")


def is_spreadsheet(archive: zipfile.ZipFile) -> bool:
    return not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist())


@dataclass
class _Allowance:
    """What one zip may still unpack to. The zips inside it draw on the same."""

    members: int
    size: int

    def take(self, name: str, members: list[zipfile.ZipInfo]) -> None:
        size = sum(member.file_size for member in members)
        if len(members) > self.members or size > self.size:
            raise too_large(name, f"{MAX_ZIP_MEMBERS:,} files and {MAX_BYTES // MEGABYTE:,} MB unpacked")
        self.members -= len(members)
        self.size -= size


def unpack(file: SourceFile) -> list[SourceFile]:
    """The files in a zip and in the zips inside it, or else the file itself."""
    if file.size > MAX_BYTES:
        raise too_large(file.name, f"{MAX_BYTES // MEGABYTE:,} MB")
    return _unpack(file, _Allowance(MAX_ZIP_MEMBERS, MAX_BYTES), depth=1)


def _unpack(file: SourceFile, allowance: _Allowance, depth: int) -> list[SourceFile]:
    if file.read(len(ZIP_MARK)) != ZIP_MARK:
        return [file]
    if depth > MAX_ZIP_DEPTH:
        raise NothingToRead(
            f"{file.name} lies too deep: the limit is {MAX_ZIP_DEPTH} zips inside one another. Unpack it."
        )
    with file.open() as stream:
        archive = _copy_of_zip(stream) if file.member else zipfile.ZipFile(stream)
    if is_spreadsheet(archive):
        return [file]
    members = sorted(archive.infolist(), key=lambda member: member.filename)
    allowance.take(file.name, members)
    if any(member.flag_bits & 1 for member in members):
        raise locked(file.name)
    parts = []
    for member in members:
        if not _wanted(PurePosixPath(member_name(member))):
            continue
        part = replace(
            file,
            name=f"{file.name}/{member.filename}",
            size=member.file_size,
            member=member.filename,
            inner_zip=archive if file.member else None,
        )
        if member.filename.lower().endswith(".zip"):
            parts += _unpack_inner(part, allowance, depth + 1)
        else:
            parts.append(part)
    return parts or [file]


def _unpack_inner(file: SourceFile, allowance: _Allowance, depth: int) -> list[SourceFile]:
    """One that is refused does not take the files beside it along."""
    try:
        return _unpack(file, allowance, depth)
    except InputError as error:
        return [replace(file, refusal=str(error))]


def _copy_of_zip(stream: IO[bytes]) -> zipfile.ZipFile:
    """Still packed, in a temporary file that goes when it does. In place, each seek would unpack it again."""
    with ExitStack() as stack:
        copy = stack.enter_context(tempfile.SpooledTemporaryFile(4 * MEGABYTE))
        shutil.copyfileobj(stream, copy)
        archive = zipfile.ZipFile(copy)
        weakref.finalize(archive, stack.pop_all().close)
    return archive


def _wanted(member: PurePosixPath) -> bool:
    # IHME and the World Bank pack these notes beside their data.
    notes = member.name == "citation.txt" or member.name.startswith("Metadata_")
    return member.suffix.lower() in SUFFIXES and not notes and not any(map(_passed_over, member.parts))
