"""Warnings of where a table is read otherwise than a spreadsheet program shows it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ntd_impact.constants import FIRST_YEAR, LAST_YEAR
from ntd_impact.model.source import Source
from ntd_impact.sources.codes import Code
from ntd_impact.sources.tables.numbers import Number, parse
from ntd_impact.sources.tables.table import Table, as_text
from ntd_impact.text import column_letter, listing

_MOST_NAMED = 20


class Doubt(NamedTuple):
    code: Code
    message: str
    where: Source


def doubts(table: Table) -> Iterator[Doubt]:
    """To be asked once the table is read."""
    look = table.looks.at("hidden")
    rows = [row for row in _within(look.hidden_rows, len(table.rows)) if any(table.labels(row))]
    if rows:
        message = _hidden(table, "row", rows, lambda row: str(row + 1))
        yield Doubt(Code.HIDDEN_CELLS, message, table.where(rows[0], 0))
    columns = [
        column
        for column in _within(look.hidden_columns, max(map(len, table.rows), default=0))
        if any(table.cell(row, column) != "" for row in range(len(table.rows)))
    ]
    if columns:
        message = _hidden(table, "column", columns, column_letter)
        yield Doubt(Code.HIDDEN_CELLS, message, table.where(0, columns[0]))
    for row, column in table.merged_across:
        number = parse(text := as_text(table.cell(row, column)))
        # A year over several columns is a heading.
        if isinstance(number, Number) and not FIRST_YEAR <= number.value <= LAST_YEAR:
            message = (
                f"{text} is merged across columns, and counts only for column {column_letter(column)}. "
                "If it holds for the others too, unmerge it and type it in each."
            )
            yield Doubt(Code.MERGED_ACROSS, message, table.where(row, column))
    if not look.whole:
        message = (
            f"The formats of {table.name} cannot all be read, so a percent format, a raised footnote or a "
            "hidden row may be missed. Save it again in Excel or LibreOffice."
        )
        yield Doubt(Code.FORMATS_NOT_READ, message, table.source)


def _within(spans: Collection[range], size: int) -> list[int]:
    return sorted({place for span in spans for place in range(max(span.start, 0), min(span.stop, size))})


def _hidden(table: Table, kind: str, places: Sequence[int], name: Callable[[int], str]) -> str:
    spans = []
    for _, neighbours in groupby(enumerate(places), lambda pair: pair[1] - pair[0]):
        first, *rest = (name(place) for _, place in neighbours)
        spans.append(f"{first}-{rest[-1]}" if rest else first)
    named = listing(spans, most=_MOST_NAMED)
    if len(places) == 1:
        return (
            f"In {table.name}, {kind} {named} is hidden, but is read all the same. "
            "If it should not count, unhide it and delete it."
        )
    return (
        f"In {table.name}, {kind}s {named} are hidden, but are read all the same. "
        "If they should not count, unhide them and delete them."
    )
