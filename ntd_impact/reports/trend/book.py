"""trend.xlsx: the years as live sums of one table, with Excel's own charts."""

from itertools import accumulate

from ntd_impact.model.catalog import disease_name
from ntd_impact.model.settings import describe
from ntd_impact.outputs.tables import Rows, trend_table
from ntd_impact.reports.changes import CAUSE_NAMES
from ntd_impact.reports.citations import credit
from ntd_impact.reports.trend.columns import colour
from ntd_impact.reports.trend.story import TrendStory
from ntd_impact.review.trend import Yearly
from ntd_impact.sources.countries import place_name
from ntd_impact.text import sentence, span
from ntd_impact.workbook import charts
from ntd_impact.workbook.book import Book, Fill, Fills
from ntd_impact.workbook.layout import ROW, Grid, plain

_SHEETS = ("Summary", "By company", "By disease", "Moves", "Data", "Details", "People")
_CHART_ROWS = 19
# The style and width of each column of the tables to pivot.
_COLUMNS = {
    "year": ("digit", 9),
    "iso3": ("", 9),
    "country": ("", 33),
    "region": ("", 10),
    "disease": ("", 22),
    "regimen": ("", 14),
    "drug": ("", 9),
    "company": ("", 28),
    "impact": ("amount", 16),
    "age_group": ("", 13),
    "requiring": ("count", 16),
    "coverage": ("percent", 13),
    "reached": ("count", 16),
}


def trend_book(story: TrendStory, details: Rows, people: Rows) -> bytes:
    trend = story.trend
    book = Book(trend.synthetic, _SHEETS)
    book.text_sheet(
        "Summary",
        f"DALYs averted in {span(trend.years)}",
        sentence(describe(trend.settings)),
        [story.headline, *story.cautions, *map(story.in_words, story.moves), credit(trend.runs.values())],
    )
    data = _Data(book, story)
    _by(book, story, data, "Company", trend.by_company)
    _by(book, story, data, "Disease", _diseases(story))
    _moves(book, story)
    note = "DALYs averted, less what Summary says is left out. To pivot them: Insert, PivotTable."
    _to_pivot(book, "Details", note, details)
    _to_pivot(book, "People", "Blank is unreported; sth is the three worms. Do not add diseases.", people)
    return book.finish()


def write_years(book: Book, story: TrendStory) -> None:
    """A company's own years, on the sheets By disease and Data."""
    _by(book, story, _Data(book, story), "Disease", _diseases(story))


def _diseases(story: TrendStory) -> Yearly:
    return {sentence(disease_name(key)): values for key, values in story.by_disease.items()}


def _to_pivot(book: Book, sheet: str, note: str, table: Rows) -> None:
    book.excel_table(sheet, note, [(name, *_COLUMNS[name]) for name in table.columns], table.rows)


class _Data:
    """The sheet that has the rows of trend.csv, or a company's own."""

    def __init__(self, book: Book, story: TrendStory) -> None:
        rows = [
            (year, company, drug, sentence(disease_name(str(disease))), impact)
            for year, company, drug, disease, impact in trend_table(story.trend).rows
            if story.company in (None, company)
        ]
        headings = [("Year", "digit", 9), ("Company", "", 28), ("Drug", "", 9), ("Disease", "", 22)]
        note = "A row for each year, company, drug and disease. The tables of years add them up."
        self._grid = book.simple_sheet("Data", note, [*headings, ("DALYs averted", "amount", 18)], rows)
        self._rows = len(rows)

    def total(self, year: str, by: str, name: str) -> str:
        """A formula. SUMIFS would take the * or ? in a company's name for a wildcard."""
        years, names, impact = (self._grid.data(key, self._rows) for key in ("Year", by, "DALYs averted"))
        return f"=SUMPRODUCT(({years}={year})*({names}={name})*{impact})"


def _by(book: Book, story: TrendStory, data: _Data, by: str, yearly: Yearly) -> None:
    """The yearly table with its chart beneath, and beneath those the cumulative ones."""
    sheet, years = f"By {by.lower()}", len(story.years)
    book.open_sheet(sheet, f"DALYs averted, by {by.lower()}", "Summary says what is left out.", portrait=True)
    headers = {"year": "Year", **{f"layer {place}": name for place, name in enumerate(yearly)}}
    layers, columns = list(headers)[1:], plain(**headers, total="Total", marks="Take care")
    each_year = Grid(sheet, columns)
    cumulative = Grid(sheet, columns, first=each_year.first + years + _CHART_ROWS + 4)
    sums: Fills = {}
    running: Fills = {}
    for key, values in zip(layers, yearly.values(), strict=True):
        letter = each_year.letter(key)
        formula = data.total(f"$A{ROW}", by, f"{letter}${each_year.first - 1}")
        sums[key] = Fill(values, "amount", 18, formula)
        so_far = [f"=SUM({letter}${each_year.first}:{letter}{each_year.first + row})" for row in range(years)]
        running[key] = Fill(list(accumulate(values)), "amount", 18, so_far)
    total = f"=SUM({each_year.letter(layers[0])}{ROW}:{each_year.letter(layers[-1])}{ROW})"
    marks = ["; ".join(mark.label for mark in story.marks_of(year)) for year in story.years]
    tables = (
        ("Each year", each_year, sums, story.yearly),
        ("Cumulative", cumulative, running, story.cumulative),
    )
    for title, grid, fills, totals in tables:
        book.put(sheet, grid.first - 2, 0, title, "heading")
        fills |= {
            "year": Fill(list(story.years), "digit", 12),
            "total": Fill(totals, "amount bold", 18, total),
        }
        book.table(
            grid, fills | ({"marks": Fill(marks, "borrowed", 44)} if story.marks else {}), header_lines=2
        )
        _chart(book, grid, layers, years, f"{title}: DALYs averted, by {by.lower()}")


def _chart(book: Book, grid: Grid, layers: list[str], years: int, title: str) -> None:
    chart = charts.new(book, {"type": "column", "subtype": "stacked"}, title, 620, 360)
    for place, key in enumerate(layers):
        look = {
            "name": [grid.sheet, grid.first - 2, grid.index[key]],
            "fill": {"color": colour(place)},
            "gap": 40,
        }
        chart.add_series(charts.series(grid, "year", key, years) | look)
    chart.set_x_axis({"num_font": charts.FONT})
    chart.set_y_axis({**charts.VALUE_AXIS, "num_format": "#,##0", "line": {"none": True}})
    description = {"description": f"Stacked columns of the table above. {title}."}
    book.sheets[grid.sheet].insert_chart(grid.first + years, 0, chart, description)


def _moves(book: Book, story: TrendStory) -> None:
    headings = [
        ("Year", "digit", 9),
        ("Disease", "", 22),
        ("The year before", "amount", 15),
        ("That year", "amount", 15),
    ]
    headings += [(f"Due to {name}", "amount", 15) for name in CAUSE_NAMES.values()]
    rows = [
        (
            year,
            sentence(disease_name(disease)),
            change.old,
            change.new,
            *change.causes.values(),
            place_name(iso3),
        )
        for year, disease, change, iso3, _ in story.moves
    ]
    note = "The largest changes from one year to the next. The parts add up to the change."
    book.simple_sheet("Moves", note, [*headings, ("The country that moved most", "indented", 32)], rows)
