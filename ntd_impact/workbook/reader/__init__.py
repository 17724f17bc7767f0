"""Our workbook, read back as an input. Only what is typed is used: results are worked out afresh."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from ntd_impact.errors import InputError
from ntd_impact.model.catalog import (
    DRUGS,
    MIXES,
    PROGRAMMES,
    REGIONS,
    SERIES,
    TREATMENTS,
    Series,
)
from ntd_impact.model.credit import PUBLISHED_CREDIT, Credit, require_whole_shares
from ntd_impact.model.inputs import Country, Observation
from ntd_impact.model.settings import RULES, under
from ntd_impact.model.source import NOWHERE
from ntd_impact.sources import countries
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts import districts
from ntd_impact.sources.layouts.reading import (
    OUR_WORKBOOK,
    Rank,
    Request,
    WorkbookReading,
    region_of,
)
from ntd_impact.sources.layouts.rows import USED
from ntd_impact.sources.records import Loaded, Move, Printed, PrintedCell
from ntd_impact.sources.tables.table import Formula, Table
from ntd_impact.text import listing, printable, words
from ntd_impact.workbook import contents, layout
from ntd_impact.workbook.layout import Grid
from ntd_impact.workbook.reader import annotations, files, reasons, settings, tabs, years
from ntd_impact.workbook.reader.found import Found
from ntd_impact.workbook.reader.tabs import is_ours
from ntd_impact.workbook.reader.values import Values

__all__ = ["is_ours", "read"]

_ABOUT_A_VALUE = ("source", "lower", "upper")


def read(tables: Sequence[Table], request: Request) -> WorkbookReading | None:
    if len(tables) <= len(layout.SHEETS) / 2 or sum(map(is_ours, tables)) <= len(layout.SHEETS) / 2:
        return None
    return _Workbook(tables, request).read()


def _listed(found: Found, rows: Mapping[str, int]) -> dict[str, frozenset[str]]:
    """A programme whose row is missing or blank lists all countries."""
    listed = {}
    for programme in PROGRAMMES:
        row = rows.get(layout.listed_name(programme))
        if row is not None and (codes := found.shown(row, "value")) not in ("", layout.ALL_LISTED):
            listed[programme] = frozenset(codes.split()) - {layout.NOTHING}
    return listed


class _Workbook:
    def __init__(self, tables: Sequence[Table], request: Request) -> None:
        self.tables, self.sheets = tables, tabs.sheets(tables)
        self.reading = WorkbookReading(request, OUR_WORKBOOK, Rank.SHEET)
        self.values = Values(self.reading, None)
        self._held: set[str] = set()  # the inputs, settings and drugs that it was written with
        self._found: dict[Grid, Found] = {}
        self._places: dict[Grid, set[str]] = {}  # the countries that each sheet has a row for

    def _has(self, sheet: str) -> bool:
        return layout.has(self.reading.version, sheet)

    def _has_input(self, series: Series) -> bool:
        return contents.names(series) <= self._held

    def _open(self, grid: Grid) -> Found:
        if grid.sheet not in self.sheets:
            raise InputError(
                f"{self.reading.name} is {OUR_WORKBOOK}, but has no sheet '{grid.sheet}'. Put it back."
            )
        if grid not in self._found:
            self._found[grid] = Found(self.sheets[grid.sheet], grid, self.reading)
        return self._found[grid]

    def read(self) -> WorkbookReading:
        rows = self._settings()
        self.reading.earlier_files = tuple(files.read(self._open(layout.FILES)))
        self._year(rows)
        for measure, grid in layout.INPUT_GRIDS.items():
            if self._has(grid.sheet):
                self._inputs(measure, self._open(grid))
        self._overrides()
        self._credit()
        if self._has(layout.DELAY.sheet):
            self._districts()
        self._printed()
        self._report_missing_rows()
        self._annotations()
        self._count_other_rows()
        return self.reading

    def _count_rows(self, places: Iterable[str], first: int) -> None:
        """A row for each place, with its values among the observations from `first` on."""
        read: dict[str, list[Observation]] = {place: [] for place in places}
        for found in self.reading.observations[first:]:
            read[found.place].append(found)
        for observations in read.values():
            self.reading.rows.gives_these(observations)

    def _count_other_rows(self) -> None:
        rows, version = self.reading.rows, self.reading.version
        rows.total = sum(len(table.rows) for table in self.tables if is_ours(table, version))
        rows.settle(USED, len(self.reading.credit) + len(self.reading.districts))
        rows.settle("headers, notes and results", rows.total - rows.settled.total() - rows.giving.total())

    def _annotations(self) -> None:
        ours = {name: table for name, table in self.sheets.items() if self._has(name)}
        tables = {}
        for grid in layout.MAIN_GRIDS:
            # A sheet that only shows results may have lost its header. That is no reason to stop.
            with suppress(InputError):
                if grid.sheet in ours:
                    tables[grid.sheet] = self._open(grid)
        reasons.attach(self.reading, tables, self.values.typed_before)
        own = [table for table in self.tables if table not in ours.values()]
        self.reading.annotations = annotations.read(ours, tables, own, self.reading)

    def _report_missing_rows(self) -> None:
        everywhere = set().union(*self._places.values())
        for grid, places in self._places.items():
            if grid is not layout.IMPACT:
                self._missing(self._open(grid), map(countries.place_name, everywhere - places))

    def _missing(self, found: Found, rows: Iterable[str]) -> None:
        if names := sorted(rows):
            found.warn(
                Code.ROW_MISSING,
                f"{found.table.name} has no row for {listing(names, most=20)}, so what stood or was typed "
                "there is not read. Put the row back; to take a value out, clear its cell.",
            )

    def _inputs(self, measure: str, found: Found) -> None:
        # A column that is there is read, whatever has become of the record.
        wanted = [s for s in SERIES[measure] if self._has_input(s) or found.find(("own", s)) is not None]
        places = found.places([("own", series) for series in wanted])
        self._places[found.grid] = set(places.values())
        first = len(self.reading.observations)
        if measure == "mix":
            for mix in MIXES:
                if shares := [series for series in mix.series() if series in wanted]:
                    self.values.mix(found, mix, shares, places)
        else:
            for series in wanted:
                self.values.series(
                    found, series, places, [(role, series) for role in ("own", *_ABOUT_A_VALUE)]
                )
        self._count_rows(places.values(), first)
        if measure == "population":
            self._regions(found, places)

    def _regions(self, found: Found, places: dict[int, str]) -> None:
        for row, iso3 in places.items():
            region = region_of(found.text(row, "region"), iso3, found.where(row, "region"), self.reading.year)
            as_read = found.written(row, "region_read") or found.shown(row, "region_read")
            if as_read in REGIONS and as_read != region:
                self.reading.moves.append(Move(iso3, region, as_read))
                region = as_read  # until the move is made, after any other sheet has had its say
            self.reading.countries[iso3] = Country(iso3, countries.place_name(iso3), region)

    def _settings(self) -> dict[str, int]:
        """Returns the row of each name on the sheet."""
        found = self._open(layout.SETTINGS)
        rows = {found.text(row, "name").lower(): row for row in found.filled("name")}
        version = found.text(rows["format_version"], "value") if "format_version" in rows else "missing"
        if version not in map(str, range(1, layout.FORMAT_VERSION + 1)):
            raise InputError(
                f"{found.table.name}: format_version is {version}, and this release reads up to "
                f"{layout.FORMAT_VERSION}. Upgrade ntd-impact, or put the version back."
            )
        self.reading.version = int(version)
        record = found.shown(rows["contents"], "value") if "contents" in rows else ""
        self._held = contents.held(self.reading.version, record)
        names = [name for name in RULES if name in rows or name in self._held]
        for name in ("year", *names):
            if name not in rows:
                raise InputError(f"{found.table.name} has no row '{name}'. Put it back.")
        self.reading.settings = settings.read(found, {n: rows[n] for n in names}, layout.METHOD in self._held)
        if "limit_by_treated" not in names:
            self._report_changed_method(found)
        self.reading.listed = _listed(found, rows)
        self.reading.rows.settle(USED, 1 + len(names))
        marked = found.text(rows["synthetic"], "value") if "synthetic" in rows else ""
        self.reading.synthetic = marked.lower() in ("true", "1")
        if "made_from" in rows:
            self.reading.made_from = tuple(found.shown(rows["made_from"], "value").split())
        return rows

    def _report_changed_method(self, found: Found) -> None:
        own = self.reading.settings
        if under("delivered", own) == replace(own, limit_by_treated=True):
            message = (
                f"{self.reading.name} was written before the delivered method had its limit, that one "
                "treatment cures at most one case. It opens with limit_by_treated=false, so it keeps the "
                "scores that it shows, which may be too high. For the new figure, set limit_by_treated to "
                "true, and give it beside WHO's files, which tell how many people require treatment."
            )
            self.reading.report(Code.METHOD_CHANGED, message, found.table.source, edit="limit_by_treated")

    def _year(self, rows: Mapping[str, int]) -> None:
        found, reading = self._open(layout.SETTINGS), self.reading
        numbers, column, cell = found.numbers([]), found.require("value"), found.where(rows["year"], "value")
        reading.year = numbers.year(rows["year"], column)
        if "inputs_year" in rows:
            written_for = numbers.year(rows["inputs_year"], column)
        else:
            written_for = years.by_its_sources(
                reading, map(self._open, (layout.DALYS, layout.COVERAGE)), cell
            )
        self.values.year = written_for or reading.year
        reading.year = reading.year or written_for
        if written_for and written_for != reading.year:
            reading.add_check(years.changed(reading, written_for, cell))

    def _overrides(self) -> None:
        found = self._open(layout.AVERAGES)
        known = {words(series.subject): series for series, _ in layout.AVERAGED}
        places: dict[Series, dict[int, str]] = {}
        noted = {row for row in found.as_written if found.written(row, "source")}
        expected = {(layout.subject(s), area) for s, area in layout.AVERAGED if self._has_input(s)}
        self._missing(found, map(" in ".join, expected - set(map(found.row_key, found.rows))))
        filled = found.filled("override", *["source"] * (found.find("source") is not None))
        for row in sorted(noted.union(filled)):
            series = known.get(words(found.text(row, "subject")))
            area = countries.area(found.text(row, "area"))
            if series is None or area is None or area in places.get(series, {}).values():
                raise InputError(
                    f"{found.where(row, 'override')}: this row's Input and Area are unknown or repeated. "
                    "Undo the change to them."
                )
            places.setdefault(series, {})[row] = area
        for series, areas in places.items():
            first = len(self.reading.observations)
            self.values.series(found, series, areas, ["override", *_ABOUT_A_VALUE])
            self._count_rows(areas.values(), first)

    def _credit(self) -> None:
        found = self._open(layout.CREDIT)
        # The table ends at the band of the next one.
        end = next((r for r in found.rows if words(found.text(r, "drug")) == words(layout.DRUGS_BAND)), None)
        rows = [
            row for row in found.filled("drug", "originator", "donor", "share") if end is None or row < end
        ]
        numbers = found.numbers(rows)
        shares = numbers.proportions(numbers.cells(found.require("share")), "fraction")
        spellings: dict[str, str] = {}  # a spreadsheet compares names without regard to case
        table = []
        for row in rows:
            drug, share = found.text(row, "drug").upper(), shares.get((row, found.require("share")))
            names = [printable(found.text(row, role)) for role in ("originator", "donor")]
            if drug not in DRUGS or share is None or not all(names):
                raise InputError(
                    f"{found.where(row, 'drug')}: a row needs a drug ({listing(DRUGS, joiner='or')}), an "
                    "originator, a donor and a share. Fill it in, or clear it."
                )
            originator, donor = (spellings.setdefault(name.lower(), name) for name in names)
            table.append(Credit(drug, originator, donor, share))
        known = self._held.union(row.drug for row in table)
        table += [row for row in PUBLISHED_CREDIT if row.drug not in known]
        require_whole_shares(table, found.table.name)
        self.reading.credit = tuple(table)

    def _districts(self) -> None:
        found = self._open(layout.DELAY)
        at = {key: found.require(key) for key in districts.COLUMNS}
        typed = districts.from_rows(found.table, found.filled(*at), at, self.reading.request)
        self.reading.districts = [row for row in typed if row._replace(source=NOWHERE) not in layout.EXAMPLES]

    def _own_inputs(self) -> Loaded:
        """What its cells hold, whatever other files give."""
        reading = self.reading
        typed = {found.key: found for correction in reading.corrections for found in correction.typed}
        given = {found.key: found for found in reading.observations} | typed
        moved = {move.iso3: move.typed for move in reading.moves}
        return Loaded(
            reading.year,
            tuple(c._replace(region=moved.get(c.iso3, c.region)) for c in reading.countries.values()),
            {key: found for key, found in given.items() if not math.isnan(found.value)},
            reading.credit,
            reading.settings,
        )

    def _printed(self) -> None:
        found = self._open(layout.IMPACT)
        printed = Printed(self.reading.source, exact=True, own=self._own_inputs())
        listed = found.places()
        self._places[found.grid] = set(listed.values())
        places = {row: iso3 for row, iso3 in listed.items() if iso3 in self.reading.countries}
        for treatment in TREATMENTS:
            if (column := found.find(("impact", treatment))) is None:
                continue
            for row in (*places, found.rows[0] + layout.TOTALS_ROW) if places else ():
                if not isinstance(cell := found.table.cell(row, column), Formula):
                    shown = PrintedCell(
                        cell if isinstance(cell, float) else None, found.table.where(row, column)
                    )
                    if row in places:
                        printed.cells[places[row], treatment] = shown
                    else:
                        printed.totals[treatment] = shown
        self.reading.printed = printed
