"""WHO's Global Health Observatory: people treated and requiring it, for onchocerciasis and trachoma."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ntd_impact.errors import NothingToRead
from ntd_impact.model.catalog import Series
from ntd_impact.model.inputs import Observation
from ntd_impact.model.source import Source
from ntd_impact.sources import countries, vocabulary
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.reading import Held, Rank, Reading, Request, WhoReading
from ntd_impact.sources.layouts.rows import AGGREGATES, INCOMPLETE, NOTES, OTHER_INDICATORS
from ntd_impact.sources.records import Check
from ntd_impact.sources.tables.columns import Columns
from ntd_impact.sources.tables.numbers import Word
from ntd_impact.sources.tables.table import Header, Position, Table, header_key
from ntd_impact.text import listing, words

LAYOUT = "WHO's Global Health Observatory"
# Each indicator's code, what it gives, and words from its name.
INDICATORS = {
    "NTD_ONCTREAT": (Series("treated", "onchocerciasis"), "treated for onchocerciasis"),
    "NTD_ONCHEMO": (
        Series("requiring", "onchocerciasis"),
        "requiring preventive chemotherapy for onchocerciasis",
    ),
    "NTD_ONCHSTATUS": (Series("status", "onchocerciasis"), "endemicity of onchocerciasis"),
    "NTD_8": (Series("treated", "trachoma"), "received treatment with antibiotics for trachoma"),
    "NTD_7": (Series("requiring", "trachoma"), "warrant treatment with antibiotics"),
}
_TITLES = {header_key(title): code for code, (_, title) in INDICATORS.items()} | {
    header_key("treated for active trachoma"): "NTD_8"  # its older title
}
# What merging works out from each kind of count.
_WORKED_OUT = {"treated": ("coverage",), "requiring": ("coverage", "endemic"), "status": ("endemic",)}
_HXL_TAG = re.compile("#date")  # as HDX puts under the year's header; #N/A is none
# As the coded CSV, the HDX file, the portal's CSV and the OData service head them.
_COLUMNS = {
    "indicator": ("gho", "gho code", "indicator code"),
    "year": ("year", "year display", "year code", "period", "time dim"),
    "code": ("country", "country code", "spatial dim value code", "spatial dim"),
    "kind": ("spatial dim type", "location type"),
    "name": ("country display", "location"),
    "number": ("numeric", "fact value numeric", "numeric value"),
    "shown": ("display value", "value"),
}


class _Entry(NamedTuple):
    indicator: str
    year: int
    name: str
    code: str
    cell: Position

    @property
    def row(self) -> int:
        return self.cell[0]


def read(table: Table, request: Request) -> Reading | None:
    reading = WhoReading(request, LAYOUT, Rank.DOWNLOAD)
    for header in table.headers():
        # The World Bank has an indicator code too, but its years are columns.
        if header.has(*_COLUMNS["indicator"]) and not header.years():
            return _read(table, reading, list(_long(header, reading)))
        if header.has("country") and (columns := _titled_years(header)):
            return _read(table, reading, list(_cross_table(header, columns, reading)))
    return None


def _long(header: Header, reading: Reading) -> Iterator[_Entry]:
    year = header.require(LAYOUT, *_COLUMNS["year"])
    shown = header.require(LAYOUT, *_COLUMNS["shown"], *_COLUMNS["number"])
    header.require(LAYOUT, *_COLUMNS["code"], *_COLUMNS["name"])
    table, at = header.table, header.columns(_COLUMNS)
    body = reading.body(header)
    rows = [row for row in body if not _HXL_TAG.match(table.text(row, year))]
    reading.rows.settle(NOTES, len(body) - len(rows))
    held = {row: vocabulary.unless_blank(table.text(row, at["indicator"])).upper() for row in rows}
    if held and not INDICATORS.keys() & held.values():
        others = listing(sorted(set(held.values()) - {""}), most=3) or "no indicator's code"
        raise NothingToRead(
            f"{table.name} is from {LAYOUT}, but holds {others}. Download {listing(INDICATORS, joiner='or')}."
        )
    columns = Columns(table, rows, lambda *_: None)
    for row, indicator in held.items():
        name, code = table.text(row, at["name"]), table.text(row, at["code"])
        kind, number = (vocabulary.unless_blank(table.text(row, at[key])) for key in ("kind", "number"))
        if not indicator:
            reading.rows.settle(INCOMPLETE)
            reading.add_check(_left_out(table, row, at["indicator"], "names no indicator"))
        elif indicator not in INDICATORS:
            reading.rows.settle(OTHER_INDICATORS)
        elif words(kind) != "country" and (words(kind) or not (name or code)):
            reading.rows.settle(AGGREGATES)
            if countries.by_code(code) and "region" not in words(kind):
                why = f"has a country's code, but its kind of place is '{kind[:40]}'"
                reading.add_check(_left_out(table, row, at["kind"], why))
        else:
            column = at["number"] if at["number"] is not None and number else shown
            name, code = (name, code) if name else (code, "")
            yield _Entry(indicator, columns.required_year(row, year), name, code, (row, column))


def _left_out(table: Table, row: int, column: int | None, why: str) -> Check:
    message = f"Row {row + 1} {why}, so it is left out. Correct it, or download the file again."
    return Check(Code.ROW_NOT_USED, message, source=table.where(row, column or 0))


def _titled_years(header: Header) -> dict[int, tuple[str, int]]:
    """A cross-table has years as columns, under a row of titles. Each column's indicator and year."""
    table, years = header.table, header.years()
    above = next((labels for row in range(header.row)[::-1] if any(labels := table.labels(row))), [])
    indicator, found = "", {}
    for column in range(len(header.names)):
        if column < len(above) and above[column]:
            indicator = next(
                (code for title, code in _TITLES.items() if title in header_key(above[column])), ""
            )
        if indicator and column in years:
            found[column] = indicator, years[column]
    return found


