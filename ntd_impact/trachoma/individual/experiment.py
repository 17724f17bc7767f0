"""Many runs of some scenarios. A run is decided by the seed and its number, wherever it is computed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ntd_impact.trachoma.individual.parameters import (
    MOST_BETA,
    MOST_YEARS,
    PAPER_CONDITIONS,
    YEAR,
    Conditions,
    Parameters,
    Schedule,
    require_schedule,
)
from ntd_impact.trachoma.individual.village import Village
from ntd_impact.trachoma.ranges import within

TF, INFECTION = 0, 1
Surveys = NDArray[np.float32]


class Keep(NamedTuple):
    """A run is kept only if TF in this week of the first scenario is from `lowest` to `highest`."""

    week: int
    lowest: float
    highest: float


class Runs(NamedTuple):
    numbers: NDArray[np.intp]
    betas: NDArray[np.float64]
    surveys: Surveys  # by run, scenario, TF or infection, and survey


@dataclass(frozen=True)
class Experiment:
    scenarios: Mapping[str, Schedule]
    betas: tuple[float, float]  # each run draws β uniformly between them
    years: int
    seed: int = 0
    parameters: Parameters = field(default_factory=Parameters)
    keep: tuple[Keep, ...] = ()
    every: int = 1  # weeks between the surveys that are returned
    # Each run's `Conditions`. It draws the first two as it does β.
    reaches: tuple[float, float] = (1.0, 1.0)
    declines: tuple[float, float] = (0.0, 0.0)
    as_stated_from: int = PAPER_CONDITIONS.as_stated_from

    def __post_init__(self) -> None:
        within("β", self.betas, 0, MOST_BETA)
        within("The decline of transmission", self.declines)
        within("The number of years", self.years, 1, MOST_YEARS)
        for name, schedule in self.scenarios.items():
            require_schedule(name, schedule, self.years)

    @cached_property
    def _partings(self) -> list[tuple[int, int]]:
        """For each later scenario: the earlier one that it follows longest, and the week they part."""
        schedules = list(self.scenarios.values())
        return [
            max(
                (
                    (other, _first_difference(schedules[other], schedule, self.years))
                    for other in range(place)
                ),
                key=lambda found: found[1],
            )
            for place, schedule in enumerate(schedules)
            if place
        ]

    def _one(self, number: int) -> tuple[float, list[Surveys]] | None:
        seeds = np.random.SeedSequence([self.seed, number]).generate_state(10).view(np.uint64)
        beta = _between(self.betas, seeds[2])
        reach, decline = _between(self.reaches, seeds[3]), _between(self.declines, seeds[4])
        conditions = Conditions(reach, decline, self.as_stated_from)
        villages, surveys = {0: Village(self.parameters, beta, self.years, seeds[:2], conditions)}, []
        for place, schedule in enumerate(self.scenarios.values()):
            village, keep = villages.pop(place), () if place else self.keep
            branches = [
                (week, child)
                for child, (parent, week) in enumerate(self._partings, start=1)
                if parent == place
            ]
            for week in sorted(
                {self.years * YEAR, *(week for week, _ in branches), *(rule.week for rule in keep)}
            ):
                village.advance(week, schedule)
                if any(
                    rule.week == week and not rule.lowest <= village.surveys[TF, week] <= rule.highest
                    for rule in keep
                ):
                    return None
                villages |= {child: village.copy() for parting, child in branches if parting == week}
            surveys.append(village.surveys[:, :: self.every])
        return beta, surveys

    def run(self, numbers: Sequence[int]) -> Runs:
        """Those of the runs that are kept."""
        kept = {number: found for number in numbers if (found := self._one(number))}
        surveys = np.array([found[1] for found in kept.values()], np.float32)
        betas = np.array([found[0] for found in kept.values()])
        return Runs(np.array(list(kept), np.intp), betas, surveys.reshape(len(kept), *self.shape))

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.scenarios), 2, self.years * YEAR // self.every + 1


def _between(ends: tuple[float, float], bits: np.uint64) -> float:
    return ends[0] + (ends[1] - ends[0]) * int(bits) / 2**64


def _first_difference(first: Schedule, second: Schedule, years: int) -> int:
    return min((round_.week for round_ in set(first) ^ set(second)), default=years * YEAR)
