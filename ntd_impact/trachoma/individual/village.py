"""One run on the fast engine: its arrays, sized from checked bounds, and copies of it for other scenarios."""

import copy
from dataclasses import asdict
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import pdtr

from ntd_impact.trachoma.individual import engine
from ntd_impact.trachoma.individual.parameters import (
    MOST_BETA,
    MOST_YEARS,
    OLDEST,
    YEAR,
    Parameters,
    Schedule,
)
from ntd_impact.trachoma.ranges import within

_ROUND = np.dtype([("week", "i8"), ("coverage", "f8"), ("youngest", "i8"), ("oldest", "i8")])
MOST_INFECTIONS = OLDEST + 2  # one at the start, and one in each week of a life
_BUCKET_SLACK = 56  # a bucket must hold more than the population
_NEGLIGIBLE = 1e-12  # the chance of a base duration longer than the table's


class Tables:
    """What depends only on the parameters."""

    def __init__(self, p: Parameters) -> None:
        chances = pdtr(np.arange(1_000), [[p.infection_weeks], [p.disease_weeks]])
        longest_base = int((chances < 1 - _NEGLIGIBLE).sum(axis=1).max())
        self.base_chances = np.ascontiguousarray(chances[:, :longest_base])
        # A duration lies between its base and its least, and must end before the ring comes round again.
        longest = max(longest_base, p.infection_least + 1, p.disease_least + 1, p.latent_weeks)
        self.ring_weeks = 1 << int(longest).bit_length()
        earlier = np.maximum(np.arange(MOST_INFECTIONS + 1) - 1, 0)
        self.load_after = np.rint(engine.FULL_LOAD * np.exp(-p.load_decay * earlier)).astype(np.int32)
        self.decays = np.exp(-np.outer([p.infection_decay, p.disease_decay], earlier))
        values = asdict(p) | {"beta": 0.0}
        self.settings = np.array(
            [tuple(values.values())], [(name, type(value)) for name, value in values.items()]
        )
        within("The population", p.population, 1, np.iinfo(np.uint16).max)  # people are numbered in 16 bits


tables = lru_cache(maxsize=8)(Tables)


@lru_cache(maxsize=1_000)
def _rounds(schedule: Schedule) -> NDArray[Any]:
    return np.array([tuple(round_) for round_ in schedule], _ROUND)


class Village:
    def __init__(self, parameters: Parameters, beta: float, years: int, seeds: NDArray[np.uint64]) -> None:
        """`seeds` is two random numbers: for the stream of events, and for lifetimes."""
        if not (0 <= beta <= MOST_BETA and 0 <= years <= MOST_YEARS):
            within("β", beta, 0, MOST_BETA)
            within("The number of years", years, 0, MOST_YEARS)
        self._tables, self.week = tables(parameters), -parameters.burn_in_years * YEAR
        self._settings = self._tables.settings.copy()
        self._settings["beta"] = beta
        self._state = (
            np.empty(parameters.population, engine.PERSON),
            np.empty(parameters.population, np.uint8),
            seeds.copy(),
        )
        self.surveys = np.zeros((2, years * YEAR + 1), np.float32)  # TF and infection, by week
        engine.populate(*self._state, self.week, self._settings, self._tables.base_chances)

    def copy(self) -> "Village":
        other = copy.copy(self)
        other._state, other.surveys = copy.deepcopy((self._state, self.surveys))
        return other

    def advance(self, end: int, schedule: Schedule) -> None:
        """The result does not depend on the weeks at which a run is stopped and taken up again."""
        if not self.week <= end < self.surveys.shape[1]:
            raise ValueError(f"Week {end} is outside what is left of the run.")
        people, ring_weeks = len(self._state[0]), self._tables.ring_weeks
        scratch = (
            np.empty((3, ring_weeks, people + _BUCKET_SLACK), np.uint16),
            np.zeros((3, ring_weeks), np.uint32),
            np.empty(3 * people + 1, np.uint16),  # a person is listed at most once by each of three events
            *np.zeros((2, 4), np.int64),
            np.zeros(engine.CHILD, np.int64),
            np.full(end - self.week + 1, engine.NOBODY, np.int32),
            np.empty(people, np.int32),
        )
        tables = self._tables.load_after, self._tables.decays
        engine.advance(
            self._state, self.week, end, self._settings, _rounds(schedule), tables, scratch, self.surveys
        )
        self.week = end
