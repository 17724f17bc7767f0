"""One score, step by step, down to its source cells."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ntd_impact.errors import InputError
from ntd_impact.model import formula, people
from ntd_impact.model.catalog import (
    AGE_GROUPS,
    DISEASES,
    DRUGS,
    IN_ALGORITHM,
    MIXES,
    PROGRAMMES,
    REGIONS,
    SERIES,
    TREATMENTS,
    Series,
    Term,
    Treatment,
    disease_name,
    treatments_of,
)
from ntd_impact.model.scores import Scores
from ntd_impact.model.settings import describe
from ntd_impact.review import delivery
from ntd_impact.review.corrections import Listed
from ntd_impact.sources import countries, vocabulary
from ntd_impact.sources.merging import gaps
from ntd_impact.sources.records import Check
from ntd_impact.text import amount, listing, percent, sentence

_SYMBOLS = {"dalys": "D", "efficacy": "e", "coverage": "θ", "prevalence": "p"}
_LEVELS = ("0 (none)", "1 (low)", "2 (high)")


class Section(NamedTuple):
    heading: str
    inputs: list[tuple[str, str, str]]  # what, its value, and where it comes from
    lines: list[str]


class Explanation(NamedTuple):
    title: str
    sections: list[Section]


def explain(
    scores: Scores, checks: Sequence[Check], country: str, subject: str, corrections: Sequence[Listed] = ()
) -> Explanation:
    row, treatments = country_row(scores, country), _treatments(subject)
    place = scores.inputs.countries[row]
    # A regimen that only a mix can credit is shown where it is credited, or is all that was asked about.
    treatments = [t for t in treatments if t.planned or scores.shares[t][row]] or treatments
    sections = [
        plan_section(scores, row, treatments),
        *_mixes(scores, row, treatments),
        *(_treatment(scores, row, t) for t in treatments),
    ]
    impacts = [impact for t in treatments if (impact := scores.impact[t][row]) > 0]
    if len(impacts) > 1:
        sums = f"{' + '.join(map(amount, impacts))} = {amount(sum(impacts))} DALYs averted by these regimens."
        lines = [sums]
        if (drug := vocabulary.regimen(subject)) in DRUGS:
            part = np.nansum([scores.impact[t][row] * t.drug_shares[drug] for t in treatments])
            lines.append(f"With its equal part of each combination, {drug} is credited with {amount(part)}.")
        sections.append(Section("Total", [], lines))
    diseases = {key for t in treatments for key in (t.disease, DISEASES[t.disease].programme, "")}
    own = [c for c in corrections if c.place == place.iso3 and (not c.key or c.key[1].disease in diseases)]
    if own:
        lines = [f"{one}. Reason: {one.reason or 'none given'}" for one in own]
        sections.append(Section("Corrected by hand", [], lines))
    if found := [c for c in checks if c.iso3 == place.iso3 and c.disease in diseases]:
        sections.append(Section("Checks", [], [f"{check.code}: {check.message}" for check in found]))
    title = f"{place.name} ({REGIONS[place.region]}), {scores.inputs.year}, {describe(scores.settings)}"
    return Explanation(title, sections)


def country_row(scores: Scores, name: str) -> int:
    iso3 = countries.by_name(name)
    if iso3 is None:
        raise InputError(f"'{name}' is not a known country.{countries.suggestion(name)}")
    if iso3 not in scores.inputs.position:
        held = listing([country.name for country in scores.inputs.countries], most=8)
        raise InputError(
            f"{countries.place_name(iso3)} has no score, as it is not in the inputs. They hold {held}."
        )
    return scores.inputs.position[iso3]


def _treatments(subject: str) -> list[Treatment]:
    if disease := vocabulary.disease(subject):
        return treatments_of(disease)
    regimen = vocabulary.regimen(subject)
    if found := [t for t in TREATMENTS if regimen == t.regimen or regimen in t.drug_shares]:
        return found
    raise InputError(
        f"'{subject}' is neither a drug ({', '.join(DRUGS)}), a combination (IVM+ALB, DEC+ALB) nor a disease "
        f"({', '.join(DISEASES)}, sth)."
    )


def plan_section(scores: Scores, row: int, treatments: Sequence[Treatment]) -> Section:
    plan, flags = scores.plan(row), []
    for series in SERIES["endemic"]:
        if series.disease in IN_ALGORITHM or any(t.endemic == series for t in treatments):
            value, source = int(scores.used[series][row]), str(scores.source(row, series))
            if not PROGRAMMES[series.disease].flagged:
                if scores.basis(row, series) != "country":
                    source += (
                        f", {percent(formula.worm_prevalence(scores.used, scores.settings)[row])} at ages "
                        "5-14"
                    )
                flags.append(("STH level", _LEVELS[value], source))
            else:
                flags.append(
                    (sentence(disease_name(series.disease)), "1 (endemic)" if value else "0", source)
                )
    line = f"Code {plan.code} gives MDA type {plan.mda_type}. Drugs: {plan.drugs}. Targets: {plan.targets}."
    unused = "That is what WHO recommends. The drugs reported as given are credited instead."
    return Section(
        "Treatment plan", flags, [line, unused] if scores.settings.regimens == "reported" else [line]
    )


def _mixes(scores: Scores, row: int, treatments: Sequence[Treatment]) -> Iterator[Section]:
    """The drugs given, with WHO's rows behind them. Under the algorithm they are shown only for contrast."""
    reported = scores.settings.regimens == "reported"
    coverages = {term.coverage for t in treatments if t.disease not in scores.left_out for term in t.terms}
    shown = [
        mix for mix in MIXES if mix.coverage in coverages and (reported or scores.inputs.has_mix[mix][row])
    ]
    rows = [
        (
            f"m  {sentence(mix.label)}",
            delivery.in_words(scores, row, mix),
            str(scores.source(row, mix.series()[0])),
        )
        for mix in shown
    ]
    if rows and reported:
        yield Section("Drugs given", rows, ["WHO's rows are weighted by their numbers treated."])
    elif rows:
        yield Section("Drugs given", rows, ["These settings credit the plan's drugs, whatever was given."])


