"""The Summary sheet: people reached, and the scores by company, drug, disease, region and country."""

from collections.abc import Sequence
from typing import NamedTuple

from ntd_impact.model.catalog import (
    DISEASES,
    DRUGS,
    PROGRAMMES,
    REGIONS,
    UNWEIGHTED,
    disease_name,
    treatments_of,
)
from ntd_impact.model.formula import is_apart
from ntd_impact.model.scores import Scores
from ntd_impact.model.settings import differences
from ntd_impact.review.corrections import listed
from ntd_impact.sources.records import Check, Loaded
from ntd_impact.text import count, listing, sentence
from ntd_impact.workbook import charts, companies_sheet, impact_sheet, settings_sheet
from ntd_impact.workbook.book import Book, Fill, Fills
from ntd_impact.workbook.layout import (
    COMPLETENESS,
    CREDIT,
    IMPACT,
    LEFT_OUT,
    NOTHING,
    PARTIAL,
    SETTINGS,
    SUMMARY_FIRST,
    SUMMARY_PEOPLE_ROWS,
    TOTALS_ROW,
    UNSCORED,
    Grid,
    has_status,
    plain,
)
from ntd_impact.workbook.people_totals_sheet import BY_DISEASE

TOP_COUNTRIES = 10
CHART_ROWS = 9  # the least height of a chart
_TOTAL = IMPACT.fixed("total", TOTALS_ROW)


class _Index(NamedTuple):
    title: str
    keys: Fill
    names: Fill
    impacts: Fill
    charted: int


def _ranked(title: str, grid: Grid, name: str, rows: int, shown: int, ranking: dict[str, float]) -> _Index:
    """The first `shown` places of another sheet's ranking."""
    rest = [NOTHING] * (shown - len(ranking))
    name_formula, impact_formula = (companies_sheet.at_rank(grid, key, rows) for key in (name, "total"))
    return _Index(
        title,
        Fill(range(1, shown + 1)),
        Fill([*ranking, *rest][:shown], formula=name_formula),
        Fill([*ranking.values(), *rest][:shown], formula=impact_formula),
        min(shown, max(len(ranking), len(DRUGS))),
    )


def _partial_marks(book: Book) -> Fill:
    marks = [PARTIAL if status == PARTIAL else " " for status in book.tables[COMPLETENESS]["status"].values]
    return Fill(marks, formula=[f'=IF({has_status(key, PARTIAL)},"{PARTIAL}"," ")' for key in DISEASES])


def _indexes(book: Book, inputs: Loaded, scores: Scores) -> list[_Index]:
    rows, totals = len(scores.plans), scores.by_country()
    credit_rows, drugs = companies_sheet.credit_rows(inputs), companies_sheet.drug_grid(inputs)
    companies = {company: scores.by_company[company] for company in companies_sheet.ranking(scores)}
    countries = {inputs.countries[row].name: float(totals[row]) for row in impact_sheet.ranked(scores)}
    diseases = [
        f'=IF({has_status(key, LEFT_OUT)},"{LEFT_OUT}",'
        f"{'+'.join(IMPACT.fixed(('impact', t), TOTALS_ROW) for t in treatments_of(key))})"
        for key in DISEASES
    ]
    regions = f"=SUMIF({IMPACT.data('region', rows)},$A#,{IMPACT.data('total', rows)})"
    by_drug = ["=" + drugs.fixed("impact", row) for row in range(len(DRUGS))]
    return [
        _ranked("company", CREDIT, "company", credit_rows, credit_rows, companies),
        _Index(
            "drug",
            Fill(list(DRUGS)),
            Fill([sentence(name) for name in DRUGS.values()]),
            Fill([scores.by_drug.get(drug, LEFT_OUT) for drug in DRUGS], formula=by_drug),
            len(DRUGS),
        ),
        _Index(
            "disease",
            _partial_marks(book),
            Fill([sentence(disease_name(key)) for key in DISEASES]),
            Fill([scores.by_disease.get(key, LEFT_OUT) for key in DISEASES], formula=diseases),
            len(DISEASES),
        ),
        _Index(
            "WHO region",
            Fill(list(REGIONS)),
            Fill(list(REGIONS.values())),
            Fill(list(scores.by_region.values()), formula=regions),
            len(REGIONS),
        ),
        _ranked("country", IMPACT, "name", rows, min(rows, TOP_COUNTRIES), countries),
    ]


def _method(book: Book, scores: Scores) -> None:
    shown = ", with settings that are neither the published nor the delivered method's."
    chosen = f'"{shown}"'
    for method in settings_sheet.METHODS:
        marks = SETTINGS.data(f"not_{method}", settings_sheet.SCORING_ROWS)
        words = f", by the {method} method."
        chosen = f'IF(COUNTIF({marks},"{settings_sheet.CHANGED}")=0,"{words}",{chosen})'
        shown = shown if differences(scores.settings, method) else words
    book.put(
        "Summary", 2, 0, f"Year {scores.inputs.year or ''}{shown}", "note", f'="Year "&scored_year&{chosen}'
    )


