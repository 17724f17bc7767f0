"""Checks on how much of a burden the coverage speaks for."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ntd_impact.messages import Advice, Dalys, Message
from ntd_impact.model import formula
from ntd_impact.model.catalog import DISEASES, disease_name, treatments_of
from ntd_impact.model.scores import Scores
from ntd_impact.sources.codes import Code
from ntd_impact.sources.merging import gaps
from ntd_impact.sources.records import Check, Loaded
from ntd_impact.text import countries, sentence, share

FAR_BEYOND = 10  # times the limit: more than a heavier burden for each case could explain


def beyond(scores: Scores) -> Iterator[Check]:
    """At stake is what the limit takes away, or would if it were set."""
    for disease in scores.by_disease:
        if (one_case := formula.case_dalys(disease, scores.settings)) is None:
            continue
        [term] = treatments_of(disease)[0].terms
        dalys, reach = scores.used[term.dalys], formula.reach(term, scores.used, scores.settings)
        either = (replace(scores.settings, limit_by_treated=limit) for limit in (False, True))
        whole, limited = (scores.by_country_if(disease, scores.used, settings) for settings in either)
        for row in map(int, np.flatnonzero(dalys > reach)):
            country, requiring = scores.inputs.countries[row], term.coverage.requiring
            far = dalys[row] > FAR_BEYOND * reach[row]
            message = Message(
                f"{country.name} has ",
                Dalys(dalys[row]),
                f" DALYs from {disease_name(disease)}, but the {scores.used[requiring][row]:,.0f} people who "
                "require treatment would bear only ",
                Dalys(reach[row]),
                f" if all were cases, at {one_case:g} DALYs a case. ",
                "The burden or the number of people is probably wrong. " if far else "",
                _stake(whole[row], limited[row], scores.settings.limit_by_treated),
            )
            key = country.iso3, requiring
            check = Check.on(key, Code.BEYOND_REACH, message, scores.source(row, requiring))
            stake, excess = float(whole[row] - limited[row]), float(dalys[row] - reach[row])
            yield check._replace(impact=stake, size=excess, mild=not far)


def _stake(whole: float, limited: float, is_limited: bool) -> str:
    if not whole:
        return "No impact rests on it."
    if is_limited:
        return Message(
            "Only their burden is counted, so it scores ", Dalys(limited), " in place of ", Dalys(whole), "."
        )
    return Message(
        "It scores ", Dalys(whole), ", and would score ", Dalys(limited), " on their burden alone."
    )


def partial(inputs: Loaded, scores: Scores) -> Iterator[Check]:
    for disease, impact in scores.by_disease.items():
        if disease in inputs.partial:
            listed = inputs.listed[DISEASES[disease].programme]
            message = Message(
                f"{sentence(disease_name(disease))} is partial: the inputs that give its coverage list "
                f"{countries(len(listed))}, with {share(inputs.partial[disease])} of its DALYs. Its score is "
                "not the world's.",
                Advice(f"Add {gaps.coverage_download(disease)}, if it has this year."),
            )
            yield Check(Code.PARTIAL_DISEASE, message, disease=disease, impact=impact)
