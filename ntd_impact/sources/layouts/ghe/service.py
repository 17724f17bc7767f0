"""The table of WHO's service, GHE_FULL, as CSV or JSON: one value a row, in whole DALYs."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ntd_impact.constants import FIRST_YEAR, LAST_YEAR
from ntd_impact.errors import InputError
from ntd_impact.model.catalog import Series
from ntd_impact.sources import countries
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.gbd import batches
from ntd_impact.sources.layouts.gbd.batches import Batch, Cells, Indexes
from ntd_impact.sources.layouts.gbd.codes import whole_number
from ntd_impact.sources.layouts.ghe import LAYOUT, codes
from ntd_impact.sources.layouts.ghe.estimates import (
    OTHER_CAUSES,
    OTHER_PARTS,
    WHAT_TO_GET,
    Estimates,
    Figure,
    wrong_download,
)
from ntd_impact.sources.layouts.parts import Figures, Sifting
from ntd_impact.sources.layouts.reading import Held, Reading, Request
from ntd_impact.sources.layouts.rows import AGGREGATES, NOTES, OTHER_YEARS, REPLACED, UNKNOWN, Rows
from ntd_impact.sources.period import Period
from ntd_impact.sources.tables.table import Cell, Header, Table
from ntd_impact.text import count, listing, words

_KEYS = ("DIM_COUNTRY_CODE", "DIM_YEAR_CODE", "DIM_GHECAUSE_CODE", "DIM_AGEGROUP_CODE", "DIM_SEX_CODE")
_LABEL, _VALUE = "DIM_GHECAUSE_TITLE", "VAL_DALY_COUNT_NUMERIC"
_BOUNDS = ("VAL_DALY_COUNT_LOW", "VAL_DALY_COUNT_HIGH")
_PAGE = 1_000  # the sizes in which a table is asked for are multiples of this


class _Part(NamedTuple):
    """The rows of one batch and year that are kept."""

    rows: Indexes
    places: Indexes  # in `Service._places`
    kinds: Indexes  # in `_KINDS`
    values: dict[int, Cells]


_KINDS = [
    (disease, band, sex)
    for disease in codes.DISEASES.values()
    for band in sorted(codes.bands_of(disease))
    for sex in (codes.BOTH, codes.MALE, codes.FEMALE)
]
_KIND_NUMBERS = {kind: number for number, kind in enumerate(_KINDS)}
_LEFT_OUT = {OTHER_CAUSES: -1, OTHER_PARTS: -2, NOTES: -3}  # in place of a kind's number


def find_header(table: Table) -> Header | None:
    return next((header for header in table.headers() if header.has("DIM_GHECAUSE_CODE", _LABEL)), None)


def read(table: Table, request: Request) -> Reading | None:
    header = find_header(table)
    return Service(header, request, batches.in_memory) if header else None


def _distinct(batch: Batch, *columns: int) -> tuple[list[tuple[int, list[str]]], Indexes]:
    """Each combination of texts in some columns, after its first row; and each row's place among them."""
    coded = [batch.keys[column] for column in columns]
    inverse = np.zeros(len(batch.rows), dtype=np.intp)
    for texts, places in coded:
        _, firsts, inverse = np.unique(inverse * len(texts) + places, return_index=True, return_inverse=True)
    return [(int(batch.rows[i]), [texts[places[i]] for texts, places in coded]) for i in firsts], inverse


