"""People who require treatment, and those reached, by country. Each function is for one coverage's series.

Age groups may be added, but never programmes: one tablet can serve two.
"""

from collections.abc import Mapping

import numpy as np

from ntd_impact.model.catalog import DISEASES, Series, drugs_of, mix_of
from ntd_impact.model.inputs import Array
from ntd_impact.model.scores import Scores


def requiring(scores: Scores, coverage: Series) -> Array:
    return scores.used[coverage.requiring]


def reached(scores: Scores, coverage: Series) -> Array:
    """A country's own coverage, up to 100%, × requiring. A borrowed coverage reaches nobody."""
    own: Array = np.nan_to_num(np.minimum(scores.inputs.own[coverage], 1))
    return own * requiring(scores, coverage)


def in_need(scores: Scores, coverage: Series) -> Array:
    return requiring(scores, coverage) - reached(scores, coverage)


def unreported(scores: Scores, coverage: Series) -> Array:
    """The people who require treatment where the country has no coverage of its own."""
    return np.where(np.isnan(scores.inputs.own[coverage]), requiring(scores, coverage), 0.0)


def with_drugs(scores: Scores, coverage: Series, drugs: Mapping[str, float]) -> Array:
    """The share of the treatments that have one of these drugs, times the share that is held of it."""

    def held(regimen: str) -> float:
        return max(drugs.get(drug, 0.0) for drug in drugs_of(regimen))

    if mix := mix_of(coverage):
        return np.asarray(np.sum([scores.used[s] * held(s.regimen) for s in mix.series()], axis=0))
    return np.full(len(scores.plans), held(DISEASES[coverage.disease].regimens[0]))
