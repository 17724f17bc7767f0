"""The rows that are taken for titles and notes, and a check on each that may be data."""

import re
from collections.abc import Collection, Iterator, Sequence

from ntd_impact.sources import countries
from ntd_impact.sources.codes import Code
from ntd_impact.sources.records import Check
from ntd_impact.sources.tables.table import Cell, Header, as_text

_NUMBER = re.compile(r"-?\d[\d.,% ]*").fullmatch


def _may_be_data(filled: Sequence[str]) -> bool:
    """A country or a number alone, or a country with a number, as in 'Tanzania: mainland, 5'."""
    numbers = [text for text in filled if _NUMBER(text)]
    if len(filled) == 1:
        return bool(numbers or countries.by_name(filled[0]))
    return bool(numbers) and any(
        countries.by_name(text.partition(":")[0]) for text in filled if text not in numbers
    )


def doubts(header: Header, row: int, cells: Sequence[Cell]) -> Iterator[Check]:
    filled = [text for cell in cells if (text := as_text(cell))]
    if len(filled) == 1 and header.table.delimiter and header.table.delimiter in filled[0]:
        # A spreadsheet program may have saved this whole line as one cell.
        parts = [part.strip('" ') for part in filled[0].split(header.table.delimiter)]
        filled = parts if row > header.row and len(parts) >= len(header.names) else filled
    # A title may well name a country and a year.
    title = row < header.row and len(filled) < 3
    if not title and _may_be_data(filled):
        remedy = "move it below the header" if row < header.row else "fill it in, without a note's * or colon"
        message = (
            f"Row {row + 1} ('{', '.join(filled)[:60]}') is taken for a note, so it is left out. If it is "
            f"data, {remedy}."
        )
        yield Check(Code.ROW_NOT_USED, message, source=header.table.where(row, 0))


def outside(header: Header, body: Collection[int]) -> Iterator[Check]:
    """The checks on all of a table's rows that are not in its `body`."""
    rows = header.table.rows
    for row in sorted(set(range(len(rows))).difference(body)):
        if rows[row] != rows[header.row]:
            yield from doubts(header, row, rows[row])
