"""Checks on treatment coverage."""

from collections.abc import Iterator

import numpy as np

from ntd_impact.messages import Dalys, Message, spaced
from ntd_impact.model.catalog import POPULATION, SERIES, Series, treatments_of
from ntd_impact.model.fallback import fill, zero_is_missing
from ntd_impact.model.inputs import Inputs, Key
from ntd_impact.model.scores import Scores
from ntd_impact.review.checks.flags import FLAGS
from ntd_impact.sources.codes import Code
from ntd_impact.sources.countries import place_name
from ntd_impact.sources.records import Check
from ntd_impact.text import percent


def _at_stake(inputs: Inputs, key: Key, code: Code, fault: str, impact: float) -> Check:
    rests = (
        Message(Dalys(impact), " DALYs averted rest on it.") if impact > 1e-9 else "No impact rests on it."
    )
    return Check.on(key, code, spaced([fault, rests]), inputs.source(*key), impact=impact)


def not_endemic(scores: Scores) -> Iterator[Check]:
    inputs = scores.inputs
    for flag in FLAGS:
        series = Series("coverage", flag.disease)
        for row in np.flatnonzero((inputs.own[series] > 0) & (scores.used[flag] == 0)).tolist():
            iso3, name, _ = inputs.countries[row]
            if scores.settings.regimens == "reported":
                effect, weight = "It is scored all the same.", float(scores.by_country(flag.disease)[row])
            else:
                effect = "It feeds the averages that others borrow."
                weight = _weight_in_averages(scores, series, row)
            fault = f"{name} has {percent(inputs.own[series][row])} {series.label} but is not endemic."
            yield _at_stake(inputs, (iso3, series), Code.COVERAGE_NOT_ENDEMIC, f"{fault} {effect}", weight)


def _weight_in_averages(scores: Scores, series: Series, row: int) -> float:
    """How much the total would move without one country's coverage."""
    own = scores.inputs.own[series].copy()
    own[row] = np.nan
    filled = fill(series, own, scores.inputs.regions, scores.inputs.overrides(series), scores.settings)
    without = scores.by_country_if(series.disease, {**scores.used, series: filled.values}, scores.settings)
    return abs(float(without.sum() - scores.by_country(series.disease).sum()))


def as_used(scores: Scores) -> Iterator[Check]:
    inputs = scores.inputs
    for series in SERIES["coverage"]:
        own, used, impacts = inputs.own[series], scores.used[series], scores.by_country(series.disease)
        credited = sum(scores.shares[treatment] for treatment in treatments_of(series.disease)) > 0
        replaced = (own == 0) & (used > 0) & credited & zero_is_missing(series)
        for row in np.flatnonzero((own > 1) | replaced):
            iso3, name, _ = inputs.countries[row]
            code = Code.ZERO_COVERAGE_REPLACED if replaced[row] else Code.COVERAGE_OVER_100
            fault = (
                f"{name} reports {percent(own[row])} {series.label} and is scored at {percent(used[row])}."
            )
            yield _at_stake(inputs, (iso3, series), code, fault, float(impacts[row]))
        for area, value in inputs.overrides(series).items():
            if value > 1:
                message = f"{area} is given {percent(value)} {series.label}, which is read as 100%."
                yield Check.on((area, series), Code.COVERAGE_OVER_100, message, inputs.source(area, series))


def requiring(scores: Scores) -> Iterator[Check]:
    inputs = scores.inputs
    for (iso3, series), found in inputs.given.items():
        population = inputs.given.get((iso3, POPULATION))
        if series.measure == "requiring" and population and found.value > population.value > 0:
            impact = float(scores.by_country(series.disease)[inputs.position[iso3]])
            fault = (
                f"{place_name(iso3)} has {found.value:,.0f} people requiring treatment for "
                f"{series.subject}, and a population of {population.value:,.0f}."
            )
            yield _at_stake(inputs, found.key, Code.REQUIRING_EXCEEDS_POPULATION, fault, impact)
