"""Checks on the scores themselves."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ntd_impact.messages import Dalys, Message, spaced
from ntd_impact.model import formula
from ntd_impact.model.catalog import disease_name, treatments_of
from ntd_impact.model.scores import Scores, compute
from ntd_impact.model.settings import PRESETS
from ntd_impact.model.source import joined
from ntd_impact.review import audit
from ntd_impact.sources.codes import Code
from ntd_impact.sources.countries import place_name
from ntd_impact.sources.records import Check, Loaded

DOMINANT = 0.2  # of the world's total


def unscored(scores: Scores) -> Iterator[Check]:
    cells = [cell for cell in scores.cells() if cell.impact is None]
    cap = PRESETS["conservative"]["max_effect"]
    capped = compute(scores.inputs, replace(scores.settings, max_effect=cap)) if cells else scores
    for row, country, treatment, _ in cells:
        term = max(treatment.terms, key=lambda term: formula.effect(term, scores.used, scores.settings)[row])
        weight = float(capped.impact[treatment][row])
        message = Message(
            f"{country.name}, {treatment.label} is unscored: efficacy and coverage are both 100%, so the "
            f"formula divides by zero. With max_effect={cap} it would score ",
            Dalys(weight),
            ".",
        )
        source = joined("; ", scores.source(row, term.coverage), scores.source(row, term.efficacy))
        key, about = (country.iso3, term.coverage), treatment.disease
        yield Check.on(key, Code.EFFECT_REACHES_ONE, message, source, disease=about, impact=weight)


def dominant(scores: Scores) -> Iterator[Check]:
    for disease in scores.by_disease:
        impacts = scores.by_country(disease)
        for row in map(int, np.flatnonzero(impacts > DOMINANT * scores.total)):
            country, impact = scores.inputs.countries[row], float(impacts[row])
            credited = [t for t in treatments_of(disease) if scores.impact[t][row] > 0]
            terms = credited[0].terms
            regimens = spaced(
                (Message(Dalys(scores.impact[t][row]), f" for {t.regimen}") for t in credited), " and "
            )
            twice = ", the same children counted twice" if scores.counted_twice(row, disease) else ""
            message = Message(
                f"{country.name}, {disease_name(disease)} is {impact / scores.total:.0%} of the total: ",
                regimens,
                f"{twice}, from ",
                Dalys(scores.burden(disease)[row]),
                " DALYs.",
            )
            source = joined("; ", *(scores.source(row, term.coverage) for term in terms))
            largest = max(terms, key=lambda term: scores.credited(term)[row])
            key = country.iso3, largest.coverage
            yield Check.on(key, Code.DOMINANT_CELL, message, source, disease=disease, impact=impact)


def disagreements(inputs: Loaded) -> Iterator[Check]:
    """A workbook's stored results against ours. They differ if a formula was typed over."""
    for printed in inputs.printed:
        if not ((own := printed.own) and printed.cells):
            continue
        for found in audit.differences(own, compute(own, own.settings), printed):
            weight = abs((found.sheet or 0) - (found.computed or 0))
            shown, given = (audit.shown(v) if v is None else Dalys(v) for v in (found.sheet, found.computed))
            message = Message(
                f"{place_name(found.iso3)}, {found.treatment.label} shows ",
                shown,
                " in the workbook, but its inputs give ",
                given,
                ". A formula was typed over, or the workbook was not recalculated. Only the yellow cells are "
                "used, and the original still has the rest.",
            )
            disease = found.treatment.disease
            yield Check(Code.WORKBOOK_DISAGREES, message, found.iso3, disease, found.source, weight)
