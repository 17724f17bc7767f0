"""A brief's charts as data, which the page and the slide each draw."""

from typing import NamedTuple

from ntd_impact.model.catalog import PROGRAMMES, Series, disease_name, lay_name
from ntd_impact.reports.cautions import Slice
from ntd_impact.reports.trend.columns import Columns, Layer, colour, stacked
from ntd_impact.review import reach
from ntd_impact.review.reach import Reach
from ntd_impact.sources.countries import place_name
from ntd_impact.text import compact, sentence, share

_MOST_BARS = 7
_LABELS_ACROSS, _LABELS_IN_ALL = 12, 44  # that fit a chart's width, and the page's words
# The parts of the people in need, from the bottom up.
NEED = {
    "Reached": "#0072B2",
    "Short of WHO's target": "#E69F00",
    "Others not reached": "#CFD6DC",
    "No report": "#8A6FB0",
}


class Chart(NamedTuple):
    title: str
    note: str
    categories: list[str]
    layers: list[Layer]
    sideways: bool = False  # bars, with one layer
    no_data: tuple[str, ...] = ()  # categories
    labels: tuple[str, ...] = ()  # above the columns

    @property
    def columns(self) -> Columns:
        return stacked(self.layers)


def _bars(title: str, note: str, values: dict[str, float]) -> Chart:
    return Chart(title, note, list(values), [Layer("DALYs averted", colour(0), list(values.values()))], True)


def over_the_years(subject: Slice) -> Chart:
    """One year has no course, so its diseases stand side by side."""
    yearly = {
        d: [own.by_disease.get(d, 0.0) for own in subject.portfolios.values()] for d in subject.diseases
    }
    names = {d: sentence(disease_name(d)) for d in sorted(yearly, key=lambda d: -sum(yearly[d]))}
    if len(subject.runs) == 1:
        return _bars(
            f"DALYs averted in {subject.year}, by disease", "", {names[d]: yearly[d][0] for d in names}
        )
    years = list(map(str, subject.runs))
    if subject.iso3:  # it stands among the charts of people, whose colours mean something else
        totals = [own.total for own in subject.portfolios.values()]
        return Chart("DALYs averted", "Each year", years, [Layer("DALYs averted", "#1F3A5F", totals)])
    layers = [Layer(names[d], colour(place), yearly[d]) for place, d in enumerate(names)]
    return Chart("DALYs averted each year", "", years, layers)


def where(subject: Slice) -> Chart:
    countries, note = list(subject.portfolio.by_country.items()), ""
    if len(others := countries[_MOST_BARS:]) > 1:
        part = sum(impact for _, impact in others) / subject.portfolio.total
        countries = countries[:_MOST_BARS]
        note = f"The other {share(part)} is in {len(others)} more countries."
    values = {place_name(iso3): impact for iso3, impact in countries}
    return _bars(f"Where: DALYs averted in {subject.year}", note, values)


def need(subject: Slice) -> list[Chart]:
    """For a country: one for each programme that it has needed, whether or not its DALYs are known."""
    yearly = {year: reach.by_programme(subject.whole(year)) for year in subject.runs}
    needed = [key for key in PROGRAMMES if any(key in found for found in yearly.values())]
    charts = [_need(subject, key, {year: found.get(key) for year, found in yearly.items()}) for key in needed]
    labels = sum(bool(label) for chart in charts for label in chart.labels)
    if len(yearly) > _LABELS_ACROSS or labels > _LABELS_IN_ALL:
        return [chart._replace(labels=()) for chart in charts]
    return charts


def _need(subject: Slice, programme: str, yearly: dict[int, Reach | None]) -> Chart:
    target = PROGRAMMES[programme].target
    parts = [_parts(found, target) if found else [0.0] * len(NEED) for found in yearly.values()]
    layers = [Layer(name, NEED[name], [own[place] for own in parts]) for place, name in enumerate(NEED)]
    year, last = next((year, found) for year, found in reversed(yearly.items()) if found)
    if last.unreported == last.requiring:
        figures = f"{compact(last.requiring)} in need; no report"
    else:
        figures = f"{compact(last.reached)} of {compact(last.requiring)} reached; gap {compact(last.in_need)}"
        if last.unreported:
            figures += f" ({compact(last.unreported)} unreported)"
        else:
            _, short, *_ = _parts(last, target)
            figures += f" ({compact(short)} to target)" if short else " (target met)"
    no_data = tuple(
        str(y) for y, found in yearly.items() if not found and not _none_needed(subject, y, programme)
    )
    labels = tuple(
        f"{found.reached / found.requiring:.0%}" if found and found.unreported < found.requiring else ""
        for found in yearly.values()
    )
    title = f"{sentence(lay_name(programme))} (target {share(target)})"
    return Chart(
        title,
        f"{year}: {figures}",
        list(map(str, yearly)),
        layers,
        no_data=no_data,
        labels=labels,
    )


def _parts(found: Reach, target: float) -> list[float]:
    """As in NEED. The target is held only against the people of whom there is a report."""
    reported = found.requiring - found.unreported
    short = max(target * reported - found.reached, 0.0)
    return [found.reached, short, max(reported - found.reached - short, 0.0), found.unreported]


def _none_needed(subject: Slice, year: int, programme: str) -> bool:
    flag = subject.runs[year].inputs.given.get((subject.iso3 or "", Series("endemic", programme)))
    return flag is not None and flag.value == 0
