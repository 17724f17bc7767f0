"""A table of trachoma districts, for the control delay. One bad district does not stop the rest."""

from collections.abc import Mapping, Sequence

from ntd_impact.errors import InputError
from ntd_impact.sources import countries
from ntd_impact.sources.layouts.reading import Rank, Reading, Request
from ntd_impact.sources.layouts.rows import USED
from ntd_impact.sources.records import DISTRICT_NUMBERS, District
from ntd_impact.sources.tables import units
from ntd_impact.sources.tables.columns import Columns
from ntd_impact.sources.tables.numbers import Number, Word
from ntd_impact.sources.tables.table import Position, Table, missing_column

LAYOUT = "a table of trachoma districts"
COLUMNS = ("country", "district", *DISTRICT_NUMBERS)
_SPELLINGS = {name: [name.replace("_", " "), name.replace("program_", "programme ")] for name in COLUMNS}
_SURVEYS = ("prevalence_before", "prevalence_after")


def read(table: Table, request: Request) -> Reading | None:
    for header in table.headers():
        if (
            header.has("district")
            and header.has("r0", "prevalence before", "prevalence after")
            and not header.has("workbook cell")
        ):
            at = header.columns(_SPELLINGS)
            for name in ("country",) if at["r0"] is not None else ("country", *_SURVEYS, "rounds"):
                if at[name] is None:
                    raise missing_column(table, LAYOUT, name)
            reading = Reading(request, LAYOUT, Rank.TABLE)
            reading.districts = from_rows(table, reading.body(header), at, request, header.row)
            reading.rows.settle(USED, len(reading.districts))
            reading.report_unused(header, at)
            return reading
    return None


def _proportions(
    columns: Columns, cells: list[Position], stated: units.Stated, ratio_only: bool
) -> dict[Position, float]:
    bare = [n.value for cell in cells if isinstance(n := columns.parsed(*cell), Number) and not n.percent]
    try:
        return columns.proportions(cells, stated)
    except InputError:
        # Only the ratio of two surveys counts, so their unit does not matter.
        if ratio_only:
            return columns.proportions(cells, evidence=lambda: 100 if max(bare) > 1 else 1)
        if stated == "percent":
            raise
        # The few that are on the other side of 1 then fail only their own districts.
        high = [
            cell
            for cell in cells
            if isinstance(n := columns.parsed(*cell), Number) and (n.value > 1 or not n.value)
        ]
        if 2 * len(high) > len(cells):
            return columns.proportions(high, evidence=lambda: 100)
        return columns.proportions(cells, "fraction")


def from_rows(
    table: Table,
    rows: Sequence[int],
    at: Mapping[str, int | None],
    request: Request,
    header: int | None = None,
) -> list[District]:
    """With no `header`, the table is our own, and its proportions are fractions."""
    columns = Columns(table, rows, lambda *_: None)
    places = {name: column for name in DISTRICT_NUMBERS if (column := at[name]) is not None}
    parsed = {cell: columns.parsed(*cell) for cell in columns.cells(*places.values())}
    # What cannot be used is kept as it was written, for the sheet to show beside its fault.
    values: dict[Position, float | str] = {
        cell: number.value if isinstance(number, Number) else table.text(*cell)
        for cell, number in parsed.items()
        if number is not Word.MISSING
    }
    for group in (_SURVEYS, ("coverage",), ("efficacy",)):
        chosen = [places[name] for name in group if name in places]
        cells = [
            cell for cell in columns.cells(*chosen) if isinstance(n := parsed[cell], Number) and n.value >= 0
        ]
        stated = "fraction" if header is None else table.stated_unit(header, *chosen)
        found = _proportions(columns, cells, stated, group == _SURVEYS)
        values |= {cell: found.get(cell, f"{table.text(*cell)} (unit unclear)") for cell in cells}
    for row in rows if header is not None else ():
        pair = {
            (row, c): n
            for name in _SURVEYS
            if (c := places.get(name)) is not None and isinstance(n := parsed[row, c], Number) and n.value
        }
        if len({number.percent for number in pair.values()}) > 1:
            values |= {
                cell: f"{table.text(*cell)} (unit unclear)" for cell, n in pair.items() if not n.percent
            }
    districts = []
    for row in rows:
        country = table.text(row, at["country"])
        numbers = {name: values[row, column] for name, column in places.items() if (row, column) in values}
        iso3 = countries.by_name(country, request.aliases) or ""
        name = countries.place_name(iso3) or country
        districts.append(
            District(
                iso3, name, table.text(row, at["district"]), numbers, table.where(row, at["district"] or 0)
            )
        )
    return districts
