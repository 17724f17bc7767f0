"""A chart of stacked columns, a year to each, laid out in percent so that it fits any width."""

import math
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

from ntd_impact.review.trend import Yearly

# Okabe and Ito's palette, in an order that keeps neighbours apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#555555")
_MOST_LINES, _MOST_LABELS = 5, 6


class Layer(NamedTuple):
    name: str
    colour: str
    values: list[float]


class Columns(NamedTuple):
    layers: list[Layer]
    top: float
    lines: dict[str, float]  # the axis: each label, and its height in percent
    label_every: int  # years

    @property
    def totals(self) -> list[float]:
        return [sum(values) for values in zip(*(layer.values for layer in self.layers), strict=True)]


def colour(place: int) -> str:
    return COLOURS[place % len(COLOURS)]


def columns(yearly: Yearly, names: Iterable[str], cumulative: bool = False) -> Columns:
    layers = [
        Layer(name, colour(place), list(accumulate(values)) if cumulative else values)
        for place, (name, values) in enumerate(zip(names, yearly.values(), strict=True))
    ]
    return stacked(layers)


def stacked(layers: list[Layer]) -> Columns:
    totals = Columns(layers, 0, {}, 0).totals
    step = _round_step(max(totals) or 1)
    steps = math.ceil((max(totals) or 1) / step)
    lines = {_short(step * number): 100 * number / steps for number in range(steps + 1)}
    return Columns(layers, step * steps, lines, math.ceil(len(totals) / _MOST_LABELS))


def _round_step(highest: float) -> float:
    power = 10.0 ** math.floor(math.log10(highest / _MOST_LINES))
    return next(power * times for times in (1, 2, 2.5, 5, 10, 20) if power * times * _MOST_LINES >= highest)


def _short(value: float) -> str:
    return f"{value / 1e6:g} million" if value >= 1e6 else f"{value:,g}"
