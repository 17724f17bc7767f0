"""Checks on treatment coverage."""

from collections.abc import Iterator

import numpy as np

from ntd_impact.messages import Dalys, Message
from ntd_impact.model import formula
from ntd_impact.model.catalog import POPULATION, SERIES, Series, treatments_of
from ntd_impact.model.fallback import fill, zero_is_missing
from ntd_impact.model.scores import Scores
from ntd_impact.review.checks.flags import FLAGS
from ntd_impact.sources.codes import Code
from ntd_impact.sources.countries import place_name
from ntd_impact.sources.records import Check
from ntd_impact.text import percent


def _stake(impact: float) -> str:
    return Message(Dalys(impact), " DALYs averted rest on it.") if impact > 1e-9 else "No impact rests on it."


def not_endemic(scores: Scores) -> Iterator[Check]:
    inputs = scores.inputs
    for flag in FLAGS:
        series = Series("coverage", flag.disease)
        for row in np.flatnonzero((inputs.own[series] > 0) & (scores.used[flag] == 0)):
            country = inputs.countries[row]
            if scores.settings.regimens == "reported":
                effect, weight = "It is scored all the same.", float(scores.by_country(flag.disease)[row])
            else:
                effect = "It feeds the averages that others borrow."
                weight = _weight_in_averages(scores, series, int(row))
            message = Message(
                f"{country.name} has {percent(inputs.own[series][row])} {series.label} but is not endemic. "
                f"{effect} ",
                _stake(weight),
            )
            source = inputs.source(country.iso3, series)
            yield Check(
                "warning",
                Code.COVERAGE_NOT_ENDEMIC,
                message,
                country.iso3,
                flag.disease,
                source,
                weight,
                edit=(country.iso3, series),
            )


def _weight_in_averages(scores: Scores, series: Series, row: int) -> float:
    """How much the total would move without one country's coverage."""
    own = scores.inputs.own[series].copy()
    own[row] = np.nan
    filled = fill(series, own, scores.inputs.regions, scores.inputs.overrides(series), scores.settings)
    values = {**scores.used, series: filled.values}
    impact = [
        formula.credited_impact(scores.shares[t], formula.full_impact(t, values, scores.settings))
        for t in treatments_of(series.disease)
    ]
    return abs(float(np.nansum(impact) - scores.by_country(series.disease).sum()))


def as_used(scores: Scores) -> Iterator[Check]:
    inputs = scores.inputs
    for series in SERIES["coverage"]:
        own, used, impacts = inputs.own[series], scores.used[series], scores.by_country(series.disease)
        credited = sum(scores.shares[treatment] for treatment in treatments_of(series.disease)) > 0
        replaced = (own == 0) & (used > 0) & credited & zero_is_missing(series)
        for row in np.flatnonzero((own > 1) | replaced):
            country, impact = inputs.countries[row], float(impacts[row])
            code = Code.ZERO_COVERAGE_REPLACED if replaced[row] else Code.COVERAGE_OVER_100
            message = Message(
                f"{country.name} reports {percent(own[row])} {series.label} and is scored at "
                f"{percent(used[row])}. ",
                _stake(impact),
            )
            source = inputs.source(country.iso3, series)
            yield Check(
                "warning",
                code,
                message,
                country.iso3,
                series.disease,
                source,
                impact,
                edit=(country.iso3, series),
            )
        for area, value in inputs.overrides(series).items():
            if value > 1:
                message = Message(f"{area} is given {percent(value)} {series.label}, which is read as 100%.")
                yield Check(
                    "warning",
                    Code.COVERAGE_OVER_100,
                    message,
                    "",
                    series.disease,
                    inputs.source(area, series),
                    edit=(area, series),
                )


def requiring(scores: Scores) -> Iterator[Check]:
    inputs = scores.inputs
    for (iso3, series), found in inputs.given.items():
        population = inputs.given.get((iso3, POPULATION))
        if series.measure == "requiring" and population and found.value > population.value > 0:
            impact = float(scores.by_country(series.disease)[inputs.position[iso3]])
            message = Message(
                f"{place_name(iso3)} has {found.value:,.0f} people requiring treatment for "
                f"{series.subject}, and a population of {population.value:,.0f}. ",
                _stake(impact),
            )
            code = Code.REQUIRING_EXCEEDS_POPULATION
            yield Check(
                "warning", code, message, iso3, series.disease, found.source, impact, edit=(iso3, series)
            )
