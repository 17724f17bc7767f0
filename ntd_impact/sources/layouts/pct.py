"""WHO's Preventive Chemotherapy and Transmission Control (PCT) databank: LF, schistosomiasis and STH."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ntd_impact.errors import InputError
from ntd_impact.messages import Advice, Message
from ntd_impact.model.catalog import PROGRAMMES, Series, mix_of
from ntd_impact.model.inputs import Observation
from ntd_impact.model.source import Source, joined
from ntd_impact.sources.codes import Code
from ntd_impact.sources.countries import place_name
from ntd_impact.sources.layouts import drug_texts, pct_mix, two_units
from ntd_impact.sources.layouts.reading import Held, Rank, Reading, Request, WhoReading, uncovered
from ntd_impact.sources.records import Check
from ntd_impact.sources.tables.columns import Columns
from ntd_impact.sources.tables.numbers import Number, Word
from ntd_impact.sources.tables.table import Header, Position, Table
from ntd_impact.sources.tables.units import HIGHEST_FRACTION
from ntd_impact.text import percent


class _List(NamedTuple):
    """The headers for one age group, in lower case and without punctuation."""

    age_group: str
    requiring: str
    treated: str
    coverage: str
    drugs: tuple[str, ...] = ()  # as each vintage heads them


LAYOUT = "WHO's PCT databank"
_TREATED = "reported number of people treated"
_FILES = {
    "lf": (
        "LF",
        [_List("all", "population requiring pc for lf", _TREATED, "national coverage", ("type of mda",))],
    ),
    "schistosomiasis": (
        "schistosomiasis",
        [_List("all", "population requiring pc for sch annually", _TREATED, "national coverage")],
    ),
    "sth": (
        "STH",
        [
            _List(
                age,
                f"population requiring pc for sth {name}",
                f"reported number of {name} treated",
                f"national coverage {name}",
                (f"drug combination {name}", f"drug used {name}", f"drugs used {name}"),
            )
            for age, name in (("under5", "pre sac"), ("5to14", "sac"))
        ],
    ),
}


def read(table: Table, request: Request) -> Reading | None:
    for header in table.headers():
        for programme, (name, lists) in _FILES.items():
            if header.has(*(headers.requiring for headers in lists)):
                reading = WhoReading(request, f"{LAYOUT} for {name}", Rank.DOWNLOAD)
                for headers in lists:
                    header.require(reading.layout, headers.requiring)
                    header.require(reading.layout, headers.coverage)
                databank = _Databank(header, reading, programme)
                for headers in lists:
                    databank.read(headers)
                databank.count_rows()
                return reading
    return None


class _Databank:
    def __init__(self, header: Header, reading: WhoReading, programme: str) -> None:
        self.header, self.table, self.reading, self.programme = header, header.table, reading, programme
        code = header.find("country code", "iso3")
        name = header.find("country") if code is not None else header.require(reading.layout, "country")
        year = header.require(reading.layout, "year")
        self.keys: dict[int, tuple[str, int]] = {}
        self.age_group = "all"  # of the list that is being read
        self.with_values: set[int] = set()  # rows
        self.columns = Columns(self.table, reading.body(header), self._report)
        for row in self.columns.rows:
            when, where = self.columns.required_year(row, year), self.table.where(row, name or code or 0)
            if iso3 := reading.country(self.table.text(row, name), self.table.text(row, code), where, when):
                self.keys[row] = iso3, when
                reading.listed[Held("coverage", programme, when)].add(iso3)

    def _report(self, row: int, code: Code, message: str, where: Source) -> None:
        iso3, year = self.keys[row]
        coverage = Series("coverage", self.programme, self.age_group)
        mix = mix_of(coverage) if code == Code.UNKNOWN_DRUG else None
        edit = iso3, mix.series()[0] if mix else coverage
        self.reading.add_check(Check.on(edit, code, message, where), year)

    def _scales_by_counts(self, bare: Mapping[int, float], treated: int, requiring: int) -> dict[int, int]:
        """For each row that shows it, the unit in which coverage matches treated / requiring."""
        shown = {}
        for row, coverage in bare.items():
            given, needed = self.columns.parsed(row, treated), self.columns.parsed(row, requiring)
            if isinstance(given, Number) and isinstance(needed, Number) and given.value:
                ratio = coverage * needed.value / given.value
                for scale in (1, 100):
                    if math.isclose(ratio, scale, rel_tol=0.1):
                        shown[row] = scale
        if 1 not in shown.values():
            return shown
        # A small round stands beside the whole year's coverage, and may be a hundredth of it by chance.
        rounds = Counter(self.keys.values())
        return {
            row: scale
            for row, scale in shown.items()
            if scale == 1 or rounds[self.keys[row]] == 1 or bare[row] > HIGHEST_FRACTION
        }

    def _proportions(self, cover: int, treated: int | None, requiring: int) -> dict[Position, float]:
        cells, years = [(row, cover) for row in self.keys], {row: key[1] for row, key in self.keys.items()}
        bare = two_units.bare(self.columns, cover, years)
        shown = {} if treated is None else self._scales_by_counts(bare, treated, requiring)
        units = set(shown.values())
        if len(units) > 1:
            scales = two_units.scales(self.table, cover, bare, shown, years)
            self.reading.add_check(two_units.mixed(self.table, cover, scales))
            written = self.columns.proportions(cells, "fraction")
            return {cell: value / scales.get(cell[0], 1) for cell, value in written.items()}
        stated = self.table.stated_unit(self.header.row, cover)
        found = self.columns.proportions(cells, stated, lambda: next(iter(units), None))
        unshown = {row: year for row, year in years.items() if shown.get(row) != 100}
        for check, year in two_units.doubts(self.columns, cover, unshown):
            self.reading.add_check(check, year)
        return found

    def read(self, headers: _List) -> None:
        self.age_group = headers.age_group
        need, cover = (
            self.header.require(self.reading.layout, h) for h in (headers.requiring, headers.coverage)
        )
        requiring = self.columns.amounts([(row, need) for row in self.keys])
        coverage = self._proportions(cover, self.header.find(headers.treated), need)
        groups: dict[tuple[str, int], list[int]] = {}
        for row, key in self.keys.items():
            groups.setdefault(key, []).append(row)
        treated = self._treated(headers)
        self.with_values.update(treated, (row for row, _ in coverage))
        for rows in groups.values():
            people = self._requirement(rows, need, requiring, headers.age_group)
            series = Series("coverage", self.programme, headers.age_group)
            if reported := {row: coverage[row, cover] for row in rows if (row, cover) in coverage}:
                self._coverage(series, reported, cover)
                if people is None:
                    self._implied_requirement(series, reported, treated, headers)
            elif self.programme == "lf" and people and all(self.table.cell(row, cover) == "" for row in rows):
                self._add(series, 0.0, rows[:1], cover)
            if not reported and (counted := [row for row in rows if treated.get(row)]):
                most = max(counted, key=treated.__getitem__)
                where = self.table.where(most, cover)
                count = Observation(*self.keys[most], series, treated[most], where)
                self.reading.add_check(uncovered(count), count.year)
            if (mix := mix_of(series)) and (drugs := self.header.find(*headers.drugs)) is not None:
                given = [self._given(row, drugs, treated.get(row, 0)) for row in rows]
                covered = any(reported.values())
                self.reading.observations += pct_mix.observations(mix, *self.keys[rows[0]], given, covered)

    def count_rows(self) -> None:
        """The rows of a country and year give their values together, and so share one fate."""
        given = {(found.place, found.year) for found in self.reading.observations}
        for row, (iso3, year) in self.keys.items():
            if row in self.with_values and (iso3, year) in given:
                self.reading.rows.gives(iso3, [year])
            else:
                self.reading.rows.lacks([year])

    def _treated(self, headers: _List) -> dict[int, float]:
        if (column := self.header.find(headers.treated)) is None:
            return {}
        counts = self.columns.amounts([(row, column) for row in self.keys])
        return {row: number for (row, _), number in counts.items()}

    def _given(self, row: int, column: int, treated: float) -> pct_mix.Given:
        text, where = self.table.text(row, column), self.table.where(row, column)
        if (regimens := drug_texts.regimens(self.programme, text)) is None:
            message = Message(
                f"'{text[:60]}' is not a known regimen, so the row counts as naming no drug.",
                Advice("Correct it, or give the mix in the workbook or a plain table."),
            )
            self._report(row, Code.UNKNOWN_DRUG, message, where)
        return pct_mix.Given(regimens or {}, treated, where, text)

    def _add(self, series: Series, value: float, rows: Sequence[int], column: int) -> None:
        source = joined(" + ", *(self.table.where(row, column) for row in sorted(rows)))
        self.reading.observations.append(Observation(*self.keys[rows[0]], series, value, source))

    def _requirement(
        self, rows: list[int], column: int, values: Mapping[Position, float], age: str
    ) -> float | None:
        """The people who require treatment, if given. Every row of a country and year repeats them."""
        given = {row: values[row, column] for row in rows if (row, column) in values}
        for row in rows:
            empty = self.programme == "lf" and self.table.cell(row, column) == ""
            if empty or self.columns.parsed(row, column) is Word.NOBODY:
                given[row] = 0.0
        self.with_values.update(given)
        if not given:
            return None
        if self.programme == "schistosomiasis":
            self._require_one(given, column)
        row = max(given, key=given.__getitem__)
        if given[row]:
            self._add(Series("requiring", self.programme, age), given[row], [row], column)
        if PROGRAMMES[self.programme].flagged:
            self._add(Series("endemic", self.programme), float(given[row] > 0), [row], column)
        return given[row]

    def _implied_requirement(
        self, coverage: Series, reported: Mapping[int, float], treated: Mapping[int, float], headers: _List
    ) -> None:
        """Treated / coverage. It sets no flag. Of several rounds, the largest is nearest the whole."""
        implied = {row: treated[row] / part for row, part in reported.items() if part and treated.get(row)}
        if implied:
            row = max(implied, key=implied.__getitem__)
            columns = (self.header.find(name) or 0 for name in (headers.treated, headers.coverage))
            source = joined(" / ", *(self.table.where(row, column) for column in columns))
            self.reading.observations.append(
                Observation(*self.keys[row], coverage.requiring, implied[row], source)
            )

    def _require_one(self, values: Mapping[int, float], column: int) -> None:
        if len(set(values.values())) > 1:
            iso3, year = self.keys[min(values)]
            cells = joined(" and ", *(self.table.where(row, column) for row in values))
            raise InputError(
                f"{place_name(iso3)} has two rows for {year} that disagree: {cells}. Delete one."
            )

    def _coverage(self, series: Series, reported: Mapping[int, float], column: int) -> None:
        distinct = list({round(value, 12): row for row, value in reversed(list(reported.items()))}.values())
        highest = max(reported, key=reported.__getitem__)
        if self.programme == "schistosomiasis":
            self._require_one(reported, column)
        if self.programme == "lf" and len(distinct) > 1:
            # Different regimens, given in different districts.
            self._add(series, min(math.fsum(reported[row] for row in distinct), 1), distinct, column)
            return
        self._add(series, reported[highest], [highest], column)
        if len(distinct) > 1 and percent(min(reported.values())) != percent(reported[highest]):
            # Rounds and regimens for the same children.
            iso3, year = self.keys[highest]
            message = (
                f"{place_name(iso3)}'s rows give {series.label} from {percent(min(reported.values()))} to "
                f"{percent(reported[highest])}. The largest is used."
            )
            where = self.table.where(highest, column)
            self.reading.add_check(Check.on((iso3, series), Code.ROUNDS_DIFFER, message, where), year)
