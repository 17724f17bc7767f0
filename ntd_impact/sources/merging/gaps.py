"""Which download fills which gap."""

from collections.abc import Sequence

from ntd_impact.messages import USE_DELIVERED, Message
from ntd_impact.model.catalog import DISEASES, MEASURES, PROGRAMMES, WORMS
from ntd_impact.model.inputs import Inputs
from ntd_impact.sources.layouts.publishers import GHE, work_of
from ntd_impact.sources.records import Loaded
from ntd_impact.text import listing

_DOWNLOAD = "'ntd-impact download'"
_SELECTIONS = {"dalys": "DALYs as Number", "prevalence": "Prevalence as Rate"}


def lacks(measures: Sequence[str]) -> str:
    return "no " + listing((MEASURES[measure] for measure in measures), joiner="or")


def coverage_download(disease: str) -> str:
    return PROGRAMMES[DISEASES[disease].programme].coverage_download


def remedy(disease: str, measures: Sequence[str], inputs: Inputs) -> str:
    """The downloads that hold a disease's missing measures, by the publishers that the inputs use."""
    files = (*inputs.files, *inputs.earlier_files) if isinstance(inputs, Loaded) else ()
    downloads = []
    burden = [measure for measure in measures if measure in _SELECTIONS]
    from_who = burden == ["dalys"] and any(work_of(file.layout) == GHE for file in files)
    if from_who:
        ages = ", at ages 0-4 and 5-14" if disease in WORMS else ""
        downloads.append(f"WHO's Global Health Estimates for {DISEASES[disease].name}{ages}")
    elif burden and (cause := DISEASES[disease].cause):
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
    if not said or any(file.downloaded for file in files):
        return said
    if from_who or not burden:
        return f"{said}, which {_DOWNLOAD} fetches"
    if DISEASES[disease].cause:
        return f"{said}; or, for the delivered method, what {_DOWNLOAD} fetches from WHO"
    return said
