"""Monte Carlo intervals and the chance of each rank."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ntd_impact.constants import DRAWS
from ntd_impact.model.catalog import Treatment
from ntd_impact.model.inputs import Array
from ntd_impact.model.scores import Scores
from ntd_impact.review.draws import TAILS, Sampler
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.text import quoted, quoted_interval

_AT_ONCE = 1_000  # draws


class Interval(NamedTuple):
    lower: float
    upper: float  # infinite if over 2.5% of the draws are
    unbounded: float  # the share of draws in which eθ reaches 1 in a cell of its own that is otherwise scored
    widened: bool  # whether the middle 95% of the draws missed the score, so that a limit is the score
    score: float

    @property
    def quoted(self) -> str:
        return quoted(self.score, self.lower, self.upper)

    @property
    def limits(self) -> str:
        return quoted_interval(self.score, self.lower, self.upper)


class Uncertainty(NamedTuple):
    draws: int
    seed: int
    total: Interval
    companies: Mapping[str, Interval]
    rank_chances: Mapping[str, list[float]]  # of being first, second, and so on

    def of(self, company: str | None) -> Interval:
        return self.companies[company] if company else self.total


def simulate(scores: Scores, draws: int = DRAWS, seed: int = 0) -> Uncertainty:
    """Every company and the total, from the same draws."""
    slices = [Portfolio(scores, company).parts for company in (*scores.by_company, None)]
    finite, unbounded = _sums(Sampler(scores, seed), slices, draws)
    intervals, chances = {}, {}
    for place, (company, score) in enumerate(scores.by_company.items()):
        intervals[company] = _interval(finite[:, place], unbounded[:, place], score)
        chances[company] = _rank_chances(finite[:, :-1], unbounded[:, :-1], place)
    total = _interval(finite[:, -1], unbounded[:, -1], scores.total)
    return Uncertainty(draws, seed, total, intervals, chances)


def interval(portfolio: Portfolio, draws: int = DRAWS, seed: int = 0) -> Interval:
    """For any slice. Only its own countries and diseases are drawn."""
    finite, unbounded = _sums(Sampler(portfolio.scores, seed, portfolio.here), [portfolio.parts], draws)
    return _interval(finite[:, 0], unbounded[:, 0], portfolio.total)


def assumes_bounds(portfolio: Portfolio) -> bool:
    """Whether some of the DALYs behind a slice come with no bounds, and so take their disease's."""
    scores = portfolio.scores
    return any(
        scores.inputs.given[scores.inputs.countries[row].iso3, term.dalys].lower is None
        for treatment in portfolio.parts
        for term in treatment.terms
        for row in np.flatnonzero(scores.credited(term) * portfolio.here)
    )


def _sums(sampler: Sampler, slices: Sequence[Mapping[Treatment, float]], draws: int) -> tuple[Array, Array]:
    """The two parts of `Drawn`, with a row for each draw and a column for each slice."""
    finite, unbounded = np.zeros((2, draws, len(slices)))
    diseases = {treatment.disease for parts in slices for treatment in parts}
    for start in range(0, draws, _AT_ONCE):
        batch = slice(start, min(start + _AT_ONCE, draws))
        for treatment, drawn in sampler.impacts(batch.stop - start, diseases):
            weights = [parts.get(treatment, 0.0) for parts in slices]
            finite[batch] += np.outer(drawn.finite, weights)
            unbounded[batch] += np.outer(drawn.unbounded, weights)
    return finite, unbounded


def _interval(finite: Array, unbounded: Array, score: float) -> Interval:
    no_limit = unbounded > 0
    # Each limit is one of the draws, as nothing lies between a number and infinity.
    limits = np.quantile(np.where(no_limit, np.inf, finite), TAILS, method="inverted_cdf").tolist()
    # Adding in another order must not turn a point into an interval.
    lower, upper = (score if math.isclose(limit, score, rel_tol=1e-12) else limit for limit in limits)
    # eθ / (1 − eθ) curves upwards, so countries that differ avert more than as many at their mean, which is
    # what the score takes. That gap is real, so the draws are not moved: the interval reaches to the score.
    widened = not lower <= score <= upper
    return Interval(min(lower, score), max(upper, score), float(no_limit.mean()), widened, score)


def _rank_chances(finite: Array, unbounded: Array, place: int) -> list[float]:
    """Of two companies with no limit, the one with more burden behind that grows faster as eθ nears 1."""
    own_finite, own_unbounded = finite[:, [place]], unbounded[:, [place]]
    ahead = (unbounded > own_unbounded) | ((unbounded == own_unbounded) & (finite > own_finite))
    counts = np.bincount(ahead.sum(axis=1), minlength=finite.shape[1])
    return [number / len(finite) for number in counts.tolist()]
