"""Excel and OpenDocument files to cells."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from ntd_impact.errors import InputError, NothingToRead
from ntd_impact.sources.tables import ods, ods_look, xlsx, xlsx_look
from ntd_impact.sources.tables.files import ZIP_MARK, damaged, is_spreadsheet, locked, member_name, too_large
from ntd_impact.sources.tables.limits import MAX_CELLS, MAX_SPREADSHEET_BYTES, MEGABYTE
from ntd_impact.sources.tables.look import Looks, Merge
from ntd_impact.sources.tables.table import Cell, Position, Table

_COMPOUND_MARK = b"\xd0\xcf\x11\xe0"  # .xls, and any Excel file with a password
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_RETURN = re.compile(r"(?:_x005F)*(?:\r|_x000D_)\n?")  # as it is, and as Excel escapes it once or more


class _Inspected(NamedTuple):
    """What calamine does not tell of a sheet."""

    misread: Mapping[Position, Cell]
    looks: Looks


def is_spreadsheet_data(head: bytes) -> bool:
    return head.startswith((ZIP_MARK, _COMPOUND_MARK))


def read(name: str, data: bytes) -> list[Table]:
    inspected: Mapping[str, _Inspected] = {}
    with _as_our_error(name, data):
        if data.startswith(ZIP_MARK):
            data = _package(name, data)
            inspected = _inspect(name, data)
        try:
            sheets = _sheets(data)
        except CalamineError:
            # Calamine refuses some zips that Excel opens, such as one whose two headers give different times.
            sheets = _sheets(_repacked(data))
        # The size of an .xls file's sheets is first known here.
        ends = filter(None, (sheet.end for sheet, _ in sheets))
        _require_cells(name, sum((row + 1) * (column + 1) for row, column in ends))
        return [
            _table(name, sheet, hidden, inspected.get(sheet.name) or _Inspected({}, Looks()))
            for sheet, hidden in sheets
        ]


def _sheets(data: bytes) -> list[tuple[CalamineSheet, bool]]:
    """Each sheet, and whether it is hidden."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        (book.get_sheet_by_name(sheet.name), sheet.visible != SheetVisibleEnum.Visible)
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _table(name: str, sheet: CalamineSheet, hidden: bool, inspected: _Inspected) -> Table:
    misread, looks = inspected
    rows = _rows(sheet.to_python(skip_empty_area=False), {**looks.at("footnoted").footnoted, **misread})
    merges = sheet.merged_cell_ranges or looks.at("merges").merges
    across = [first for first, last in merges if last[1] > first[1]]
    down = _fill_down(name, rows, merges)
    return Table(name, sheet.name, rows, looks=looks, hidden=hidden, merged_down=down, merged_across=across)


@contextmanager
def _as_our_error(name: str, data: bytes) -> Iterator[None]:
    """The libraries raise errors of every kind on a damaged file, and a panic in Rust is no `Exception`."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        causes = (error, error.__context__)
        protected = any(isinstance(cause, PasswordError) for cause in causes) or _ENCRYPTED in data
        raise (locked if protected else damaged)(name) from error


def _package(name: str, data: bytes) -> bytes:
    """A zip that is a spreadsheet of a size that we can hold, with its parts under their usual names."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {member_name(part): part for part in archive.infolist()}
        _require_bytes(name, sum(part.file_size for part in archive.infolist()))
        if ods.is_locked(archive):
            raise locked(name)
        if xlsx.BINARY_WORKBOOK in parts:
            # Its size cannot be known before calamine allocates it, nor can its formats be seen.
            raise NothingToRead(f"{name} is an Excel binary workbook (.xlsb). Save it as .xlsx.")
        if not is_spreadsheet(archive) or parts.keys().isdisjoint((xlsx.WORKBOOK, ods.CONTENT)):
            raise NothingToRead(f"{name} holds no table. Unpack it, or save the table as .xlsx or .csv.")
        return data if all(usual == part.orig_filename for usual, part in parts.items()) else _repacked(data)


def _repacked(data: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
        for usual, part in {member_name(part): part for part in archive.infolist()}.items():
            copy.writestr(usual, archive.read(part))
    return stream.getvalue()


def _inspect(name: str, data: bytes) -> dict[str, _Inspected]:
    """Refuse sheets too large to hold, and find error values and uncalculated formulas.

    Calamine can do neither: it allocates a sheet's whole rectangle, and gives such cells as blanks or zeros.
    """
    cells, found = 0, {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if ods.CONTENT in archive.namelist():
            content = archive.read(ods.CONTENT)
            _require_bytes(name, len(content) + ods.spaces(content))
            cells, document = ods.cells(content), ods_look.Book(content)
            for sheet in ods.sheet_names(content):
                found[sheet] = _Inspected({}, ods_look.SheetLooks(document, sheet))
        else:
            zero_is_no_value, book = xlsx.awaits_calculation(archive), xlsx_look.Book(data)
            for sheet, part in xlsx.sheet_parts(archive).items():
                xml = archive.read(part)
                cells += xlsx.cells(xml)
                misread = dict(xlsx.misread(xml, zero_is_no_value))
                found[sheet] = _Inspected(misread, xlsx_look.SheetLooks(book, part, xml))
    _require_cells(name, cells)
    return found


def _require_bytes(name: str, size: int) -> None:
    if size > MAX_SPREADSHEET_BYTES:
        raise too_large(name, f"{MAX_SPREADSHEET_BYTES // MEGABYTE} MB unpacked for a spreadsheet")


def _require_cells(name: str, cells: int) -> None:
    if cells > MAX_CELLS:
        raise too_large(name, f"{MAX_CELLS:,} cells, from A1 to the last filled row and column")


def _rows(grid: Sequence[Sequence[object]], misread: Mapping[Position, Cell]) -> list[list[Cell]]:
    rows = [[_cell(value) for value in row] for row in grid]
    for (row, column), cell in misread.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = cell
    return rows


def _cell(value: object) -> Cell:
    if isinstance(value, float | bool):
        return value
    if isinstance(value, int):
        return float(value)
    text = str(value)
    return (_RETURN.sub("\n", text) if "\r" in text or "_x000D_" in text else text).strip()


def _fill_down(name: str, rows: list[list[Cell]], merges: Sequence[Merge]) -> dict[Position, int]:
    """Repeat each merged cell in its lower rows, and give the cells that repeat one, with its row.

    A row with nothing of its own stays blank. Nothing is repeated sideways, where a title or note would
    pass for a row of data.
    """
    tall = [(top, column, min(last + 1, len(rows))) for (top, column), (last, _) in merges if last > top]
    if not tall:
        return {}
    _require_cells(name, sum(max(end - top, 0) for top, _, end in tall))
    filled = [any(cell != "" for cell in row) for row in rows]
    repeats = {}
    for top, column, end in tall:
        if top < len(rows) and column < len(rows[top]) and rows[top][column] != "":
            for row in range(top + 1, end):
                if filled[row]:
                    rows[row].extend([""] * (column + 1 - len(rows[row])))
                    rows[row][column], repeats[row, column] = rows[top][column], top
    return repeats
