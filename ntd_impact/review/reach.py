"""The people whom a slice's drugs reached, and those still in need. Programmes are never added together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ntd_impact.model import people
from ntd_impact.model.catalog import DISEASES, Series, coverages_of
from ntd_impact.review.portfolio import Portfolio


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
        return 1000 * self.averted / self.reached if self.reached and self.averted is not None else None


def by_programme(portfolio: Portfolio) -> dict[str, Reach]:
    """Those for which anyone requires its drugs."""
    programmes = dict.fromkeys(DISEASES[disease].programme for disease in portfolio.diseases)
    found = {programme: _reach(portfolio, coverages_of(programme)) for programme in programmes}
    return {programme: reach for programme, reach in found.items() if reach.requiring}


def by_age_group(portfolio: Portfolio) -> dict[Series, Reach]:
    """The same, by each programme's coverages."""
    found = {coverage: _reach(portfolio, [coverage]) for coverage in coverages_of(*portfolio.diseases)}
    return {coverage: reach for coverage, reach in found.items() if reach.requiring}


def _reach(portfolio: Portfolio, coverages: Sequence[Series]) -> Reach:
    scores = portfolio.scores
    shares = {s: people.with_drugs(scores, s, portfolio.drugs) * portfolio.here for s in coverages}
    requiring, reached, unreported = (
        float(np.sum([count(scores, coverage) * share for coverage, share in shares.items()]))
        for count in (people.requiring, people.reached, people.unreported)
    )
    if any(DISEASES[disease].programme == coverages[0].disease for disease in portfolio.left_out):
        return Reach(requiring, reached, unreported, None)
    # Only where the people are counted, or a country without a count would swell the DALYs for each of them.
    averted = sum(
        part
        * float(scores.credited(term)[portfolio.here & (people.requiring(scores, term.coverage) > 0)].sum())
        for treatment, part in portfolio.parts.items()
        for term in treatment.terms
        if term.coverage in coverages
    )
    return Reach(requiring, reached, unreported, float(averted))
