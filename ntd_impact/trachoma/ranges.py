"""Refusing a value that a model cannot take."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ntd_impact.errors import InputError

Array = NDArray[np.float64]
THRESHOLD = 0.05  # WHO's prevalence for elimination as a public health problem


def within(
    name: str, value: ArrayLike, lowest: float = 0, highest: float = math.inf, above: bool = False
) -> Array:
    """The value as an array, if all of it is in range. With `above`, `lowest` itself is not."""
    values = np.asarray(value, dtype=float)
    wrong = ~(np.isfinite(values) & (values > lowest if above else values >= lowest) & (values <= highest))
    if wrong.any():
        upper = f" and at most {highest:,.10g}" if math.isfinite(highest) else ""
        lower = f"above {lowest:g}" if above else f"at least {lowest:g}"
        raise InputError(f"{name} cannot be {values[wrong].flat[0]:.10g}. It must be {lower}{upper}.")
    return values
