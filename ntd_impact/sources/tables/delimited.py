"""Text files to cells: the encoding, the delimiter, and whether the file is whole."""

import codecs
import csv
import io
import re
from itertools import islice

from ntd_impact.errors import InputError, NothingToRead
from ntd_impact.sources.countries import begins_a_name
from ntd_impact.sources.tables.files import too_large
from ntd_impact.sources.tables.limits import MAX_CELLS, MAX_COLUMNS
from ntd_impact.sources.tables.table import HEADER_ROWS, Table, is_note

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
SAMPLE = 100_000
_LETTER = re.compile(r"[^\W\d]")
_NUMBER = re.compile(r"[\d.,%]+")
_SPACED_HEADER = re.compile(r'"[^"\r\n]*"( "[^"\r\n]*")+[\r\n]')  # as R's write.table leaves it


def encoding_of(data: bytes) -> str:
    """The encoding of a file, or of its beginning."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:1000]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    return "utf-8" if is_utf8(data) else "cp1252"


def decoded(data: bytes) -> str:
    return data.decode(encoding_of(data), errors="replace").rstrip("\x1a").lstrip("\ufeff")


def is_utf8(data: bytes) -> bool:
    """It may stop part-way through a character."""
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return False
    return True


def delimiter_of(text: str) -> str:
    """The delimiter that parts the most words, as commas inside numbers part none."""

    def parted(delimiter: str) -> tuple[int, int]:
        rows = islice(csv.reader(io.StringIO(text[:SAMPLE], newline=""), delimiter=delimiter), HEADER_ROWS)
        cells = [cell for row in rows if len(row) > 1 for cell in row]
        return sum(bool(_LETTER.search(cell)) for cell in cells), len(cells)

    if _SPACED_HEADER.match(text):
        return " "
    return max(",;\t|", key=parted)


def read(name: str, data: bytes, whole: bool = True) -> Table:
    """The cells of a text file, or with `whole` false, of its first bytes."""
    text = decoded(data)
    if "\0" in text[:SAMPLE]:
        raise NothingToRead(f"{name} is neither a spreadsheet nor a text table. Save it as .xlsx or .csv.")
    delimiter = delimiter_of(text)
    rows = _rows(name, text, delimiter)
    if not whole and len(data) >= SAMPLE:
        rows = rows[:-1]  # it stops part-way, and might pass for a narrower header
    if whole and not text.endswith(("\n", "\r")) and _cut_short(rows):
        raise InputError(
            f"{name} is cut short: it stops part-way through row {len(rows)}. Get it again, or if it is "
            "whole, end its last line with Enter."
        )
    if whole and not any(any(row[1:]) for row in rows):
        # A spreadsheet program that expected another delimiter has saved each line as one cell.
        text = "\n".join(row[0] if row else "" for row in rows)
        delimiter = delimiter_of(text)
        rows = _rows(name, text, delimiter)
    if _has_row_names(text, rows, delimiter):
        rows[0].insert(0, "")
    return Table(name, "", rows, delimiter)


def _rows(name: str, text: str, delimiter: str) -> list[list[str]]:
    if text.count(delimiter) + text.count("\n") + text.count("\r") > MAX_CELLS:
        raise too_large(name, f"{MAX_CELLS:,} cells")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for row in reader:
            if len(row) > MAX_COLUMNS:
                raise too_large(name, f"{MAX_COLUMNS:,} columns")
            rows.append([cell.strip() for cell in row])
    except csv.Error as error:
        raise NothingToRead(
            f"{name}, line {reader.line_num}: a cell is too long or a quotation mark is never closed. "
            "Save the file again as .csv."
        ) from error
    return rows


def _has_row_names(text: str, rows: list[list[str]], delimiter: str) -> bool:
    """Whether each row starts with a name for which the header has no cell, as R's write.table has it."""
    body = [row for row in rows[1:] if row]
    if not body or len(rows[0]) < 2 or any(len(row) != len(rows[0]) + 1 for row in body):
        return False
    names = {row[0] for row in body}
    # A delimiter at the end of each line makes one cell too many as well.
    if len(names) < len(body) or not any(row[-1] for row in body):
        return False
    numbered = all(map(str.isdecimal, names))
    quoted = all(line.startswith('"') for line in text[:SAMPLE].splitlines()[:2])
    # So does a comma in each row's number, so a comma needs both signs.
    return numbered and quoted if delimiter == "," else numbered or quoted


def _cut_short(rows: list[list[str]]) -> bool:
    """Whether the last row is the start of a data row, where the rows before it are all of one width."""
    *before, last = [row for row in rows[-10:] if row] or [[]]
    widths = {len(row) for row in before[-5:]}
    if len(before) < 2 or len(widths) > 1 or len(last) >= widths.pop() or (len(last) > 1 and is_note(last)):
        return False
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in last)
    repeats = bool(last[0]) and any(row[0].startswith(last[0]) for row in before)
    return numbers > 1 or repeats or begins_a_name(last[0])
