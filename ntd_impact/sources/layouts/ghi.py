"""The Global Health Impact project's NTD and trachoma sheets."""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath

from ntd_impact.constants import FIRST_YEAR, LAST_YEAR
from ntd_impact.errors import InputError, OnlyResembles, YearNeeded
from ntd_impact.messages import A_YEAR, Dalys, Message
from ntd_impact.model.catalog import POPULATION, PROGRAMMES, Series
from ntd_impact.model.inputs import Country, Observation
from ntd_impact.model.source import Source, joined
from ntd_impact.sources import countries
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts import ghi_header
from ntd_impact.sources.layouts.ghi_header import SheetColumns
from ntd_impact.sources.layouts.reading import Rank, Reading, Request, SheetReading, region_of, require_once
from ntd_impact.sources.layouts.rows import NOTES
from ntd_impact.sources.records import Printed, PrintedCell
from ntd_impact.sources.tables.columns import Columns
from ntd_impact.sources.tables.numbers import Number, Word
from ntd_impact.sources.tables.table import Table, header_key, missing_column
from ntd_impact.sources.tables.units import HIGHEST_FRACTION

_TOTALS = "totals and look-up tables"
_NUMBER = re.compile(r"[\d.,% ]+").fullmatch


def read(table: Table, request: Request) -> Reading | None:
    header = ghi_header.find(table)
    return _Sheet(table, header, request).read() if header else None


def _years(name: str) -> set[int]:
    numbers = map(int, re.findall(r"(?<!\d)\d{4}(?!\d)", name))
    return {number for number in numbers if FIRST_YEAR <= number <= LAST_YEAR}


def _year(request: Request) -> int:
    years = _years(PurePosixPath(request.file.name).name)
    if len(years) == 1:
        return years.pop()
    if request.year is None:
        raise YearNeeded(
            Message(
                f"{request.file.name} does not say which year it is for. Put the year (and no other) in the "
                "file's name, or ",
                A_YEAR,
                ".",
            )
        )
    return request.year


