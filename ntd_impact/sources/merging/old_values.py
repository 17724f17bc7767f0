"""Where downloads update most countries of a series, which countries keep a sheet's or workbook's value."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ntd_impact.model.catalog import MEASURES, Series
from ntd_impact.model.inputs import Observation
from ntd_impact.sources.codes import Code
from ntd_impact.sources.countries import COUNTRIES, place_name
from ntd_impact.sources.layouts.reading import Rank
from ntd_impact.sources.merging.precedence import Offer
from ntd_impact.sources.records import Check
from ntd_impact.text import countries, listing

_SCORED = set(MEASURES) - {"population", "requiring"}  # what is said of a coverage holds for its people


def remaining(winners: Iterable[Offer], offers: Iterable[Offer]) -> Iterator[Check]:
    """`offers` has the losers too: a download gives a country's value even where a correction beats it."""
    downloads = _by_series(offer for offer in offers if offer.rank == Rank.DOWNLOAD)
    for series, old in _by_series(offer for offer in winners if offer.rank == Rank.SHEET).items():
        kept = {offer.observation.place for offer in old}
        updated = {offer.observation.place for offer in downloads[series]} - kept
        if len(updated) > len(kept):
            yield _check(series, len(updated), old)


def _by_series(offers: Iterable[Offer]) -> defaultdict[Series, list[Offer]]:
    found = defaultdict(list)
    for offer in offers:
        place, series = offer.key
        if series.measure in _SCORED and place in COUNTRIES:
            # A mix is replaced as a whole, so its shares are one series here.
            found[series._replace(regimen="") if series.measure == "mix" else series].append(offer)
    return found


def _names(values: Iterable[Observation]) -> list[str]:
    return sorted({place_name(found.place) for found in values})


def _check(series: Series, updated: int, old: Sequence[Offer]) -> Check:
    """Zeros alone are only a note: a sheet has them for each small territory that no download lists."""
    values = [offer.observation for offer in old]
    above_zero = _names(found for found in values if found.value)
    zero = [name for name in _names(values) if name not in above_zero]
    parts = [f"for {listing(above_zero)}"] if above_zero else []
    parts += [f"as 0 for {listing(zero)}"] if zero else []
    files = sorted({offer.readings[0].name for offer in old})
    message = (
        f"Downloads give {series.label} for {countries(updated)}. The older value in {listing(files)} "
        f"remains {'; and '.join(parts)}."
    )
    source, largest = old[0].readings[0].source, max(values, key=lambda found: (found.value, found.key))
    edit = largest.key if above_zero else None
    return Check(Code.OLD_VALUES_REMAIN, message, "", series.disease, source, edit=edit, mild=not above_zero)
