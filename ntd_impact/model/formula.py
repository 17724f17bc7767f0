"""The impact formula, on arrays whose last axis is the countries. Leading axes may hold draws."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ntd_impact.model.catalog import SERIES, WORMS, Series, Term, Treatment
from ntd_impact.model.inputs import Array
from ntd_impact.model.plans import CODE_SHAPE, SHARES, STH_DECIMALS, STH_HIGH, STH_LOW
from ntd_impact.model.settings import Settings

Values = Mapping[Series, Array]


def effect(term: Term, values: Values, settings: Settings) -> Array:
    """Efficacy × coverage: the part of the untreated burden that treatment removes."""
    product = values[term.efficacy] * values[term.coverage]
    return product if settings.max_effect is None else np.minimum(product, settings.max_effect)


def uses_prevalence(disease: str, settings: Settings) -> bool:
    return disease != "trachoma" or settings.trachoma_uses_prevalence


def divisor(disease: str, settings: Settings) -> float:
    return settings.onchocerciasis_divisor if disease == "onchocerciasis" else 1.0


def weighted_burden(term: Term, values: Values, settings: Settings) -> Array:
    """DALYs × prevalence, with the exceptions for trachoma and onchocerciasis."""
    disease, burden = term.dalys.disease, values[term.dalys]
    if uses_prevalence(disease, settings):
        burden = burden * values[term.prevalence]
    return burden if disease != "onchocerciasis" else burden / divisor(disease, settings)


def averted(burden: Array, effect: Array) -> Array:
    """DALYs averted, D·p·eθ / (1 - eθ), from those that remain. NaN where eθ reaches 1."""
    return burden * effect / np.where(effect < 1, 1 - effect, np.nan)


def full_impact(treatment: Treatment, values: Values, settings: Settings) -> Array:
    """A treatment's impact over its age groups, whether or not the plan credits it."""
    first, *others = (
        averted(weighted_burden(term, values, settings), effect(term, values, settings))
        for term in treatment.terms
    )
    return sum(others, first)


def worm_prevalence(values: Values, settings: Settings) -> Array:
    """The prevalence at ages 5-14 that sets the STH level."""
    whipworm, hookworm, roundworm = (values[Series("prevalence", worm, "5to14")] for worm in WORMS)
    if settings.sth_level_from == "any":
        return np.round(1 - (1 - whipworm) * (1 - hookworm) * (1 - roundworm), STH_DECIMALS)
    return np.round((whipworm + hookworm + roundworm) / len(WORMS), STH_DECIMALS)


def endemicity(series: Series, given: Array, values: Values, settings: Settings) -> Array:
    """The flag or STH level as given; where none is, from the DALYs or the worms' prevalence."""
    if not np.isnan(given).any():
        return given
    if series.disease == "sth":
        prevalence = worm_prevalence(values, settings)
        inferred = (prevalence >= STH_LOW).astype(float) + (prevalence >= STH_HIGH)
    else:
        inferred = (values[Series("dalys", series.disease)] > 0).astype(float)
    return np.where(np.isnan(given), inferred, given)


def plan_index(values: Values) -> NDArray[np.intp]:
    """Each country's place in `PLANS`."""
    digits = tuple(values[series].astype(np.intp) for series in SERIES["endemic"][: len(CODE_SHAPE)])
    return np.asarray(np.ravel_multi_index(digits, CODE_SHAPE))


def share(treatment: Treatment, plans: NDArray[np.intp], values: Values, settings: Settings) -> Array:
    table = SHARES[settings.overlapping_regimens]
    return table[treatment][plans] if treatment in table else values[treatment.endemic]


def credited_impact(share: Array, impact: Array) -> Array:
    """0 where the plan gives no credit; NaN only where a credited cell is unscored."""
    return np.where(share > 0, share * impact, 0.0)