class Service(Estimates):
    def __init__(self, header: Header, request: Request, split: Callable[..., Iterable[Batch]]) -> None:
        super().__init__(request)
        self._table = header.table
        _require_dalys_by_country(header)
        keys = [header.require(LAYOUT, name) for name in _KEYS]
        self._country, self._year, self._cause, self._age, self._sex = keys
        self._label = header.find(_LABEL)
        both_bounds = all(header.has(name) for name in _BOUNDS)
        self._values = [header.require(LAYOUT, name) for name in (_VALUE, *(_BOUNDS if both_bounds else ()))]
        self._places: list[str] = []
        self._place_numbers: dict[str, int] = {}  # by code. Below 0 for what is no country
        self._why_no_country: dict[int, str] = {}
        self._parts: defaultdict[int, list[_Part]] = defaultdict(list)  # by year
        self._subjects: defaultdict[int, set[tuple[str, str]]] = defaultdict(set)  # places and diseases
        texts: dict[int, set[str]] = {column: set() for column in keys}
        number = 0
        for batch in split(self, header, keys if self._label is None else [*keys, self._label], self._values):
            self._add(batch)
            number += len(batch.rows)
            for column in keys:
                texts[column].update(batch.keys[column].texts)
        self._require_all_pages(number, math.prod(map(len, texts.values())))
        if not self._parts:
            raise wrong_download(self._table.name, self._in_place_of_dalys(number, texts))

    def _require_all_pages(self, rows: int, combinations: int) -> None:
        """JSON may say how many rows there are. In CSV, a round number that fills no grid is the sign."""
        stated = self._table.stated_rows
        if rows < stated if stated else rows % _PAGE == 0 and 0 < rows < combinations:
            raise InputError(
                f"{self._table.name} is only one page of a longer table: it stops at {count(rows, 'row')}. "
                f"{WHAT_TO_GET}"
            )

    def _in_place_of_dalys(self, rows: int, texts: dict[int, set[str]]) -> str:
        def some(column: int) -> str:
            return listing(sorted(text[:20] for text in texts[column]), most=3)

        if not rows:
            return "no rows"
        if self._why_no_country:
            return f"no country, only {some(self._country)}"
        if self.rows.settled[OTHER_PARTS]:
            return f"our causes only for the ages {some(self._age)} and the sexes {some(self._sex)}"
        return f"none of our causes ({listing(map(str, sorted(codes.DISEASES)))}), only {some(self._cause)}"

    def _add(self, batch: Batch) -> None:
        about = [self._cause, self._age, self._sex, *([] if self._label is None else [self._label])]
        found, inverse = _distinct(batch, *about)
        kinds = np.array([self._kind(row, *texts) for row, texts in found], dtype=np.intp)[inverse]
        for why, number in _LEFT_OUT.items():
            self.rows.settle(why, int(np.count_nonzero(kinds == number)))
        year_texts, year_places = batch.keys[self._year]
        years = np.array([whole_number(text) for text in year_texts], dtype=np.intp)[year_places]
        diseases = [codes.DISEASES.get(whole_number(texts[0]), "") for _, texts in found]
        others = kinds == _LEFT_OUT[OTHER_PARTS]
        for kind, year in set(zip(inverse[others].tolist(), years[others].tolist(), strict=True)):
            self.wrong_ages.add((diseases[kind], year))
        wanted = np.flatnonzero(kinds >= 0)
        undated = wanted[(years[wanted] < FIRST_YEAR) | (years[wanted] > LAST_YEAR)]
        if len(undated):
            where = self._table.where(int(batch.rows[undated[0]]), self._year)
            raise InputError(f"{where}: the year is missing or is no year. Use the file as it was published.")
        places = self._placed(batch, wanted)
        wanted, places = wanted[places >= 0], places[places >= 0]
        for year in np.unique(years[wanted]).tolist():
            of_year = years[wanted] == year
            own = wanted[of_year]
            values = {column: cells.take(own) for column, cells in batch.values.items()}
            self._parts[year].append(part := _Part(batch.rows[own], places[of_year], kinds[own], values))
            pairs = zip(part.places.tolist(), part.kinds.tolist(), strict=True)
            self._subjects[year].update((self._places[place], _KINDS[kind][0]) for place, kind in pairs)

    def _kind(self, row: int, cause: str, age: str, sex: str, label: str = "") -> int:
        if not (cause or age or sex) or words(cause) == "dim ghecause code":
            return _LEFT_OUT[NOTES]
        where, disease = self._table.where(row, self._cause), codes.DISEASES.get(whole_number(cause))
        codes.require_agreement(disease, cause, label, where)
        band, sexes = codes.band(age), codes.SEXES.get(words(sex), "")
        if not cause[:1].isdecimal() or (disease and not (band and sexes)):
            message = f"Row {row + 1} has no known cause, age or sex, so it is left out, with any like it."
            self.report(Code.ROW_NOT_USED, message, where)
        if not disease:
            return _LEFT_OUT[OTHER_CAUSES]
        return _KIND_NUMBERS.get((disease, band, sexes), _LEFT_OUT[OTHER_PARTS])

    def _placed(self, batch: Batch, wanted: Indexes) -> Indexes:
        """The number of each wanted row's country. The rows of other places are counted here."""
        texts, places = batch.keys[self._country]
        distinct, firsts, inverse, sizes = np.unique(places[wanted], True, True, True)
        numbers = []
        for place, first, size in zip(distinct, firsts, sizes.tolist(), strict=True):
            numbers.append(number := self._place_number(texts[place], int(batch.rows[wanted[first]])))
            if number < 0:
                self.rows.settle(self._why_no_country[number], size)
        return np.array(numbers, dtype=np.intp)[inverse]

    def _place_number(self, code: str, row: int) -> int:
        if code not in self._place_numbers:
            if iso3 := self.country(code, "", self._table.where(row, self._country), count=False):
                self._place_numbers[code] = len(self._places)
                self._places.append(iso3)
            else:
                self._place_numbers[code] = number = -1 - len(self._why_no_country)
                self._why_no_country[number] = AGGREGATES if countries.is_aggregate(code) else UNKNOWN
        return self._place_numbers[code]

    @cached_property
    def held(self) -> set[Held]:
        return {Held("dalys", disease, year) for year, own in self._subjects.items() for _, disease in own}

    @property
    def places(self) -> set[str]:
        return set(self._places)

    def figures(self, period: Period) -> Figures:
        own = Sifting(self)
        series = {disease: Series("dalys", disease) for disease in codes.DISEASES.values()}
        for row, figure, cells in self._latest(period, own.rows):
            own.keep(row, figure, series[figure.disease], cells)
        return own.figures(self._table, self._values)

    def _latest(self, period: Period, rows: Rows) -> Iterator[tuple[int, Figure, dict[int, Cell]]]:
        """For each country and disease, the rows of the last year that may be used."""
        later: set[tuple[str, str]] = set()
        for year, parts in sorted(self._parts.items(), reverse=True):
            admitted = period.admits(year, "dalys")
            if not admitted or self._subjects[year] <= later:
                rows.settle(REPLACED if admitted else OTHER_YEARS, sum(len(part.rows) for part in parts))
                continue
            for part in parts:
                values = zip(*(cells.tolist() for cells in part.values.values()), strict=True)
                keys = part.rows.tolist(), part.places.tolist(), part.kinds.tolist()
                for row, place, kind, cells in zip(*keys, values, strict=True):
                    figure = Figure(self._places[place], year, *_KINDS[kind])
                    if (figure.place, figure.disease) in later:
                        rows.settle(REPLACED)
                    else:
                        yield row, figure, dict(zip(part.values, cells, strict=True))
            later |= self._subjects[year]


def _require_dalys_by_country(header: Header) -> None:
    table = header.table
    others = [
        table.text(header.row, c)[:40] for c, name in enumerate(header.names) if name.startswith("val ")
    ]
    if others and not header.has(_VALUE):
        raise wrong_download(table.name, f"{listing(others, most=3)}, and no count of DALYs ({_VALUE})")
    if not header.has("DIM_COUNTRY_CODE") and any("region" in name for name in header.names):
        raise wrong_download(table.name, "regions, and no countries")
