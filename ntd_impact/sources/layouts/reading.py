"""What a reader makes of one file."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from ntd_impact.errors import InputError
from ntd_impact.model.credit import PUBLISHED_CREDIT, Credit
from ntd_impact.model.inputs import Country, Observation
from ntd_impact.model.settings import Settings
from ntd_impact.model.source import Source
from ntd_impact.sources import countries, vocabulary
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts import notes, unheaded
from ntd_impact.sources.layouts.rows import AGGREGATES, NOTES, UNKNOWN, Rows
from ntd_impact.sources.records import Annotations, Check, Correction, District, FileRecord, Move, Printed
from ntd_impact.sources.tables.files import SourceFile
from ntd_impact.sources.tables.table import Header
from ntd_impact.text import sentence

OUR_WORKBOOK = "an ntd-impact workbook"  # as a layout


class Rank(IntEnum):
    """Of two values for one thing, the higher rank wins."""

    SHEET = 1
    DOWNLOAD = 2
    TYPED = 3  # into our workbook
    TABLE = 4


@dataclass(frozen=True)
class Request:
    """What a reader needs besides the cells."""

    file: SourceFile
    year: int | None = None
    aliases: Mapping[str, str] = field(default_factory=dict)


class Held(NamedTuple):
    """A kind of value that a file holds."""

    measure: str
    disease: str
    year: int | None


@dataclass(eq=False)
class Reading:
    """What every reader gives."""

    request: Request
    layout: str
    rank: Rank
    observations: list[Observation] = field(default_factory=list)
    districts: list[District] = field(default_factory=list)
    checks: defaultdict[int | None, list[Check]] = field(default_factory=lambda: defaultdict(list))  # by year
    rows: Rows = field(default_factory=Rows)
    synthetic: bool = False

    @property
    def source(self) -> Source:
        return Source(self.name)

    @property
    def name(self) -> str:
        return self.request.file.name

    @cached_property
    def held(self) -> set[Held]:
        """Only to be asked once the file is read."""
        return held_in(self.observations)

    @cached_property
    def years(self) -> set[int]:
        return {held.year for held in self.held if held.year is not None}

    @cached_property
    def last_year(self) -> int:
        return max(self.years, default=0)

    @property
    def places(self) -> set[str]:
        of_districts = {district.iso3 for district in self.districts if district.iso3}
        return {observation.place for observation in self.observations} | of_districts

    def add_check(self, check: Check, year: int | None = None) -> None:
        self.checks[year].append(check)

    def report(self, code: Code, message: str, source: Source, year: int | None = None, **more: Any) -> None:
        self.add_check(Check(code, message, source=source, **more), year)

    def body(self, header: Header) -> list[int]:
        """A table's rows of data, which the reader must account for. The others are counted here."""
        body, total = header.body(), len(header.table.rows)
        self.rows.total += total
        self.rows.settle(NOTES, total - len(body))
        for check in (*notes.outside(header, body), *unheaded.checks(header, body)):
            self.add_check(check)
        return body

    def report_unused(self, header: Header, read: Mapping[str, int | None]) -> None:
        """Warn of each column of an analyst's own table that is not read: its header may be mistyped."""
        for column in header.unread(read):
            label, where = header.table.text(header.row, column)[:40], header.table.where(header.row, column)
            message = f"The column '{label}' is not read. Those that are: {', '.join(read)}."
            self.report(Code.COLUMN_NOT_USED, message, where)

    def country(
        self, name: str, code: str, where: Source, year: int | None = None, count: bool = True
    ) -> str | None:
        """The ISO3 code of a row. A row that is no country is counted, and reported unless it is known."""
        named, coded = countries.by_name(name, self.request.aliases), countries.by_code(code)
        if named and coded and named != coded:
            message = (
                f"{name} has the code {code}, which is {countries.COUNTRIES[coded].name}'s. The name is used."
            )
            self.report(Code.NAME_AND_CODE_DISAGREE, message, where, year, iso3=named)
        if named:
            return named
        if countries.is_aggregate(name) or countries.is_aggregate(code):
            self.rows.settle(AGGREGATES, count)
            return None
        if found := coded or self.request.aliases.get(countries.name_key(code)):
            return found
        self.rows.settle(UNKNOWN, count)
        message = (
            f"'{(name or code)[:60]}' is not a known country, so its values are left out."
            f"{countries.suggestion(name)} Correct it, or add a table with the columns name and iso3."
            if name or code
            else "A row has values but names no country, so it is left out."
        )
        self.report(Code.UNKNOWN_COUNTRY, message, where, year)
        return None


