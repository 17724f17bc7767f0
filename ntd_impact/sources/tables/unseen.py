"""Warnings of where a table is read otherwise than a spreadsheet program shows it."""

from collections.abc import Callable, Collection, Iterator, Sequence

from ntd_impact.constants import FIRST_YEAR, LAST_YEAR
from ntd_impact.sources.codes import Code
from ntd_impact.sources.records import Check
from ntd_impact.sources.tables.numbers import Number, parse
from ntd_impact.sources.tables.table import Table, as_text
from ntd_impact.text import column_letter, listing, stretches

_MOST_NAMED = 20


def doubts(table: Table) -> Iterator[Check]:
    """To be asked once the table is read."""
    look = table.looks.at("hidden")
    rows = [row for row in _within(look.hidden_rows, len(table.rows)) if any(table.labels(row))]
    if rows:
        message = _hidden(table, "row", rows, lambda row: str(row + 1))
        yield Check(Code.HIDDEN_CELLS, message, source=table.where(rows[0], 0))
    columns = [
        column
        for column in _within(look.hidden_columns, max(map(len, table.rows), default=0))
        if any(table.cell(row, column) != "" for row in range(len(table.rows)))
    ]
    if columns:
        message = _hidden(table, "column", columns, column_letter)
        yield Check(Code.HIDDEN_CELLS, message, source=table.where(0, columns[0]))
    for row, column in table.merged_across:
        number = parse(text := as_text(table.cell(row, column)))
        # A year over several columns is a heading.
        if isinstance(number, Number) and not FIRST_YEAR <= number.value <= LAST_YEAR:
            message = (
                f"{text} is merged across columns, and counts only for column {column_letter(column)}. "
                "If it holds for the others too, unmerge it and type it in each."
            )
            yield Check(Code.MERGED_ACROSS, message, source=table.where(row, column))
    if not look.whole:
        message = (
            f"The formats of {table.name} cannot all be read, so a percent format, a raised footnote or a "
            "hidden row may be missed. Save it again in Excel or LibreOffice."
        )
        yield Check(Code.FORMATS_NOT_READ, message, source=table.source)


def _within(spans: Collection[range], size: int) -> list[int]:
    return sorted({place for span in spans for place in range(max(span.start, 0), min(span.stop, size))})


def _hidden(table: Table, kind: str, places: Sequence[int], name: Callable[[int], str]) -> str:
    spans = ["-".join(map(name, dict.fromkeys((run[0], run[-1])))) for run in stretches(places)]
    kind, are, they, them = (
        (kind, "is", "it", "it") if len(places) == 1 else (f"{kind}s", "are", "they", "them")
    )
    return (
        f"In {table.name}, {kind} {listing(spans, most=_MOST_NAMED)} {are} hidden, but {are} read all the "
        f"same. If {they} should not count, unhide {them} and delete {them}."
    )
