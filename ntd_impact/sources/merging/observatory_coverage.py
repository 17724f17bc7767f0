"""Coverage and endemicity from the Global Health Observatory's counts, which come in separate files."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ntd_impact.model.catalog import Series
from ntd_impact.model.source import joined
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.observatory import INDICATORS
from ntd_impact.sources.layouts.reading import Reading, WhoReading, of_kind, uncovered
from ntd_impact.sources.merging.precedence import Derived, Offer, settle
from ntd_impact.sources.period import Period
from ntd_impact.sources.records import Check

_CODES = {series: code for code, (series, _) in INDICATORS.items()}
_OTHER_HALF = {"treated": "requiring", "requiring": "treated"}


class _Counted(NamedTuple):
    place: str
    year: int | None
    series: Series

    def of(self, measure: str) -> "_Counted":
        """Another count for the same country, year and disease."""
        return self._replace(series=Series(measure, self.series.disease))


def derive(readings: Sequence[Reading], period: Period) -> Derived:
    files = of_kind(WhoReading, readings)
    counts = [
        (_Counted(count.place, count.year, count.series), Offer(count, (reading,)))
        for reading in files
        for count in reading.counts
        if period.admits(count.year)
    ]
    winners, notes = settle(counts, period)
    # A count of the people who require treatment makes the status needless.
    used = {
        key: offer
        for key, offer in winners.items()
        if key.series.measure != "status" or key.of("requiring") not in winners
    }
    offers = [
        found for key, offer in used.items() for found in _worked_out(offer, used.get(key.of("requiring")))
    ]
    losers = [offer for key, offer in counts if used.get(key) != offer]
    return Derived(offers, losers, [*notes, *_half_pairs(files, period), *_uncovered(used)])


def _uncovered(counts: Mapping[_Counted, Offer]) -> Iterator[Check]:
    """People treated where the other file, though it is there, has nobody who requires it."""
    paired = {(key.series.disease, key.year) for key in counts if key.series.measure == "requiring"}
    for key, offer in counts.items():
        requiring = counts.get(key.of("requiring"))
        treated = key.series.measure == "treated" and offer.observation.value > 0
        if (
            treated
            and (key.series.disease, key.year) in paired
            and not (requiring and requiring.observation.value)
        ):
            yield uncovered(offer.observation)


def _worked_out(offer: Offer, requiring: Offer | None) -> Iterator[Offer]:
    """The flag, requirement or coverage that one count gives."""
    count = offer.observation
    measure, disease = count.series.kind
    if measure != "treated":
        flag = count._replace(series=Series("endemic", disease), value=float(count.value > 0))
        yield offer._replace(observation=flag)
    if measure == "requiring" and count.value:
        yield offer
    if measure == "treated" and requiring and (people := requiring.observation).value:
        coverage = count._replace(
            series=Series("coverage", disease),
            value=count.value / people.value,
            source=joined(" / ", count.source, people.source),
        )
        yield Offer(coverage, tuple(dict.fromkeys(offer.readings + requiring.readings)))


def _half_pairs(readings: Sequence[WhoReading], period: Period) -> list[Check]:
    held = {
        Series(listed.measure, listed.disease): reading
        for reading in readings
        for listed in reading.listed
        if period.admits(listed.year)
    }
    checks = []
    for series, reading in held.items():
        other = Series(_OTHER_HALF.get(series.measure, ""), series.disease)
        if other in _CODES and other not in held:
            message = (
                f"{reading.name} gives no {series.disease} coverage for {period.year} without "
                f"{_CODES[other]}, as coverage is treated / requiring. Download that too from WHO's Global "
                "Health Observatory."
            )
            checks.append(Check(Code.PAIR_INCOMPLETE, message, "", series.disease, reading.source))
    return checks
