"""Which countries the inputs that give a programme's coverage speak for."""

from collections.abc import Iterable, Sequence

from ntd_impact.model.catalog import PROGRAMMES
from ntd_impact.sources.countries import COUNTRIES
from ntd_impact.sources.layouts.reading import Reading, SheetReading, WorkbookReading
from ntd_impact.sources.merging.complete_files import Listing
from ntd_impact.sources.merging.precedence import Offer


def by_programme(offers: Iterable[Offer], listings: Sequence[Listing]) -> dict[str, frozenset[str]]:
    """`offers` are those that are current. A programme for which every country is listed is left out."""
    listed = {programme: _by_who(programme, listings) for programme in PROGRAMMES}
    giving: set[tuple[Reading, str]] = set()
    for offer in offers:
        place, series = offer.key
        if series.measure == "coverage":
            giving.add((offer.readings[0], series.disease))
            if place in COUNTRIES:
                listed[series.disease].add(place)
    for reading, programme in giving:
        if isinstance(reading, WorkbookReading):
            listed[programme].update(reading.listed.get(programme, COUNTRIES))
        elif isinstance(reading, SheetReading):
            listed[programme].update(reading.countries)
    return {programme: frozenset(found) for programme, found in listed.items() if len(found) < len(COUNTRIES)}


def _by_who(programme: str, listings: Sequence[Listing]) -> set[str]:
    def listed(measure: str) -> set[str]:
        own = (found for found in listings if (found.programme, found.measure) == (programme, measure))
        return {iso3 for found in own for iso3 in found.countries}

    # The Observatory's coverage takes both of its counts.
    return listed("coverage") | (listed("treated") & listed("requiring"))
