"""A WHO file that covers the world replaces older coverage, and a country that it omits is not endemic."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from ntd_impact.model.catalog import PROGRAMMES, Series, disease_name
from ntd_impact.model.inputs import Key, Observation
from ntd_impact.model.source import Source
from ntd_impact.sources.codes import Code
from ntd_impact.sources.countries import COUNTRIES
from ntd_impact.sources.layouts.reading import Rank, Reading, WhoReading, WorkbookReading, of_kind
from ntd_impact.sources.merging import mixes
from ntd_impact.sources.merging.precedence import Offer, differ
from ntd_impact.sources.period import Period
from ntd_impact.sources.records import Check
from ntd_impact.text import countries

LEAST_COUNTRIES, LEAST_REGIONS = 20, 3


class Listing(NamedTuple):
    """The countries that a file lists for a programme, in the year scored or the one carried forward."""

    reading: Reading
    measure: str  # coverage for the PCT databank; treated, requiring or status for the Observatory
    programme: str
    year: int
    countries: Collection[str]

    @property
    def complete(self) -> bool:
        regions = {COUNTRIES[iso3].region for iso3 in self.countries}
        return len(self.countries) >= LEAST_COUNTRIES and len(regions) >= LEAST_REGIONS

    @property
    def programme_year(self) -> tuple[str, int]:
        return self.programme, self.year

    @property
    def age(self) -> tuple[int, int]:
        return self.year, self.reading.last_year


def listings(readings: Sequence[Reading], period: Period) -> list[Listing]:
    latest = {}
    for reading in of_kind(WhoReading, readings):
        for (measure, programme, year), listed in sorted(reading.listed.items()):
            if year and period.admits(year):
                latest[reading, measure, programme] = Listing(reading, measure, programme, year, listed)
    return list(latest.values())


def not_endemic(found: Sequence[Listing], places: Collection[str]) -> Iterator[Offer]:
    """A flag of 0 for each country that a complete file omits, unless a file as new lists it."""
    telling = [one for one in found if PROGRAMMES[one.programme].flagged and one.measure != "treated"]
    for listing in (listing for listing in telling if listing.complete):
        rivals = [o for o in telling if o.programme == listing.programme and o.age >= listing.age]
        flag = Series("endemic", listing.programme)
        source = listing.reading.source.worded(f"{listing.reading.name} (not listed)")
        for iso3 in places:
            if not any(iso3 in rival.countries for rival in rivals):
                yield Offer(Observation(iso3, listing.year, flag, 0.0, source), (listing.reading,))


def _replacing(found: Sequence[Listing], half: str) -> dict[str, Listing]:
    """For each programme, the newest complete file that gives its coverage, or this half of a pair."""
    complete = [listing for listing in found if listing.complete]
    treated, requiring = (
        {listing.programme_year for listing in complete if listing.measure == measure}
        for measure in ("treated", "requiring")
    )
    paired = treated & requiring
    return {
        listing.programme: listing
        for listing in sorted(complete, key=lambda listing: listing.age)
        if listing.measure == "coverage" or (listing.measure == half and listing.programme_year in paired)
    }


def _nobody_requires(offers: Sequence[Offer], period: Period) -> dict[tuple[str, str], int]:
    """For each country and programme, the last year in which a download says that it is not endemic."""
    last: dict[tuple[str, str], int] = {}
    for offer in offers:
        found = offer.observation
        if offer.rank == Rank.DOWNLOAD and found.series.measure == "endemic" and found.value == 0:
            key = found.place, found.series.disease
            last[key] = max(last.get(key, 0), found.year or period.year)
    return last


def current(offers: Sequence[Offer], found: Sequence[Listing], period: Period) -> list[Offer]:
    """The offers, without the coverage, mixes and people that WHO's files have done away with."""
    replacing = dict.fromkeys(("coverage", *mixes.WITH_COVERAGE), _replacing(found, "treated"))
    replacing["requiring"] = _replacing(found, "requiring")
    nobody_requires = _nobody_requires(offers, period)

    def outdated(offer: Offer) -> bool:
        (place, series), year = offer.key, offer.year(period)
        if series.measure not in replacing or offer.rank == Rank.TABLE:
            return False
        listing = replacing[series.measure].get(series.disease)
        if offer.rank == Rank.TYPED:
            return listing is not None and year < listing.year
        if offer.rank == Rank.SHEET:
            return year <= (listing.year if listing else nobody_requires.get((place, series.disease), 0))
        if listing is None or year > listing.year:
            return False
        return offer.reach < listing.reading.last_year or (
            year < listing.year and place not in listing.countries
        )

    kept = [offer for offer in offers if not outdated(offer)]
    covered = {(o.observation.place, o.series.requiring) for o in kept if o.series.measure == "coverage"}

    def no_longer_required(offer: Offer) -> bool:
        """An old coverage that is still carried keeps the people of whom it is a share."""
        place, series = offer.key
        if series.measure != "requiring" or offer.rank != Rank.DOWNLOAD or offer.key in covered:
            return False
        return offer.year(period) < nobody_requires.get((place, series.disease), 0)

    return [offer for offer in kept if not no_longer_required(offer)]


def _changed(old: Offer | None, new: Offer | None) -> bool:
    if new is None or new.rank != Rank.DOWNLOAD:
        return old is not None and new is None
    return (
        differ(old, new) if old else new.observation.series.measure == "coverage" or new.observation.value > 0
    )


def changes(
    offers: Sequence[Offer], winners: Mapping[Key, Offer], found: Sequence[Listing]
) -> Iterator[Check]:
    """A note for each programme with a complete file, on how many of a sheet's countries it changed."""
    in_sheets = [offer for offer in offers if offer.rank == Rank.SHEET]
    # A workbook beside the sheet that it was made from is already updated.
    originals = [offer for offer in in_sheets if not isinstance(offer.readings[0], WorkbookReading)]
    before = {offer.key: offer for offer in originals or in_sheets}
    changed: dict[tuple[str, str], set[str]] = defaultdict(set)
    for key in before.keys() | winners.keys():
        place, series = key
        if place in COUNTRIES and _changed(before.get(key), winners.get(key)):
            changed[series.kind].add(place)
    in_sheet = {series.disease for _, series in before if series.measure in ("coverage", "endemic")}
    for programme in sorted(in_sheet):
        names = sorted({f.reading.name for f in found if f.complete and f.programme == programme})
        coverage, flags = len(changed["coverage", programme]), len(changed["endemic", programme])
        if names and (coverage or flags):
            message = (
                f"WHO's {disease_name(programme)} data ({', '.join(names)}) covers the world. It changed the "
                f"sheet's coverage in {countries(coverage)}"
            ) + (f" and its endemicity in {countries(flags)}." if PROGRAMMES[programme].flagged else ".")
            yield Check(Code.SHEET_UPDATED, message, "", programme, Source(names[0]))
