"""What is known about the input files, besides the values that the model scores."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple, Self

import numpy as np

from ntd_impact.messages import Message, without_advice
from ntd_impact.model.catalog import AREAS, DISEASES, Treatment, coverages_of, series_of
from ntd_impact.model.inputs import Inputs, Key, Observation
from ntd_impact.model.settings import Settings
from ntd_impact.model.source import NOWHERE, Source
from ntd_impact.sources.codes import NOTE, OPERATOR, Code
from ntd_impact.sources.period import Period

PARTIAL = 0.5  # of a disease's DALYs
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
    source: Source = NOWHERE


class Check(NamedTuple):
    """Something that looks wrong. A check never changes a number."""

    code: Code
    message: str
    iso3: str = ""
    disease: str = ""
    source: Source = NOWHERE
    impact: float = 0.0  # the DALYs averted that rest on it
    drug: str = ""  # where it bears on only one
    size: float = 0.0  # of what it is about, to order checks on which the same impact rests
    edit: Key | str | None = None  # the input, or the name of the setting, whose edit could settle it
    mild: bool = False  # a note, though its code is a warning's

    @property
    def severity(self) -> str:
        return "note" if self.mild or NOTE in self.code.traits else "warning"

    @classmethod
    def on(cls, key: Key, code: Code, message: str, source: Source = NOWHERE, **more: Any) -> Self:
        """On one input, which is the cell to edit."""
        place, series = key
        iso3 = "" if place in AREAS else place
        return cls(code, message, iso3, series.disease, source, edit=key)._replace(**more)


def for_outsiders(checks: Iterable[Check]) -> list[Check]:
    """As they are sent to a company or a ministry."""
    return [c._replace(message=without_advice(c.message)) for c in checks if OPERATOR not in c.code.traits]


def file_not_used(name: str, why: str) -> Check:
    return Check(Code.FILE_NOT_USED, why, source=Source(name))


class FileRecord(NamedTuple):
    """What a file was taken for, and what became of its values."""

    name: str
    layout: str
    years: str
    countries: int
    outcome: str
    sha256: str
    path: Path | None = None
    used: bool = True
    downloaded: date | None = None  # by `ntd-impact download`, if it is unchanged since

    def unused(self, why: str) -> "FileRecord":
        return self._replace(outcome=Message("not used: ", why), used=False)


class PrintedCell(NamedTuple):
    value: float | None  # None: blank, or no number
    source: Source


YearsHeld = Mapping[tuple[str, str], set[int | None]]  # by measure and disease; None stands for any year


class OutdatedReason(str):
    """One that says which earlier value it was given for. Once it is reworded, it is plain text again."""


class Correction(NamedTuple):
    """A value or a mix that an analyst typed into our workbook, or cleared there."""

    typed: tuple[Observation, ...]  # one, or a mix's shares; each NaN if it was cleared
    replaced: tuple[Observation, ...] | None  # empty if there was no value; None if that is not known
    reason: str = ""

    @property
    def first(self) -> Observation:
        return self.typed[0]

    @property
    def cleared(self) -> bool:
        return math.isnan(self.first.value)


class Move(NamedTuple):
    """A country that an analyst put in another region."""

    iso3: str
    typed: str
    replaced: str
    reason: str = ""


class Comment(NamedTuple):
    """A comment on a cell of our workbook. In a table, it keeps to its row and column as they move."""

    sheet: str
    position: tuple[int, int]
    text: str
    author: str
    row: tuple[str, ...] | None = None  # the row's key; empty for the header, and None outside a table
    column: Hashable = None


class Annotations(NamedTuple):
    """What an analyst wrote in our workbook, other than values."""

    notes: Mapping[tuple[str, tuple[str, ...]], str] = MappingProxyType({})  # by sheet and row key
    comments: tuple[Comment, ...] = ()


@dataclass
class Printed:
    """The results that a sheet shows. They are compared with ours, and never scored."""

    source: Source
    exact: bool = False  # its inputs are stored whole, where GHI prints them rounded
    cells: dict[tuple[str, Treatment], PrintedCell] = field(default_factory=dict)
    totals: dict[Treatment, PrintedCell] = field(default_factory=dict)
    estimates: dict[Key, float] = field(default_factory=dict)
    own: "Loaded | None" = None  # for our workbook: its own inputs, which its results must follow from


@dataclass(frozen=True, repr=False, eq=False)
class Loaded(Inputs):
    """One year's inputs, with all else that their files gave."""

    settings: Settings = field(default_factory=Settings)  # a workbook's own, else the default method's
    why_delivered: str = ""  # if that is the default method for these inputs
    districts: tuple[District, ...] = ()
    checks: tuple[Check, ...] = ()
    files: tuple[FileRecord, ...] = ()
    earlier_files: tuple[FileRecord, ...] = ()  # those behind a workbook that is an input
    printed: tuple[Printed, ...] = ()
    synthetic: bool = False
    corrections: tuple[Correction, ...] = ()  # those that are in force
    moves: tuple[Move, ...] = ()
    annotations: Annotations = field(default_factory=Annotations)
    made_from: tuple[str, ...] = ()  # the fingerprint of each workbook among the inputs, or behind them
    period: Period | None = None
    years_held: YearsHeld = field(default_factory=dict)  # by the files, whichever year is scored
    # By programme, the countries that the inputs which give its coverage list. If absent, they list all.
    listed: Mapping[str, frozenset[str]] = field(default_factory=dict)

    def listed_share(self, disease: str) -> float | None:
        """The share of its DALYs in the countries that its coverage was given for. None with no DALYs."""
        listed = self.listed[DISEASES[disease].programme]
        dalys = np.nansum([self.own[series] for series in series_of(disease, "dalys")], axis=0)
        within = dalys[[iso3 in listed for iso3 in self.position]].sum()
        return float(within / dalys.sum()) if dalys.sum() else None

    @cached_property
    def partial(self) -> dict[str, float]:
        """Each disease whose coverage is known for too few countries, with their share of its DALYs."""
        found = {}
        for key, disease in DISEASES.items():
            coverages = coverages_of(key)
            if disease.programme in self.listed and not any(map(self.overrides, coverages)):
                share = self.listed_share(key)
                if any(map(self.has, coverages)) and share is not None and share < PARTIAL:
                    found[key] = share
        return found

    def uncorrected(self) -> Inputs:
        """The inputs as they would be if nothing had been corrected by hand."""
        given = dict(self.given)
        for correction in self.corrections:
            for typed in correction.typed:
                given.pop(typed.key, None)
            given |= {replaced.key: replaced for replaced in correction.replaced or ()}
        regions = {move.iso3: move.replaced for move in self.moves}
        countries = tuple(c._replace(region=regions.get(c.iso3, c.region)) for c in self.countries)
        return Inputs(self.year, countries, given, self.credit)
