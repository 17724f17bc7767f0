"""The further DALYs that would be averted if coverage rose to the target."""

import numpy as np

from ntd_impact.model import formula
from ntd_impact.model.catalog import Treatment
from ntd_impact.model.inputs import Array
from ntd_impact.model.scores import Scores


def headroom(scores: Scores, treatment: Treatment) -> Array:
    """By country: the burden without treatment, D / (1 - eθ), times the rise in eθ.

    Putting the target into the impact formula would hold D fixed, though better coverage lowers it, and so
    overstate the gain. An unscored cell has no known burden without treatment, and gives 0.
    """
    used, settings = scores.used, scores.settings
    gain = np.zeros(len(scores.plans))
    for term in treatment.terms:
        raised = {**used, term.coverage: np.maximum(used[term.coverage], settings.coverage_target)}
        burden, effect = formula.weighted_burden(term, used, settings), formula.effect(term, used, settings)
        untreated = burden + formula.averted(burden, effect)
        gain += untreated * (formula.effect(term, raised, settings) - effect)
    return np.nan_to_num(formula.credited_impact(scores.shares[treatment], gain))
