"""The years of a trend that are not like the others, and would pass for growth or decline."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from ntd_impact.model.catalog import Series, coverages_of, disease_name, diseases_of
from ntd_impact.model.inputs import Observation
from ntd_impact.model.scores import needed
from ntd_impact.review.trend import Trend
from ntd_impact.sources.countries import COUNTRIES
from ntd_impact.sources.layouts.gbd import export
from ntd_impact.sources.layouts.publishers import GHE, work_of
from ntd_impact.text import listing, share, signed, spans

FEW = 2 / 3  # of the countries that report in the best year of the range
NEGLIGIBLE = 0.01  # of a year's values or score
JUMP = 0.1  # from one year to the next, in the share of people who are unreported
NEW_SOURCE = "¶"


class Mark(NamedTuple):
    symbol: str
    label: str
    years: list[int]
    caution: str
    in_brief: str = ""  # for a brief, if it holds for any slice


def marks(trend: Trend, diseases: Collection[str], company: str | None) -> list[Mark]:
    found = [
        _carried(trend, diseases, "†", "burden", ("dalys", "prevalence")),
        _carried(trend, diseases, "§", "coverage", ("coverage",)),
        _few_report(trend, diseases),
        _more_unreported(trend, diseases),
        _partial(trend, diseases),
        _new_sources(trend, diseases, company),
    ]
    return [mark for mark in found if mark.years]


def _carried(
    trend: Trend, diseases: Collection[str], symbol: str, what: str, measures: Collection[str]
) -> Mark:
    origins: dict[int, set[int]] = {}
    for year in trend.years:
        for measure in measures:
            using = [disease for disease in diseases if measure in needed(disease, trend.settings)]
            values = [found for disease in using for found in trend.values(year, measure, disease)]
            carried = [found for found in values if found.source.carried_from]
            if sum(found.value for found in carried) > NEGLIGIBLE * sum(found.value for found in values):
                origins.setdefault(year, set()).update(found.source.carried_from for found in carried)
    caution = (
        f"In {spans(origins)}, some or all of the {what} is carried forward from "
        f"{spans(set().union(*origins.values()))}, so those years cannot show a change in it."
    )
    in_brief = f"For {spans(origins)}, the {what} is taken from {spans(set().union(*origins.values()))}."
    if "dalys" in measures:
        caution += " Where a disease has retreated since, they are too high."
        in_brief += " Where a disease has retreated since, the DALYs averted are too high."
    return Mark(symbol, f"{what} carried forward", list(origins), caution, in_brief)


def reporting(trend: Trend, diseases: Collection[str]) -> dict[Series, dict[int, int]]:
    """By programme, age group and year, how many countries have a coverage above 0 of that very year."""

    def countries(year: int, coverage: Series) -> int:
        values = trend.values(year, "coverage", diseases_of(coverage.disease)[0])
        return _countries(
            found for found in values if found.series == coverage and not found.source.carried_from
        )

    return {
        series: {year: countries(year, series) for year in trend.years} for series in coverages_of(*diseases)
    }


def _countries(values: Iterable[Observation]) -> int:
    return len({found.place for found in values} & COUNTRIES.keys())


def _more_unreported(trend: Trend, diseases: Collection[str]) -> Mark:
    years, said = set(), []
    for coverage in coverages_of(*diseases):
        jumps, usual = [], math.inf  # the share before the jump that still lasts
        for (_, before), (year, now) in pairwise(trend.unreported(coverage).items()):
            if before is not None and now is not None and now - before >= JUMP:
                jumps.append(f"from {share(before)} to {share(now)} in {year}")
                usual = min(usual, before)
            if now is not None and now - usual >= JUMP:
                years.add(year)
            else:
                usual = math.inf
        if jumps:
            said.append(f"for {coverage.subject}, {listing(jumps)}")
    caution = (
        f"The share of the people requiring treatment who are unreported jumps: {'; '.join(said)}. The files "
        "cannot tell whether they were treated."
    )
    return Mark("*", "more reports missing", sorted(years), caution)


def _partial(trend: Trend, diseases: Collection[str]) -> Mark:
    partial = {d: [year for year, run in trend.runs.items() if d in run.inputs.partial] for d in diseases}
    named = listing(
        f"{disease_name(disease)} in {spans(years)}" for disease, years in partial.items() if years
    )
    caution = (
        f"The inputs that give coverage list countries with under half of the DALYs of {named}. Those "
        "figures are not the world's."
    )
    in_brief = f"Treatment is known for only a few countries for {named}."
    return Mark("#", "a disease is partial", sorted(set().union(*partial.values())), caution, in_brief)


def _few_report(trend: Trend, diseases: Collection[str]) -> Mark:
    found = list(_thin_years(trend, diseases))
    caution = (
        f"Few countries report: {'; '.join(words for _, words in found)}. A low figure there may be missing "
        "reports, and not less treatment."
    )
    return Mark("‡", "few countries report", sorted({year for years, _ in found for year in years}), caution)


def _thin_years(trend: Trend, diseases: Collection[str]) -> Iterator[tuple[list[int], str]]:
    for series, treating in reporting(trend, diseases).items():
        # A country that reports 0 treated nobody: its report is not missing.
        zeros = {year: int((run.inputs.own[series] == 0).sum()) for year, run in trend.runs.items()}
        yield from _thin(f"for {series.subject}", treating, zeros)
    for disease in diseases:
        with_dalys = {year: _countries(trend.values(year, "dalys", disease)) for year in trend.years}
        yield from _thin(f"with DALYs for {disease_name(disease)}", with_dalys, {})


def _thin(what: str, countries: dict[int, int], zeros: dict[int, int]) -> Iterator[tuple[list[int], str]]:
    best = max(countries, key=countries.__getitem__)
    if thin := [
        year for year, number in countries.items() if number + zeros.get(year, 0) < FEW * countries[best]
    ]:
        numbers = listing((f"{countries[year]} in {year}" for year in thin), most=3)
        yield thin, f"{what}, {numbers}, against {countries[best]} in {best}"


def _new_sources(trend: Trend, diseases: Collection[str], company: str | None) -> Mark:
    """Where the burden is from another estimate than the year before, or efficacy from other studies."""
    said: dict[int, list[str]] = {}
    portfolios = trend.portfolios(company)
    for year in trend.years[1:]:
        effects: defaultdict[str, float] = defaultdict(float)
        for disease in diseases:
            if news := _news(trend, year, disease):
                change, _ = trend.change(year, disease, company)
                for words, factors in news.items():
                    effects[words] += sum(change.parts[factor] for factor in factors)
        for words, effect in effects.items():
            if abs(effect) > NEGLIGIBLE * portfolios[year].total:
                said.setdefault(year, []).append(f"{words} ({signed(effect)})")
    years = "; ".join(f"in {year}, {listing(changes)}" for year, changes in said.items())
    in_brief = f"Some of the change in {spans(said)} comes from a change of source."
    return Mark(
        NEW_SOURCE, "another source", list(said), f"Some of the change is in the sources: {years}.", in_brief
    )


def _news(trend: Trend, year: int, disease: str) -> dict[str, tuple[str, ...]]:
    """What is new, in words, and the inputs that it bears on."""
    old, new = (_estimate(trend, either, disease) for either in (year - 1, year))
    news: dict[str, tuple[str, ...]] = {}
    if old and new and old != new:
        news[f"the burden comes from {new} in place of {old}"] = ("dalys", "prevalence")
    before, now = (
        {f.key: f.value for f in trend.values(either, "efficacy", disease)} for either in (year - 1, year)
    )
    if before != now:
        news["other figures for efficacy are used"] = ("efficacy",)
    return news


def _estimate(trend: Trend, year: int, disease: str) -> str:
    """The file that most of a disease's DALYs come from. GBD's files count as one, and so do GHE's."""
    files = trend.runs[year].inputs.files
    parts = {f.name: f.layout for f in files if f.layout == export.LAYOUT or work_of(f.layout) == GHE}
    dalys: dict[str, float] = {}
    for found in trend.values(year, "dalys", disease):
        origin = parts.get(found.source.file, found.source.file)
        dalys[origin] = dalys.get(origin, 0) + found.value
    return max(dalys, key=dalys.__getitem__, default="")