def _treatment(scores: Scores, row: int, treatment: Treatment) -> Section:
    heading = f"{sentence(disease_name(treatment.disease))}, {treatment.regimen}"
    if reason := _why_absent(scores, row, treatment):
        return Section(heading, [], [f"No score: {reason}"])
    inputs = [_input(scores, row, series) for series in _used(scores, row, treatment)]
    inputs += _people(scores, row, treatment)
    return Section(heading, inputs, _arithmetic(scores, row, treatment) + _outcome(scores, row, treatment))


def _people(scores: Scores, row: int, treatment: Treatment) -> Iterator[tuple[str, str, str]]:
    for coverage in (term.coverage for term in treatment.terms):
        age = "" if coverage.age_group == "all" else f", {AGE_GROUPS[coverage.age_group]}"
        if requiring := people.requiring(scores, coverage)[row]:
            yield (
                f"N  people requiring it{age}",
                f"{requiring:,.0f}",
                str(scores.source(row, coverage.requiring)),
            )
            yield f"   people reached{age}", f"{people.reached(scores, coverage)[row]:,.0f}", "N × its own θ"


def _limit(scores: Scores, row: int, term: Term) -> str:
    used, settings = scores.used, scores.settings
    if not (requiring := used[term.coverage.requiring][row]):
        return "D has no limit, as the number of people requiring treatment is missing or 0."
    one_case = formula.case_dalys(term.dalys.disease, settings)
    within = formula.burden_within_reach(term, used, settings)[row]
    return (
        f"One treatment cures at most one case: D = min({amount(used[term.dalys][row])}, {requiring:,.0f} "
        f"people × {one_case:g} DALYs a case) = {amount(within)}"
    )


def _in_mix(scores: Scores, row: int, term: Term) -> list[Term]:
    if not formula.is_mixed(term, scores.settings):
        return [term]
    return [other for other in term.mixed_with if formula.mix_share(other, scores.used)[row]]


def _used(scores: Scores, row: int, treatment: Treatment) -> list[Series]:
    """The treatment's inputs, and the efficacy of each regimen that it is mixed with."""
    skipped = "" if formula.uses_prevalence(treatment.disease, scores.settings) else "prevalence"
    terms = [*treatment.terms, *(other for term in treatment.terms for other in _in_mix(scores, row, term))]
    return list(dict.fromkeys(series for term in terms for series in term if series.measure != skipped))


def _why_absent(scores: Scores, row: int, treatment: Treatment) -> str:
    name, plan = disease_name(treatment.disease), scores.plan(row)
    if measures := scores.left_out.get(treatment.disease):
        remedy = gaps.remedy(treatment.disease, measures, scores.inputs)
        return f"{name} is left out, as the inputs have {gaps.lacks(measures)} for it. Add {remedy}."
    if scores.settings.regimens == "reported":
        if not formula.counts(treatment, scores.used)[row]:
            return f"the country is not flagged for {name}, and has no coverage of its own above 0."
        return "" if scores.shares[treatment][row] else f"{treatment.regimen} is not in the mix."
    if not scores.used[treatment.endemic][row]:
        flagged = PROGRAMMES[treatment.endemic.disease].flagged
        return f"{name} is not endemic here." if flagged else "the STH level is 0."
    if not scores.shares[treatment][row]:
        once = " under overlapping_regimens=once" if plan.share(treatment, "all") else ""
        return f"{plan.mda_type} does not credit {treatment.regimen} for {name}{once}."
    return ""


