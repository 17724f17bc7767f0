"""Cautions on a range of years."""

from collections.abc import Iterator

from ntd_impact.messages import THOSE_YEARS, Message, spaced
from ntd_impact.model.catalog import disease_name
from ntd_impact.reports.cautions.slice import Slice, Weighty
from ntd_impact.sources.countries import place_name
from ntd_impact.text import listing, share, span, spans

FIRST_SHIPPED = 2013  # by the last of today's donors to begin
DOMINANT = 0.5  # of a year's total


def not_in_every_year(subject: Slice) -> Iterator[str]:
    if subject.trend and subject.left_out:
        others = subject.trend.years_of(subject.left_out)
        yield f"Only diseases that can be scored in every year are added up. {others}"


def one_year(subject: Slice) -> Iterator[str]:
    if not (trend := subject.trend) or len(trend.years) > 1:
        return
    said = ["One year is no trend."]
    if subject.company or subject.iso3:  # the rest is advice to whoever runs the tool
        yield from said
        return
    if longer := {years: diseases for years, diseases in trend.other_ranges.items() if len(years) > 1}:
        ranges = (f"{span(years)} ({listing(map(disease_name, those))})" for years, those in longer.items())
        said.append(Message(f"The files allow {listing(ranges)}: ", THOSE_YEARS, "."))
    elif apart := trend.scorable.keys() - set(trend.years):
        said.append(f"The files also have {spans(apart)}, but no disease has two years in a row.")
    yield spaced([*said, *trend.more_years()])


def marked(subject: Slice) -> Iterator[str]:
    for mark in subject.marks:
        said = f"{mark.symbol} {mark.caution}"
        yield Weighty(said, subject.share_in(mark.years), mark.in_brief) if mark.in_brief else said


def todays_donors(subject: Slice) -> Iterator[str]:
    early = min(subject.runs) <= FIRST_SHIPPED
    if subject.settings.credit == "donor" and (subject.trend or early):
        years = "the earlier years" if subject.trend else min(subject.runs)
        said = f"Today's donors are credited for {years} too, whoever gave the drug then."
        if early and "DEC" in subject.portfolio.drugs:
            said += f" Eisai first shipped diethylcarbamazine in October {FIRST_SHIPPED}."
        # Only a company's figure rests on who is credited.
        before = [own for year, own in subject.portfolios.items() if year <= FIRST_SHIPPED and own.company]
        yield Weighty(said, sum(own.by_drug.get("DEC", 0) for own in before) / (subject.total or 1))


def dominant_country(subject: Slice) -> Iterator[str]:
    dominant = {
        year: f"{place_name(iso3)} is {share(impact / portfolio.total)} of {year}"
        for year, portfolio in subject.portfolios.items()
        for iso3, impact in portfolio.by_country.items()
        if DOMINANT * portfolio.total < impact and len(portfolio.by_country) > 2
    }
    if subject.trend and dominant:
        said = f"One country outweighs all the others: {listing(dominant.values(), most=3)}."
        last = dominant.get(subject.year)
        yield Weighty(said, DOMINANT, f"One country outweighs all the others: {last}.") if last else said