def _cross_table(
    header: Header, columns: Mapping[int, tuple[str, int]], reading: Reading
) -> Iterator[_Entry]:
    country = header.keys.index("country")
    for row in reading.body(header):
        for column, (indicator, year) in columns.items():
            yield _Entry(indicator, year, header.table.text(row, country), "", (row, column))


def _count_rows(
    reading: WhoReading, rows: Mapping[int, Sequence[Observation]], entries: Sequence[_Entry]
) -> None:
    # A count of the people who require treatment makes the status needless.
    counted = {(c.place, c.year, c.series.disease) for c in reading.counts if c.series.measure == "requiring"}
    years: dict[int, set[int]] = defaultdict(set)
    for entry in entries:
        years[entry.row].add(entry.year)
    for row, counts in rows.items():
        if not counts:
            reading.rows.lacks(years[row])
            continue
        series = {count.series for count in counts}
        for place, year, (measure, disease, *_), *_ in counts:
            if measure != "status" or (place, year, disease) not in counted:
                series.update(Series(result, disease) for result in _WORKED_OUT[measure])
        reading.rows.gives(counts[0].place, (count.year for count in counts), series)


def _read(table: Table, reading: WhoReading, entries: Sequence[_Entry]) -> Reading:
    if entries:
        reading.layout = f"{LAYOUT} ({', '.join(sorted({entry.indicator for entry in entries}))})"
    last = {entry.row: entry for entry in entries}  # a row that is no country is counted once
    places = {
        e: reading.country(e.name, e.code, table.where(*e.cell), e.year, e is last[e.row]) for e in entries
    }
    found = {table.where(*entry.cell): (entry, iso3) for entry, iso3 in places.items() if iso3}

    def report(row: int, code: Code, message: str, where: Source) -> None:
        entry, iso3 = found[where]
        coverage = Series("coverage", INDICATORS[entry.indicator][0].disease)
        reading.add_check(Check.on((iso3, coverage), code, message, where), entry.year)

    columns = Columns(table, sorted(last), report)
    by_row: dict[int, list[Observation]] = {entry.row: [] for entry, _ in found.values()}
    for where, (entry, iso3) in found.items():
        series, _ = INDICATORS[entry.indicator]
        reading.listed[Held(series.measure, series.disease, entry.year)].add(iso3)
        if series.measure == "status" and words(table.text(*entry.cell)) == "endemic":
            value: float | None = 1.0
        elif columns.parsed(*entry.cell) is Word.NOBODY:
            value = None if series.measure == "treated" else 0.0
        else:
            value = columns.amounts([entry.cell]).get(entry.cell)
        if value is not None:
            reading.counts.append(Observation(iso3, entry.year, series, value, where))
            by_row[entry.row].append(reading.counts[-1])
    _count_rows(reading, by_row, entries)
    return reading
