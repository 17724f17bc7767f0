"""WHO's country workbook: one year, a sheet for each age group, a country in each column, in thousands."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import PurePath

from ntd_impact.constants import FIRST_YEAR, LAST_YEAR
from ntd_impact.errors import InputError, OnlyResembles
from ntd_impact.messages import Advice, Message
from ntd_impact.model.catalog import Series
from ntd_impact.model.inputs import Observation
from ntd_impact.model.source import Source
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.gbd.codes import whole_number
from ntd_impact.sources.layouts.ghe import LAYOUT, codes
from ntd_impact.sources.layouts.ghe.estimates import (
    OTHER_CAUSES,
    OTHER_PARTS,
    Estimates,
    Figure,
    wrong_download,
)
from ntd_impact.sources.layouts.parts import Figures, Found
from ntd_impact.sources.layouts.reading import Held, Reading, Request, of_kind, require_once
from ntd_impact.sources.layouts.rows import NO_VALUE, NOTES, OTHER_YEARS
from ntd_impact.sources.period import Period
from ntd_impact.sources.tables.columns import Columns
from ntd_impact.sources.tables.numbers import Number, Word, parse
from ntd_impact.sources.tables.table import Header, Table
from ntd_impact.text import words

THOUSAND = 1_000
NONE = "."
# Each is matched in a title's words. The first that is found tells what a workbook holds.
_TWINS = {
    "rates": r"\brates?\b|per 100|standardi[sz]ed",
    "deaths": r"\bdeaths?\b",
    "years of life lost (YLL)": r"\bylls?\b|life lost",
    "years lived with disability (YLD)": r"\bylds?\b|with disability",
}
_MEASURE = re.compile("|".join([r"\bdalys?\b", *_TWINS.values()]))
_YEAR = re.compile(r"\b\d{4}\b")
_RELEASE = re.compile(r"\b(january|february|march|april|may|june|july|august|\w+ember|october) \d{4}")
_AGES = re.compile(r"all[ _]?ages|(?<![\d.-])(\d\d?)(?: ?(?:-|–|to) ?(\d\d?)(?![\d-])| ?\+)", re.I)
_OUTLINE = re.compile(r"\w{1,4}\.|\d+")  # such as "II.", "10." or "d.", which stand before a label
# Thousands of people. Since 2000 the world has had more, and no age group as many.
_MANY_COUNTRIES, _ALL_AGES_POPULATION = 150, 4_500_000


def read(table: Table, request: Request) -> Reading | None:
    for header in table.headers():
        if header.has("sex") and header.has("ghe code"):
            sheet = Sheets(request)
            _Sheet(header, sheet).read()
            return sheet
    return None


def together(readings: Sequence[Reading]) -> list[Reading]:
    """One file's readings, with all its age sheets as one."""
    sheets = of_kind(Sheets, readings)
    for other in sheets[1:]:
        sheets[0].take_in(other)
    return [reading for reading in readings if reading not in sheets[1:]]


class Sheets(Estimates):
    def __init__(self, request: Request) -> None:
        super().__init__(request)
        self.found: list[Found] = []

    def take_in(self, other: "Sheets") -> None:
        self.found += other.found
        self.wrong_ages |= other.wrong_ages
        self.synthetic |= other.synthetic
        self.rows.total += other.rows.total
        self.rows.settled += other.rows.settled
        for year, checks in other.checks.items():
            # Each sheet has the same countries, and one word on each will do.
            said = {check.message for check in self.checks[year] if check.code == Code.UNKNOWN_COUNTRY}
            self.checks[year] += [check for check in checks if check.message not in said]

    @cached_property
    def held(self) -> set[Held]:
        return {Held("dalys", found.figure.disease, found.figure.year) for found in self.found}

    @property
    def places(self) -> set[str]:
        return {found.figure.place for found in self.found}

    def figures(self, period: Period) -> Figures:
        admitted = [found for found in self.found if period.admits(found.figure.year, "dalys")]
        rows = self.rows.copy()
        rows.settle(OTHER_YEARS, len({f.row for f in self.found} - {f.row for f in admitted}))
        return Figures(admitted, [], rows)


def _title(header: Header) -> list[str]:
    return [text for row in range(header.row) for text in header.table.labels(row) if text]


def _year_of_dalys(header: Header) -> int:
    """Only the title tells the workbook of DALYs from its twins."""
    name, lines = header.table.name, [words(text) for text in _title(header)]
    first = next((number for number, line in enumerate(lines) if _MEASURE.search(line)), len(lines))
    title = " ".join(lines[first:])
    for holds, pattern in _TWINS.items():
        if re.search(pattern, title):
            raise wrong_download(name, holds)
    years = [int(year) for year in _YEAR.findall(_RELEASE.sub("", title))]
    if (
        not re.search(r"\b(000s?|thousands?)\b", title)
        or not years
        or not FIRST_YEAR <= years[0] <= LAST_YEAR
    ):
        raise OnlyResembles(
            f"{name} looks like {LAYOUT}, but its title does not give both a year and DALYs ('000). Use the "
            "file as it was published."
        )
    return years[0]


def _stated_band(header: Header) -> str | None:
    """From the sheet's name, else its title, else the file's name."""
    table = header.table
    for text in (table.sheet, *_title(header), PurePath(table.file).stem):
        for ages in _AGES.finditer(text):
            first, last = ages.groups()
            if first is None:
                return codes.ALL_AGES
            if last is None or int(first) < int(last):
                return f"Y{int(first)}T{int(last)}" if last else f"YGE{int(first)}"
    return None


