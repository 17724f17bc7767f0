"""A change, split among the factors that caused it."""

from collections.abc import Iterator, Mapping
from itertools import product
from math import factorial
from typing import NamedTuple

import numpy as np

from ntd_impact.model.inputs import Array

Blend = tuple[int, ...]  # for each factor, 0 if it is taken from the old side and 1 if from the new


class Change(NamedTuple):
    old: float
    new: float
    parts: Mapping[str, float]  # by factor; they add up to new - old
    reports: float = 0.0  # of coverage's part, that of moves between a reported figure and none

    @property
    def difference(self) -> float:
        return self.new - self.old

    @property
    def visible(self) -> bool:
        """Whether it shows in two decimals."""
        return abs(self.difference) >= 0.005

    @property
    def causes(self) -> dict[str, float]:
        """The parts as a reader is told them, with `reports` taken out of coverage."""
        return {**self.parts, "coverage": self.parts["coverage"] - self.reports, "reports": self.reports}

    @property
    def main_cause(self) -> str:
        """Of those that push the way that it went."""
        causes = self.causes
        return max(causes, key=lambda cause: causes[cause] * self.difference)


def blends(factors: int) -> list[Blend]:
    """The first is all old, and the last all new."""
    return list(product((0, 1), repeat=factors))


def shapley(outcomes: Mapping[Blend, Array]) -> list[Array]:
    """Each factor's effect, averaged over every order in which the factors could change."""
    factors = len(next(iter(outcomes)))
    return [np.sum(list(_steps(outcomes, place)), axis=0) for place in range(factors)]


def _steps(outcomes: Mapping[Blend, Array], place: int) -> Iterator[Array]:
    for blend, before in outcomes.items():
        if not blend[place]:
            after = outcomes[(*blend[:place], 1, *blend[place + 1 :])]
            changed, waiting = sum(blend), len(blend) - 1 - sum(blend)
            yield (after - before) * (factorial(changed) * factorial(waiting) / factorial(len(blend)))
