"""Checks on what is flagged as endemic."""

from collections.abc import Iterator

import numpy as np

from ntd_impact.messages import Dalys, Message
from ntd_impact.model.catalog import PROGRAMMES, SERIES, Series, disease_name
from ntd_impact.model.inputs import Array
from ntd_impact.model.scores import Scores
from ntd_impact.review.checks.burden import REAL_BURDEN
from ntd_impact.sources.codes import Code
from ntd_impact.sources.records import Check

FLAGS = [series for series in SERIES["endemic"] if PROGRAMMES[series.disease].flagged]


def _flag_weights(scores: Scores, flag: Series) -> Array:
    """How much each country's total would move if its flag were the other way."""
    flipped = scores.with_values({flag: 1 - scores.used[flag]})
    return np.abs(flipped.by_country() - scores.by_country())


def _fault(given: float, burden: float, disease: str) -> tuple[Code, str] | None:
    name = disease_name(disease)
    if given == 1 and burden == 0:
        return Code.ENDEMIC_WITHOUT_BURDEN, f"is flagged for {name} but has no DALYs from it"
    if given == 0 and burden >= REAL_BURDEN:
        return Code.BURDEN_NOT_ENDEMIC, Message(
            "has ", Dalys(burden), f" DALYs from {name} but is not flagged"
        )
    if np.isnan(given) and burden > 0:
        return Code.ENDEMIC_ASSUMED, f"is taken as endemic for {name}, as it has DALYs and no flag"
    return None


def against_burden(scores: Scores) -> Iterator[Check]:
    inputs = scores.inputs
    for flag in FLAGS:
        series = Series("dalys", flag.disease)
        if not inputs.has(series):
            continue
        weights, burdens = _flag_weights(scores, flag).tolist(), scores.used[series].tolist()
        for row, (iso3, name, _) in enumerate(inputs.countries):
            given, burden, weight = inputs.own[flag][row], burdens[row], weights[row]
            if not (found := _fault(given, burden, flag.disease)):
                continue
            code, fault = found
            moved = Message("move its score by ", Dalys(weight)) if weight > 1e-9 else "not move its score"
            message = Message(f"{name} ", fault, ". The other flag would ", moved, ".")
            # What is reported as given counts whatever the flag, so the flag is not what to look at.
            mild = scores.settings.regimens == "reported" and weight <= 1e-9
            treating = scores.used[Series("treating", flag.disease)][row]
            if mild and code == Code.BURDEN_NOT_ENDEMIC and not treating:
                unreported = ", and has no coverage. Any treatment there earns nothing."
                message, mild = Message(f"{name} ", fault, unreported), False
            source = inputs.source(iso3, series if np.isnan(given) else flag)
            yield Check.on((iso3, flag), code, message, source, impact=weight, size=burden, mild=mild)
