"""What many runs come to. The paper does not define its summaries: ours were inferred by matching."""

from typing import NamedTuple

import numpy as np

from ntd_impact.trachoma.individual.experiment import Surveys
from ntd_impact.trachoma.individual.parameters import YEAR, Schedule
from ntd_impact.trachoma.ranges import THRESHOLD, Array

CENTILES = (0.5, 0.025, 0.975)


class Spread(NamedTuple):
    """A median, and the 2.5th and 97.5th centiles. None: not reached."""

    median: float | None
    lower: float | None
    upper: float | None


class Summary(NamedTuple):
    mean_years: float | None  # when the curve of mean TF first falls below 5%
    curve_years: Spread  # the same for the curves of its median and centiles
    run_years: Spread  # of the times at which single runs first do
    percent_below: float  # at the week of reading
    mean_tf: float  # in percent, as is the rest
    tf: Spread


def first_below(tf: Surveys | Array) -> Array:
    """The first week below 5% along the last axis, or infinity."""
    below = tf < THRESHOLD
    return np.where(below.any(axis=-1), below.argmax(axis=-1), np.inf)


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def spread(values: Array) -> Spread:
    return Spread(*map(_finite, np.quantile(values, CENTILES, method="inverted_cdf")))


def curves(tf: Surveys) -> Array:
    """The median and the two centiles across runs, by week."""
    return np.asarray(np.quantile(np.ascontiguousarray(tf.T), CENTILES, axis=1))


def summarise(tf: Surveys, centiles: Array, week: int, since: int = 0) -> Summary:
    """`tf` is by run and week, and `centiles` are its `curves`. A dip before week `since` is ignored."""
    then = tf[:, week]

    def years(values: Surveys | Array) -> Array:
        return (since + first_below(values[..., since:])) / YEAR

    return Summary(
        _finite(float(years(tf.mean(axis=0, dtype=float)))),
        Spread(*map(_finite, years(centiles))),
        spread(years(tf)),
        100 * float(np.mean(then < THRESHOLD)),
        100 * float(then.mean(dtype=float)),
        Spread(*(100 * np.quantile(then.astype(float), CENTILES)).tolist()),
    )


def rounds_before(weeks: Array, schedule: Schedule, start: int) -> Array:
    """How many rounds fall from `start` until each of these weeks. Infinity stays so."""
    given = np.searchsorted([round_.week for round_ in schedule if round_.week >= start], weeks)
    return np.where(np.isfinite(weeks), given, np.inf)
