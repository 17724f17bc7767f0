"""What the reports rest on, worked out once."""

import math
from collections.abc import Collection

from ntd_impact.constants import DRAWS
from ntd_impact.model.settings import describe
from ntd_impact.reports.cautions import Caution, Slice, cautions
from ntd_impact.reports.cautions.method import dominant_cell, not_given
from ntd_impact.reports.trend.story import TrendStory
from ntd_impact.review import sensitivity, uncertainty
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.review.run import Run
from ntd_impact.review.trend import Trend
from ntd_impact.text import count, ordinal


class Findings:
    def __init__(self, run: Run, draws: int = DRAWS, seed: int = 0, trend: Trend | None = None) -> None:
        self.inputs, self.scores, self.checks = run.inputs, run.scores, run.checks
        self.run, self.both, self.trend = run, run.both, trend
        self._stories: dict[str | None, TrendStory] = {}
        self.variants = sensitivity.variants(run.scores)
        self.uncertainty = uncertainty.simulate(run.scores, draws, seed)

    def story(self, company: str | None) -> TrendStory | None:
        """The years up to this one, if they were asked for."""
        if self.trend and company not in self._stories:
            self._stories[company] = TrendStory(self.trend, company)
        return self._stories.get(company)

    def rank(self, company: str) -> int:
        return sensitivity.rank_of(company, self.scores.by_company)

    def assumes_bounds(self, company: str | None) -> bool:
        return uncertainty.assumes_bounds(Portfolio(self.scores, company))

    def highest(self, company: str) -> float:
        """The company's score under the settings kindest to it."""
        return max(self.scores.by_company[company], *(v.impact.get(company, 0) for v in self.variants))

    def headline(self, company: str) -> str:
        scores = self.scores
        if company not in scores.by_company:
            return (
                f"{company} has no score for {scores.inputs.year}: the inputs do not cover what its drugs "
                "treat."
            )
        impact, ranked = scores.by_company[company], count(len(scores.by_company), "company", "companies")
        method = f"By the {describe(scores.settings)}, "
        if impact:
            figure = self.uncertainty.of(company).quoted
            tied = "joint " if list(scores.by_company.values()).count(impact) > 1 else ""
            said = (
                f"{method}{Portfolio(scores, company).treatment} averted about {figure} DALYs "
                f"in {scores.inputs.year}, which ranks {company} {tied}{ordinal(self.rank(company))} of "
                f"{ranked}."
            )
        else:
            said = (
                f"{method}no averted DALYs are credited to {company} in {scores.inputs.year}, which is last "
                f"of {ranked}."
            )
        return f"{said} {self.interval_in_words(company)}"

    def interval_in_words(self, company: str | None) -> str:
        if (found := self.uncertainty.of(company)).limits:
            return f"The 95% interval {'runs' if math.isinf(found.upper) else 'is'} {found.limits}."
        return "Its 95% interval is the score itself, as the inputs give nothing to vary."

    def cautions(self, company: str | None, but: Collection[Caution] = ()) -> list[str]:
        return cautions(Slice(self.run, company, None, self.variants, self.uncertainty), but)

    def cautions_beside_the_methods(self, company: str | None) -> list[str]:
        """Without those that are told where the two methods' scores stand side by side."""
        if not self.both or self.scores.settings != self.both.published.settings:
            return self.cautions(company)
        return self.cautions(company, [not_given, dominant_cell] if company else [not_given])
