"""Checks on which regimens are credited."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ntd_impact.messages import Advice, Dalys, Message
from ntd_impact.model.catalog import DRUGS, WORMS, Series, Treatment, disease_name, treatments_of
from ntd_impact.model.scores import Scores, compute
from ntd_impact.review import delivery
from ntd_impact.sources.codes import Code
from ntd_impact.sources.records import Check
from ntd_impact.text import countries, listing, share


def not_given(scores: Scores) -> Iterator[Check]:
    for row, mix, drug, impact in delivery.not_given(scores):
        country = scores.inputs.countries[row]
        message = Message(
            f"{country.name}, {mix.coverage.subject}: {DRUGS[drug]} is credited with ",
            Dalys(impact),
            f" DALYs averted, but what is reported as given is {delivery.in_words(scores, row, mix)}.",
        )
        key, source = (country.iso3, mix.series()[0]), scores.source(row, mix.series()[0])
        yield Check.on(key, Code.DRUG_NOT_GIVEN, message, source, impact=impact, drug=drug)


def not_credited(scores: Scores) -> Iterator[Check]:
    if scores.settings.regimens == "reported":
        return
    reported = compute(scores.inputs, replace(scores.settings, regimens="reported"))
    for disease in scores.by_disease:
        treatment, stakes = treatments_of(disease)[0], reported.by_country(disease)
        unflagged = (scores.used[treatment.treating] > 0) & (scores.used[treatment.endemic] == 0)
        why = "its STH level is 0" if disease in WORMS else "it is not flagged"
        for row in np.flatnonzero(unflagged & (scores.burden(disease) > 0)).tolist():
            country, stake = scores.inputs.countries[row], float(stakes[row])
            message = Message(
                f"{country.name} reports treatment for {disease_name(disease)} and has DALYs from it, but "
                f"earns nothing, as {why}. Crediting the drugs reported, and changing nothing else, would "
                "give it ",
                Dalys(stake),
                ".",
            )
            treated = next(t.coverage for t in treatment.terms if scores.inputs.own[t.coverage][row] > 0)
            key, source = (country.iso3, treatment.endemic), scores.source(row, treated)
            yield Check.on(key, Code.TREATED_NOT_CREDITED, message, source, disease=disease, impact=stake)


def albendazole_alone(scores: Scores) -> Iterator[Check]:
    treatment = Treatment("lf", "ALB")
    (term,) = treatment.terms
    idle = (scores.shares[treatment] > 0) & (scores.used[term.efficacy] == 0)
    for row in np.flatnonzero(idle).tolist():
        country, (series,) = scores.inputs.countries[row], term.shares
        message = (
            f"{country.name} gives albendazole alone in {share(scores.used[series][row])} of its treatments "
            "for lymphatic filariasis. They score 0, as no effect of it on microfilariae has been shown."
        )
        yield Check.on(
            (country.iso3, term.efficacy), Code.ALBENDAZOLE_ALONE, message, scores.source(row, series)
        )


def unknown_level(scores: Scores) -> Iterator[Check]:
    """Weighting by prevalence has its own checks for a lack of it."""
    settings, own = scores.settings, scores.inputs.own
    worms = [worm for worm in WORMS if worm in scores.by_disease]
    if settings.regimens == "reported" or settings.weight_by_prevalence or not worms:
        return
    needed = [Series("endemic", "sth"), *(Series("prevalence", worm, "5to14") for worm in WORMS)]
    burden = sum(map(scores.burden, worms))
    unknown = np.isnan([own[series] for series in needed]).all(axis=0)
    if rows := np.flatnonzero(unknown & np.greater(burden, 0)).tolist():
        names = listing((scores.inputs.countries[row].name for row in rows), most=3)
        message = Message(
            "WHO's algorithm needs an STH level, and there is neither a level nor a prevalence at ages 5-14 "
            f"for {countries(len(rows))} ({names}). Their worms earn nothing.",
            Advice("Add either, or credit the drugs reported."),
        )
        yield Check(Code.STH_LEVEL_UNKNOWN, message, disease="sth", edit="regimens")
