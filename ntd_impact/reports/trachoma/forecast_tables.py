"""A forecast's figures, as CSV files and a workbook."""

from collections.abc import Iterator, Sequence

from ntd_impact.outputs.tables import Rows, table
from ntd_impact.reports.trachoma import advice, rebound
from ntd_impact.reports.trachoma.scenarios import NOT_REACHED
from ntd_impact.trachoma.individual.forecast import Forecast
from ntd_impact.trachoma.individual.question import Question
from ntd_impact.trachoma.individual.schedules import UNTREATED, label
from ntd_impact.workbook.book import Book, Heading, Row

_COLUMNS = (
    "country district status runs beta strategy chance median_years lower_years upper_years median_rounds "
    "lower_rounds upper_rounds fewest_rounds rounds_by_target rebound_chance advice rebound_basis "
    "better_coverage chance_with_better_coverage"
)
_NAMES = (("District", "", 26), ("Country", "", 18))
_STRATEGY = ("Strategy", "", 42)


def _strategy_rows(found: Forecast, question: Question) -> Iterator[Row]:
    survey = found.survey
    opening = survey.country, survey.district, found.fault or "matched", found.runs, found.beta.median
    rebound_chance, basis = rebound.chance_and_basis(found, question)
    closing = rebound_chance, advice.verdict(found), basis, *(found.better_coverage or (None, None))
    for key, p in found.prospects.items():
        yield *opening, key, p.chance, *p.years, *p.rounds, key == found.best, p.rounds_by_target, *closing
    if not found.prospects:
        yield *opening, *[None] * (len(_COLUMNS.split()) - len(opening) - len(closing)), *closing


def _years(found: Forecast, question: Question) -> Iterator[tuple[str, int, list[float]]]:
    """The strategy and year, and then the mean, lower and upper TF, and the chance that it is below 5%."""
    for key, prospect in {**found.prospects, UNTREATED: found.untreated}.items():
        if prospect:
            for year, *figures in zip(question.calendar, *prospect.course, strict=True):
                yield key, year, [round(float(figure), 6) for figure in figures]


def csv_tables(forecasts: Sequence[Forecast], question: Question) -> dict[str, Rows]:
    years = (
        (f.survey.country, f.survey.district, key, year, *figures)
        for f in forecasts
        for key, year, figures in _years(f, question)
    )
    return {
        "forecast.csv": table(
            _COLUMNS, (row for found in forecasts for row in _strategy_rows(found, question))
        ),
        "forecast_years.csv": table("country district strategy year mean_tf lower_tf upper_tf chance", years),
    }


def _blur_extremes(book: Book, sheet: str, column: int, first_row: int, rows: int) -> None:
    """Show a column of chances as the page does. Its cells stay numbers."""
    least, most = advice.LEAST_CHANCE, advice.MOST_CHANCE
    for criteria, limit, shown in (("<", least, advice.chance(0)), (">", most, advice.chance(1))):
        style = book.file.add_format({"num_format": f'"{shown}"'})
        rule = {"type": "cell", "criteria": criteria, "value": limit, "format": style}
        book.sheets[sheet].conditional_format(first_row - 1, column, first_row - 1 + rows, column, rule)


def _sheet(
    book: Book, name: str, note: str, headings: Sequence[Heading], rows: Sequence[Row], chance: str
) -> None:
    """`chance` is the header of its column of chances."""
    grid = book.simple_sheet(name, note, headings, rows)
    _blur_extremes(book, name, [header for header, _, _ in headings].index(chance), grid.first, len(rows))


def _districts_sheet(book: Book, forecasts: Sequence[Forecast], question: Question) -> None:
    def row(found: Forecast) -> Row:
        survey, prospect = found.survey, found.prospects.get(advice.shown_strategy(found) or "")
        return (
            *(survey.district, survey.country, survey.tf, survey.rounds, survey.missed, survey.coverage),
            *(found.runs, found.beta.median, advice.verdict(found)),
            *((prospect.rounds_by_target, prospect.chance) if prospect else (None, None)),
        )

    *_, rounds, chance = advice.header(question)
    headings = [
        *_NAMES,
        *(("Latest TF", "percent", 11), ("Rounds so far", "digit", 10), ("Rounds missed", "digit", 10)),
        *(("Coverage", "percent", 12), ("Runs that match", "count", 11), ("Fitted β", "amount", 10)),
        *(("Advice", "bold", 72), (rounds, "count", 11), (chance, "percent", 18)),
    ]
    _sheet(
        book, "Districts", advice.headline(forecasts, question), headings, list(map(row, forecasts)), chance
    )
    book.put("Districts", 3, 0, " ".join([advice.track_record(question), *advice.notes(forecasts)]), "note")


def _strategies_sheet(book: Book, forecasts: Sequence[Forecast], question: Question) -> None:
    *_, rounds, chance = advice.header(question)
    dips = [
        (f"{what} to the first dip, {part}", style, 19)
        for what, style in (("Years", "amount"), ("Rounds", "count"))
        for part in ("median", "2.5th centile", "97.5th centile")
    ]
    _sheet(
        book,
        "Strategies",
        f"The chance takes all the rounds by {question.target_year}. TF may first dip below 5% sooner, and "
        f"come back if treatment stops. '{NOT_REACHED}' is within {question.years} years.",
        [*_NAMES, _STRATEGY, (chance, "percent", 18), (rounds, "count", 12), *dips],
        [
            (
                *(f.survey.district, f.survey.country, label(key), p.chance, p.rounds_by_target),
                *(NOT_REACHED if value is None else value for value in (*p.years, *p.rounds)),
            )
            for f in forecasts
            for key, p in f.prospects.items()
        ],
        chance,
    )


def _years_sheet(book: Book, forecasts: Sequence[Forecast], question: Question) -> None:
    tf = [(name, "percent", 12) for name in ("Expected TF", "Lower", "Upper", "Chance below 5%")]
    _sheet(
        book,
        "Years",
        "TF at the start of each year, before that year's round: the mean, and the range of 95% of runs.",
        [*_NAMES, _STRATEGY, ("Year", "digit", 8), *tf],
        [
            (f.survey.district, f.survey.country, label(key), year, *figures)
            for f in forecasts
            for key, year, figures in _years(f, question)
        ],
        tf[-1][0],
    )


def workbook(forecasts: Sequence[Forecast], question: Question, synthetic: bool) -> bytes:
    book = Book(synthetic, ("Districts", "Strategies", "Years"))
    for write in (_districts_sheet, _strategies_sheet, _years_sheet):
        write(book, forecasts, question)
    return book.finish()
