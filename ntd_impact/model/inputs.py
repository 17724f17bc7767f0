"""What the readers hand to the model: observations, and the inputs for one year."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ntd_impact.model.catalog import ALL_SERIES, AREAS, Series, Treatment
from ntd_impact.model.credit import PUBLISHED_CREDIT, Credit
from ntd_impact.model.settings import Settings

Array = NDArray[np.float64]
Key = tuple[str, Series]  # an ISO3 code, a region or "Global", and a series


class Country(NamedTuple):
    iso3: str
    name: str
    region: str


class Observation(NamedTuple):
    """One value, and the cell that it came from."""

    place: str
    year: int | None  # None: it holds for whichever year is scored
    series: Series
    value: float
    source: str
    lower: float | None = None
    upper: float | None = None


DISTRICT_NUMBERS = (
    "r0",
    "prevalence_before",
    "prevalence_after",
    "rounds",
    "program_delay",
    "coverage",
    "efficacy",
)


class District(NamedTuple):
    """A row for the trachoma control delay, kept as it was given even where that is wrong."""

    iso3: str  # "" if its country is unknown or not given
    country: str
    name: str
    numbers: Mapping[str, float | str]  # those of DISTRICT_NUMBERS that are given
    source: str = ""


class Check(NamedTuple):
    """Something that looks wrong. A check never changes a number."""

    severity: str  # "warning" or "note"
    code: str
    message: str
    iso3: str = ""
    disease: str = ""
    source: str = ""
    impact: float = 0.0  # the DALYs averted that rest on it


class FileRecord(NamedTuple):
    """What a file was taken for, and what became of its values."""

    name: str
    layout: str
    years: str
    countries: int
    outcome: str
    sha256: str
    path: Path | None = None


class PrintedCell(NamedTuple):
    value: float | None  # None: blank, or no number
    source: str


@dataclass
class Printed:
    """The results that a sheet shows. They are compared with ours, and never scored."""

    file: str
    exact: bool = False  # its inputs are stored whole, where GHI prints them rounded
    cells: dict[tuple[str, Treatment], PrintedCell] = field(default_factory=dict)
    totals: dict[Treatment, PrintedCell] = field(default_factory=dict)
    estimates: dict[Key, float] = field(default_factory=dict)


@dataclass(frozen=True, repr=False, eq=False)
class Inputs:
    """Everything known about one year, merged and ready to score."""

    year: int | None  # None where there is nothing to score
    countries: tuple[Country, ...]
    given: Mapping[Key, Observation]
    settings: Settings = field(default_factory=Settings)
    credit: tuple[Credit, ...] = PUBLISHED_CREDIT
    districts: tuple[District, ...] = ()
    checks: tuple[Check, ...] = ()
    files: tuple[FileRecord, ...] = ()
    earlier_files: tuple[FileRecord, ...] = ()  # those behind a workbook that is an input
    printed: tuple[Printed, ...] = ()
    synthetic: bool = False

    def __repr__(self) -> str:
        return f"<Inputs for {self.year}: {len(self.countries)} countries, {len(self.given)} values>"

    @cached_property
    def position(self) -> dict[str, int]:
        return {country.iso3: index for index, country in enumerate(self.countries)}

    @cached_property
    def regions(self) -> NDArray[np.str_]:
        return np.array([country.region for country in self.countries], dtype=np.str_)

    @cached_property
    def own(self) -> dict[Series, Array]:
        """Each country's own values, NaN where it has none."""
        own = {series: np.full(len(self.countries), np.nan) for series in ALL_SERIES}
        for (place, series), observation in self.given.items():
            if series in own and place in self.position:
                own[series][self.position[place]] = observation.value
        return own

    def overrides(self, series: Series) -> dict[str, float]:
        """The regional and global values that an input gives outright."""
        return {area: self.given[area, series].value for area in AREAS if (area, series) in self.given}

    def has(self, series: Series) -> bool:
        return not np.isnan(self.own[series]).all() or bool(self.overrides(series))

    def source(self, place: str, series: Series) -> str:
        observation = self.given.get((place, series))
        return observation.source if observation else ""
