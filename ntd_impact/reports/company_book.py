"""A company's own rows, as a workbook to send with its report."""

from collections.abc import Iterator, Sequence

from ntd_impact.model import formula
from ntd_impact.model.catalog import AGE_GROUPS, MEASURES, Series, disease_name
from ntd_impact.model.scores import Cell, Scores
from ntd_impact.model.settings import describe, target_in_words
from ntd_impact.outputs.score_row import SCORE_ROW
from ntd_impact.reports import citations, methods
from ntd_impact.reports.findings import Findings
from ntd_impact.reports.trend.book import write_years
from ntd_impact.reports.trend.story import TrendStory
from ntd_impact.review import reach
from ntd_impact.review.corrections import Listed, listed
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.review.sensitivity import Variant
from ntd_impact.sources.countries import place_name
from ntd_impact.text import rounded, sentence
from ntd_impact.workbook import charts
from ntd_impact.workbook.book import Book
from ntd_impact.workbook.layout import NOTHING, UNSCORED
from ntd_impact.workbook.record_sheets import write_checks

_CHARTED = 15  # countries
_SHEETS = ("By country", "Scores", "People", "Inputs", "Sensitivity", "Headroom", "Checks")
_COUNTRY = ("Country", "", 33)
_SCORE_COLUMNS = ("country", "iso3", "region", "mda_type", "disease", "regimen", "impact")


def _scores(book: Book, portfolio: Portfolio) -> None:
    columns = [SCORE_ROW[name] for name in _SCORE_COLUMNS]
    headings = [
        *((column.header, column.style, column.width) for column in columns),
        ("The company's part", "percent", 14),
        ("DALYs averted, credited", "amount bold", 18),
    ]
    rows = []
    for cell in portfolio.cells:
        part = portfolio.parts[cell.treatment]
        credited = UNSCORED if cell.impact is None else cell.impact * part
        rows.append((*(column.shown(portfolio.scores, cell) for column in columns), part, credited))
    note = (
        "A row for each regimen credited in each country. A combination is split equally between its drugs."
    )
    grid = book.simple_sheet("Scores", note, headings, rows, f'=IF(ISNUMBER(G#),G#*H#,"{UNSCORED}")')
    if rows:
        book.put("Scores", 3, 0, "Total", "bold")
        total = f"=SUM({grid.local(headings[-1][0], len(rows))})"
        book.put("Scores", 3, len(headings) - 1, portfolio.total, "amount bold", total)


def _by_country(book: Book, portfolio: Portfolio) -> None:
    rows = [(place_name(iso3), iso3, impact) for iso3, impact in portfolio.by_country.items()]
    headings = [_COUNTRY, ("ISO3", "", 8), ("DALYs averted", "amount", 18)]
    total = "=SUMIF(Scores!$B:$B,B#,Scores!$I:$I)"
    grid = book.simple_sheet("By country", "The sums of the rows on Scores.", headings, rows, total)
    if not (charted := min(len(rows), _CHARTED)):
        return
    title = f"DALYs averted in {portfolio.scores.inputs.year}"
    if charted < len(rows):
        title += f", in {charted} of {len(rows)} countries"
    drawn = charts.series(grid, "Country", "DALYs averted", charted)
    charts.bars(book, grid, drawn, title, 560, "[>=100]#,##0;0.00")
    book.sheets[grid.sheet].print_area(0, 0, grid.first + max(len(rows), 28), len(headings) + 10)


def _people(book: Book, portfolio: Portfolio) -> None:
    scores, rows = portfolio.scores, []
    for iso3, name in ((None, "All countries"), *((c.iso3, c.name) for c in scores.inputs.countries)):
        for coverage, found in reach.by_age_group(Portfolio(scores, portfolio.company, iso3=iso3)).items():
            figures = found.reached, found.in_need, found.unreported, found.per_thousand
            rows.append((name, sentence(coverage.subject), *figures))
    counts = [(header, "count", 16) for header in ("Reached", "Still in need", "Of them, unreported")]
    headings = [_COUNTRY, ("For", "", 22), *counts, ("DALYs averted per 1,000 reached", "amount", 18)]
    note = "With the company's drugs. Do not add diseases: one tablet can serve two."
    book.simple_sheet("People", note, headings, rows)


