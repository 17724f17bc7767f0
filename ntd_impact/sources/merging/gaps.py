"""Which download fills which gap."""

from collections.abc import Sequence

from ntd_impact.messages import USE_DELIVERED, Message
from ntd_impact.model.catalog import DISEASES, MEASURES, PROGRAMMES, WORMS
from ntd_impact.text import listing

_SELECTIONS = {"dalys": "DALYs as Number", "prevalence": "Prevalence as Rate"}


def lacks(measures: Sequence[str]) -> str:
    return "no " + listing((MEASURES[measure] for measure in measures), joiner="or")


def coverage_download(disease: str) -> str:
    return PROGRAMMES[DISEASES[disease].programme].coverage_download


def remedy(disease: str, measures: Sequence[str]) -> str:
    """The downloads that hold a disease's missing measures."""
    downloads = []
    burden = [measure for measure in measures if measure in _SELECTIONS]
    if burden and (cause := DISEASES[disease].cause):
        selections = ", ".join(_SELECTIONS[measure] for measure in burden)
        ages = "ages <5 and 5-14" if disease in WORMS else "all ages"
        downloads.append(f"IHME's GBD Results for {cause.name} ({selections}; {ages})")
    elif burden:
        downloads.append(f"a plain table of its {listing(MEASURES[measure] for measure in burden)}")
    if "coverage" in measures:
        downloads.append(coverage_download(disease))
    said = ", and ".join(downloads)
    if list(measures) == ["prevalence"]:
        return Message(said, "; or ", USE_DELIVERED, ", which needs no prevalence")
    return said
