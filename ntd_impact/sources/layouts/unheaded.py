"""Columns that have values and no header. One may be the year, without which every row is misdated."""

from collections.abc import Iterator, Sequence

from ntd_impact.constants import FIRST_YEAR, LAST_YEAR
from ntd_impact.sources import vocabulary
from ntd_impact.sources.codes import Code
from ntd_impact.sources.records import Check
from ntd_impact.sources.tables.table import Header, as_text
from ntd_impact.text import column_letter


def _are_row_numbers(texts: Sequence[str]) -> bool:
    """As R and pandas write them. Stacked tables repeat them, and filtered ones skip some."""
    if not all(text.isdecimal() and len(text) < 10 for text in texts):
        return False
    return not all(FIRST_YEAR <= int(text) <= LAST_YEAR for text in texts)


def columns(header: Header, body: Sequence[int]) -> Iterator[tuple[int, str]]:
    """Each such column, with its first value."""
    table = header.table
    width = max((len(table.rows[row]) for row in body), default=0)
    for column in range(width):
        if column < len(header.names) and header.names[column]:
            continue
        cells = (as_text(table.cell(row, column)) for row in body)
        texts = [text for text in cells if not vocabulary.is_blank(text)]
        if texts and not (column == 0 and _are_row_numbers(texts)):
            yield column, texts[0]


def labels(header: Header, body: Sequence[int]) -> list[str]:
    return [f"{column_letter(column)} (no header)" for column, _ in columns(header, body)]


def checks(header: Header, body: Sequence[int]) -> Iterator[Check]:
    for column, value in columns(header, body):
        message = (
            f"Column {column_letter(column)} has values, such as '{value[:40]}', but no header, so it is "
            "not read. Give it one."
        )
        yield Check(Code.COLUMN_NOT_USED, message, source=header.table.where(header.row, column))
