"""What calamine does not tell of an .xlsx file: sizes, error values and uncalculated formulas."""

import io
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from ntd_impact.sources.tables.limits import MEGABYTE
from ntd_impact.sources.tables.table import Cell, Formula, Position

WORKBOOK = "xl/workbook.xml"
BINARY_WORKBOOK = "xl/workbook.bin"
_CALCULATION_ORDER = "xl/calcChain.xml"
_OUR_NAME = "format_version"  # every format of our own workbook defines it

_FILLED = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</)')
# A cell whose place `_FILLED` might not see.
_UNUSUAL = re.compile(rb'<c(?! r="[A-Z]+\d+"[ />])[\s>]')
_ADDRESS = re.compile(rb"([A-Z]+)(\d+)")
_FORMULA = rb"<f(?: [^>]*)?(?:/>|>[^<]*</f>)"
_NO_VALUE = re.compile(_FORMULA + rb"(?:<v ?/>|<v></v>)?</c>")
_NO_VALUE_OR_ZERO = re.compile(_FORMULA + rb"(?:<v ?/>|<v>(?:0(?:\.0)?)?</v>)?</c>")
_ERROR = re.compile(rb"<v>(#[A-Z/0]+[!?]?)</v>")


def sheet_parts(archive: ZipFile) -> dict[str, str]:
    """Where each sheet lies in the zip."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read(WORKBOOK)).iterfind(".//{*}sheet"):
        target = next((targets[link] for key, link in sheet.items() if key.endswith("}id")), "")
        parts[sheet.get("name", "")] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def awaits_calculation(archive: ZipFile) -> bool:
    """Whether a formula's stored 0 may only stand in for its result.

    A library that cannot calculate stores 0, and marks the file as not calculated. Our own workbook has
    that mark but true results, and Excel records its order of calculation whenever it saves a formula.
    """
    book = ElementTree.fromstring(archive.read(WORKBOOK))
    marked = any(
        rule.get("fullCalcOnLoad") in ("1", "true") or rule.get("calcOnSave") in ("0", "false")
        for rule in book.iterfind("{*}calcPr")
    )
    ours = any(name.get("name") == _OUR_NAME for name in book.iterfind(".//{*}definedName"))
    return marked and not ours and _CALCULATION_ORDER not in archive.namelist()


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _position(address: re.Match[bytes]) -> Position:
    return int(address[2]) - 1, _column(address[1])


def _filled(xml: bytes) -> Iterator[tuple[Position, ElementTree.Element]]:
    """Each cell that is not empty, however it is written. A row or cell with no address follows the last."""
    row = column = -1
    for event, element in ElementTree.iterparse(io.BytesIO(xml), ("start", "end")):
        tag = element.tag.rpartition("}")[2]
        if (event, tag) == ("start", "row"):
            row, column = int(element.get("r", row + 2)) - 1, -1
        elif (event, tag) == ("end", "row"):
            element.clear()
        elif (event, tag) == ("end", "c"):
            position = address(element.get("r")) or (row, column + 1)
            _, column = position
            if len(element):
                yield position, element


def address(text: str | None) -> Position | None:
    if text is None:
        return None
    if not (found := _ADDRESS.fullmatch(text.upper().encode())):
        raise ValueError(f"'{text}' is not a cell's address")
    return _position(found)


def cells(xml: bytes) -> int:
    """The size of a sheet, from A1 to its last filled row and column."""
    if _UNUSUAL.search(xml) or b"<c " not in xml:
        height = width = 0
        for (row, column), _ in _filled(xml):
            height, width = max(height, row + 1), max(width, column + 1)
        return height * width
    # Several times as fast as parsing, for a sheet written the usual way.
    columns, rows = {b"A"}, {b"0"}
    for start in range(0, len(xml), MEGABYTE):
        found = _FILLED.findall(xml, start, start + MEGABYTE + 1000)
        columns.update(column for column, _ in found)
        rows.update(row for _, row in found)
    return (max(map(_column, columns)) + 1) * max(map(int, rows))


def misread(xml: bytes, zero_is_no_value: bool) -> Iterator[tuple[Position, Cell]]:
    """Error values and uncalculated formulas, which calamine gives as blanks or zeros."""
    for error in _ERROR.finditer(xml):
        if cell := _FILLED.match(xml, xml.rfind(b"<c ", 0, error.start())):
            yield _position(cell), error[1].decode()
    for formula in (_NO_VALUE_OR_ZERO if zero_is_no_value else _NO_VALUE).finditer(xml):
        cell = _FILLED.match(xml, xml.rfind(b"<c ", 0, formula.start()))
        # Empty text is a stored value, and so is FALSE.
        if cell and not ((b't="str"' in cell[0] or b't="b"' in cell[0]) and b"<v" in formula[0]):
            yield _position(cell), Formula.UNCALCULATED
