"""The part of a result that a page is about."""

from collections.abc import Callable, Collection, Iterable
from functools import cached_property
from typing import Self

from ntd_impact.model.catalog import DISEASES
from ntd_impact.model.scores import Scores
from ntd_impact.reports.trend.marks import Mark, marks
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.review.run import Run
from ntd_impact.review.sensitivity import Variant
from ntd_impact.review.trend import Trend
from ntd_impact.review.uncertainty import Uncertainty
from ntd_impact.text import sentence, spans


class Weighty(str):
    """A caution that a brief may carry. `stake` is the share of the figure that rests on it."""

    stake: float
    in_brief: str

    def __new__(cls, said: str, stake: float, in_brief: str = "") -> Self:
        caution = super().__new__(cls, said)
        caution.stake, caution.in_brief = stake, in_brief or said
        return caution


class Slice:
    """All of a result, or a company's, drug's or country's part, in one year or over a trend's."""

    def __init__(
        self,
        result: Run | Trend,
        company: str | None = None,
        iso3: str | None = None,
        variants: Iterable[Variant] = (),
        uncertainty: Uncertainty | None = None,
        drug: str | None = None,
    ) -> None:
        """`variants` and `uncertainty` are those of a report that ranks the companies."""
        self.drug = drug
        self.company, self.iso3, self.variants, self.uncertainty = company, iso3, list(variants), uncertainty
        self.trend = result if isinstance(result, Trend) else None
        self.runs = result.runs if isinstance(result, Trend) else {result.inputs.year or 0: result}
        self.portfolios = {year: self.part_of(run.scores) for year, run in self.runs.items()}
        self.year = max(self.runs)  # the last
        self.run, self.portfolio = self.runs[self.year], self.portfolios[self.year]
        self.settings = self.run.scores.settings
        self.total = sum(portfolio.total for portfolio in self.portfolios.values())

    def part_of(self, scores: Scores) -> Portfolio:
        diseases = self.trend.diseases if self.trend else DISEASES
        return Portfolio(scores, self.company, diseases, self.iso3, self.drug)

    def whole(self, year: int) -> Portfolio:
        """With the diseases that a trend leaves out."""
        return Portfolio(self.runs[year].scores, self.company, iso3=self.iso3, drug=self.drug)

    @cached_property
    def diseases(self) -> list[str]:
        return [
            d for d in DISEASES if any(d in portfolio.by_disease for portfolio in self.portfolios.values())
        ]

    @cached_property
    def left_out(self) -> list[str]:
        """The diseases that its drugs treat, and that a year lacks."""
        whole = self.whole(self.year)
        return [d for d in DISEASES if d in (*whole.left_out, *whole.by_disease) and d not in self.diseases]

    @cached_property
    def marks(self) -> list[Mark]:
        return marks(self.trend, self.diseases, self.company) if self.trend else []

    @property
    def noun(self) -> str:
        return "score" if (self.company or self.iso3) and not self.trend else "total"

    def of_disease(self, disease: str) -> float:
        return sum(portfolio.by_disease.get(disease, 0) for portfolio in self.portfolios.values())

    def share(self, impact: Callable[[Portfolio], float]) -> float:
        """Of the total, for an impact that each year has."""
        return sum(map(impact, self.portfolios.values())) / self.total if self.total else 0.0

    def share_in(self, years: Collection[int]) -> float:
        return self.share(lambda portfolio: portfolio.total if portfolio.scores.inputs.year in years else 0)

    def dated(self, years: Iterable[int], said: str) -> str:
        return f"In {spans(years)}, {said}" if self.trend else sentence(said)
