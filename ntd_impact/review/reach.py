"""The people whom a slice's drugs reached, and those still in need. Programmes are never added together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ntd_impact.model import people
from ntd_impact.model.catalog import DISEASES, Series, Term, coverages_of
from ntd_impact.review.portfolio import Portfolio

PER_PEOPLE = 1000


class Reach(NamedTuple):
    requiring: float
    reached: float
    unreported: float  # of those who require treatment
    averted: float | None  # DALYs; None if a disease of the programme is left out

    @property
    def in_need(self) -> float:
        return max(self.requiring - self.reached, 0.0)

    @property
    def per_thousand(self) -> float | None:
        """The DALYs averted for each 1,000 people reached."""
        return PER_PEOPLE * self.averted / self.reached if self.reached and self.averted is not None else None


def by_programme(portfolio: Portfolio) -> dict[str, Reach]:
    """Those for which anyone requires its drugs."""
    programmes = dict.fromkeys(DISEASES[disease].programme for disease in portfolio.diseases)
    found = {programme: over(portfolio, coverages_of(programme)) for programme in programmes}
    return {programme: reach for programme, reach in found.items() if reach.requiring}


def by_age_group(portfolio: Portfolio) -> dict[Series, Reach]:
    """The same, by each programme's coverages."""
    found = {coverage: over(portfolio, [coverage]) for coverage in coverages_of(*portfolio.diseases)}
    return {coverage: reach for coverage, reach in found.items() if reach.requiring}


def over(portfolio: Portfolio, coverages: Sequence[Series]) -> Reach:
    """For some of one programme's coverages."""
    scores = portfolio.scores
    shares = {s: people.with_drugs(scores, s, portfolio.drugs) * portfolio.here for s in coverages}
    requiring, reached, unreported = (
        float(np.sum([count(scores, coverage) * share for coverage, share in shares.items()]))
        for count in (people.requiring, people.reached, people.unreported)
    )
    if any(DISEASES[disease].programme == coverages[0].disease for disease in portfolio.left_out):
        return Reach(requiring, reached, unreported, None)
    averted = sum(
        part * averted_where_counted(portfolio, term)
        for treatment, part in portfolio.parts.items()
        for term in treatment.terms
        if term.coverage in coverages
    )
    return Reach(requiring, reached, unreported, float(averted))


def averted_where_counted(portfolio: Portfolio, term: Term) -> float:
    """A country with no count of its people would swell the DALYs for each person."""
    counted = people.requiring(portfolio.scores, term.coverage) > 0
    return float(portfolio.scores.credited(term)[portfolio.here & counted].sum())
