"""A village's seasonal model without noise: the chance of each number of infected children."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import expm
from scipy.special import comb

from ntd_impact.errors import InputError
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

STEPS = 8  # a month. β' is held at its mid-step value, and timings are rounded to a step
_INFECTED = np.arange(CHILDREN + 1)


def _step_matrices(season: Season) -> list[Array]:
    """For each step of the year, the chances of going from one count (column) to another (row)."""
    infections, recoveries = _INFECTED * (CHILDREN - _INFECTED) / CHILDREN, _INFECTED * season.recovery
    spread = np.diag(infections[:-1], -1) - np.diag(infections)
    clear = np.diag(recoveries[1:], 1) - np.diag(recoveries)
    half = [
        expm((beta * spread + clear) / STEPS)
        for beta in season.beta((np.arange(YEAR * STEPS // 2) + 0.5) / STEPS)
    ]
    # Chances too small to matter would otherwise become denormal numbers, which are very slow to multiply.
    half = [np.where(matrix > 1e-30, matrix, 0) for matrix in half]
    return half + half[::-1]


def _treatment(season: Season) -> Array:
    """Each infected child is cured on its own."""
    left, before = _INFECTED[:, None], _INFECTED[None, :]
    return np.asarray(
        comb(before, left) * (1 - season.cured) ** left * season.cured ** np.maximum(before - left, 0)
    )


def _first_reaching(share: float, months: Array, free: Array) -> float | None:
    after = int(np.searchsorted(free, share))
    if after == len(free):
        return None
    return float(np.interp(share, free[max(after - 1, 0) : after + 1], months[max(after - 1, 0) : after + 1]))


def _elimination(steps: Sequence[Array], treatment: Array) -> Elimination:
    """`steps` start at the treatment. State 0 is left out, so that a sum is the share still infected."""
    year, infected_after = np.eye(CHILDREN), [np.ones(CHILDREN)]
    for step in steps:
        year = step[1:, 1:] @ year
        infected_after.append(year.sum(axis=0))
    state = np.linalg.matrix_power(year, BURN_IN // YEAR)[:, FIRST_INFECTED - 1]
    if state.sum() < 1e-6:
        raise InputError("With these rates infection dies out by itself, so there is no time to elimination.")
    states, cycle = [treatment[1:, 1:] @ state / state.sum()], treatment[1:, 1:] @ year
    while len(states) < HORIZON // YEAR:
        states.append(cycle @ states[-1])
    infected = np.array(states) @ np.transpose(infected_after)  # by year, and by step within it
    months = np.add.outer(np.arange(0, HORIZON, YEAR), np.arange(len(steps) + 1) / STEPS)
    mean = None
    if infected[-1, -1] < 0.9:  # otherwise the mean is far past the horizon, and too large to solve for
        # The sum over all the years to come is a geometric series.
        mean = float(
            np.trapezoid(infected_after, dx=1 / STEPS, axis=0)
            @ np.linalg.solve(np.eye(CHILDREN) - cycle, states[0])
        )
    free = np.maximum.accumulate(1 - infected.ravel())
    times = (_first_reaching(share, months.ravel(), free) for share in SHARES)
    return Elimination(mean if mean is not None and mean <= HORIZON else None, *times)


def exact(season: Season, timings: Sequence[float]) -> list[Elimination]:
    """For villages still infected at the first treatment, which falls at each timing in turn."""
    steps, treatment = _step_matrices(season), _treatment(season)
    starts = (round(timing * STEPS) % len(steps) for timing in timings)
    return [_elimination(steps[start:] + steps[:start], treatment) for start in starts]
