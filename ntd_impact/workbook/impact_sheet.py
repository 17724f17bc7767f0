"""The Impact sheet: the formula, for each country and treatment, with its three steps beside it."""

import math

from ntd_impact.model import formula
from ntd_impact.model.catalog import DISEASES, TREATMENTS, Series, Treatment
from ntd_impact.model.plans import PLANNED, PLANS
from ntd_impact.model.scores import Scores
from ntd_impact.workbook.book import Book, Fill, Fills
from ntd_impact.workbook.input_sheets import names
from ntd_impact.workbook.layout import (
    COMPLETENESS,
    DECISIONS,
    GUIDELINES,
    IMPACT,
    INPUT_GRIDS,
    LEFT_OUT,
    NOTHING,
    ROW,
    TERMS,
    TOTALS_ROW,
    UNSCORED,
)

_here = IMPACT.here
FIRST, LAST = ("impact", TREATMENTS[0]), ("impact", TREATMENTS[-1])


def _input(role: str, series: Series) -> str:
    return INPUT_GRIDS[series.measure].at((role, series), f"${_here(('row', series.measure))}")


def _is_left_out(disease: str) -> str:
    return f'{COMPLETENESS.fixed("status", list(DISEASES).index(disease))}="{LEFT_OUT}"'


def shown(scores: Scores, treatment: Treatment) -> list[float | str]:
    """A treatment's impact cells as the sheet shows them."""
    cells = zip(scores.shares[treatment].tolist(), scores.impact[treatment].tolist(), strict=True)
    return [NOTHING if not share else UNSCORED if math.isnan(impact) else impact for share, impact in cells]


def ranked(scores: Scores) -> list[int]:
    """The rows of the countries with any impact, highest total first and ties by code."""
    totals, countries = scores.by_country(), scores.inputs.countries
    return sorted(totals.nonzero()[0].tolist(), key=lambda row: (-totals[row], countries[row].iso3))


def _treatments(scores: Scores) -> Fills:
    fills: Fills = {}
    for t in TREATMENTS:
        share, effects = _here(("share", t)), [_here(("effect", term)) for term in t.terms]
        averted = "+".join(
            f"{_here(('burden', term.dalys))}*{effect}/(1-{effect})"
            for term, effect in zip(t.terms, effects, strict=True)
        )
        highest, averted = (
            (f"MAX({','.join(effects)})", f"({averted})") if effects[1:] else (effects[0], averted)
        )
        impact = f'=IF({share}=0,"{NOTHING}",IF({highest}>=1,"{UNSCORED}",{share}*{averted}))'
        fills["impact", t] = Fill(shown(scores, t), "amount", 15, impact)
        planned = t in PLANNED and f"INDEX({DECISIONS.data(('share', t), len(PLANS))},${_here('plan')})"
        credited = f"=IF({_is_left_out(t.disease)},0,{planned or _input('used', t.endemic)})"
        fills["share", t] = Fill(scores.shares[t].tolist(), "share", 15, credited)
    return fills


def _terms(scores: Scores) -> Fills:
    fills: Fills = {}
    for term in TERMS:
        prevalence = f"N({_input('own', term.prevalence)})"
        weight = {
            "trachoma": f"IF(trachoma_prevalence_on,{prevalence},1)",
            "onchocerciasis": f"{prevalence}/onchocerciasis_divisor",
        }.get(term.dalys.disease, prevalence)
        burden = formula.weighted_burden(term, scores.used, scores.settings).tolist()
        fills["burden", term.dalys] = Fill(burden, "amount", 15, f"=N({_input('own', term.dalys)})*{weight}")
        # MIN passes over the word "none" in max_effect.
        effect = f"=MIN({_input('used', term.efficacy)}*{_input('used', term.coverage)},max_effect)"
        fills["effect", term] = Fill(
            formula.effect(term, scores.used, scores.settings).tolist(), "percent", 15, effect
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
        "total": Fill(scores.by_country().tolist(), "amount bold", 14, f"=SUM({_here(FIRST)}:{_here(LAST)})"),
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
        "Impact: DALYs averted = share × (D × p) × eθ / (1 − eθ)",
        f"{NOTHING} is not credited. '{UNSCORED}' means that eθ reaches 1. A worm's two age groups are "
        "added. Onchocerciasis is divided by a setting, and trachoma as published has no p. The steps "
        "stand to the right.",
    )
    rows, top = len(scores.plans), IMPACT.first + TOTALS_ROW
    fills = names(scores.inputs) | _countries(scores) | _treatments(scores) | _terms(scores)
    book.long_table(IMPACT, fills, frozen=2, printed=LAST, header_lines=2)
    book.highlight(IMPACT, FIRST, LAST, rows, f'={_here(FIRST)}="{UNSCORED}"', "alarm")
    book.put("Impact", top, IMPACT.index["name"], "All countries", "bold")
    book.put(
        "Impact",
        top,
        IMPACT.index["total"],
        scores.total,
        "amount bold",
        f"=SUM({IMPACT.local('total', rows)})",
    )
    for t in TREATMENTS:
        total = f'=IF({_is_left_out(t.disease)},"{LEFT_OUT}",SUM({IMPACT.local(("impact", t), rows)}))'
        book.put(
            "Impact",
            top,
            IMPACT.index["impact", t],
            scores.by_treatment.get(t, LEFT_OUT),
            "amount bold",
            total,
        )
