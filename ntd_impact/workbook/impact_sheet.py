"""The Impact sheet: the formula, for each country and treatment, with its steps beside it."""

import math
from dataclasses import replace

import numpy as np

from ntd_impact.model import formula
from ntd_impact.model.catalog import DISEASES, SERIES, TERMS, TREATMENTS, Series, Term, Treatment
from ntd_impact.model.plans import PLANNED, PLANS
from ntd_impact.model.scores import Scores
from ntd_impact.workbook.book import Book, Fill, Fills
from ntd_impact.workbook.input_sheets import names
from ntd_impact.workbook.layout import (
    DECISIONS,
    GUIDELINES,
    IMPACT,
    INPUT_GRIDS,
    LEFT_OUT,
    LIMITED_TERMS,
    MIXED_TERMS,
    NOTHING,
    ROW,
    TOTALS_ROW,
    UNSCORED,
    has_status,
)
from ntd_impact.workbook.settings_sheet import prevalence_switch

_here = IMPACT.here
_REPORTED = 'regimens="reported"'
FIRST, LAST = ("impact", TREATMENTS[0]), ("impact", TREATMENTS[-1])


def _input(role: str, series: Series) -> str:
    return INPUT_GRIDS[series.measure].at((role, series), f"${_here(('row', series.measure))}")


def shown(scores: Scores, treatment: Treatment) -> list[float | str]:
    """A treatment's impact cells as the sheet shows them."""
    cells = zip(scores.shares[treatment].tolist(), scores.impact[treatment].tolist(), strict=True)
    return [NOTHING if not share else UNSCORED if math.isnan(impact) else impact for share, impact in cells]


def ranked(scores: Scores) -> list[int]:
    """The rows of the countries with any impact, highest total first and ties by code."""
    totals, countries = scores.by_country(), scores.inputs.countries
    return sorted(totals.nonzero()[0].tolist(), key=lambda row: (-totals[row], countries[row].iso3))


def _mix_share(*terms: Term) -> str:
    return "+".join(_input("used", series) for term in terms for series in term.shares)


def _share(treatment: Treatment) -> str:
    if treatment in PLANNED:
        planned = f"INDEX({DECISIONS.data(('share', treatment), len(PLANS))},${_here('plan')})"
    else:
        planned = _input("used", treatment.endemic) if treatment.planned else "0"
    reported = _here(("counts", treatment.endemic))
    if given := _mix_share(*treatment.terms):
        reported += f"*({given}>0)"
    return f"=IF({has_status(treatment.disease, LEFT_OUT)},0,IF({_REPORTED},{reported},{planned}))"


def _averted(term: Term) -> str:
    effect = _here(("effect", term))
    part = f"*{_here(('part', term))}" if term.shares else ""
    return f"{_here(('burden', term.dalys))}*{effect}/(1-inferring*{effect}){part}"


def _impact(treatment: Treatment) -> str:
    share = _here(("share", treatment))
    effects = ",".join(_here(("effect", term)) for term in treatment.terms)
    averted = "+".join(map(_averted, treatment.terms))
    if len(treatment.terms) > 1:
        effects, averted = f"MAX({effects})", f"({averted})"
    return f'=IF({share}=0,"{NOTHING}",IF(inferring*{effects}>=1,"{UNSCORED}",{share}*{averted}))'


def averted_where_counted(term: Term, rows: int) -> str:
    """A formula for one age group's DALYs averted, in the countries where someone requires treatment."""
    treatment = Treatment(term.dalys.disease, term.efficacy.regimen)
    keys = [("share", treatment), ("burden", term.dalys), ("effect", term)]
    if term.shares:
        keys.append(("part", term))
    counted = f"({IMPACT.data(('requiring', term.coverage.requiring), rows)}>0)"
    scored = f"ISNUMBER({IMPACT.data(('impact', treatment), rows)})"
    effect = IMPACT.data(("effect", term), rows)
    factors = "*".join([counted, scored, *(IMPACT.data(key, rows) for key in keys)])
    return f"=SUMPRODUCT({factors}/(1-inferring*{effect}*{scored}))"


def _treatments(scores: Scores) -> Fills:
    fills: Fills = {}
    for t in TREATMENTS:
        fills["impact", t] = Fill(shown(scores, t), "amount", 15, _impact(t))
        fills["share", t] = Fill(scores.shares[t].tolist(), "share", 15, _share(t))
        coverages = ",".join(f"N({_input('own', term.coverage)})" for term in t.terms)
        counts = f"=IF(MAX({_input('used', t.endemic)},{coverages})>0,1,0)"
        fills["counts", t.endemic] = Fill(formula.counts(t, scores.used).tolist(), "digit", 15, counts)
    return fills


def _limits(scores: Scores) -> Fills:
    fills: Fills = {}
    for series in SERIES["requiring"]:
        fills["requiring", series] = Fill(
            scores.used[series].tolist(), "people", 15, f"=N({_input('own', series)})"
        )
    for term in LIMITED_TERMS:
        dalys, requiring = f"N({_input('own', term.dalys)})", _here(("requiring", term.coverage.requiring))
        limited = f"MIN({dalys},{requiring}*{DISEASES[term.dalys.disease].case_dalys})"
        fills["within_reach", term.dalys] = Fill(
            formula.burden_within_reach(term, scores.used, scores.settings).tolist(),
            "amount",
            15,
            f"=IF(AND(limit_on,{requiring}>0),{limited},{dalys})",
        )
    return fills