class _Sheet:
    def __init__(self, table: Table, header: SheetColumns, request: Request) -> None:
        self.table, self.header = table, header
        self.reading = SheetReading(request, header.layout, Rank.SHEET, year=_year(request))
        self.body = range(header.rows[-1] + 1, len(table.rows))
        self.iso3: dict[int, str] = {}
        self._find_countries()
        table.require_even(header.rows[0], list(self.iso3))
        if (tab := _years(table.sheet)) and self.reading.year not in tab:
            message = (
                f"The tab is named '{table.sheet}', but is read as {self.reading.year}, the file's year."
            )
            self._report(-1, Code.YEAR_IN_DOUBT, message, table.source)
        self.columns = Columns(table, list(self.iso3), self._report)

    def _report(self, row: int, code: Code, message: str, where: Source) -> None:
        iso3 = self.iso3.get(row, "")
        own = self.header.own
        series = next((series for series in own if self.table.where(row, own[series]) == where), None)
        edit = (iso3, series) if series else None
        self.reading.report(code, message, where, self.reading.year, iso3=iso3, edit=edit)

    def _headed(self, *names: str) -> int | None:
        labels = [[header_key(label) for label in self.table.labels(row)] for row in self.header.rows]
        return next((row.index(key) for key in map(header_key, names) for row in labels if key in row), None)

    def _repaired(self, column: int, name: str) -> int:
        message = f"No column is headed '{name}'. This one is taken for it, by its place and content."
        self._report(-1, Code.HEADER_REPAIRED, message, self.table.where(self.header.rows[0], column))
        return column

    def _country_column(self) -> int:
        if (column := self._headed("country", "country name")) is not None:
            return column
        for column in range(self.header.first):
            names = [name for row in self.body if (name := self.table.text(row, column))]
            if 2 * sum(countries.by_name(name) is not None for name in names) > len(names):
                return self._repaired(column, "Country")
        raise missing_column(self.table, self.header.layout, "Country")

    def _country_rows(self, column: int, region: int | None) -> list[int]:
        """The rows that are meant for a country. The others are counted."""
        table = self.table
        numbered = {row for row in self.body if any(map(_NUMBER, table.labels(row)))}
        # Totals and look-up tables below the countries have no name, and notes have no numbers.
        named = {
            row
            for row in self.body
            if ((name := table.text(row, column)) and row in numbered)
            or countries.area(table.text(row, region))
            or countries.by_name(name)
        }
        # Inputs among the countries' rows are those of a country that has lost its name.
        nameless = {
            row
            for row in numbered.intersection(range(min(named, default=0), max(named, default=0))) - named
            if any(table.cell(row, own) != "" for own in self.header.own.values())
        }
        self.reading.rows.total = len(table.rows)
        self.reading.rows.settle(_TOTALS, len(numbered - named - nameless))
        self.reading.rows.settle(NOTES, len(table.rows) - len(numbered | named))
        return sorted(named | nameless)

    def _find_countries(self) -> None:
        table, column, region = self.table, self._country_column(), self._headed("who region", "region")
        for row in self._country_rows(column, region):
            name, where = table.text(row, column), table.where(row, column)
            if iso3 := self.reading.country(name, "", where, self.reading.year):
                self.iso3[row] = iso3
                found = region_of(
                    table.text(row, region), iso3, table.where(row, region or 0), self.reading.year
                )
                self.reading.countries[iso3] = Country(iso3, countries.COUNTRIES[iso3].name, found)
        require_once((iso3, table.where(row, column)) for row, iso3 in self.iso3.items())
        if not self.iso3:
            raise OnlyResembles(f"{table.name} has the headers of {self.header.layout}, but no country rows.")
        self.population = self._headed("population")
        if self.population is None and region is not None and column < region == self.header.first - 2:
            self.population = self._repaired(region + 1, "Population")

    def _column(self, series: Series, column: int) -> dict[int, Observation]:
        values = self.columns.values(series, self.columns.cells(column))
        if series.measure == "endemic" and PROGRAMMES[series.disease].flagged:
            # Endemicity is the flag alone, so no flag means not endemic.
            blank = [
                cell for cell in self.columns.cells(column) if self.columns.parsed(*cell) is Word.MISSING
            ]
            values |= dict.fromkeys(blank, 0.0)
        return {
            row: Observation(self.iso3[row], self.reading.year, series, value, self.table.where(row, column))
            for (row, _), value in values.items()
        }

    def read(self) -> Reading:
        own = self.header.own | ({} if self.population is None else {POPULATION: self.population})
        found = {series: self._column(series, column) for series, column in own.items()}
        self._require_one_prevalence_unit()
        for series in [series for series in found if series.measure == "treated"]:
            treated, requiring = found.pop(series), found.get(Series("requiring", series.disease), {})
            coverage = Series("coverage", series.disease)
            for row, count in treated.items():
                empty = self.columns.parsed(row, own[coverage]) is Word.MISSING
                if empty and row in requiring and requiring[row].value > 0:
                    source = joined(" / ", count.source, requiring[row].source)
                    value = count.value / requiring[row].value
                    found[coverage][row] = count._replace(series=coverage, value=value, source=source)
        self.reading.observations = [value for column in found.values() for value in column.values()]
        for series, column in self.header.estimated.items():
            if not found[series]:
                self.reading.estimates += self._estimates(series, column)
        with_values = {row for column in found.values() for row in column}
        for row, iso3 in self.iso3.items():
            self.reading.rows.gives(iso3, [self.reading.year] if row in with_values else [])
        self.reading.printed = self._printed()
        return self.reading

    def _require_one_prevalence_unit(self) -> None:
        """A rare disease's percentages are all below 1, and alone would pass for fractions."""
        columns = [column for series, column in self.header.own.items() if series.measure == "prevalence"]
        scales = {self.columns.scales.get(column): column for column in columns}
        if 1 in scales and 100 in scales:
            small, large = (self.table.where(self.header.rows[1], scales[scale]) for scale in (1, 100))
            raise InputError(
                f"{small}: cannot tell whether this prevalence is in fractions, or in percentages as under "
                f"{large}. Write prevalence with percent signs."
            )

    def _estimates(self, series: Series, column: int) -> Iterator[Observation]:
        """An Estimated column, as regional values where a region's countries all share one."""
        regions: dict[str, list[Observation]] = {}
        for estimate in self._column(series, column).values():
            regions.setdefault(self.reading.countries[estimate.place].region, []).append(estimate)
        if any(estimate.value for estimates in regions.values() for estimate in estimates):
            for region, estimates in regions.items():
                if len({estimate.value for estimate in estimates}) == 1:
                    yield min(estimates, key=lambda estimate: estimate.place)._replace(place=region)
                else:
                    yield from estimates

    def _shown(self, row: int, column: int) -> PrintedCell:
        """A result as the sheet prints it. Results are not scored, so nothing in them stops a run."""
        stored = isinstance(self.table.cell(row, column), str | float)
        number = self.columns.parsed(row, column) if stored else None
        return PrintedCell(
            number.value if isinstance(number, Number) else None, self.table.where(row, column)
        )

    def _printed(self) -> Printed:
        printed = Printed(self.table.source)
        for treatment, column in self.header.impact.items():
            cells = {(iso3, treatment): self._shown(row, column) for row, iso3 in self.iso3.items()}
            printed.cells |= cells
            total = printed.totals[treatment] = self._shown(self.header.rows[-1], column)
            added = sum(cell.value or 0 for cell in cells.values())
            if total.value is not None and total.value > 1.001 * added + 1:
                message = Message(
                    f"The sheet's total for {treatment.label} is ",
                    Dalys(total.value),
                    ", but its rows add up to ",
                    Dalys(added),
                    ". The file may be cut short, or have lost rows.",
                )
                self._report(-1, Code.ROWS_MISSING, message, total.source)
        for series, column in self.header.estimated.items():
            for row, iso3 in self.iso3.items():
                if (value := self._shown(row, column).value) is not None:
                    printed.estimates[iso3, series] = value / 100 if value > HIGHEST_FRACTION else value
                else:
                    self.columns.report_false(row, column)
        return printed
