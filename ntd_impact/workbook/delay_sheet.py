"""The Trachoma delay sheet: a row a district, linked to its country's coverage and efficacy."""

from collections.abc import Sequence

from ntd_impact.model.catalog import DISEASES
from ntd_impact.model.scores import Scores
from ntd_impact.review import districts as words
from ntd_impact.review.districts import AZITHROMYCIN, OK, TERM, Delay
from ntd_impact.sources.records import DISTRICT_NUMBERS
from ntd_impact.trachoma.delay import MDA_SUBCRITICAL, NOT_CONTROLLED, SUBCRITICAL, SUPERCRITICAL
from ntd_impact.workbook import delay_chart, impact_sheet
from ntd_impact.workbook.book import Book, Fill, Fills, between
from ntd_impact.workbook.input_sheets import PROPORTION
from ntd_impact.workbook.layout import COMPLETENESS, COUNTRIES, DELAY, EXAMPLES, IMPACT, INPUT_GRIDS, NOTHING

SPARE_ROWS = 25
_here = DELAY.here
_NONE = f'"{NOTHING}"'
_NUMBERS, _SURVEY = DELAY.each(DISTRICT_NUMBERS), DELAY.each(words.SURVEY)
_UNKNOWN = "unknown"


def _first_of(cases: dict[str, str], otherwise: str) -> str:
    """Nested IFs: the result of the first test that holds."""
    return (
        "=" + "".join(f"IF({test},{result}," for test, result in cases.items()) + otherwise + ")" * len(cases)
    )


def _fill(values: Sequence[object], style: str, width: float, formula: str) -> Fill:
    return Fill(
        [NOTHING if value is None else value for value in values] + [NOTHING] * SPARE_ROWS,
        style,
        width,
        formula,
    )


def _typed(found: Sequence[Delay]) -> Fills:
    spare = [None] * SPARE_ROWS
    fills: Fills = {
        "country": Fill([*(f.district.country for f in found), *spare], "typed", 18),
        "district": Fill([*(f.district.name for f in found), *spare], "typed", 27),
    }
    for name in DISTRICT_NUMBERS:
        style, rule = (
            ("percent", PROPORTION)
            if name in words.PROPORTIONS
            else ("share", between(0, 1000, "Type a number, 0 or more."))
        )
        fills[name] = Fill(
            [*(f.district.numbers.get(name) for f in found), *spare], f"typed {style}", 12, validation=rule
        )
    return fills


def _linked(scores: Scores, found: Sequence[Delay]) -> Fills:
    code, country, rows = _here("iso3"), f"TRIM({_here('country')})", len(scores.plans)
    by_name, by_code = (f"MATCH({country},{COUNTRIES.data(key, rows)},0)" for key in ("name", "iso3"))
    lookup = f'IFERROR(INDEX({COUNTRIES.data("iso3", rows)},IFERROR({by_name},{by_code})),"{_UNKNOWN}")'
    unlinked = f'OR({code}={_NONE},{code}="{_UNKNOWN}")'
    shown, places = impact_sheet.shown(scores, AZITHROMYCIN), scores.inputs.position
    codes = [f.district.iso3 or (_UNKNOWN if f.district.country else None) for f in found]
    azithromycin = [shown[places[f.district.iso3]] if f.district.iso3 else None for f in found]
    fills: Fills = {
        "iso3": _fill(codes, "centre note", 10, _first_of({f'{country}=""': _NONE}, lookup)),
        "score": _fill(
            azithromycin,
            "amount",
            15,
            _first_of({unlinked: _NONE}, IMPACT.lookup(("impact", AZITHROMYCIN), code)),
        ),
    }
    no_coverage = f"{COMPLETENESS.fixed('coverage', list(DISEASES).index('trachoma'))}=0"
    for measure in ("coverage", "efficacy"):
        grid, series, basis = INPUT_GRIDS[measure], getattr(TERM, measure), _here(("basis", measure))
        whose = {
            f"{_here('cells')}={_NONE}": _NONE,
            f'{_here(measure)}<>""': '"district"',
            f"OR({unlinked},{no_coverage})": '"paper"',
        }
        value = {
            f"{basis}={_NONE}": _NONE,
            f'{basis}="district"': _here(measure),
            f'{basis}="paper"': f"delay_{measure}",
        }
        rates = [getattr(f, measure) for f in found]
        fills["basis", measure] = _fill(
            [r.basis for r in rates], "centre", 10, _first_of(whose, grid.lookup(("basis", series), code))
        )
        fills["used", measure] = _fill(
            [r.value for r in rates], "percent", 11, _first_of(value, grid.lookup(("used", series), code))
        )
    return fills


