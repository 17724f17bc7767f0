"""The paper's simulated villages: every infection and recovery drawn, in many villages at once."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ntd_impact.trachoma.ranges import Array
from ntd_impact.trachoma.season import (
    BURN_IN,
    CHILDREN,
    FIRST_INFECTED,
    HORIZON,
    SHARES,
    YEAR,
    Elimination,
    Season,
)

SETS, VILLAGES = 5, 2_000
Counts = NDArray[np.int64]


def _advance(season: Season, infected: Counts, start: float, end: float, rng: np.random.Generator) -> Array:
    """Move `infected` on to `end`, and return when each village became free of infection, or infinity.

    Events are proposed at the year's highest rate and thinned, which handles the changing rate exactly.
    """
    highest, freed = float(season.beta(0)), np.full(len(infected), np.inf)
    villages = np.flatnonzero(infected)
    count, time = infected[villages], np.full(len(villages), float(start))
    while len(villages):
        contacts, recoveries = count * (CHILDREN - count) / CHILDREN, count * season.recovery
        bound = recoveries + highest * contacts
        time += rng.standard_exponential(len(villages)) / bound
        pick, due = rng.random(len(villages)) * bound, time < end
        count += due * np.where(pick < recoveries, -1, pick < recoveries + season.beta(time) * contacts)
        if not (going := due & (count > 0)).all():
            infected[villages] = count
            freed[villages[count == 0]] = time[count == 0]
            villages, count, time = villages[going], count[going], time[going]
    return freed


def elimination_times(season: Season, timing: float, villages: int, rng: np.random.Generator) -> Array:
    """Each village's months from the first treatment: infinity past the horizon, NaN if free before it."""
    infected = np.full(villages, FIRST_INFECTED)
    _advance(season, infected, timing - BURN_IN, timing, rng)
    months = np.where(infected > 0, np.inf, np.nan)
    for month in range(0, HORIZON, YEAR):
        infected = rng.binomial(infected, 1 - season.cured)
        months[(infected == 0) & np.isinf(months)] = month
        months = np.minimum(
            months, _advance(season, infected, timing + month, timing + month + YEAR, rng) - timing
        )
    return months


def _summary(months: Array) -> list[float]:
    counted = months[~np.isnan(months)]
    return (
        [counted.mean(), *np.quantile(counted, SHARES, method="inverted_cdf")]
        if len(counted)
        else [np.inf] * 4
    )


def simulated(
    season: Season, timings: Sequence[float], seed: int, villages: int = VILLAGES
) -> Iterator[Elimination]:
    """For each timing, the average over five sets of villages."""
    for timing, rng in zip(timings, np.random.default_rng(seed).spawn(len(timings)), strict=True):
        sets = elimination_times(season, timing, SETS * villages, rng).reshape(SETS, villages)
        averages = np.mean([_summary(months) for months in sets], axis=0).tolist()
        yield Elimination(*(value if np.isfinite(value) else None for value in averages))
