"""The Guidelines sheet: what is endemic, each country's code and MDA type, and WHO's decision table."""

from ntd_impact.model import formula
from ntd_impact.model.catalog import IN_ALGORITHM, PROGRAMMES, SERIES, WORMS, Series
from ntd_impact.model.plans import PLANNED, PLANS, SHARES
from ntd_impact.model.scores import Scores
from ntd_impact.sources.records import Loaded
from ntd_impact.workbook.book import Book, Fill, Fills, one_of
from ntd_impact.workbook.input_sheets import given, names
from ntd_impact.workbook.layout import DALYS, DECISIONS, GUIDELINES, PREVALENCE

_here = GUIDELINES.here
_PLAN_COLUMNS = {"mda": ("mda_type", 18), "drugs": ("drugs", 35), "targets": ("targets", 37)}


def _flags(book: Book, inputs: Loaded, scores: Scores) -> Fills:
    fills: Fills = {}
    rows = len(scores.inputs.countries)
    for series in SERIES["endemic"]:
        own = _here(("own", series))
        if not PROGRAMMES[series.disease].flagged:
            levels, inferred = [0, 1, 2], f"({_here('worms')}>=sth_low)+({_here('worms')}>=sth_high)"
        else:
            levels = [0, 1]
            inferred = f"IF(N({DALYS.lookup(('own', Series('dalys', series.disease)))})>0,1,0)"
        fills |= given(inputs, series, "digit", 7, one_of(levels))
        fills["used", series] = Fill(
            scores.used[series].tolist(), "digit", 7, f"=IF(ISNUMBER({own}),{own},{inferred})"
        )
        bases = [scores.basis(row, series) for row in range(rows)]
        fills["basis", series] = Fill(bases, "centre", 9, f'=IF(ISNUMBER({own}),"country","default")')
        book.highlight(
            GUIDELINES, ("used", series), ("basis", series), rows, f"=NOT(ISNUMBER(${own}))", "borrowed"
        )
    return fills


def _worms(scores: Scores) -> Fills:
    fills: Fills = {}
    for worm in WORMS:
        series = Series("prevalence", worm, "5to14")
        fills[worm] = Fill(
            scores.used[series].tolist(), "percent", 13, f"=N({PREVALENCE.lookup(('own', series))})"
        )
    none = "*".join(f"(1-{_here(worm)})" for worm in WORMS)
    mean = f"AVERAGE({GUIDELINES.each(WORMS)})"
    combined = f'=ROUND(IF(sth_level_from="any",1-{none},{mean}),sth_decimals)'
    fills["worms"] = Fill(
        formula.worm_prevalence(scores.used, scores.settings).tolist(), "percent", 13, combined
    )
    return fills


def _plans(scores: Scores) -> Fills:
    plans = [scores.plan(row) for row in range(len(scores.plans))]
    digits = "&".join(_here(("used", Series("endemic", programme))) for programme in IN_ALGORITHM)
    fills: Fills = {"code": Fill([plan.code for plan in plans], "centre bold", 8, f"={digits}")}
    found = f"MATCH({_here('code')},{DECISIONS.local('code', len(PLANS))},0)"
    for key, (attribute, width) in _PLAN_COLUMNS.items():
        lookup = f"=INDEX({DECISIONS.local(key, len(PLANS))},{found})"
        fills[key] = Fill([getattr(plan, attribute) for plan in plans], "", width, lookup)
    return fills


def _decision_table(scores: Scores) -> Fills:
    fills: Fills = {"code": Fill([plan.code for plan in PLANS], "fixed text centre bold", 8)}
    for key, (attribute, width) in _PLAN_COLUMNS.items():
        fills[key] = Fill([getattr(plan, attribute) for plan in PLANS], "fixed", width)
    for t in PLANNED:
        chosen = (
            f'=IF(overlapping_regimens="once",{DECISIONS.here(("once", t))},{DECISIONS.here(("all", t))})'
        )
        fills["share", t] = Fill(
            SHARES[scores.settings.overlapping_regimens][t].tolist(), "share", 15, chosen
        )
        for rule, shares in SHARES.items():
            fills[rule, t] = Fill(shares[t].tolist(), "fixed share", 15)
    return fills


def write(book: Book, inputs: Loaded, scores: Scores) -> None:
    page = book.open_sheet(
        "Guidelines",
        "Guidelines: what is endemic, and how WHO says to treat it",
        "Type 1 (endemic) or 0 under Own; for STH, 0, 1 (low) or 2 (high). Left blank, a country with "
        "DALYs is endemic, and the STH level comes from prevalence. The first four make the code.",
    )
    corner = f"{DECISIONS.letter('code')}{DECISIONS.first - 1}"
    book.signpost("Guidelines", 3, 0, f"WHO's decision table is at {corner}", "Guidelines", corner)
    fills = names(scores.inputs) | _plans(scores) | _flags(book, inputs, scores) | _worms(scores)
    book.table(DECISIONS, _decision_table(scores))
    book.long_table(GUIDELINES, fills, frozen=2, printed=("basis", SERIES["endemic"][-1]))
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
