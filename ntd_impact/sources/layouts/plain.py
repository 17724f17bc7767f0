"""A plain table of any input, one value a row."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from ntd_impact.errors import InputError, NothingToRead
from ntd_impact.model.catalog import MEASURES, POPULATION, PROPORTIONS, SERIES, Mix, Series, mix_of
from ntd_impact.model.inputs import Observation
from ntd_impact.model.source import Source, joined
from ntd_impact.sources import countries, vocabulary
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts import two_units
from ntd_impact.sources.layouts.reading import Rank, Reading, Request, bounded
from ntd_impact.sources.layouts.rows import NO_VALUE
from ntd_impact.sources.records import Check
from ntd_impact.sources.tables.columns import Columns, require_valid
from ntd_impact.sources.tables.numbers import Number, Word
from ntd_impact.sources.tables.table import Header, Position, Table
from ntd_impact.text import listing

LAYOUT = "a plain table"
COLUMNS = (
    *("country", "year", "measure", "disease", "age_group", "regimen"),
    *("value", "lower", "upper", "sample_size", "source"),
)
_OUR_RESULTS = (("workbook cell",), ("measure", "basis"), ("company", "impact"), ("severity", "message"))
_NUMBERS = ("value", "lower", "upper")
REQUIRED = ("country", "measure", "disease", "value")


class _Key(NamedTuple):
    place: str
    year: int | None
    series: Series


class _Row(NamedTuple):
    observation: Observation
    sample_size: float | None


def read(table: Table, request: Request) -> Reading | None:
    for header in table.headers():
        if any(all(map(header.has, names)) for names in _OUR_RESULTS):
            raise NothingToRead(f"{table.name} is a result of ours. To score it again, use impact.xlsx.")
        if sum(map(header.has, REQUIRED)) >= len(REQUIRED) - 1:
            return _PlainTable(header, request).read()
    return None


class _PlainTable:
    def __init__(self, header: Header, request: Request) -> None:
        self.header, self.table = header, header.table
        self.reading = Reading(request, LAYOUT, Rank.TABLE)
        for name in REQUIRED:
            header.require(LAYOUT, name)
        self.at = header.columns({name: [name.replace("_", " ")] for name in COLUMNS})
        self.rows = []
        for row in self.reading.body(header):
            if self._text(row, "measure") or self._text(row, "value"):
                self.rows.append(row)
            else:
                self._leave_out(row)
        self.columns = Columns(self.table, self.rows, self._report)
        self.keys: dict[int, _Key] = {}

    def _text(self, row: int, name: str) -> str:
        text = self.table.text(row, self.at[name])
        return text if name == "country" else vocabulary.unless_blank(text)  # a country's NA may be Namibia

    def _where(self, row: int, name: str) -> Source:
        if (column := self.at[name]) is None:
            return self.table.source.worded(f"{self.table.name}, row {row + 1}")
        return self.table.where(row, column)

    def _report(self, row: int, code: Code, message: str, where: Source) -> None:
        place, year, series = self.keys[row]
        self.reading.add_check(Check.on((place, series), code, message, where), year)

    def _leave_out(self, row: int, year: int | None = None) -> None:
        """A row with no value. Whoever wrote it meant to give one."""
        self.reading.rows.settle(NO_VALUE)
        said = ", ".join(filter(None, (self._text(row, name) for name in REQUIRED)))
        message = f"Row {row + 1} ('{said[:60]}') has no value, so it is left out. Fill it in, or delete it."
        self.reading.report(Code.NO_VALUE, message, self._where(row, "value"), year)

    def _count(self, row: int, has_value: bool) -> None:
        place, year, series = self.keys[row]
        [cell] = self._cells([row], "value")
        if has_value:
            self.reading.rows.gives(place, [year], [series])
        elif self.columns.parsed(*cell) in (Word.MISSING, Word.NOBODY):
            self._leave_out(row, year)
        else:
            self.reading.rows.settle(NO_VALUE)  # a malformed number has its own check

    def _series(self, row: int) -> Series:
        """The one kind of input that a row's words fit. A blank fits anything."""
        measure = vocabulary.measure(self._text(row, "measure"))
        if measure is None:
            raise self._unknown(row, "measure", list(MEASURES))
        fitting = list(SERIES[measure])
        if fitting == [POPULATION]:
            return POPULATION
        for name in ("disease", "age_group", "regimen"):
            text, options = self._text(row, name), list(dict.fromkeys(getattr(s, name) for s in fitting))
            if options != [""] and (text or len(options) > 1):
                meant = getattr(vocabulary, name)(text)
                if meant not in options:
                    raise self._unknown(row, name, options)
                fitting = [series for series in fitting if getattr(series, name) == meant]
        return fitting[0]

    def _unknown(self, row: int, name: str, options: list[str]) -> InputError:
        text = self._text(row, name)[:40]
        if name == "age_group" and vocabulary.is_date(text):
            return InputError(
                f"{self._where(row, name)}: the age_group is a date ('{text}'). Excel turns 5-14 and 1-4 "
                "into dates: write 5to14 or under5."
            )
        fault = f"the {name} cannot be '{text}'" if text else f"the {name} is missing"
        return InputError(
            f"{self._where(row, name)}: {fault}. This row takes {listing(options, joiner='or')}."
        )

    def _find_keys(self) -> None:
        for row in self.rows:
            name, where = self._text(row, "country"), self._where(row, "country")
            year, series = self.columns.year(row, self.at["year"]), self._series(row)
            area = countries.area(name)
            if area and series.measure not in ("coverage", "efficacy"):
                raise InputError(
                    f"{where}: only coverage and efficacy can be given for a region or the world."
                )
            if place := area or self.reading.country(name, "", where, year):
                self.keys[row] = _Key(place, year, series)

    def _cells(self, rows: Iterable[int], *names: str) -> list[Position]:
        return [(row, column) for row in rows for name in names if (column := self.at[name]) is not None]

    def _proportions(self, rows: list[int]) -> dict[Position, float]:
        """One unit holds for every prevalence, coverage and efficacy in the table."""
        stated = self.table.stated_unit(self.header.row, self.at["value"])
        found = self.columns.proportions(self._cells(rows, *_NUMBERS), stated)
        for measure in PROPORTIONS if 100 in self.columns.scales.values() and not stated else ():
            cells = self._cells((row for row in rows if self.keys[row].series.measure == measure), "value")
            written = {cell: self.columns.parsed(*cell) for cell in cells}
            bare = {
                cell: n.value
                for cell, n in written.items()
                if isinstance(n, Number) and n.value and not n.percent
            }
            if bare and max(bare.values()) <= 1:
                raise self.columns.unit_in_doubt(bare)
        years = {row: self.keys[row].year for row in rows if self.keys[row].series.measure != "prevalence"}
        for check, year in two_units.doubts(self.columns, self.at["value"] or 0, years):
            self.reading.add_check(check, year)
        return found

    def _mixes(self) -> dict[tuple[str, int | None, Mix], list[int]]:
        """The rows of each country's mix."""
        rows = defaultdict(list)
        for row, (place, year, series) in self.keys.items():
            if series.measure == "mix" and (mix := mix_of(series)):
                rows[place, year, mix].append(row)
        return rows

    def _whole_mixes(self, found: Mapping[_Key, Observation]) -> Iterator[Observation]:
        """With a 0 for each regimen that has no row, so that a mix replaces another as a whole."""
        for place, year, mix in self._mixes():
            keys = [_Key(place, year, series) for series in mix.series()]
            if given := [found[key] for key in keys if key in found]:
                source = joined(" + ", *(share.source for share in given))
                yield from (
                    Observation(*key, found[key].value if key in found else 0.0, source) for key in keys
                )

    def _numbers(self) -> dict[Position, float]:
        numbers = self._proportions(
            [row for row, key in self.keys.items() if key.series.measure in PROPORTIONS]
        )
        for row, (_, _, series) in self.keys.items():
            if series.measure not in (*PROPORTIONS, "mix"):
                numbers |= self.columns.values(series, self._cells([row], *_NUMBERS))
        for rows in self._mixes().values():
            numbers |= self.columns.shares(self._cells(rows, "value"))
        for (row, column), value in numbers.items():
            require_valid(self.keys[row].series, value, self.table.where(row, column))
        return numbers | self.columns.amounts(self._cells(self.keys, "sample_size"))

    def read(self) -> Reading:
        self._find_keys()
        numbers = self._numbers()
        groups: dict[_Key, list[_Row]] = {}
        for row, key in self.keys.items():
            value, lower, upper, size = (
                next(map(numbers.get, self._cells([row], name)), None) for name in (*_NUMBERS, "sample_size")
            )
            self._count(row, value is not None)
            if value is not None:
                cell, cited = self._where(row, "value"), self._text(row, "source")
                found = Observation(*key, value, cell.worded(f"{cell} ({cited})") if cited else cell)
                groups.setdefault(key, []).append(_Row(bounded(found, lower, upper, self.reading), size))
        combined = {key: _combined(rows) for key, rows in groups.items()}
        self.reading.observations = [found for found in combined.values() if found.series.measure != "mix"]
        self.reading.observations += self._whole_mixes(combined)
        self.reading.report_unused(self.header, self.at)
        return self.reading


def _combined(rows: list[_Row]) -> Observation:
    first, *others = (row.observation for row in rows)
    if first.series.measure != "efficacy" or not others:
        for other in others:
            if other._replace(source=first.source) != first:
                raise InputError(
                    f"{first.source} and {other.source} give two values for {first.series.label} in "
                    f"{countries.place_name(first.place)}. Delete one of them."
                )
        return first
    sizes = [row.sample_size or 0 for row in rows]
    weights = sizes if all(sizes) else [1.0] * len(rows)
    mean = math.fsum(w * row.observation.value for w, row in zip(weights, rows, strict=True)) / math.fsum(
        weights
    )
    kind = "mean, weighted by sample size," if all(sizes) else "mean"
    cells = listing([str(row.observation.source) for row in rows], most=20)
    source = first.source.worded(f"{kind} of {cells}")
    return Observation(first.place, first.year, first.series, min(mean, 1), source)
