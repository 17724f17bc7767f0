"""Which of several values for one thing is used. The order of the files never matters."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import NamedTuple, TypeVar

from ntd_impact.errors import InputError
from ntd_impact.model.catalog import Series
from ntd_impact.model.inputs import Key, Observation
from ntd_impact.model.source import Source
from ntd_impact.sources.codes import Code
from ntd_impact.sources.countries import place_name
from ntd_impact.sources.layouts.reading import Rank, Reading
from ntd_impact.sources.layouts.rows import Rows
from ntd_impact.sources.period import Period
from ntd_impact.sources.records import Check
from ntd_impact.text import count

K = TypeVar("K", bound=Hashable)
AGREEMENT = 1e-9  # two copies of one number, as different programs save it


class Offer(NamedTuple):
    observation: Observation
    readings: tuple[Reading, ...]  # more than one where it is worked out from several files

    @property
    def key(self) -> Key:
        return self.observation.key

    @property
    def series(self) -> Series:
        return self.observation.series

    @property
    def rank(self) -> Rank:
        return Rank.TYPED if self.observation.source.typed else self.readings[0].rank

    def year(self, period: Period) -> int:
        """The year that its value is from, which for one that a workbook carried is not the workbook's."""
        return self.observation.source.carried_from or self.observation.year or period.year

    @property
    def reach(self) -> int:
        """The last year in its file: of two downloads, the one that reaches later is the newer."""
        return max(reading.last_year for reading in self.readings)


class Derived(NamedTuple):
    """Values worked out from figures that may lie in several files."""

    offers: list[Offer]
    losers: list[Offer]  # figures that gave way to another file's
    checks: list[Check]
    rows: Mapping[Reading, Rows] = {}  # the accounts of files whose rows are sifted for each period


class Priority(NamedTuple):
    """Of two offers for one thing, the greater wins."""

    standing: tuple[bool, int, int]  # whether it is a study, its year, and its rank
    reach: int  # between downloads of one standing


def priority(offer: Offer, period: Period) -> Priority:
    # An efficacy does not expire, so a study in a plain table beats a later sheet's value.
    study = offer.series.measure == "efficacy" and offer.rank == Rank.TABLE
    return Priority(
        (study, offer.year(period), offer.rank), offer.reach if offer.rank == Rank.DOWNLOAD else 0
    )


def differ(first: Offer, second: Offer) -> bool:
    one, other = first.observation.value, second.observation.value
    return not (math.isclose(one, other, rel_tol=AGREEMENT) or (math.isnan(one) and math.isnan(other)))


def settle(
    offers: Iterable[tuple[K, Offer]], period: Period, may_differ: Callable[[Offer], bool] = lambda _: False
) -> tuple[dict[K, Offer], list[Check]]:
    """The winning offer for each key, and a note for each download that a newer one overrules.

    Equals that disagree stop the run, unless they `may_differ`.
    """
    rivals: dict[K, list[Offer]] = {}
    for key, offer in offers:
        rivals.setdefault(key, []).append(offer)
    winners: dict[K, Offer] = {}
    overruled: Counter[tuple[str, str]] = Counter()
    doubts = []
    for key, group in rivals.items():
        best, *others = ranked(group, period)
        winners[key] = best
        for other in others:
            lower, higher = priority(other, period), priority(best, period)
            if lower.standing != higher.standing or not differ(best, other):
                continue
            if lower.reach != higher.reach:
                overruled[best.readings[0].name, other.readings[0].name] += 1
            elif not may_differ(best):
                raise InputError(f"{_conflict(best, other)} Remove one of them.")
            elif best.series.measure == "requiring":
                message = f"{_conflict(best, other)} The first is used."
                doubts.append(Check.on(best.key, Code.REQUIRING_DIFFERS, message, best.observation.source))
    notes = [
        Check(Code.NEWER_DOWNLOAD_USED, _overruled(newer, older, number), source=Source(older))
        for (newer, older), number in sorted(overruled.items())
    ]
    return winners, [*notes, *doubts]


def ranked(offers: list[Offer], period: Period) -> list[Offer]:
    """The winner first. Among equals, one with bounds is better, and then the source's name decides."""
    if len(offers) == 1:
        return offers
    equals = sorted(
        offers, key=lambda offer: (offer.observation.lower is None, str(offer.observation.source))
    )
    return sorted(equals, key=lambda offer: priority(offer, period), reverse=True)


def _overruled(newer: str, older: str, number: int) -> str:
    return (
        f"{newer} and {older} disagree on {count(number, 'value')}. {newer} reaches a later year, so it is "
        "used."
    )


def _conflict(first: Offer, second: Offer) -> str:
    numbers = (offer.observation.value for offer in (first, second))
    values = " and ".join("cleared" if math.isnan(number) else f"{number:.10g}" for number in numbers)
    place, series = first.key
    return (
        f"{_held_at(first)} and {_held_at(second)} disagree on {series.label} in {place_name(place)} "
        f"({values}), and neither is newer."
    )


def _held_at(offer: Offer) -> str:
    """A workbook gives the source that it took a value from, and not its own name."""
    source, file = str(offer.observation.source), offer.readings[0].name
    return source if file in source else f"{file} (from {source})"