def _sensitivity(book: Book, variants: Sequence[Variant], company: str) -> None:
    headings = [
        ("If", "", 48),
        ("Setting", "note", 32),
        ("DALYs averted", "amount", 16),
        ("Rank", "digit", 8),
    ]
    rows = [
        (
            v.condition,
            v.setting,
            v.impact.get(company, NOTHING),
            v.rank(company) if company in v.impact else NOTHING,
        )
        for v in variants
    ]
    book.simple_sheet("Sensitivity", "The score and rank with one setting changed at a time.", headings, rows)


def _headroom(book: Book, portfolio: Portfolio) -> None:
    note = f"If coverage rose to {target_in_words(portfolio.scores.settings)} wherever it is lower."
    rows = [(place_name(iso3), gain) for iso3, gain in portfolio.headroom.items()]
    book.simple_sheet("Headroom", note, [_COUNTRY, ("Further DALYs averted", "amount", 24)], rows)


def _corrections(book: Book, corrections: Sequence[Listed]) -> None:
    headers = "Country", "Input", "Value replaced", "Its source", "Value typed", "Reason"
    headings = [(header, "wrap", n) for header, n in zip(headers, (22, 32, 20, 45, 20, 60), strict=True)]
    rows = [(c.name, c.input, c.replaced, c.source, c.typed, c.reason) for c in corrections]
    book.simple_sheet("Corrections", "The values that were typed or cleared by hand.", headings, rows)


def _behind(scores: Scores, cell: Cell) -> Iterator[Series]:
    weighted = formula.uses_prevalence(cell.treatment.disease, scores.settings)
    for term in cell.treatment.terms:
        yield from (series for series in term if series.measure != "prevalence" or weighted)
        if formula.is_limited(cell.treatment.disease, scores.settings):
            yield term.coverage.requiring
        for other in term.mixed_with if formula.is_mixed(term, scores.settings) else ():
            if shares := [series for series in other.shares if scores.used[series][cell.row]]:
                yield from (*shares, other.efficacy)


def _inputs(book: Book, portfolio: Portfolio) -> None:
    scores, rows = portfolio.scores, []
    for row, series in dict.fromkeys((c.row, s) for c in portfolio.cells for s in _behind(scores, c)):
        (measure, disease, ages, regimen), value = series, float(scores.used[series][row])
        what = sentence(MEASURES[measure]), disease_name(disease), AGE_GROUPS[ages], regimen
        figures = (value, None) if measure in ("dalys", "requiring") else (None, value)
        whose = scores.basis(row, series), str(scores.source(row, series))
        rows.append((scores.inputs.countries[row].name, *what, *figures, *whose))
    headings = [
        _COUNTRY,
        *(("Measure", "", 26), ("Disease", "", 20), ("Ages", "", 10), ("Regimen", "", 11)),
        *(("Number", "amount", 16), ("Percentage", "fine", 14), ("Basis", "", 10), ("Source", "note", 60)),
    ]
    note = "The values behind the scores. They remain their publishers', on the terms under Summary."
    book.simple_sheet("Inputs", note, headings, rows)


def _summary(findings: Findings, company: str, story: TrendStory | None) -> Iterator[str]:
    yield findings.headline(company)
    if findings.both and company in findings.both.companies:
        for answer in methods.answers(findings.both, company):
            figure = (
                methods.NO_SCORE if answer.impact is None else f"{rounded(answer.impact, 2)} DALYs averted"
            )
            yield f"{sentence(answer.method)} method: {figure}. {answer.meaning}"
        yield from methods.sentences(findings.both, company)
    yield from findings.cautions_beside_the_methods(company)
    if story:
        yield story.headline
        yield from story.cautions
    if findings.run.why_method:
        yield findings.run.why_method
    yield citations.credit([findings.run])


def company_book(findings: Findings, portfolio: Portfolio, company: str) -> bytes:
    scores, corrections = findings.scores, listed(findings.inputs)
    story, sheets = findings.story(company), ["Summary", *_SHEETS]
    years = story if story and story.by_disease else None
    if years:
        sheets = ["Summary", "By disease", *_SHEETS, "Data"]
    if corrections:
        sheets.append("Corrections")
    book = Book(findings.inputs.synthetic, sheets)
    note = f"{scores.inputs.year}, {describe(scores.settings)}"
    book.text_sheet("Summary", company, note, list(_summary(findings, company, story)))
    if years:
        write_years(book, years)
    _by_country(book, portfolio)
    _scores(book, portfolio)
    _people(book, portfolio)
    _inputs(book, portfolio)
    _sensitivity(book, findings.variants, company)
    _headroom(book, portfolio)
    write_checks(book, portfolio.touching(findings.checks), "The checks that touch this company's score.")
    if corrections:
        _corrections(book, corrections)
    return book.finish()