def _input(scores: Scores, row: int, series: Series) -> tuple[str, str, str]:
    inputs, country = scores.inputs, scores.inputs.countries[row]
    value, own, basis = scores.used[series][row], inputs.own[series][row], scores.basis(row, series)
    source = str(scores.source(row, series))
    if basis in ("regional", "global"):
        averages = scores.filled[series].averages
        area = averages[country.region].area
        if area in inputs.overrides(series):
            source = f"{area} average, given in {source}"
        else:
            members = averages[area].members
            names = (f"{inputs.countries[m].name} {percent(min(inputs.own[series][m], 1))}" for m in members)
            source += f": {', '.join(names)}"
    if own == 0 and basis != "country":
        source = f"the 0 in {inputs.source(country.iso3, series)} counts as no report, so {source}"
    elif own > value:
        source += f", where {percent(own)} is read as 100%"
    age = "" if series.age_group == "all" else f", {AGE_GROUPS[series.age_group]}"
    label = f"{_SYMBOLS[series.measure]}  {Series(series.measure).label}{age}"
    if series.measure == "efficacy" and scores.settings.regimens == "reported":
        label += f", {series.regimen}"
    return label, amount(value) if series.measure == "dalys" else percent(value), source


def _mix_efficacy(scores: Scores, row: int, term: Term) -> str:
    used = scores.used
    cures = (
        f"{percent(formula.mix_share(other, used)[row])} × {percent(used[other.efficacy][row])}"
        for other in _in_mix(scores, row, term)
    )
    return f"e = {' + '.join(cures)} = {percent(formula.efficacy(term, used, scores.settings)[row])}"


def _term(scores: Scores, row: int, term: Term) -> Iterator[str]:
    used, settings, disease = scores.used, scores.settings, term.dalys.disease
    mixed, inferred = _in_mix(scores, row, term), settings.untreated_burden == "inferred"
    efficacy, effect = (step(term, used, settings)[row] for step in (formula.efficacy, formula.effect))
    if term not in mixed and not (inferred and effect >= 1):
        yield f"{term.efficacy.regimen} is not in the mix."
        return
    if formula.is_limited(disease, settings):
        yield _limit(scores, row, term)
    if len(mixed) > 1:
        yield _mix_efficacy(scores, row, term)
    product = efficacy * used[term.coverage][row]
    first = f"eθ = {percent(efficacy)} × {percent(used[term.coverage][row])} = {product:.6g}"
    if effect < product:
        first += f", capped at {effect:g}"
    if inferred and effect >= 1:
        yield f"{first}, so 1 - eθ is 0."
        return
    yield first
    steps = f"{amount(formula.burden_within_reach(term, used, settings)[row])} × {effect:.6g}"
    if inferred:
        steps += f" / (1 - {effect:.6g})"
    if formula.uses_prevalence(disease, settings):
        steps += f" × {percent(used[term.prevalence][row])}"
    if DISEASES[disease].divisor:
        steps += f" / {formula.divisor(disease, settings):g}"
    if len(mixed) > 1:
        steps += f" × {percent(formula.part(term, used, settings)[row])} (its part)"
    yield f"{steps} = {amount(formula.averted(term, used, settings)[row])}"


def _rule(scores: Scores, row: int, treatment: Treatment) -> str:
    settings = scores.settings
    rule = "Impact = D × eθ / (1 - eθ)" if settings.untreated_burden == "inferred" else "Impact = D × eθ"
    if formula.uses_prevalence(treatment.disease, settings):
        rule += " × p"
    if DISEASES[treatment.disease].divisor:
        rule += " / divisor"
    if any(len(_in_mix(scores, row, term)) > 1 for term in treatment.terms):
        rule += " × part, where e is the mix's Σ m × e, and the part is this regimen's m × e over that"
    if formula.is_apart(treatment.disease, settings):
        rule += ", with no prevalence, as published: not comparable with the other diseases"
    return rule


def _arithmetic(scores: Scores, row: int, treatment: Treatment) -> list[str]:
    lines = [_rule(scores, row, treatment)]
    for term in treatment.terms:
        age = "" if term.dalys.age_group == "all" else f"{sentence(AGE_GROUPS[term.dalys.age_group])}: "
        first, *others = _term(scores, row, term)
        lines += [age + first, *(" " * len(age) + line for line in others)]
    return lines


def _outcome(scores: Scores, row: int, treatment: Treatment) -> list[str]:
    impact, share = scores.impact[treatment][row], scores.shares[treatment][row]
    if np.isnan(impact):
        return ["Unscored: efficacy × coverage reaches 1, so it adds nothing. Set max_effect to score it."]
    if impact == 0:
        zeros = dict.fromkeys(s.label for s in _used(scores, row, treatment) if scores.used[s][row] == 0)
        return [f"The score is 0, because of the 0 for {listing(zeros)}."]
    half = " ALB and MBD share these children, so each gets half." if share < 1 else ""
    parts = {company: scores.company_part(company, treatment) for company in scores.by_company}
    credit = listing(f"{company} ({amount(impact * part)})" for company, part in parts.items() if part)
    return [f"Score: {amount(impact)} DALYs averted.{half}", f"Credited to {credit}."]
