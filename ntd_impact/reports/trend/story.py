"""What a trend says, for all companies or for one, and what a reader must be told with it."""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import accumulate

from ntd_impact.model.catalog import Series, coverages_of, disease_name
from ntd_impact.model.settings import describe
from ntd_impact.reports.cautions import Slice, cautions
from ntd_impact.reports.changes import CAUSE_NAMES
from ntd_impact.reports.trend import marks
from ntd_impact.review import uncertainty
from ntd_impact.review.checks import by_code
from ntd_impact.review.trend import Move, Trend
from ntd_impact.sources.codes import Code
from ntd_impact.sources.countries import place_name
from ntd_impact.sources.records import Check, for_outsiders
from ntd_impact.text import listing, quoted_interval, rounded, sentence, signed, span, spans

MOVES = 5
DRAWS = 1_000  # for each year
HEADLINE_DIGITS = 2  # all that one year's interval supports, and the years share their errors


class TrendStory:
    causes = CAUSE_NAMES

    def __init__(self, trend: Trend, company: str | None = None) -> None:
        self.trend, self.company, self.years = trend, company, trend.years
        self.slice = Slice(trend, company)
        self.by_disease = trend.by_disease(company)
        self.yearly = [portfolio.total for portfolio in self.slice.portfolios.values()]
        self.cumulative = list(accumulate(self.yearly))
        self.total = self.cumulative[-1]
        self.quoted = rounded(self.total, HEADLINE_DIGITS)
        self.diseases, self.left_out, self.marks = self.slice.diseases, self.slice.left_out, self.slice.marks

    def marks_of(self, year: int) -> list[marks.Mark]:
        return [mark for mark in self.marks if year in mark.years]

    def label(self, year: int) -> str:
        return f"{year}{''.join(mark.symbol for mark in self.marks_of(year))}"

    @property
    def headline(self) -> str:
        if not self.diseases:
            return f"{self.company} has no total for {span(self.years)}. {self.trend.years_of(self.left_out)}"
        drugs = self.slice.portfolio.treatment
        said = (
            f"By the {describe(self.trend.settings)}, {drugs} averted about {self.quoted} DALYs in "
            f"{span(self.years)}"
        )
        if len(self.left_out) >= len(self.diseases):
            said += f", counting only {listing(map(disease_name, self.diseases))}"
        elif self.left_out:
            said += f", not counting {listing(map(disease_name, self.left_out), joiner='or')}"
        if len(self.years) > 1:
            said += f". The yearly figure went from {self._end(0)} to {self._end(-1)}"
        if any(mark.symbol == marks.NEW_SOURCE for mark in self.marks):
            said += ", in part because the sources change"
        return f"{said}."

    def _end(self, place: int) -> str:
        """The headline gets quoted alone, so it carries its own cautions."""
        year = self.years[place]
        labels = "; ".join(mark.label for mark in self.marks_of(year) if mark.symbol != marks.NEW_SOURCE)
        return f"{rounded(self.yearly[place], HEADLINE_DIGITS)} in {year}" + (
            f" ({labels})" if labels else ""
        )

    @cached_property
    def interval(self) -> str:
        """Of the total. The years' limits are added up, as the years rest on the same estimates."""
        yearly = [uncertainty.interval(portfolio, DRAWS) for portfolio in self.slice.portfolios.values()]
        lower, upper = sum(year.lower for year in yearly), sum(year.upper for year in yearly)
        return "" if math.isclose(lower, upper) else quoted_interval(self.total, lower, upper)

    @cached_property
    def moves(self) -> list[Move]:
        return self.trend.moves(self.company, MOVES)

    def in_words(self, move: Move) -> str:
        change, there = move.change, move.there
        cause = change.main_cause
        how = "mostly" if change.causes[cause] / change.difference > 0.5 else "first of all"
        said = (
            f"{sentence(disease_name(move.disease))} {'rose' if change.difference > 0 else 'fell'} by "
            f"{rounded(abs(change.difference))} in {move.year}, {how} through {CAUSE_NAMES[cause]} "
            f"({signed(change.causes[cause])}). {place_name(move.iso3)} went from {rounded(there.old)} to "
            f"{rounded(there.new)}"
        )
        for year in (move.year - 1, move.year):
            if silent := self._silent(move, year):
                said += f", and has no report for {silent} in {year}"
        return f"{said}."

    def _silent(self, move: Move, year: int) -> str:
        """The programme, or those of its age groups, for which the country has no coverage of its own."""
        given, coverages = self.trend.runs[year].inputs.given, coverages_of(move.disease)
        silent = [series for series in coverages if (move.iso3, series) not in given]
        return disease_name(silent[0].disease) if silent == coverages else listing(s.subject for s in silent)

    @cached_property
    def reporting(self) -> dict[Series, dict[int, int]]:
        return marks.reporting(self.trend, self.diseases)

    @property
    def reached(self) -> dict[Series, dict[int, float | None]]:
        return self._where_known(self.trend.reached)

    @property
    def unreported(self) -> dict[Series, dict[int, float | None]]:
        return self._where_known(self.trend.unreported)

    def _where_known(
        self, yearly: Callable[[Series], dict[int, float | None]]
    ) -> dict[Series, dict[int, float | None]]:
        found = {series: yearly(series) for series in coverages_of(*self.diseases)}
        return {series: years for series, years in found.items() if set(years.values()) != {None}}

    @property
    def warnings(self) -> list[tuple[Check, str]]:
        """The weightiest of each kind, with its years. What dominates is among the cautions."""
        years = self.trend.checks
        weightiest = [check for check, *_ in by_code(years) if check.code != Code.DOMINANT_CELL]
        return [
            (shown, spans(years[check]))
            for check in weightiest
            for shown in (for_outsiders([check]) if self.company else [check])
        ]

    @cached_property
    def cautions(self) -> list[str]:
        return cautions(self.slice) if self.diseases else []
