"""The impact formula, on arrays whose last axis is the countries. Leading axes may hold draws.

    I = D × eθ / (1 − eθ) × p

I is the DALYs averted in a year, D the DALYs that remain, e the efficacy, θ the coverage and p the
prevalence; the last three are proportions. Source: Global Health Impact project, "NTD Calculation
Spreadsheet Documentation". The rules that it leaves out follow the project's sheets. The mix of regimens and
the other settings are ours: see docs/method.md.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ntd_impact.model.catalog import (
    DISEASES,
    IN_ALGORITHM,
    PROGRAMMES,
    TERMS,
    UNWEIGHTED,
    WORMS,
    Series,
    Term,
    Treatment,
)
from ntd_impact.model.credit import SHARE_TOLERANCE
from ntd_impact.model.inputs import Array
from ntd_impact.model.plans import CODE_SHAPE, SHARES, STH_DECIMALS, STH_HIGH, STH_LOW
from ntd_impact.model.settings import Settings

Values = Mapping[Series, Array]


def mix_share(term: Term, values: Values) -> Array:
    """m: the regimen's share of the treatments reported. A disease's only regimen has them all."""
    if not term.shares:
        return np.ones_like(values[term.coverage])
    first, *others = (values[series] for series in term.shares)
    return sum(others, first)


def is_mixed(term: Term, settings: Settings) -> bool:
    return settings.regimens == "reported" and bool(term.shares)


def efficacy(term: Term, values: Values, settings: Settings) -> Array:
    """e: the regimen's own, or for the regimens reported, that of their mix, Σ m·e."""
    if not is_mixed(term, settings):
        return values[term.efficacy]
    first, *others = (mix_share(other, values) * values[other.efficacy] for other in term.mixed_with)
    mixed = sum(others, first)
    # Shares that add up to 1 but for their last digit must not turn an unscored cell into a vast one.
    return np.where(mixed > 1 - SHARE_TOLERANCE, 1.0, mixed)


def part(term: Term, values: Values, settings: Settings) -> Array:
    """The regimen's part of its mix's cures, m·e / Σ m·e. It is 0 where the mix cures nobody."""
    if not is_mixed(term, settings):
        return np.ones(())
    whole = efficacy(term, values, settings)
    return mix_share(term, values) * values[term.efficacy] / np.where(whole > 0, whole, 1)


def effect(term: Term, values: Values, settings: Settings) -> Array:
    """Efficacy × coverage: the part of the untreated burden that treatment removes."""
    product = efficacy(term, values, settings) * values[term.coverage]
    return product if settings.max_effect is None else np.minimum(product, settings.max_effect)


def uses_prevalence(disease: str, settings: Settings) -> bool:
    return settings.weight_by_prevalence and not is_apart(disease, settings)


def is_apart(disease: str, settings: Settings) -> bool:
    """Whether the other diseases are weighted by prevalence, and this one is not."""
    return disease in UNWEIGHTED and settings.weight_by_prevalence and not settings.trachoma_uses_prevalence


def divisor(disease: str, settings: Settings) -> float:
    setting = DISEASES[disease].divisor
    return float(getattr(settings, setting)) if setting else 1.0


def case_dalys(disease: str, settings: Settings) -> float | None:
    setting = DISEASES[disease].case_dalys
    return float(getattr(settings, setting)) if setting else None


def reach(term: Term, values: Values, settings: Settings) -> Array:
    """The DALYs if everyone who requires treatment were a case. It is infinite where there is no limit."""
    if (one_case := case_dalys(term.dalys.disease, settings)) is None:
        return np.array(np.inf)
    requiring = values[term.coverage.requiring]
    return np.where(requiring > 0, requiring * one_case, np.inf)


def is_limited(disease: str, settings: Settings) -> bool:
    return settings.limit_by_treated and bool(DISEASES[disease].case_dalys)


def burden_within_reach(term: Term, values: Values, settings: Settings) -> Array:
    """D, or under the limit min(D, requiring × DALYs of one case): one treatment cures at most one case."""
    if not is_limited(term.dalys.disease, settings):
        return values[term.dalys]
    return np.minimum(values[term.dalys], reach(term, values, settings))


def weighted_burden(term: Term, values: Values, settings: Settings) -> Array:
    """The DALYs within reach, times prevalence and over the disease's divisor where the settings say so."""
    disease, burden = term.dalys.disease, burden_within_reach(term, values, settings)
    if uses_prevalence(disease, settings):
        burden = burden * values[term.prevalence]
    return burden / divisor(disease, settings) if DISEASES[disease].divisor else burden


def untreated(burden: Array, effect: Array, settings: Settings) -> Array:
    """The burden without treatment: D itself, or D / (1 - eθ), which is NaN where eθ reaches 1."""
    if settings.untreated_burden == "remaining":
        return burden
    return burden / np.where(effect < 1, 1 - effect, np.nan)


def averted(term: Term, values: Values, settings: Settings) -> Array:
    """DALYs averted by a regimen in one age group: the burden without treatment × eθ × the regimen's part."""
    burden, removed = weighted_burden(term, values, settings), effect(term, values, settings)
    # Multiplying by eθ first keeps the published scores the same to their last digit.
    return untreated(burden * removed, removed, settings) * part(term, values, settings)


def full_impact(treatment: Treatment, values: Values, settings: Settings) -> Array:
    """A treatment's impact over its age groups, whether or not it is credited."""
    first, *others = (averted(term, values, settings) for term in treatment.terms)
    return sum(others, first)


def inputs_of(disease: str) -> list[Series]:
    """Every series that the impact of a disease's treatments can rest on."""
    terms = [term for term in TERMS if term.dalys.disease == disease]
    limiting = [term.coverage.requiring for term in terms if DISEASES[disease].case_dalys]
    return list(dict.fromkeys([*(series for term in terms for series in (*term, *term.shares)), *limiting]))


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
    if not PROGRAMMES[series.disease].flagged:
        prevalence = worm_prevalence(values, settings)
        inferred = (prevalence >= STH_LOW).astype(float) + (prevalence >= STH_HIGH)
    else:
        inferred = (values[Series("dalys", series.disease)] > 0).astype(float)
    return np.where(np.isnan(given), inferred, given)


def plan_index(values: Values) -> NDArray[np.intp]:
    """Each country's place in `PLANS`."""
    digits = tuple(values[Series("endemic", programme)].astype(np.intp) for programme in IN_ALGORITHM)
    return np.asarray(np.ravel_multi_index(digits, CODE_SHAPE))


def counts(treatment: Treatment, values: Values) -> Array:
    """For the regimens reported: 1 where a country is flagged, or has a coverage of its own above 0."""
    return ((values[treatment.endemic] > 0) | (values[treatment.treating] > 0)).astype(float)


def share(treatment: Treatment, plans: NDArray[np.intp], values: Values, settings: Settings) -> Array:
    """How much of an impact is credited: as WHO's algorithm says, or all where the regimen was given."""
    if settings.regimens == "reported":
        given = sum(mix_share(term, values) for term in treatment.terms)
        return counts(treatment, values) * np.greater(given, 0)
    if not treatment.planned:
        return np.zeros(plans.shape)
    if not treatment.in_algorithm:
        return values[treatment.endemic]
    return SHARES[settings.overlapping_regimens][treatment][plans]


def credited_impact(share: Array, impact: Array) -> Array:
    """0 where the plan gives no credit; NaN only where a credited cell is unscored."""
    return np.where(share > 0, share * impact, 0.0)


def impact(treatment: Treatment, share: Array, values: Values, settings: Settings) -> Array:
    return credited_impact(share, full_impact(treatment, values, settings))
