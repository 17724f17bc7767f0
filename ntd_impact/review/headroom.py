"""The further DALYs that would be averted if coverage rose to the target."""

import numpy as np

from ntd_impact.model import formula, people
from ntd_impact.model.catalog import Treatment
from ntd_impact.model.inputs import Array
from ntd_impact.model.scores import Scores
from ntd_impact.model.settings import target_for


def headroom(scores: Scores, treatment: Treatment, only_unreported: bool = False) -> Array:
    """By country: the burden without treatment times the rise in eθ, with the mix as it is.

    Putting the target into the impact formula would hold D fixed, though better coverage lowers it, and so
    overstate the gain. An unscored cell has no known burden without treatment, and gives 0.
    """
    used, settings = scores.used, scores.settings
    gain = np.zeros(len(scores.plans))
    for term in treatment.terms:
        target = target_for(term.coverage.disease, settings)
        raised = {**used, term.coverage: np.maximum(used[term.coverage], target)}
        burden, effect = formula.weighted_burden(term, used, settings), formula.effect(term, used, settings)
        rise = formula.effect(term, raised, settings) - effect
        if only_unreported:
            rise = rise * (people.unreported(scores, term.coverage) > 0)
        gain += formula.untreated(burden, effect, settings) * rise * formula.part(term, used, settings)
    return np.nan_to_num(formula.credited_impact(scores.shares[treatment], gain))