def _headlines(book: Book, scores: Scores, checks: Sequence[Check]) -> None:
    _method(book, scores)
    book.put("Summary", 4, 0, "All drugs, diseases and countries", "heading")
    book.put("Summary", 4, 2, scores.total, "heading count", "=" + _TOTAL)
    rows = len(scores.plans)
    cells = (
        f"{IMPACT.fixed(impact_sheet.FIRST, 0)}:${IMPACT.letter(impact_sheet.LAST)}${IMPACT.first + rows - 1}"
    )
    book.put("Summary", 5, 0, "Unscored cells, which add nothing")
    unscored = sum(cell.impact is None for cell in scores.cells())
    book.put("Summary", 5, 2, unscored, "count", f'=COUNTIF({cells},"{UNSCORED}")')
    if warnings := sum(check.severity == "warning" for check in checks):
        text = f"Read the {count(warnings, 'warning')} on the Checks sheet before you quote a score."
        book.signpost("Summary", 4, 5, text, to="Checks")


def _caveat(book: Book, row: int, column: int, text: str, applies: bool, test: str) -> None:
    """`text` stands between a formula's quotation marks, and shows while its `test` holds."""
    book.put("Summary", row, column, text if applies else " ", "alarm", f'=IF({test},"{text}"," ")')


def _caveats(book: Book, scores: Scores) -> None:
    changed = 'The year on Settings was changed, but the values are still those of "&inputs_year&".'
    _caveat(book, 3, 0, changed, False, "AND(N(inputs_year)>0,scored_year<>inputs_year)")
    names = sentence(listing(map(disease_name, UNWEIGHTED)))
    apart = f"{names}'s score leaves out prevalence, so it is not comparable with the others."
    totals = ",".join(IMPACT.fixed(("impact", treatments_of(key)[0]), TOTALS_ROW) for key in UNWEIGHTED)
    applies = any(is_apart(disease, scores.settings) for disease in scores.by_disease)
    _caveat(book, 5, 5, apart, applies, f"AND(COUNT({totals})>0,prevalence_on,NOT(trachoma_prevalence_on))")
    partial = "A disease marked partial has coverage for too few countries: see Sources."
    test = f'COUNTIF({COMPLETENESS.data("status", len(DISEASES))},"{PARTIAL}")>0'
    _caveat(book, 6, 5, partial, PARTIAL in _partial_marks(book).values, test)


def _people(book: Book) -> None:
    columns = plain(key="", name="Disease", reached="People reached", share="Of need")
    grid = Grid("Summary", columns, first=SUMMARY_FIRST)
    fills: Fills = {
        "key": Fill([None] * len(PROGRAMMES)),
        "name": Fill([sentence(programme.name) for programme in PROGRAMMES.values()]),
        **{key: book.repeated(BY_DISEASE, key, len(PROGRAMMES)) for key in ("reached", "share")},
    }
    book.table(grid, fills)
    book.put("Summary", grid.first, 5, "One tablet can serve two diseases, so do not add these up.", "note")
    text = "People by drug and company, and those still in need"
    book.signpost("Summary", grid.first + 1, 5, text, to=BY_DISEASE.sheet)


def write(book: Book, inputs: Loaded, scores: Scores, checks: Sequence[Check]) -> None:
    page = book.open_sheet("Summary", "DALYs averted by drugs for neglected tropical diseases", portrait=True)
    page.fit_to_pages(1, 1)
    page.set_column(4, 4, 2)
    _headlines(book, scores, checks)
    book.put("Summary", 6, 0, "Values corrected, when this was written")
    book.put("Summary", 6, 2, len(listed(inputs)), "count")
    _caveats(book, scores)
    _people(book)
    first = SUMMARY_FIRST + SUMMARY_PEOPLE_ROWS
    for index in _indexes(book, inputs, scores):
        columns = plain(key="", name=sentence(index.title), impact="DALYs averted", share="Share")
        grid = Grid("Summary", columns, first=first)
        impact = grid.here("impact")
        shares = [
            v / scores.total if isinstance(v, float) and scores.total else NOTHING
            for v in index.impacts.values
        ]
        share = f'=IF(AND(ISNUMBER({impact}),{_TOTAL}>0),{impact}/{_TOTAL},"{NOTHING}")'
        fills: Fills = {
            "key": index.keys._replace(style="centre note", width=7),
            "name": index.names._replace(width=33),
            "impact": index.impacts._replace(style="count", width=16),
            "share": Fill(shares, "percent", 10, share),
        }
        book.table(grid, fills)
        book.highlight(grid, "key", "share", len(shares), f'=${grid.here("name")}="{NOTHING}"', "faint")
        height = max(len(shares), CHART_ROWS)
        drawn = charts.series(grid, "name", "impact", index.charted)
        # Text such as "left out" is drawn as 0, so a 0 gets no label.
        charts.bars(book, grid, drawn, f"DALYs averted by {index.title}", 20 * height + 25, "#,##0;;")
        first += height + 2
