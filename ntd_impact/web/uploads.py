"""The files that one tab was given."""

import itertools
import os
import re
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import IO

from ntd_impact.errors import InputError
from ntd_impact.sources.tables.files import SourceFile
from ntd_impact.sources.tables.limits import MAX_BYTES, MEGABYTE
from ntd_impact.text import printable
from ntd_impact.web.uploads_folder import restore

MAX_UPLOAD = 500 * MEGABYTE  # at a time
MAX_FILES = 200


def _stem(name: str) -> str:
    """Without its suffix, or the number that tells it from another of its name."""
    return re.sub(r"( \(\d+\))?(\.[^.]*)?$", "", name)


class Uploads:
    def __init__(self, private: Path) -> None:
        self._private = private
        self.files: dict[str, SourceFile] = {}  # by the name that we stored each under

    @property
    def in_order(self) -> list[SourceFile]:
        return sorted(self.files.values(), key=lambda file: file.name)

    def store(self, name: str, content: IO[bytes]) -> SourceFile:
        """The name is only ever shown: it is never part of a path."""
        name = printable(name.replace("\\", "/").rpartition("/")[2])[-200:] or "unnamed"
        restore(self._private)
        with tempfile.NamedTemporaryFile(dir=self._private, delete=False) as stored:
            shutil.copyfileobj(content, stored)
        path = Path(stored.name)
        return SourceFile(name, path, path.stat().st_size, named=False)

    def keep(self, file: SourceFile) -> None:
        others = self.files.values()
        if any(
            other.size == file.size and _stem(other.name) == _stem(file.name) and other.sha256 == file.sha256
            for other in others
        ):
            file.path.unlink()  # it is there already
        elif len(others) >= MAX_FILES or sum(other.size for other in others) + file.size > MAX_BYTES:
            file.path.unlink()
            raise InputError(
                f"A page holds at most {MAX_FILES} files and {MAX_BYTES // MEGABYTE:,} MB. Remove some."
            )
        else:
            self.files[file.path.name] = replace(file, name=self._unused(file.name))

    def _unused(self, name: str) -> str:
        """Two files of one name are both kept, as a browser keeps two downloads."""
        stem, suffix = os.path.splitext(name)  # noqa: PTH122, as the name is no path
        names = (f"{stem} ({number}){suffix}" if number > 1 else name for number in itertools.count(1))
        return next(free for free in names if all(file.name != free for file in self.files.values()))

    def remove(self, key: str) -> None:
        if file := self.files.pop(key, None):
            file.path.unlink(missing_ok=True)

    def drop_cleared(self) -> list[SourceFile]:
        """Those that the system has deleted, as it does with old temporary files."""
        cleared = [file for file in self.in_order if not file.path.is_file()]
        for file in cleared:
            del self.files[file.path.name]
        return cleared