def _faults(found: Sequence[Delay]) -> Fills:
    of_cells = {
        f"COUNTA({DELAY.each(('country', 'district'))},{_NUMBERS})=0": NOTHING,
        f'{_here("iso3")}="{_UNKNOWN}"': words.UNKNOWN,
        f"COUNT({_NUMBERS})<COUNTA({_NUMBERS})": words.TEXT,
        f"MIN({_NUMBERS})<0": words.NEGATIVE,
        f"MAX({DELAY.each(words.PROPORTIONS)})>1": words.OVER,
    }
    of_model = {
        f"{_here(('used', 'coverage'))}*{_here(('used', 'efficacy'))}>=1": words.CURES_ALL,
        f"ISNUMBER({_here('r0')})": OK,
        f"NOT(AND({','.join(f'ISNUMBER({_here(name)})' for name in words.SURVEY)}))": words.NO_R0,
        f"MIN({_SURVEY})=0": words.ZERO_SURVEY,
    }
    cells, model = ({test: f'"{word}"' for test, word in cases.items()} for cases in (of_cells, of_model))
    return {
        "cells": _fill([f.cell_fault for f in found], "centre note", 16, _first_of(cells, f'"{OK}"')),
        "fault": _fill(
            [f.fault for f in found],
            "centre note",
            16,
            _first_of({f'{_here("cells")}<>"{OK}"': _here("cells"), **model}, f'"{OK}"'),
        ),
    }


def _results(found: Sequence[Delay]) -> Fills:
    theta, r0, critical, category, years = map(_here, ("theta", "r0_used", "critical", "category", "years"))
    faulty = f'{_here("fault")}<>"{OK}"'
    before, after, rounds = map(_here, words.SURVEY)
    surveyed = f"1+({theta}+LN({after}/{before})/{rounds})*infection_years/years_between_rounds"
    missed = f"IF(ISNUMBER({_here('program_delay')}),{_here('program_delay')},program_delay)"
    categories = {
        faulty: _here("fault"),
        f"{r0}<0": f'"{words.TOO_STEEP}"',
        f"{r0}>={critical}": f'"{SUPERCRITICAL}"',
        f"{r0}<=1": f'"{SUBCRITICAL}"',
    }
    no_delay = {f'{category}="{SUPERCRITICAL}"': f'"{NOT_CONTROLLED}"', f"OR({faulty},N({r0})<0)": _NONE}
    effect = f"{_here(('used', 'coverage'))}*{_here(('used', 'efficacy'))}"

    def worked_out(formula: str) -> str:
        return _first_of({faulty: _NONE}, formula)

    return {
        "category": _fill(
            [f.category for f in found], "centre bold", 17, _first_of(categories, f'"{MDA_SUBCRITICAL}"')
        ),
        "years": _fill(
            [NOT_CONTROLLED if f.category == SUPERCRITICAL else f.years for f in found],
            "amount bold",
            16,
            _first_of(no_delay, f"{missed}*({critical}-1)/({critical}-{r0})"),
        ),
        "catch_up": _fill(
            [f.catch_up for f in found], "amount", 12, f"=IF(ISNUMBER({years}),{years}-{missed},{_NONE})"
        ),
        "r0_used": _fill(
            [f.r0 for f in found],
            "amount",
            9,
            worked_out(f"IF(ISNUMBER({_here('r0')}),{_here('r0')},{surveyed})"),
        ),
        "theta": _fill([f.theta for f in found], "amount", 9, worked_out(f"-LN(1-{effect})")),
        "critical": _fill(
            [f.critical_r0 for f in found],
            "amount",
            10,
            worked_out(f"1+{theta}*infection_years/years_between_rounds"),
        ),
        "ratio": _fill(
            [f.critical_r0 and (f.r0 or 0) / f.critical_r0 for f in found],
            "amount",
            12,
            worked_out(f"{r0}/{critical}"),
        ),
    }


def write(book: Book, scores: Scores, delays: Sequence[Delay]) -> None:
    book.open_sheet(
        DELAY.sheet,
        "Trachoma: how long a missed round sets back control",
        "Give each district an R0, or two surveys and the rounds between them. Left blank, coverage and "
        "efficacy are its country's; with no trachoma coverage in the workbook, they are the paper's, on "
        "Settings.",
    )
    found = delays or words.delays(scores, EXAMPLES)
    fills = _typed(found) | _linked(scores, found) | _faults(found) | _results(found)
    book.long_table(DELAY, fills, frozen=2, printed="score")
    rows, category = len(found) + SPARE_ROWS, _here("category")
    fine = ",".join(f'{category}="{word}"' for word in (SUBCRITICAL, MDA_SUBCRITICAL, NOTHING))
    book.highlight(DELAY, "category", "category", rows, f"=NOT(OR({fine}))", "alarm")
    corner = delay_chart.write(book, scores.settings)
    text = f"Delay by R0 and programme delay: a table and chart at {corner}"
    book.signpost(DELAY.sheet, 3, 0, text, DELAY.sheet, corner)
