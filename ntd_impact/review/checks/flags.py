"""Checks on what is flagged as endemic."""

from collections.abc import Iterator

import numpy as np

from ntd_impact.messages import Dalys, Message
from ntd_impact.model.catalog import SERIES, Series, disease_name
from ntd_impact.model.inputs import Array
from ntd_impact.model.scores import Scores
from ntd_impact.review.checks.burden import REAL_BURDEN
from ntd_impact.sources.codes import Code
from ntd_impact.sources.records import Check

FLAGS = [series for series in SERIES["endemic"] if series.disease != "sth"]


def _flag_weights(scores: Scores, flag: Series) -> Array:
    """How much each country's total would move if its flag were the other way."""
    flipped = scores.with_values({flag: 1 - scores.used[flag]})
    return np.abs(flipped.by_country() - scores.by_country())


def against_burden(scores: Scores) -> Iterator[Check]:
    inputs = scores.inputs
    for flag in FLAGS:
        series = Series("dalys", flag.disease)
        if not inputs.has(series):
            continue
        name, weights, burdens = disease_name(flag.disease), _flag_weights(scores, flag), scores.used[series]
        for row, country in enumerate(inputs.countries):
            given, burden, weight = inputs.own[flag][row], burdens[row], float(weights[row])
            fault: str
            if given == 1 and burden == 0:
                code, fault = Code.ENDEMIC_WITHOUT_BURDEN, f"is flagged for {name} but has no DALYs from it"
            elif given == 0 and burden >= REAL_BURDEN:
                code, fault = (
                    Code.BURDEN_NOT_ENDEMIC,
                    Message("has ", Dalys(burden), f" DALYs from {name} but is not flagged"),
                )
            elif np.isnan(given) and burden > 0:
                code, fault = (
                    Code.ENDEMIC_ASSUMED,
                    f"is taken as endemic for {name}, as it has DALYs and no flag",
                )
            else:
                continue
            source = inputs.source(country.iso3, series if np.isnan(given) else flag)
            moved = Message("move its score by ", Dalys(weight)) if weight > 1e-9 else "not move its score"
            severity, message = (
                "warning",
                Message(f"{country.name} ", fault, ". The other flag would ", moved, "."),
            )
            if scores.settings.regimens == "reported" and weight <= 1e-9:
                # What is reported as given counts whatever the flag, so the flag is not what to look at.
                if code == Code.BURDEN_NOT_ENDEMIC and not scores.used[Series("treating", flag.disease)][row]:
                    message = Message(
                        f"{country.name} ", fault, ", and has no coverage. Any treatment there earns nothing."
                    )
                else:
                    severity = "note"
            check = Check(severity, code, message, country.iso3, flag.disease, source, weight)
            yield check._replace(size=float(burden), edit=(country.iso3, flag))
