"""The files of `ntd-impact trend`."""

from collections.abc import Callable
from functools import cache, partial

from ntd_impact.outputs.tables import trend_details_table, trend_people_table, trend_table
from ntd_impact.reports.pages import render
from ntd_impact.reports.trend.book import trend_book
from ntd_impact.reports.trend.story import TrendStory


def _writers(story: TrendStory) -> dict[str, Callable[[], bytes]]:
    details = cache(partial(trend_details_table, story.trend))
    people = cache(partial(trend_people_table, story.trend))
    return {
        "trend.html": lambda: render("trend.html", story=story, synthetic=story.trend.synthetic),
        "trend.xlsx": lambda: trend_book(story, details(), people()),
        "trend.csv": lambda: trend_table(story.trend).csv(),
        "trend_details.csv": lambda: details().csv(),
        "trend_people.csv": lambda: people().csv(),
    }


def trend_file(story: TrendStory, name: str) -> bytes:
    return _writers(story)[name]()


def trend_files(story: TrendStory) -> dict[str, bytes]:
    return {name: write() for name, write in _writers(story).items()}
