"""The About sheet: purpose, method, legend, and one score followed from sheet to sheet."""

from collections.abc import Hashable, Iterator

from ntd_impact.model import formula
from ntd_impact.model.catalog import DISEASES, Treatment
from ntd_impact.model.scores import Scores
from ntd_impact.model.settings import Settings
from ntd_impact.text import sentence
from ntd_impact.version import __version__
from ntd_impact.workbook.book import LINE_HEIGHT, Book, lines
from ntd_impact.workbook.layout import GUIDELINES, IMPACT, INPUT_GRIDS, PEOPLE, Grid

_WIDTHS = (18, 16, 92)
_METHOD = {
    "Purpose": (
        "How many disability-adjusted life years (DALYs) the drugs for neglected tropical diseases avert "
        "in one year. A company's score is what was averted by treatment with its drug. Settings chooses "
        "between two methods. In both, onchocerciasis is divided by 30 (onchocerciasis_divisor)."
    ),
    "Published": (
        "GHI's method, from the Global Health Impact project: D × eθ / (1 − eθ) × p, from the DALYs that "
        "remain (D), the regimen's efficacy (e), treatment coverage (θ) and prevalence (p), for each regimen "
        "that WHO's decision table recommends. A country with no coverage borrows an average."
    ),
    "Delivered": (
        "D × e × θ, for the regimens that WHO reports as given, each by its share of the mix. Only a "
        "country's own coverage counts. One treatment cures at most one case: for lymphatic filariasis, "
        "schistosomiasis and onchocerciasis, D is at most the people requiring treatment × a case's DALYs."
    ),
    "Limits": (
        "Scores are modelled, not observed. The published formula grows without limit as eθ nears 1, and "
        "counts children treated for worms twice. The delivered one gives 0 to a country that did not report."
    ),
    "Editing": (
        "Type in the yellow cells, and every score follows. Give this workbook back to ntd-impact, alone or "
        "with the downloads: your corrections win, and your Notes cells and comments are kept."
    ),
}
_SHEETS = {
    "Summary": "People reached, and the scores by company, drug, disease, region and country.",
    "Checks": "What looks wrong in the inputs, and how much rests on it.",
    "Settings": "The year, and the choices that the method leaves open.",
    "Corrections": "Each value that was typed or cleared by hand, with what it replaced and why.",
    "Countries": "Each country's WHO region and population.",
    "DALYs": "D, by disease and age group.",
    "Prevalence": "p, by disease and age group.",
    "Coverage": "θ: each country's own, and the one used.",
    "Efficacy": "e: each country's own, and the one used.",
    "Mix": "m: the share of each regimen among the treatments given for lymphatic filariasis and the worms.",
    "People": "Those who require treatment, those reached and those still in need, by country.",
    "Averages": "The regional and global means that countries borrow, each with a cell to override it.",
    "Guidelines": (
        "What is endemic, the resulting code and type of mass drug administration (MDA), and WHO's table."
    ),
    "Impact": "The formula, for each country, disease and regimen.",
    "Companies": "Who is credited with each drug.",
    "People totals": "People by disease, drug and company, and the DALYs averted for each 1,000 reached.",
    "Trachoma delay": "How long a missed round of azithromycin sets back control, for each district.",
    "Sources": "Which diseases are complete, partial or left out, and the files that were read.",
}
_LEGEND = {
    "typed": ("Blue on yellow", "An input. Type here."),
    "": ("Black", "A formula or a label. Do not type over it."),
    "borrowed": (
        "Brown italics",
        "Not the country's own value. Basis, beside it, says regional, global or default.",
    ),
    "fixed": ("On grey", "Fixed by the method. ntd-impact does not read changes to it."),
}
Step = tuple[Grid, Hashable, str, str]  # where it stands, its style, and what it is


def _example(scores: Scores) -> tuple[int, Treatment]:
    """Angola and praziquantel, as in the published example; if that scores nothing, the largest score."""
    published = scores.inputs.position.get("AGO", -1), Treatment("schistosomiasis", "PZQ")
    cells = {(cell.row, cell.treatment): cell.impact or 0 for cell in scores.cells()}
    if cells.get(published) or not cells:
        angola, treatment = published
        return max(angola, 0), treatment
    return max(cells, key=cells.__getitem__)


