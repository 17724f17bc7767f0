"""NA is Namibia's ISO2 code, and also what R writes for a blank. The rest of its column tells which."""

from collections.abc import Iterator
from dataclasses import replace

from ntd_impact.sources import countries
from ntd_impact.sources.codes import Code
from ntd_impact.sources.records import Check
from ntd_impact.sources.tables.table import Table

_SPELLINGS = frozenset({"NA", "na", "Na"})
_PLACE_HEADERS = {
    *("country", "countryname", "countrycode", "countrydisplay", "iso3"),
    *("location", "spatialdim", "spatialdimvaluecode"),
}


def _place_columns(table: Table) -> Iterator[tuple[int, int]]:
    """Each column that names places, and its first row below the header."""
    seen = set()
    for header in table.headers():
        for column, key in enumerate(header.keys):
            if key in _PLACE_HEADERS and column not in seen:
                seen.add(column)
                yield column, header.row + 1


def settled(table: Table) -> tuple[Table, list[Check]]:
    """The table with a blank for each NA that stands among names or ISO3 codes."""
    if all(map(_SPELLINGS.isdisjoint, table.rows)):
        return table, []
    rows, checks = [list(row) for row in table.rows], []
    for column, first in _place_columns(table):
        cells = {row: table.cell(row, column) for row in range(first, len(rows))}
        marked = [row for row, cell in cells.items() if cell in _SPELLINGS]
        if not marked:
            continue
        texts = {cell for cell in cells.values() if isinstance(cell, str)} - _SPELLINGS
        others = [text for text in texts if countries.by_name(text) not in (None, "NAM")]
        if not others:
            message = "NA is taken for Namibia. If it is, write NAM; if it stands for a blank, delete it."
            where = table.where(marked[0], column)
            checks.append(Check(Code.AMBIGUOUS_COUNTRY, message, "NAM", source=where))
        elif 2 * sum(len(text) == 2 for text in others) <= len(others):
            for row in marked:
                rows[row][column] = ""
    return replace(table, rows=rows), checks