@dataclass(eq=False)
class WhoReading(Reading):
    """WHO's files also tell by what they leave out, and some give counts of people in place of coverage."""

    listed: defaultdict[Held, set[str]] = field(default_factory=lambda: defaultdict(set))  # ISO3 codes
    counts: list[Observation] = field(default_factory=list)

    @cached_property
    def held(self) -> set[Held]:
        return held_in([*self.observations, *self.counts])

    @cached_property
    def years(self) -> set[int]:
        return {held.year for held in (*self.held, *self.listed) if held.year is not None}

    @property
    def places(self) -> set[str]:
        return super().places.union(*self.listed.values())


def uncovered(treated: Observation) -> Check:
    """The note for a count of people treated that comes with no coverage."""
    message = (
        f"WHO counts {treated.value:,.0f} people treated in {countries.place_name(treated.place)} in "
        f"{treated.year} ({treated.series.subject}), but gives no coverage. What that averted is unknown."
    )
    place, series = treated.key
    key = place, series._replace(measure="coverage")
    return Check.on(key, Code.TREATED_WITHOUT_COVERAGE, message, treated.source, size=treated.value)


@dataclass(eq=False)
class SheetReading(Reading):
    """A sheet is for one year, puts its countries in regions, and shows results of its own."""

    year: int | None = None
    countries: dict[str, Country] = field(default_factory=dict)
    estimates: list[Observation] = field(default_factory=list)  # used where no input gives their series
    printed: Printed | None = None


@dataclass(eq=False)
class WorkbookReading(SheetReading):
    """Our own workbook also carries the choices and files of the run that wrote it."""

    version: int = 1  # of its format
    settings: Settings = field(default_factory=Settings)
    credit: tuple[Credit, ...] = PUBLISHED_CREDIT
    earlier_files: tuple[FileRecord, ...] = ()
    corrections: list[Correction] = field(default_factory=list)  # their values are among the observations
    moves: list[Move] = field(default_factory=list)
    annotations: Annotations = field(default_factory=Annotations)
    made_from: tuple[str, ...] = ()  # the fingerprints of the workbooks behind it
    listed: Mapping[str, frozenset[str]] = field(default_factory=dict)  # as `Loaded.listed` was


Kind = TypeVar("Kind", bound=Reading)


def of_kind(kind: type[Kind], readings: Iterable[Reading]) -> list[Kind]:
    return [reading for reading in readings if isinstance(reading, kind)]


def held_in(observations: Iterable[Observation]) -> set[Held]:
    kinds = {(found.series, found.year) for found in observations}
    return {Held(series.measure, series.disease, year) for series, year in kinds}


def require_once(rows: Iterable[tuple[str, Source]], lines: str = "rows") -> None:
    """Stop if a country has two rows, or other `lines`. Each is its ISO3 code and its cell."""
    seen: dict[str, Source] = {}
    for iso3, where in rows:
        if seen.setdefault(iso3, where) != where:
            name = countries.COUNTRIES[iso3].name
            raise InputError(f"{name} has two {lines}, at {seen[iso3]} and {where}. Delete one of them.")


def region_of(text: str, iso3: str, where: Source, year: int | None = None) -> str:
    """The WHO region that a sheet gives, or the built-in one of its year where it gives none."""
    region = countries.in_year(iso3, year).region if vocabulary.is_blank(text) else countries.area(text)
    if region is None or region == "Global":
        raise InputError(f"{where}: '{text[:40]}' is not a WHO region. Use AFR, AMR, EMR, EUR, SEA or WPR.")
    return region


def bounded(found: Observation, lower: float | None, upper: float | None, reading: Reading) -> Observation:
    """A value with its bounds, if it has both and lies between them."""
    if lower is not None and upper is not None and lower <= found.value <= upper:
        return found._replace(lower=lower, upper=upper)
    if lower is not None or upper is not None:
        fault = "has only one bound" if lower is None or upper is None else "lies outside its bounds"
        message = f"{sentence(found.series.label)} {fault}, so it is used with no bounds."
        reading.add_check(Check.on(found.key, Code.BOUNDS_DROPPED, message, found.source), found.year)
    return found