def _terms(scores: Scores) -> Fills:
    fills: Fills = {}
    for term in TERMS:
        disease, efficacy = term.dalys.disease, _input("used", term.efficacy)
        weight = f"IF({prevalence_switch(disease)},N({_input('own', term.prevalence)}),1)"
        if divisor := DISEASES[disease].divisor:
            weight += f"/{divisor}"
        burden = formula.weighted_burden(term, scores.used, scores.settings).tolist()
        limited = ("within_reach", term.dalys)
        dalys = _here(limited) if limited in IMPACT.columns else f"N({_input('own', term.dalys)})"
        fills["burden", term.dalys] = Fill(burden, "amount", 15, f"={dalys}*{weight}")
        if term.shares:
            efficacy = f"IF({_REPORTED},{_here(('efficacy', term.dalys))},{efficacy})"
        # MIN passes over the word "none" in max_effect.
        effect = f"=MIN({efficacy}*{_input('used', term.coverage)},max_effect)"
        fills["effect", term] = Fill(
            formula.effect(term, scores.used, scores.settings).tolist(), "percent", 15, effect
        )
    return fills


def _mixes(scores: Scores) -> Fills:
    fills: Fills = {}
    used, reported = scores.used, replace(scores.settings, regimens="reported")
    for term in MIXED_TERMS:
        cures, whole = _here(("cures", term)), _here(("efficacy", term.dalys))
        fills["cures", term] = Fill(
            (formula.mix_share(term, used) * used[term.efficacy]).tolist(),
            "portion",
            15,
            f"=({_mix_share(term)})*{_input('used', term.efficacy)}",
        )
        mixed = "+".join(_here(("cures", other)) for other in term.mixed_with)
        fills["efficacy", term.dalys] = Fill(
            formula.efficacy(term, used, reported).tolist(),
            "percent",
            15,
            f"=IF({mixed}>1-share_tolerance,1,{mixed})",
        )
        fills["part", term] = Fill(
            np.broadcast_to(formula.part(term, used, scores.settings), len(scores.plans)).tolist(),
            "portion",
            15,
            f"=IF({_REPORTED},IF({whole}>0,{cures}/{whole},0),1)",
        )
    return fills


def _countries(scores: Scores) -> Fills:
    rows = range(len(scores.plans))
    total, totals, codes = _here("total"), IMPACT.local("total", len(rows)), IMPACT.local("iso3", len(rows))
    ahead = f"SUMPRODUCT(({totals}>{total})+({totals}={total})*({codes}<{_here('iso3')}))"
    rank = f'=IF({total}>0,1+{ahead},"{NOTHING}")'
    ranks = {row: place for place, row in enumerate(ranked(scores), start=1)}
    guidelines = f"${_here(('row', 'endemic'))}"
    plan = f"=MATCH({GUIDELINES.at('code', guidelines)},{DECISIONS.data('code', len(PLANS))},0)"
    fills: Fills = {
        "mda": Fill(
            [scores.plan(row).mda_type for row in rows], "", 18, "=" + GUIDELINES.at("mda", guidelines)
        ),
        "total": Fill(
            scores.by_country().tolist(),
            "amount bold",
            14,
            f"=SUM({IMPACT.each(('impact', t) for t in TREATMENTS)})",
        ),
        "rank": Fill([ranks.get(row, NOTHING) for row in rows], "digit", 7, rank),
        "plan": Fill((scores.plans + 1).tolist(), "digit note", 12, plan),
    }
    for measure, grid in INPUT_GRIDS.items():
        if ("row", measure) in IMPACT.columns:
            numbers = [grid.first + row for row in rows]
            fills["row", measure] = Fill(numbers, "digit note", 12, "=" + grid.row_of(f"$A{ROW}"))
    return fills


def write(book: Book, scores: Scores) -> None:
    book.open_sheet(
        "Impact",
        "Impact: DALYs averted = share × burden × eθ / (1 − eθ) × part",
        "The steps stand to the right. The delivered method does not divide by 1 − eθ; the published one has "
        f"no mix, so each part is 100%. {NOTHING} is not credited. '{UNSCORED}' means that eθ reaches 1. A "
        "worm's two age groups are added.",
    )
    rows, top = len(scores.plans), IMPACT.first + TOTALS_ROW
    fills = names(scores.inputs) | _countries(scores) | _treatments(scores)
    fills |= _limits(scores) | _terms(scores) | _mixes(scores)
    book.long_table(IMPACT, fills, frozen=2, printed=LAST, header_lines=2)
    book.highlight(IMPACT, FIRST, LAST, rows, f'={_here(FIRST)}="{UNSCORED}"', "alarm")
    book.put("Impact", top, IMPACT.index["name"], "All countries", "bold")
    total = f"=SUM({IMPACT.local('total', rows)})"
    book.put("Impact", top, IMPACT.index["total"], scores.total, "amount bold", total)
    for t in TREATMENTS:
        key, value = ("impact", t), scores.by_treatment.get(t, LEFT_OUT)
        total = f'=IF({has_status(t.disease, LEFT_OUT)},"{LEFT_OUT}",SUM({IMPACT.local(key, rows)}))'
        book.put("Impact", top, IMPACT.index[key], value, "amount bold", total)
