"""The method that is used when none is asked for and no workbook brings one."""

from dataclasses import replace

from ntd_impact.model.catalog import DISEASES
from ntd_impact.model.scores import lacking
from ntd_impact.model.settings import Settings
from ntd_impact.sources.layouts.publishers import GHE, work_of
from ntd_impact.sources.records import Loaded

DELIVERED = Settings.preset("delivered")
_BECAUSE = "The delivered method is the default here: the published one needs prevalence, and {}."
FROM_GHE = _BECAUSE.format("WHO's Global Health Estimates have none")
NO_PREVALENCE = _BECAUSE.format("the inputs have none")


def with_default(inputs: Loaded) -> Loaded:
    """The inputs with the delivered method's settings, if the published method does not suit them."""
    if _burden_is_ghes(inputs):
        return replace(inputs, settings=DELIVERED, why_delivered=FROM_GHE)
    if _can_score(inputs, DELIVERED) and not _can_score(inputs, Settings()):
        return replace(inputs, settings=DELIVERED, why_delivered=NO_PREVALENCE)
    return inputs


def _burden_is_ghes(inputs: Loaded) -> bool:
    """Also in a year with no DALYs at all, so that what it lacks is told for the method that suits."""
    ghes = {file.name for file in inputs.files if work_of(file.layout) == GHE}
    if not ghes:
        return False
    origins = {found.source.file for found in inputs.given.values() if found.series.measure == "dalys"}
    return not origins or not origins.isdisjoint(ghes)


def _can_score(inputs: Loaded, settings: Settings) -> bool:
    return any(not lacking(disease, inputs, settings) for disease in DISEASES)
