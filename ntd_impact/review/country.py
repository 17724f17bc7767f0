"""What is on record of one country's treatment."""

from typing import NamedTuple

import numpy as np

from ntd_impact.model.catalog import DISEASES, SERIES, Series, mix_of
from ntd_impact.model.scores import Scores
from ntd_impact.model.source import Source
from ntd_impact.review import delivery


class Programme(NamedTuple):
    """What is on record of one disease and age group's treatment."""

    coverage: Series
    reported: float | None
    source: Source
    borrowed: float | None  # the average that it is scored with instead
    drugs: str  # "" where none is reported
    treatments: float


def programmes(scores: Scores, row: int) -> list[Programme]:
    """Those for which it reports a coverage, or is credited."""
    found = (_programme(scores, row, coverage) for coverage in SERIES["coverage"])
    credited = {DISEASES[t.disease].programme for t in scores.treatments if scores.shares[t][row]}
    return [one for one in found if one.reported or one.coverage.disease in credited]


def _programme(scores: Scores, row: int, coverage: Series) -> Programme:
    inputs, iso3 = scores.inputs, scores.inputs.countries[row].iso3
    own, used = float(inputs.own[coverage][row]), float(scores.used[coverage][row])
    mix = mix_of(coverage)
    if mix is None:
        drugs = DISEASES[coverage.disease].regimens[0] if own > 0 else ""
    else:
        drugs = delivery.in_words(scores, row, mix) if inputs.has_mix[mix][row] else ""
    counts = [inputs.given.get((iso3, series)) for series in (mix.series("treatments") if mix else ())]
    return Programme(
        coverage,
        None if np.isnan(own) else own,
        inputs.source(iso3, coverage),
        used if used and scores.basis(row, coverage) != "country" else None,
        drugs,
        sum(found.value for found in counts if found and not found.source.carried_from),
    )
