"""Coverage and efficacy for countries that report none: the region's mean, else the world's."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ntd_impact.model.catalog import AREAS, GLOBAL, PROGRAMMES, REGIONS, Series
from ntd_impact.model.defaults import DEFAULT_EFFICACY
from ntd_impact.model.inputs import Array
from ntd_impact.model.settings import Settings


class Average(NamedTuple):
    """An area's mean, and what a country there takes when it has no value of its own."""

    members: NDArray[np.intp]  # the countries in the mean
    mean: float | None
    value: float
    basis: str
    area: str  # whose mean, override or default the value is


class Filled(NamedTuple):
    values: Array
    basis: list[str]
    averages: dict[str, Average]


def zero_is_missing(series: Series) -> bool:
    return series.measure == "coverage" and PROGRAMMES[series.disease].zero_is_missing


def fill(
    series: Series, own: Array, regions: NDArray[np.str_], overrides: Mapping[str, float], settings: Settings
) -> Filled:
    own = np.minimum(own, 1)
    reported = ~np.isnan(own)
    usable = own > 0 if zero_is_missing(series) else reported
    averages = _averages(series, own, reported, usable, regions, overrides)
    if series.measure == "coverage" and settings.missing_coverage == "zero":
        return Filled(np.nan_to_num(own), ["country" if has else "default" for has in reported], averages)
    borrowed = [averages[region] for region in regions.tolist()]
    values = np.where(usable, own, [average.value for average in borrowed])
    basis = ["country" if has else average.basis for has, average in zip(usable, borrowed, strict=True)]
    return Filled(values, basis, averages)


def _averages(
    series: Series,
    own: Array,
    reported: NDArray[np.bool_],
    usable: NDArray[np.bool_],
    regions: NDArray[np.str_],
    overrides: Mapping[str, float],
) -> dict[str, Average]:
    # A zero that is treated as missing still counts in its region's mean, though not in the world's.
    members = {region: np.flatnonzero(reported & (regions == region)) for region in REGIONS}
    members[GLOBAL] = np.flatnonzero(usable)
    means = {area: float(own[rows].mean()) if len(rows) else None for area, rows in members.items()}
    offered = {area: min(overrides[area], 1) if area in overrides else means[area] for area in AREAS}

    def resolve(area: str) -> tuple[float, str, str]:
        regional, worldwide = offered[area], offered[GLOBAL]
        if area != GLOBAL and regional is not None and (regional > 0 or not zero_is_missing(series)):
            return regional, "regional", area
        if worldwide is not None:
            return worldwide, "global", GLOBAL
        return DEFAULT_EFFICACY.get(series, {}).get(area, 0.0), "default", area

    return {area: Average(members[area], means[area], *resolve(area)) for area in AREAS}
