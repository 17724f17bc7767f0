"""One GBD Results file to its figures, each as GBD gives it."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, cached_property, partial
from typing import NamedTuple

from ntd_impact.model.catalog import Series
from ntd_impact.sources import countries
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.gbd import batches, codes, wrong_selection
from ntd_impact.sources.layouts.gbd.batches import Batch
from ntd_impact.sources.layouts.gbd.locations import ALSO_STATES, AMBIGUOUS, Locations, may_be_country
from ntd_impact.sources.layouts.gbd.scan import (
    MOST_NAMED,
    OTHER_PARTS,
    Dimension,
    Row,
    Scan,
    Subject,
    Topic,
)
from ntd_impact.sources.layouts.parts import Figures, Parts, Sifting
from ntd_impact.sources.layouts.reading import Held, Rank, Reading, Request
from ntd_impact.sources.layouts.rows import OTHER_YEARS, REPLACED, Rows
from ntd_impact.sources.period import Period
from ntd_impact.sources.tables.table import Header, Table

LAYOUT = "IHME's GBD Results"
_DIMENSIONS = ("measure", "location", "sex", "age", "cause", "metric", "year")


class Figure(NamedTuple):
    """What a row of an export is about."""

    place: str
    year: int
    cause: int
    measure: int
    metric: int
    age: int
    sex: int

    @property
    def subject(self) -> tuple[str, int, int, int]:
        """What it has in common with the other parts of its total."""
        return self.place, self.year, self.cause, self.measure


def _spellings(dimension: str) -> tuple[str, str, str]:
    name = dimension.replace("_", " ")
    return f"{name} id", f"{name} name", name


def find_header(table: Table) -> Header | None:
    for header in table.headers():
        known = sum(header.has(*_spellings(dimension)) for dimension in _DIMENSIONS)
        if known >= len(_DIMENSIONS) - 2 and header.has("val", *_spellings("metric")):
            return header
    return None


def read(table: Table, request: Request) -> Reading | None:
    header = find_header(table)
    return Export(header, request, batches.in_memory) if header else None


class Export(Parts):
    def __init__(self, header: Header, request: Request, split: Callable[..., Iterable[Batch]]) -> None:
        super().__init__(request, LAYOUT, Rank.DOWNLOAD)
        wrong_selection.require_levels(header)
        self._table, self._dimensions = header.table, {}
        for name in (*_DIMENSIONS, *["population_group"] * header.has(*_spellings("population_group"))):
            ids, names, bare = _spellings(name)
            self._dimensions[name] = Dimension(
                header.require(LAYOUT, ids, names, bare), header.require(LAYOUT, names, bare, ids)
            )
        self._values = [header.require(LAYOUT, "val")]
        if header.has("lower") and header.has("upper"):
            self._values += [header.require(LAYOUT, "lower"), header.require(LAYOUT, "upper")]
        self._scan = Scan(self._table.name, self._dimensions, cache(partial(may_be_country, request.aliases)))
        for batch in split(self, header, self._scan.columns, self._values):
            self._scan.add(batch)
        if not self._scan.held:
            raise wrong_selection.explain(self._scan)
        column = self._dimensions["location"].name
        cells = {location: self._table.where(row, column) for location, row in self._scan.locations.items()}
        self._locations = Locations(cells, self)
        self._count_left_out()

    def _count_left_out(self) -> None:
        self.rows.settled.update(self._scan.left_out)
        for location, number in self._scan.no_country.items():
            self.rows.settle(self._locations.left_out[location], number)
        for row in self._scan.gaps:
            message = f"Row {row + 1} has a blank cause, measure, metric, age or sex, so it is left out."
            self.report(Code.ROW_NOT_USED, message, self._table.where(row, 0))

    @property
    def reached(self) -> Mapping[Topic, int]:
        """For each of our causes, by measure and year, how near it came to being usable."""
        return self._scan.reached

    @cached_property
    def held(self) -> set[Held]:
        return {
            Held(codes.MEASURES[measure], codes.DISEASES[cause], year)
            for cause, measure, year in self._scan.held
        }

    @property
    def places(self) -> set[str]:
        return set(self._locations.places.values())

    def figures(self, period: Period) -> Figures:
        own, placed = Sifting(self), []
        for row in self._latest(period, own.rows):
            if place := self._locations.places.get(row.location):
                figure = Figure(place, row.year, row.cause, row.measure, row.metric, row.age, row.sex)
                placed.append((figure, row))
            else:
                own.rows.settle(self._locations.left_out[row.location])
        for figure, row in self._without_namesakes(placed, own):
            own.keep(
                row.row, figure, Series(codes.MEASURES[row.measure], codes.DISEASES[row.cause]), row.cells
            )
        return own.figures(self._table, self._values, MOST_NAMED)

    def _latest(self, period: Period, rows: Rows) -> Iterator[Row]:
        """For each location, cause, measure and age, the rows of the last year that may be used."""
        latest: dict[Subject, int] = {}
        for year, number in sorted(self._scan.kept.items(), reverse=True):
            if year not in self.years or not period.admits(year, "dalys"):
                rows.settle(OTHER_PARTS if year == period.year else OTHER_YEARS, number)
                continue
            if latest and self._scan.subjects(year) <= latest.keys():
                rows.settle(REPLACED, number)  # as a whole, which is far quicker than row by row
                continue
            for row in self._scan.rows(year):
                if latest.setdefault((row.location, row.cause, row.measure, row.age), year) == year:
                    yield row
                else:
                    rows.settle(REPLACED)

    def _without_namesakes(self, found: list[tuple[Figure, Row]], own: Reading) -> list[tuple[Figure, Row]]:
        """With no ids, a country cannot be told from a state of the same name."""
        rows = {
            (figure, tuple(row.cells.values()))
            for figure, row in found
            if row.location.id == row.location.name
        }
        twice = {f.place for f, n in Counter(f for f, _ in rows).items() if n > 1 and f.place in ALSO_STATES}
        for iso3 in twice:
            message = (
                f"{self.name} has two places named {countries.place_name(iso3)}, the country and a state, "
                "so both are left out. Download it with ids as well as names."
            )
            own.report(Code.AMBIGUOUS_COUNTRY, message, self.source, iso3=iso3)
        own.rows.settle(AMBIGUOUS, sum(figure.place in twice for figure, _ in found))
        return [(figure, row) for figure, row in found if figure.place not in twice]
