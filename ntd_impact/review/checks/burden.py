"""Checks on the DALYs and prevalence that a disease lacks."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ntd_impact.messages import Dalys, Message
from ntd_impact.model import formula
from ntd_impact.model.catalog import disease_name, treatments_of
from ntd_impact.model.scores import Scores, compute, needed
from ntd_impact.sources.codes import Code
from ntd_impact.sources.merging import gaps
from ntd_impact.sources.records import Check
from ntd_impact.text import listing, sentence

REAL_BURDEN = 1.0  # DALYs: GBD's models leave a trace of burden in countries that have none


def blanks(scores: Scores) -> Iterator[Check]:
    inputs = scores.inputs
    for disease in scores.by_disease:
        wanted, treatments = needed(disease, scores.settings), treatments_of(disease)
        prevalences, burdens = wanted.get("prevalence", []), scores.burden(disease)
        for row in np.flatnonzero(np.sum([scores.shares[t] for t in treatments], axis=0)):
            (iso3, name, _), burden = inputs.countries[row], burdens[row]
            if blank := [s for s in wanted["dalys"] + prevalences if np.isnan(inputs.own[s][row])]:
                why = "is endemic" if scores.used[treatments[0].endemic][row] else "reports treatment"
                labels = listing((series.label for series in blank), joiner="or")
                message = f"{name} {why} but has no {labels}, which counts as 0."
                yield Check.on((iso3, blank[0]), Code.BLANK_COUNTED_AS_ZERO, message)
            elif burden >= REAL_BURDEN and prevalences and not any(scores.used[s][row] for s in prevalences):
                fault = f" DALYs from {disease_name(disease)} at a prevalence of 0, so it scores 0."
                key, message = (iso3, prevalences[0]), Message(f"{name} has ", Dalys(burden), fault)
                yield Check.on(key, Code.BURDEN_WITHOUT_PREVALENCE, message, inputs.source(*key))


def what_it_needs(scores: Scores, disease: str) -> Message:
    """It names the year, as the download may be among the inputs already, and end too early."""
    figures = f"figures for {scores.inputs.year}" if scores.inputs.year else "figures"
    return Message(
        f"It needs {figures} from ", gaps.remedy(disease, scores.left_out[disease], scores.inputs), "."
    )


def left_out(scores: Scores) -> Iterator[Check]:
    for disease, measures in scores.left_out.items():
        message = (
            f"{sentence(disease_name(disease))} is left out: it has {gaps.lacks(measures)} for "
            f"{scores.inputs.year or 'any year'}. {what_it_needs(scores, disease)}"
        )
        yield Check(Code.DISEASE_LEFT_OUT, message, disease=disease)


def apart(scores: Scores) -> Iterator[Check]:
    for disease, impact in scores.by_disease.items():
        if not formula.is_apart(disease, scores.settings):
            continue
        message = Message(
            f"{sentence(disease_name(disease))}'s ",
            Dalys(impact),
            " DALYs averted leave out prevalence, as published, so they are not comparable with the other "
            "diseases'.",
        )
        weighted = compute(scores.inputs, replace(scores.settings, trachoma_uses_prevalence=True))
        if (other := weighted.by_disease.get(disease)) is not None:
            message = Message(message, " With trachoma_uses_prevalence=true they are ", Dalys(other), ".")
        check = Check(Code.TRACHOMA_NOT_COMPARABLE, message, disease=disease, impact=impact)
        yield check._replace(edit="trachoma_uses_prevalence", mild=len(scores.by_disease) == 1)