class _Sheet:
    def __init__(self, header: Header, reading: Sheets) -> None:
        self.header, self.table, self.reading = header, header.table, reading
        self.year = _year_of_dalys(header)
        self.sex, self.code = header.require(LAYOUT, "Sex"), header.require(LAYOUT, "GHE code")
        # The countries follow the cell that names their row: "Member State", or "Country or area".
        headings = [c for c, name in enumerate(header.names) if name.startswith(("member state", "country"))]
        self.first_country = (headings[0] if headings else self.code + 5) + 1
        self.places = self._places()

    def _places(self) -> dict[int, str]:
        """By column. The row below the names has ISO3 codes, or WHO's own numbers, which are not used."""
        table, top, places = self.table, self.header.row, {}
        # After a gap, the real sheet has a block with no names, which grades each figure's quality.
        last_named = max(column for column, name in enumerate(self.header.names) if name)
        for column in range(self.first_country, last_named + 2):
            name, code = table.text(top, column), table.text(top + 1, column)
            code = code if len(code) == 3 and code.isalpha() else ""
            if all(table.cell(row, column) == "" for row in range(top, len(table.rows))):
                continue
            if iso3 := self.reading.country(name, code, table.where(top, column), count=False):
                places[column] = iso3
        if not places:
            raise wrong_download(table.name, "no countries")
        require_once(((iso3, table.where(top, column)) for column, iso3 in places.items()), "columns")
        return places

    def read(self) -> None:
        table, account = self.table, self.reading.rows
        below = range(self.header.row + 1, len(table.rows))
        body = [row for row in below if self._is_cause(row)]
        table.require_even(self.header.row, body)
        account.total = len(table.rows)
        account.settle(NOTES, account.total - len(body))
        ours = dict(self._our_rows(body))
        if not ours:
            raise wrong_download(table.name, "none of our causes")
        account.settle(OTHER_CAUSES, len(body) - len(ours))
        band = _stated_band(self.header) or self._unstated_band(below)
        figures = {}
        for row, (disease, sex) in ours.items():
            if band in codes.bands_of(disease):
                figures[row] = Figure("", self.year, disease, band, sex)
            else:
                account.settle(OTHER_PARTS)
                self.reading.wrong_ages.add((disease, self.year))
        found = list(self._values(figures, body))
        account.settle(NO_VALUE, len(figures) - len({value.row for value in found}))
        self.reading.found = found

    def _label(self, row: int) -> str:
        texts = (self.table.text(row, column) for column in range(self.code + 1, self.first_country))
        return next((text for text in texts if text and not _OUTLINE.fullmatch(text)), "")

    def _is_cause(self, row: int) -> bool:
        code = self.table.text(row, self.code)
        return code[:1].isdecimal() or codes.is_ours(self._label(row))

    def _our_rows(self, body: Sequence[int]) -> Iterator[tuple[int, tuple[str, str]]]:
        """Each with its disease and sex."""
        table = self.table
        for row in body:
            code = table.text(row, self.code)
            disease = codes.DISEASES_WITH_2014.get(whole_number(code))
            codes.require_agreement(disease, code, self._label(row), table.where(row, self.code))
            if not disease:
                continue
            if not (sex := codes.SEXES.get(words(table.text(row, self.sex)))):
                raise InputError(
                    f"{table.where(row, self.sex)} is not Persons, Males or Females. Use the file as it was "
                    "published."
                )
            yield row, (disease, sex)

    def _unstated_band(self, below: range) -> str:
        """A sheet that is saved alone loses its name. Its population still tells a part from the whole."""
        table = self.table
        advice = "Put its ages in the file's name, as in 'dalys 5-14' or 'dalys all ages'."
        row = next((row for row in below if words(self._label(row)).startswith("population")), None)
        cells = [] if row is None else [table.calculated(row, column) for column in self.places]
        # Either mark may part thousands, so the larger reading of each number is taken.
        readings = (
            [n.value for mark in ".," if isinstance(n := parse(cell, mark), Number)] for cell in cells
        )
        people = [max(values) for values in readings if values]
        if len(people) < _MANY_COUNTRIES:
            message = Message(f"{table.name} names no ages, so it is taken for all ages.", Advice(advice))
            self.reading.report(Code.AGES_IN_DOUBT, message, table.source, self.year)
        elif sum(people) < _ALL_AGES_POPULATION:
            raise InputError(f"{table.name} names no ages, and its population is too small for all. {advice}")
        return codes.ALL_AGES

    def _values(self, figures: dict[int, Figure], body: Sequence[int]) -> Iterator[Found]:
        table = self.table

        def report(row: int, code: Code, message: str, where: Source) -> None:
            self.reading.report(code, message, where, self.year, disease=figures[row].disease)

        columns = Columns(table, body, report)
        cells = [(row, column) for row in figures for column in self.places]
        nones = {cell: 0.0 for cell in cells if table.cell(*cell) == NONE}
        thousands = nones | columns.amounts(cell for cell in cells if cell not in nones)
        reported = set()
        for row, column in cells:
            figure, where = figures[row]._replace(place=self.places[column]), table.where(row, column)
            if (row, column) in thousands:
                dalys = round(thousands[row, column] * THOUSAND, 9)  # so that 100.2 is 100,200 exactly
                observation = Observation(
                    figure.place, self.year, Series("dalys", figure.disease), dalys, where
                )
                yield Found(figure, observation, (table.sheet, row))
            elif row not in reported and columns.parsed(row, column) is Word.MISSING:
                reported.add(row)
                message = (
                    f"Row {row + 1} has no value for some countries, where WHO writes '{NONE}' for none."
                )
                report(row, Code.NO_VALUE, message, where)
