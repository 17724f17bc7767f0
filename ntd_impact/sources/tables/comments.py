"""The comments on a spreadsheet's cells, which calamine does not read."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from xml.etree import ElementTree

from ntd_impact.sources.tables import ods, xlsx
from ntd_impact.sources.tables.files import ZIP_FAULTS, SourceFile
from ntd_impact.sources.tables.table import Position

# Excel saves a thread as a plain comment too, after a paragraph for older versions, in the user's language.
# That copy is all that is left once another program has saved the file.
_THREAD_PREAMBLE = re.compile(
    r"\A\s*(?:\[Threaded comment\].*?\nComment:|\[.*?linkid=870924[^\n]*\s*[^\n]*\n)\s*", re.DOTALL
)
_THREAD_AUTHOR = "tc="
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


class CellComment(NamedTuple):
    sheet: str
    position: Position
    text: str
    author: str


def read(file: SourceFile) -> list[CellComment] | None:
    """None if the file may have comments that cannot be read."""
    try:
        with zipfile.ZipFile(io.BytesIO(file.read())) as archive:
            if ods.CONTENT in archive.namelist():
                return None if b"<office:annotation" in archive.read(ods.CONTENT) else []
            parts = xlsx.sheet_parts(archive)
            people = {
                person.get("id", ""): person.get("displayName", "")
                for root in _linked(archive, xlsx.WORKBOOK, "person")
                for person in root
            }
            return [c for sheet, part in parts.items() for c in _of_sheet(archive, sheet, part, people)]
    except (KeyError, ValueError, ElementTree.ParseError, *ZIP_FAULTS):
        return None


def _linked(archive: zipfile.ZipFile, part: str, kind: str) -> Iterator[ElementTree.Element]:
    folder, name = posixpath.split(part)
    if (links := f"{folder}/_rels/{name}.rels") not in archive.namelist():
        return
    for link in ElementTree.fromstring(archive.read(links)):
        if link.get("Type", "").endswith(f"/{kind}"):
            target = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
            # Without the parts for threads, the plain copies are still there to read.
            if kind == "comments" or target in archive.namelist():
                yield ElementTree.fromstring(archive.read(target))


def _of_sheet(
    archive: zipfile.ZipFile, sheet: str, part: str, people: Mapping[str, str]
) -> list[CellComment]:
    plain = [c for root in _linked(archive, part, "comments") for c in _plain(root, sheet)]
    threads = [c for root in _linked(archive, part, "threadedComment") for c in _threads(root, sheet, people)]
    threaded = {thread.position for thread in threads}
    return [*(comment for comment in plain if comment.position not in threaded), *threads]


def _plain(root: ElementTree.Element, sheet: str) -> Iterator[CellComment]:
    authors = {str(place): author.text or "" for place, author in enumerate(root.iterfind(".//{*}author"))}
    for comment in root.iterfind(".//{*}comment"):
        text = _unescaped("".join(run.text or "" for run in comment.iterfind(".//{*}t")))
        text, author = _THREAD_PREAMBLE.sub("", text), authors.get(comment.get("authorId", ""), "")
        if (position := xlsx.address(comment.get("ref"))) and text.strip():
            yield CellComment(sheet, position, text, "" if author.startswith(_THREAD_AUTHOR) else author)


def _threads(root: ElementTree.Element, sheet: str, people: Mapping[str, str]) -> list[CellComment]:
    """Each thread as one comment by whoever began it, with each reply after its author's name."""
    threads: dict[Position, CellComment] = {}
    for entry in root.iterfind("{*}threadedComment"):
        text, author = _unescaped(entry.findtext("{*}text", "")), people.get(entry.get("personId", ""), "")
        if not (position := xlsx.address(entry.get("ref"))) or not text.strip():
            continue
        if thread := threads.get(position):
            reply = f"{author}: {text}" if author else text
            threads[position] = thread._replace(text=f"{thread.text}\n\n{reply}")
        else:
            threads[position] = CellComment(sheet, position, text, author)
    return list(threads.values())


def _unescaped(text: str) -> str:
    """Excel writes a carriage return as _x000D_. Older workbooks of ours escape that again each run."""
    text = re.sub(r"(?:_x005F)+(?=_x000D_)", "", text)
    text = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    return re.sub(r"\r\n?", "\n", text)
