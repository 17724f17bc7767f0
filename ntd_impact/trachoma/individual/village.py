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
    PAPER_CONDITIONS,
    YEAR,
    Conditions,
    Parameters,
    Schedule,
)
from ntd_impact.trachoma.ranges import within

_ROUND = np.dtype([("week", "i8"), ("coverage", "f8"), ("youngest", "i8"), ("oldest", "i8")])
MOST_INFECTIONS = OLDEST + 2  # one at the start, and one in each week of a life
_HIT_CHANCES = pdtr(np.arange(96), np.arange(41)[:, None])  # cumulative, by the mean number of hits
_NEGLIGIBLE = 1e-12  # the chance of a draw beyond that table, or the table of base durations


def _durations(p: Parameters, earlier: NDArray[Any], longest_base: int) -> NDArray[np.uint16]:
    """In weeks, by a person's infections, then the infection or disease timer, then the base."""
    least = np.array([[p.infection_least], [p.disease_least]])
    decay = np.exp(-np.outer(earlier, [p.infection_decay, p.disease_decay]))[..., None]
    weeks = np.rint((np.arange(longest_base + 1) - least) * decay + least)
    return np.array(np.maximum(weeks, 1), np.uint16)


class Tables:
    """What depends only on the parameters."""

    def __init__(self, p: Parameters) -> None:
        within("The population", p.population, 1, 2**16 - engine.WEEKS)  # links are numbered in 16 bits
        links = np.arange(engine.WEEKS + p.population, dtype=np.uint16)
        self.empty_calendars = np.tile(links, (len(engine.TIMERS), 2, 1))
        chances = pdtr(np.arange(1_000), [[p.infection_weeks], [p.disease_weeks]])
        longest_base = int((chances < 1 - _NEGLIGIBLE).sum(axis=1).max())
        self.base_chances = np.ascontiguousarray(chances[:, :longest_base])
        earlier = np.maximum(np.arange(MOST_INFECTIONS + 1) - 1, 0)
        self.load_after = np.rint(engine.FULL_LOAD * np.exp(-p.load_decay * earlier)).astype(np.int32)
        self.durations = _durations(p, earlier, longest_base)
        mean_load = np.arange(engine.LOAD_STEPS + 2) / engine.LOAD_STEPS
        self.infectivity = mean_load + p.nonlinear_weight * mean_load**p.nonlinear_power
        values = asdict(p) | {"beta": 0.0, "decline": 0.0}
        self.settings = np.array(
            [tuple(values.values())], [(name, type(value)) for name, value in values.items()]
        )


tables = lru_cache(maxsize=8)(Tables)


@lru_cache(maxsize=1_000)
def _rounds(schedule: Schedule) -> NDArray[Any]:
    return np.array([tuple(round_) for round_ in schedule], _ROUND)


def _reached(schedule: Schedule, conditions: Conditions) -> NDArray[Any]:
    if conditions.reach == 1:
        return _rounds(schedule)
    rounds = _rounds(schedule).copy()
    coverage = rounds["coverage"][: np.searchsorted(rounds["week"], conditions.as_stated_from)]
    np.minimum(coverage * conditions.reach, 1, out=coverage)
    return rounds


class Village:
    def __init__(
        self,
        parameters: Parameters,
        beta: float,
        years: int,
        seeds: NDArray[np.uint64],
        conditions: Conditions = PAPER_CONDITIONS,
    ) -> None:
        """`seeds` is two random numbers: for the stream of events, and for lifetimes."""
        if not (0 <= beta <= MOST_BETA and 0 <= years <= MOST_YEARS):
            within("β", beta, 0, MOST_BETA)
            within("The number of years", years, 0, MOST_YEARS)
        self._tables, self.week = tables(parameters), -parameters.burn_in_years * YEAR
        self._settings = self._tables.settings.copy()
        self._settings["beta"], self._settings["decline"] = beta, conditions.decline
        self._conditions = conditions
        self._state = (
            np.zeros(parameters.population, engine.PERSON),
            np.empty(parameters.population, np.uint8),
            self._tables.empty_calendars.copy(),
            *np.zeros((2, 4), np.int64),  # the load and the heads in each age group
            seeds.copy(),
        )
        self.surveys = np.zeros((2, years * YEAR + 1), np.float32)  # TF and infection, by week
        engine.populate(self._state, self.week, self._settings, self._tables.base_chances)

    def copy(self) -> "Village":
        other = copy.copy(self)
        other._state, other.surveys = copy.deepcopy((self._state, self.surveys))
        return other

    def advance(self, end: int, schedule: Schedule) -> None:
        """The result does not depend on the weeks at which a run is stopped and taken up again."""
        if not self.week <= end < self.surveys.shape[1]:
            raise ValueError(f"Week {end} is outside what is left of the run.")
        scratch = (
            np.empty(4 * len(self._state[0]) + 1, np.uint16),  # four events a week may each list everyone
            np.zeros(engine.CHILD, np.int64),
        )
        tables = self._tables.load_after, self._tables.durations, self._tables.infectivity, _HIT_CHANCES
        rounds = _reached(schedule, self._conditions)
        engine.advance(self._state, self.week, end, self._settings, rounds, tables, scratch, self.surveys)
        self.week = end
