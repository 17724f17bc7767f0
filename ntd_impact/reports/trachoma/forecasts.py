"""The files of `ntd-impact trachoma forecast`."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ntd_impact.reports.pages import render
from ntd_impact.reports.trachoma import advice, forecast_tables
from ntd_impact.reports.trachoma.drawings import COLOURS, Drawings, as_prevalence, lines
from ntd_impact.text import sentence
from ntd_impact.trachoma.individual.forecast import Course, Forecast
from ntd_impact.trachoma.individual.question import Question
from ntd_impact.trachoma.individual.schedules import RESUMED, STRATEGIES, label

MOST_DRAWN = 24  # districts that get a chart


class Section(NamedTuple):
    """What the page shows of a district that is told of a strategy."""

    found: Forecast
    strategies: list[list[str]]
    marked: list[int]
    years_header: list[str]
    years: list[list[str]]
    drawings: Sequence[object]


def _courses(found: Forecast) -> dict[str, Course]:
    """The strategy that the district is told of, and then what it is compared with."""
    keys = advice.shown_strategy(found) or RESUMED, RESUMED
    return {sentence(label(key)): found.prospects[key].course for key in keys}


def _year_rows(courses: Mapping[str, Course], question: Question) -> list[list[str]]:
    columns = (
        [
            f"{mean:.1%} ({100 * lower:.0f} to {100 * upper:.0f})"
            for mean, lower, upper, _ in zip(*course, strict=True)
        ]
        for course in courses.values()
    )
    return [[str(year), *cells] for year, *cells in zip(question.calendar, *columns, strict=True)]


def _draw(courses: Mapping[str, Course], title: str, question: Question) -> Drawings:
    drawings, years = Drawings(), list(question.calendar)
    with drawings.add(
        title, "The table beside it has the figures.", "Start of the year", "TF at ages 1-9"
    ) as axes:
        for course, colour in zip(courses.values(), COLOURS, strict=False):
            axes.fill_between(years, course.lower, course.upper, color=colour, alpha=0.15, linewidth=0)
        lines(axes, {name: (years, course.mean) for name, course in courses.items()})
        as_prevalence(axes)
        axes.locator_params("x", integer=True, nbins=7)
        axes.ticklabel_format(axis="x", useOffset=False)
    return drawings


def _section(found: Forecast, question: Question, drawn: bool) -> Section:
    keys, courses = list(found.prospects), _courses(found)
    return Section(
        found,
        [[sentence(label(key)), *advice.figures(found, key)] for key in keys],
        [keys.index(found.best)] if found.best else [],
        ["Year", *courses],
        _year_rows(courses, question),
        _draw(courses, f"Expected TF in {advice.name(found)}", question) if drawn else [],
    )


def page_context(forecasts: Sequence[Forecast], question: Question) -> dict[str, object]:
    """What `trachoma/forecast_body.html` needs, in whichever page includes it."""
    advised = [found for found in forecasts if advice.shown_strategy(found)]
    return {
        "forecasts": forecasts,
        "question": question,
        "advice": advice,
        "sections": [_section(found, question, place < MOST_DRAWN) for place, found in enumerate(advised)],
        "strategies": {label(key): strategy for key, strategy in STRATEGIES.items()},
    }


def forecast_files(forecasts: Sequence[Forecast], question: Question, synthetic: bool) -> dict[str, bytes]:
    page = render("trachoma/forecast.html", **page_context(forecasts, question), synthetic=synthetic)
    return {
        "forecast.html": page,
        "forecast.xlsx": forecast_tables.workbook(forecasts, question, synthetic),
        **{name: rows.csv() for name, rows in forecast_tables.csv_tables(forecasts, question).items()},
    }
