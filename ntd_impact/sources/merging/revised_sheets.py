"""A workbook holds copies of a sheet's values. They give way if that sheet has since been revised."""

from collections import Counter
from collections.abc import Sequence

from ntd_impact.model.source import Source
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.reading import Rank, WorkbookReading
from ntd_impact.sources.merging.precedence import Derived, Offer, differ
from ntd_impact.sources.records import Check
from ntd_impact.text import count

_TELLS_COPIES = 3  # the first format in which a copy can be told from a value typed over it


def without_stale_copies(offers: Sequence[Offer]) -> Derived:
    in_sheets = [offer for offer in offers if offer.rank == Rank.SHEET]
    originals = {
        (offer.key, offer.observation.year): offer
        for offer in in_sheets
        if not isinstance(offer.readings[0], WorkbookReading)
    }
    stale, revised = set(), Counter[tuple[str, str]]()
    for offer in in_sheets:
        original = originals.get((offer.key, offer.observation.year))
        if original and _is_copy(offer, original) and differ(offer, original):
            stale.add(offer)
            revised[original.readings[0].name, offer.readings[0].name] += 1
    checks = [_warning(sheet, workbook, number) for (sheet, workbook), number in revised.items()]
    current = [offer for offer in offers if offer not in stale] if stale else list(offers)
    return Derived(current, list(stale), checks)


def _is_copy(offer: Offer, original: Offer) -> bool:
    """Whether a workbook says that it took its value from that very cell."""
    reading = offer.readings[0]
    tells = isinstance(reading, WorkbookReading) and reading.version >= _TELLS_COPIES
    return tells and str(offer.observation.source) == str(original.observation.source)


def _warning(sheet: str, workbook: str, number: int) -> Check:
    message = (
        f"{sheet} has changed in {count(number, 'value')} since {workbook} was made from it. It is used as "
        "it now stands, but for your corrections."
    )
    return Check(Code.SHEET_REVISED, message, source=Source(sheet))
