"""Undo SharePoint's rewriting of a workbook, for a manifest that has only the checksum of its bytes.

Releases up to 0.2.0 wrote such manifests. If the parts, packed again as XlsxWriter packs them, give that
checksum, then nobody edited them. If they do not, for whatever reason, the file counts as edited.
"""

import io
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

from ntd_impact.outputs.office_content import FAULTS, ROOT_LINKS, TYPES, links, parts
from ntd_impact.sources.tables.limits import MAX_SPREADSHEET_BYTES

_BOOK_LINKS, _CORE, _APP = "xl/_rels/workbook.xml.rels", "docProps/core.xml", "docProps/app.xml"
# XlsxWriter's order of the parts, by how their names begin: in the zip, and in the list of their types.
_ZIP_ORDER = (
    *(TYPES, ROOT_LINKS, _BOOK_LINKS, "xl/worksheets/sheet", "xl/workbook", "xl/charts/"),
    *("xl/drawings/drawing", "xl/drawings/vml", "xl/comments", "xl/tables/", "xl/sharedStrings"),
    *("xl/styles", "xl/theme/", "xl/worksheets/_rels/", "xl/drawings/_rels/", _CORE, _APP),
)
_TYPE_ORDER = (
    *(_APP, _CORE, "xl/styles", "xl/theme/", "xl/workbook", "xl/worksheets/", "xl/charts/"),
    *("xl/drawings/", "xl/tables/", "xl/comments", "xl/sharedStrings"),
)
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org/package/2006/"


def as_written(found: bytes, new: bytes) -> bytes | None:
    """`new` is the file that is to replace it, and lends the parts that are the same in every run."""
    try:
        with zipfile.ZipFile(io.BytesIO(found)) as theirs, zipfile.ZipFile(io.BytesIO(new)) as ours:
            if sum(part.file_size for part in theirs.infolist()) > MAX_SPREADSHEET_BYTES:
                return None
            contents = {part.filename: theirs.read(part) for part in parts(theirs)}
            contents |= {ROOT_LINKS: ours.read(ROOT_LINKS), _CORE: ours.read(_CORE), _APP: theirs.read(_APP)}
            contents[_BOOK_LINKS] = _book_links(contents[_BOOK_LINKS])
            contents[TYPES] = _types(theirs.read(TYPES), list(contents))
        return _packed(contents)
    except FAULTS:
        return None


def _number(name: str) -> int:
    return int(re.sub(r"\D", "", name) or 0)


def _ordered(names: Iterable[str], order: Sequence[str]) -> list[str]:
    def place(name: str) -> tuple[int, int]:
        kind = next((rank for rank, start in enumerate(order) if name.startswith(start)), len(order))
        return kind, _number(name)

    return sorted(names, key=place)


def _element(tag: str, **attributes: str) -> str:
    return f"<{tag} {' '.join(f'{name}={quoteattr(value)}' for name, value in attributes.items())}/>"


def _document(root: str, schema: str, elements: Iterable[str]) -> bytes:
    return f'{_DECLARATION}<{root} xmlns="{_SCHEMAS}{schema}">{"".join(elements)}</{root}>'.encode()


def _book_links(rewritten: bytes) -> bytes:
    elements = [
        _element("Relationship", Id=link["Id"], Type=link["Type"], Target=link["Target"])
        for link in sorted(links(rewritten), key=lambda link: _number(link["Id"]))
    ]
    return _document("Relationships", "relationships", elements)


def _types(rewritten: bytes, names: Sequence[str]) -> bytes:
    types = {
        entry.get("PartName") or entry.attrib["Extension"]: entry.attrib["ContentType"]
        for entry in ElementTree.fromstring(rewritten)
    }
    defaults = [
        _element("Default", Extension=extension, ContentType=types[extension])
        for extension in ("rels", "xml", "vml")
        if any(name.endswith(extension) for name in names)
    ]
    overrides = [
        _element("Override", PartName=f"/{name}", ContentType=types[f"/{name}"])
        for name in _ordered(names, _TYPE_ORDER)
        if name.endswith(".xml")
    ]
    return _document("Types", "content-types", defaults + overrides)


def _packed(contents: Mapping[str, bytes]) -> bytes:
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name in _ordered(contents, _ZIP_ORDER):
            archive.writestr(zipfile.ZipInfo(name), contents[name], zipfile.ZIP_DEFLATED)
    return stream.getvalue()
