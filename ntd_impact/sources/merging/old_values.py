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

_SCORED = set(MEASURES) - {"population"}


def remaining(winners: Iterable[Offer]) -> Iterator[Check]:
    updated: dict[Series, set[str]] = defaultdict(set)
    old: dict[Series, list[Offer]] = defaultdict(list)
    for offer in winners:
        place, series = offer.key
        if series.measure not in _SCORED or place not in COUNTRIES:
            continue
        # A mix is replaced as a whole, so its shares are one series here.
        whole = series._replace(regimen="") if series.measure == "mix" else series
        if offer.rank == Rank.DOWNLOAD:
            updated[whole].add(place)
        elif offer.rank == Rank.SHEET and not offer.observation.source.typed:
            old[whole].append(offer)
    for series, offers in old.items():
        if len(updated[series]) > len({offer.observation.place for offer in offers}):
            yield _check(series, len(updated[series]), offers)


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
    severity = "warning" if above_zero else "note"
    source, largest = old[0].readings[0].source, max(values, key=lambda found: (found.value, found.key))
    edit = largest.key if above_zero else None
    return Check(severity, Code.OLD_VALUES_REMAIN, message, "", series.disease, source, edit=edit)
