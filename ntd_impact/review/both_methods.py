"""The published and the delivered score side by side, and the settings between them."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from ntd_impact.model.catalog import UNWEIGHTED
from ntd_impact.model.scores import Scores, compute
from ntd_impact.model.settings import PRESETS, changed, under
from ntd_impact.review.shapley import Blend, Change, blends, shapley

STEPS: Mapping[str, object] = PRESETS["delivered"]


def leaves_only_unweighted(other: Scores, scores: Scores) -> bool:
    """Trachoma's published score needs no prevalence. Alone beside `scores`, it would pass for a total."""
    left = other.by_disease.keys()
    return bool(left) and left <= set(UNWEIGHTED) and len(scores.by_disease) > len(left)


class BothMethods:
    """Settings on which neither method has a view, such as `credit`, stay as they are in `scores`."""

    def __init__(self, scores: Scores) -> None:
        self.published, self.delivered = (
            compute(scores.inputs, under(method, scores.settings)) for method in ("published", "delivered")
        )

    @property
    def companies(self) -> list[str]:
        return list(self.delivered.by_company | self.published.by_company)

    @property
    def only_delivered(self) -> list[str]:
        """The diseases that lack the prevalence which the published method needs."""
        return [disease for disease in self.delivered.by_disease if disease in self.published.left_out]

    @cached_property
    def _blended(self) -> dict[Blend, Scores]:
        found = {}
        for blend in blends(len(STEPS)):
            taken = {name: STEPS[name] for name, side in zip(STEPS, blend, strict=True) if side}
            found[blend] = compute(self.published.inputs, changed(self.published.settings, taken))
        return found

    def change(self, company: str | None = None) -> Change:
        """A company's, or the total's. An unscored cell or a disease that is left out counts as 0."""
        totals = {blend: np.array(_total(scores, company)) for blend, scores in self._blended.items()}
        parts = dict(zip(STEPS, map(float, shapley(totals)), strict=True))
        return Change(_total(self.published, company), _total(self.delivered, company), parts)


def _total(scores: Scores, company: str | None) -> float:
    return scores.total if company is None else scores.by_company.get(company, 0.0)
