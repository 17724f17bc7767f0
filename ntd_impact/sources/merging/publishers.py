"""A disease's DALYs are all IHME's or all WHO's. Only corrections and plain tables may stand among them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum

from ntd_impact.model.catalog import AREAS, disease_name
from ntd_impact.model.inputs import Key
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts import ghe, plain
from ntd_impact.sources.layouts.reading import Rank, WorkbookReading
from ntd_impact.sources.merging.precedence import Offer, priority
from ntd_impact.sources.period import Period
from ntd_impact.sources.records import Check
from ntd_impact.text import countries, listing

WHOLE = 0.9  # of the other publisher's DALYs. Files whose countries bear less of them are partial


class Publisher(StrEnum):
    IHME = "IHME"
    WHO = "WHO"


_Sides = Mapping[Publisher, Sequence[Offer]]


def one_each(offers: Sequence[Offer], period: Period) -> tuple[list[Offer], list[Check]]:
    """The offers without the DALYs of the publisher that gives way, and a note for each such disease."""
    publishers = [_publisher(offer) for offer in offers]
    by_disease: defaultdict[str, defaultdict[Publisher, list[Offer]]] = defaultdict(lambda: defaultdict(list))
    for offer, publisher in zip(offers, publishers, strict=True):
        if publisher:
            by_disease[offer.series.disease][publisher].append(offer)
    giving_way, notes = set(), []
    for disease, sides in sorted(by_disease.items()):
        if len(sides) > 1:
            chosen, other_is_partial = _choose(sides, period)
            notes.append(_note(disease, sides, chosen, other_is_partial, period))
            giving_way.add((disease, _other(chosen)))
    kept = [o for o, p in zip(offers, publishers, strict=True) if (o.series.disease, p) not in giving_way]
    return kept, notes


def _publisher(offer: Offer) -> Publisher | None:
    """GHI's sheets have IHME's DALYs. Our workbook names the file that each of its values came from."""
    if offer.series.measure != "dalys" or offer.rank > Rank.DOWNLOAD:
        return None
    reading = offer.readings[0]
    layout = reading.layout
    if isinstance(reading, WorkbookReading):
        origin = offer.observation.source.wording
        named = (f for f in reading.earlier_files if origin.startswith((f"{f.name}!", f"{f.name}:")))
        layout = next((file.layout for file in named if file.used), layout)
    if layout == plain.LAYOUT:
        return None
    return Publisher.WHO if layout == ghe.LAYOUT else Publisher.IHME


def _other(publisher: Publisher) -> Publisher:
    return Publisher.WHO if publisher is Publisher.IHME else Publisher.IHME


def _dalys(offers: Iterable[Offer], period: Period) -> dict[Key, float]:
    """The countries' DALYs, were these the only offers."""
    best_last = sorted(offers, key=lambda offer: priority(offer, period))
    return {o.key: o.observation.value for o in best_last if o.observation.place not in AREAS}


def _choose(sides: _Sides, period: Period) -> tuple[Publisher, bool]:
    """The later year, then a download before a sheet, then IHME's; but not what is partial.

    It also tells whether the other publisher would have won, had it been whole.
    """
    dalys = {publisher: _dalys(offers, period) for publisher, offers in sides.items()}
    given: defaultdict[tuple[int, Rank, Publisher], set[Key]] = defaultdict(set)
    for publisher, offers in sides.items():
        for offer in offers:
            given[offer.year(period), offer.rank, publisher].add(offer.key)

    def share(candidate: tuple[int, Rank, Publisher]) -> float:
        others = dalys[_other(candidate[2])]
        total = sum(others.values())
        return sum(others.get(key, 0.0) for key in given[candidate]) / total if total else 1.0

    best_first = sorted(given, key=lambda c: (c[0], c[1], c[2] is Publisher.IHME), reverse=True)
    *_, chosen = max(best_first, key=lambda candidate: min(share(candidate), WHOLE))
    return chosen, chosen is not best_first[0][2]


def _note(disease: str, sides: _Sides, chosen: Publisher, other_is_partial: bool, period: Period) -> Check:
    def described(publisher: Publisher) -> str:
        dalys = _dalys(sides[publisher], period)
        files = listing(sorted({offer.readings[0].name for offer in sides[publisher]}), most=2)
        places = countries(len({place for place, _ in dalys}))
        return f"{publisher}'s ({files}: {sum(dalys.values()):,.0f} in {places})"

    other = _other(chosen)
    why = "are partial, and publishers" if other_is_partial else "are left out, as publishers"
    message = (
        f"The DALYs of {disease_name(disease)} are {described(chosen)}. {described(other)} {why} are never "
        "mixed."
    )
    return Check(Code.ONE_PUBLISHER_USED, message, "", disease, sides[other][0].readings[0].source)
