"""Cautions on what the method makes of the data."""

import math
from collections.abc import Iterator

from ntd_impact.model.catalog import disease_name
from ntd_impact.model.formula import divisor, is_apart
from ntd_impact.reports.cautions.slice import Slice, Weighty
from ntd_impact.review.checks.impact import dominant
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.sources.countries import place_name
from ntd_impact.text import count, listing, rounded, sentence, share, spans

MOSTLY = 0.5  # of a figure: past this, no brief may leave the caution out
STEEP = 4  # times the burden that remains, which takes an efficacy × coverage of at least 80%


def divided(subject: Slice) -> Iterator[str]:
    for disease in subject.diseases:
        own = subject.of_disease(disease)
        if own and (by := divisor(disease, subject.settings)) != 1:
            why = f"{sentence(disease_name(disease))} is divided by {by:g}, as a cure takes years of doses."
            in_all = subject.total + own * (by - 1)
            last = subject.portfolio.total + subject.portfolio.by_disease.get(disease, 0) * (by - 1)
            yield Weighty(
                f"{why} Undivided, the {subject.noun} would be {rounded(in_all, 2)}.",
                in_all / subject.total - 1,
                f"{why} Undivided, {subject.year}'s figure would be {rounded(last, 2)}.",
            )


def not_given(subject: Slice) -> Iterator[str]:
    if part := subject.share(lambda portfolio: portfolio.not_given):
        said = f"{share(part)} of the {subject.noun} is for drugs that were not given, by WHO's records."
        last = subject.portfolio.not_given / (subject.portfolio.total or 1)
        in_brief = f"{share(last)} of {subject.year}'s figure is for drugs that WHO does not record as given."
        yield Weighty(said, math.inf if last > MOSTLY else last, in_brief)


def dominant_cell(subject: Slice) -> Iterator[str]:
    """Another company's counts too, as it decides the ranks."""
    scores = subject.run.scores
    for check in () if subject.trend or subject.iso3 else dominant(scores):
        said = (
            f"{sentence(disease_name(check.disease))} in {place_name(check.iso3)} alone is "
            f"{share(check.impact / scores.total)} of the total for all companies"
        )
        if subject.company and (own := Portfolio(scores, subject.company, [check.disease], check.iso3).total):
            said += f", and {share(own / subject.total)} of this company's score"
        if scores.counted_twice(scores.inputs.position[check.iso3], check.disease):
            said += ". The same children are counted twice there, once for each regimen"
        yield f"{said}."


def steep(subject: Slice) -> Iterator[str]:
    portfolio = subject.portfolio
    for disease, remaining in () if subject.trend else portfolio.remaining.items():
        if (times := portfolio.by_disease[disease] / (remaining or 1)) > STEEP:
            yield (
                f"The score for {disease_name(disease)} is {rounded(times, 2)} times the DALYs that remain. "
                "The formula grows without limit as efficacy × coverage nears 100%."
            )


def counted_twice(subject: Slice) -> Iterator[str]:
    """For a country. For the rest, the conservative score tells how much it matters."""
    scores = subject.run.scores
    row = scores.inputs.position.get(subject.iso3 or "")
    if row is not None and (twice := [d for d in subject.diseases if scores.counted_twice(row, d)]):
        yield f"For {listing(map(disease_name, twice))}, the same children count once for each regimen."


def unscored(subject: Slice) -> Iterator[str]:
    years = [year for year, own in subject.portfolios.items() for cell in own.cells if cell.impact is None]
    if years:
        said = f"efficacy and coverage are both 100% in {count(len(years), 'cell')}, which cannot be scored."
        if subject.trend:
            said += " So a rise in coverage can show as a fall."
        in_brief = f"The formula cannot score full coverage with a perfect cure, as in {spans(years)}."
        yield Weighty(subject.dated(years, said), subject.share_in(years), in_brief)


def apart(subject: Slice) -> Iterator[str]:
    for disease in subject.diseases:
        if is_apart(disease, subject.settings):
            name, own = sentence(disease_name(disease)), subject.of_disease(disease)
            said = f"{name}'s score leaves out prevalence, so it is not comparable with the other diseases'."
            yield Weighty(said, own / (subject.total or 1))