def _steps(treatment: Treatment, settings: Settings) -> Iterator[Step]:
    yield GUIDELINES, "code", "right", "The code: LF, onchocerciasis, schistosomiasis and STH level."
    yield GUIDELINES, "mda", "right", "The MDA type that WHO's table gives for that code."
    yield IMPACT, ("share", treatment), "right", f"The share of {treatment.regimen} that is credited."
    for term in treatment.terms:
        for series, style in ((term.dalys, "amount"), (term.prevalence, "percent")):
            yield INPUT_GRIDS[series.measure], ("own", series), style, f"{sentence(series.label)}."
        for series in (term.coverage, term.efficacy):
            grid = INPUT_GRIDS[series.measure]
            yield grid, ("used", series), "percent", f"{sentence(series.label)}, as used."
            whose = "Whose value that is. A borrowed one is worked out on Averages."
            yield grid, ("basis", series), "right", whose
        if DISEASES[treatment.disease].case_dalys:
            people = "People requiring treatment. With none, there is no limit."
            yield PEOPLE, ("own", term.coverage.requiring), "count", people
            within = "D within reach: under limit_by_treated, at most those people × the DALYs of one case."
            yield IMPACT, ("within_reach", term.dalys), "amount", within
        burden = "The burden: D × p, or D alone if it is not weighted. Onchocerciasis is divided here."
        yield IMPACT, ("burden", term.dalys), "amount", burden
        yield IMPACT, ("effect", term), "percent", "eθ: efficacy × coverage."
        if formula.is_mixed(term, settings):
            yield IMPACT, ("part", term), "percent", "The regimen's part of what its mix cures."
    result = "DALYs averted: share × burden × eθ, over 1 − eθ where the burden is inferred."
    yield IMPACT, ("impact", treatment), "amount bold", result


def _follow(book: Book, scores: Scores, top: int) -> int:
    row, treatment = _example(scores)
    country = scores.inputs.countries[row]
    book.put("About", top, 0, f"Follow one score: {country.name}, {treatment.label}", "heading")
    code = f'"{country.iso3}"'
    for grid, key, style, meaning in _steps(treatment, scores.settings):
        top += 1
        value = book.tables[grid][key].values[row] or 0.0  # as a formula shows a blank
        link = f'=HYPERLINK("#{grid.sheet}!"&{grid.found_at(key, grid.row_of(code))},"{grid.sheet}")'
        book.link("About", top, 0, link, grid.sheet, "ruled")
        book.put("About", top, 1, value, f"{style} ruled", f"={grid.lookup(key, code)}")
        book.put("About", top, 2, meaning, "ruled indented")
    return top + 2


def write(book: Book, scores: Scores) -> None:
    page = book.open_sheet(
        "About",
        "The impact of drugs for neglected tropical diseases",
        f"Written by ntd-impact {__version__}. The inputs remain their publishers', on their terms.",
        portrait=True,
    )
    page.fit_to_pages(1, 1)
    for column, width in enumerate(_WIDTHS):
        page.set_column(column, column, width)
    row = 4
    for heading, text in _METHOD.items():
        book.put("About", row, 0, heading, "heading top")
        page.merge_range(row - 1, 1, row - 1, 2, text, book.style("wrap"))
        page.set_row(row - 1, LINE_HEIGHT * lines(text, sum(_WIDTHS[1:])) + 6)
        row += 1
    row = _follow(book, scores, row + 1)
    book.put("About", row, 0, "Sheets", "heading")
    for sheet, text in _SHEETS.items():
        row += 1
        book.signpost("About", row, 0, sheet, to=sheet)
        book.put("About", row, 1, text)
    row += 2
    book.put("About", row, 0, "Legend", "heading")
    for style, (sample, text) in _LEGEND.items():
        row += 1
        book.put("About", row, 0, sample, style)
        book.put("About", row, 1, text)
