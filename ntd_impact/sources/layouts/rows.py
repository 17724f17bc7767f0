"""The account of a table's rows: each is used, replaced, or left out for a reason.

A reader settles what it can. Whether a row of values is used depends on the year and on the other
files, so the reader notes what the row gives, and merging decides.
"""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ntd_impact.model.catalog import Series
from ntd_impact.model.inputs import Observation
from ntd_impact.text import count, listing

USED, REPLACED = "used", "replaced"
# The reasons that several readers share.
NOTES = "headers, notes and blanks"
NO_VALUE = "no value"
OTHER_YEARS = "other years"
OTHER_INDICATORS = "other indicators"
AGGREGATES = "aggregates or parts of countries"
UNKNOWN = "unknown countries"
INCOMPLETE = "lacking another figure"
ANY_PLACE = ""  # for a row with a country in each column


class Giving(NamedTuple):
    """What a row has values for."""

    place: str
    years: frozenset[int | None]
    series: frozenset[Series] | None  # None: whatever its file gives for that place and year


@dataclass
class Rows:
    total: int = 0  # in the table, with its header and blank rows
    settled: Counter[str] = field(default_factory=Counter)  # by fate: USED, REPLACED, or why left out
    giving: Counter[Giving] = field(default_factory=Counter)
    empty: Counter[frozenset[int]] = field(default_factory=Counter)  # rows with no value, by their years

    def settle(self, fate: str, number: int = 1) -> None:
        self.settled[fate] += number

    def gives(self, place: str, years: Iterable[int | None], series: Iterable[Series] | None = None) -> None:
        """Count one row that has values for these years. With none, it has no value."""
        if dated := frozenset(years):
            self.giving[Giving(place, dated, None if series is None else frozenset(series))] += 1
        else:
            self.settle(NO_VALUE)

    def lacks(self, years: Iterable[int]) -> None:
        """Count one row that is for these years, and has no value."""
        self.empty[frozenset(years)] += 1

    def gives_these(self, observations: Collection[Observation]) -> None:
        """Count one row, by the values for one place that were read from it."""
        place = next((found.place for found in observations), "")
        self.gives(place, (found.year for found in observations), (found.series for found in observations))

    def copy(self) -> "Rows":
        return Rows(self.total, self.settled.copy(), self.giving.copy(), self.empty.copy())


def account(total: int, fates: Counter[str]) -> str:
    """As in '12 rows: 7 used and 5 left out (other years: 4; no value: 1)'."""
    parts = [f"{fates[fate]:,} {fate}" for fate in (USED, REPLACED) if fates[fate]]
    reasons = {why: rows for why, rows in fates.items() if rows and why not in (USED, REPLACED)}
    if reasons:
        commonest = sorted(reasons, key=lambda why: (-reasons[why], why))
        detail = "; ".join(f"{why}: {reasons[why]:,}" for why in commonest)
        parts.append(f"{sum(reasons.values()):,} left out ({detail})")
    return f"{count(total, 'row') if total else 'Rows'}: {listing(parts)}" if parts else ""
