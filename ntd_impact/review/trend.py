"""A range of years, each scored as a run of its own, over the diseases that every one of them has."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ntd_impact.errors import InputError
from ntd_impact.messages import CARRY_BURDEN, THOSE_YEARS, USE_DELIVERED, Message, Option, spaced
from ntd_impact.model import people
from ntd_impact.model.catalog import DISEASES, TERMS, Series, disease_name, treatments_of
from ntd_impact.model.inputs import Observation
from ntd_impact.model.settings import Settings, under
from ntd_impact.review import year_range
from ntd_impact.review.compare import Blends
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.review.run import Run
from ntd_impact.review.shapley import Change
from ntd_impact.sources.merging import gaps
from ntd_impact.sources.merging.default_method import DELIVERED
from ntd_impact.sources.merging.timeline import Timeline
from ntd_impact.sources.merging.years import Scorable
from ntd_impact.sources.period import Period
from ntd_impact.sources.records import Check, file_not_used
from ntd_impact.text import listing, span, spans

_UNKNOWN = 0.1  # of the DALYs, in countries with neither a coverage nor a number requiring treatment
Yearly = Mapping[str, list[float]]  # by company or disease, the largest in all first; then by year


class Move(NamedTuple):
    """A disease's change from the year before."""

    year: int
    disease: str
    change: Change
    iso3: str  # the country that moved most in the same direction
    there: Change


def own_settings(
    timeline: Timeline, first: int | None, last: int | None, carry_forward: bool, carry_burden: bool
) -> Settings:
    """A workbook's, else the default method's: one method for all years, by the rule for a single year."""
    if settings := timeline.workbook_settings:
        return settings
    published, delivered = (
        year_range.best(
            timeline.holdings.scorable(method, carry_forward, carry_burden, (first, last)), first, last
        )
        for method in (Settings(), DELIVERED)
    )
    if delivered and not published:
        return DELIVERED
    # If no range can be scored, the last year that was asked for tells which method to explain that by.
    years = delivered or filter(None, [last or first])
    periods = (Period(year, carry_forward, carry_burden) for year in years)
    if timeline.has_ghe and any(timeline.merged(period).inputs.why_delivered for period in periods):
        return DELIVERED
    return Settings()


class Trend:
    def __init__(
        self,
        timeline: Timeline,
        settings: Settings,
        first: int | None = None,
        last: int | None = None,
        carry_forward: bool = False,
        carry_burden: bool = False,
    ) -> None:
        if first and last and first > last:
            raise InputError(f"A trend cannot run from {first} back to {last}. Give the earlier year first.")
        self.settings, self.holdings, self._asked = settings, timeline.holdings, (first, last)
        self._timeline = timeline
        self.carry_forward, self.carry_burden = carry_forward, carry_burden
        self.scorable = self.holdings.scorable(settings, carry_forward, carry_burden, self._asked)
        years = year_range.without_partial(
            self.scorable,
            first,
            last,
            lambda year: timeline.partial(Period(year, carry_forward, carry_burden)),
        )
        if years is None:
            raise self._nothing_to_add()
        self.years = years
        merged = {year: timeline.merged(Period(year, carry_forward, carry_burden)) for year in years}
        self.runs = {year: Run(found.inputs, settings) for year, found in merged.items()}
        # A file can promise a disease that merging cannot complete, as with half of GBD's age bands.
        self.scorable = {**self.scorable, **{y: frozenset(r.scores.by_disease) for y, r in self.runs.items()}}
        self.diseases = year_range.throughout(self.scorable, years)
        if not self.diseases:
            raise self._nothing_to_add()
        never_used = set.intersection(*(set(found.unused) for found in merged.values()))
        self.unused = sorted(file.name for file in never_used)

    def _nothing_to_add(self) -> InputError:
        first, last = self._asked
        if first and last:
            asked = f"in {first}" if first == last else f"in every year of {first}-{last}"
        else:
            asked = f"from {first}" if first else f"up to {last}" if last else "in any year"
        if allowing := list(self._allowing_those_years()):
            return InputError(spaced([f"No disease can be scored {asked}.", *allowing, *self._what_to_add()]))
        said = [f"No disease can be scored {asked}.", self.years_of(DISEASES)]
        if (first or last) and any(self.scorable.values()):
            said.append(Message(Option("Choose other years", THOSE_YEARS.flag), "."))
        return InputError(spaced([*said, *self._with_these_files(), *self._what_to_add()]))

    def _otherwise(self) -> dict[Option, Scorable]:
        """What the same files could score with another option."""
        delivered, holdings = under("delivered", self.settings), self.holdings
        return {
            USE_DELIVERED: holdings.scorable(delivered, self.carry_forward, self.carry_burden),
            CARRY_BURDEN: holdings.scorable(self.settings, self.carry_forward, True),
        }

    def _allowing_those_years(self) -> Iterator[str]:
        if year_range.best(self.scorable, *self._asked):
            return
        for advice, scorable in self._otherwise().items():
            if all(self._asked) and (years := year_range.best(scorable, *self._asked)):
                diseases = map(disease_name, year_range.throughout(scorable, years))
                yield Message(f"For {listing(diseases)} in those years, ", advice, ".")

    def _what_to_add(self) -> Iterator[str]:
        """The download that would allow the years that were asked for, for the disease that lacks least."""
        ends = [year for year in self._asked if year] or self.holdings.dated()[-1:]
        if not ends:
            return
        periods = [Period(y, self.carry_forward, self.carry_burden) for y in range(ends[0], ends[-1] + 1)]
        disease, lacking = year_range.nearest(self.holdings, self.settings, periods)
        if lacking:
            years = spans({year for years in lacking.values() for year in years})
            remedy = gaps.remedy(disease, list(lacking), self._timeline.merged(periods[-1]).inputs)
            yield Message(f"For {disease_name(disease)}, add figures for {years} from ", remedy, ".")

    def years_of(self, diseases: Iterable[str]) -> str:
        return year_range.each_disease(diseases, self.scorable, self.holdings, self.settings)

    def more_years(self) -> Iterator[str]:
        """How to get a longer trend: from these files, or by a download."""
        yield from self._with_these_files()
        if not any(file.downloaded for file in self.last.inputs.files):
            yield "For more years, add WHO's tables, which 'ntd-impact download' fetches."

    def _with_these_files(self) -> Iterator[str]:
        """What else would give a longer trend than any that these settings allow."""
        longest = max(map(len, year_range.unbroken(self.scorable)), default=1)
        for advice, scorable in self._otherwise().items():
            if years := year_range.best(scorable, None, None, shortest=longest + 1):
                diseases = map(disease_name, year_range.throughout(scorable, years))
                yield Message(
                    f"For {listing(diseases)} in {span(years)}, ", advice, " and ", THOSE_YEARS, "."
                )

    @property
    def other_ranges(self) -> dict[range, list[str]]:
        """Those over which some disease can be followed, each with its diseases."""
        ranges = [years for years in year_range.unbroken(self.scorable) if years != self.years]
        return {years: year_range.throughout(self.scorable, years) for years in ranges}

    @property
    def last(self) -> Run:
        return self.runs[self.years[-1]]

    @property
    def why_method(self) -> str:
        return next(filter(None, (run.why_method for run in reversed(self.runs.values()))), "")

    @property
    def synthetic(self) -> bool:
        return any(run.inputs.synthetic for run in self.runs.values())

    def portfolios(self, company: str | None) -> dict[int, Portfolio]:
        return {year: Portfolio(run.scores, company, self.diseases) for year, run in self.runs.items()}

    def by_disease(self, company: str | None = None) -> Yearly:
        return _yearly([portfolio.by_disease for portfolio in self.portfolios(company).values()])

    @cached_property
    def by_company(self) -> Yearly:
        totals = {company: self.by_disease(company).values() for company in self.last.scores.by_company}
        return _ranked(
            {company: np.sum(list(own), axis=0).tolist() for company, own in totals.items() if own}
        )

    def moves(self, company: str | None, most: int) -> list[Move]:
        """The largest, each split among the inputs as `compare` does."""
        steps = [
            (abs(new - old), year, disease)
            for disease, yearly in self.by_disease(company).items()
            for year, (old, new) in zip(self.years[1:], pairwise(yearly), strict=True)
            if Change(old, new, {}).visible
        ]
        return [self._move(year, disease, company) for _, year, disease in sorted(steps, reverse=True)[:most]]

    def _move(self, year: int, disease: str, company: str | None) -> Move:
        change, countries = self.change(year, disease, company)
        iso3 = max(countries, key=lambda iso3: countries[iso3].difference * change.difference)
        return Move(year, disease, change, iso3, countries[iso3])

    def change(self, year: int, disease: str, company: str | None) -> tuple[Change, dict[str, Change]]:
        """From the year before: in all, and by country."""
        old, new = self.runs[year - 1].scores, self.runs[year].scores
        return Blends(old, new, treatments_of(disease)).split(Portfolio(new, company).parts)

    def reached(self, coverage: Series) -> dict[int, float | None]:
        """People, by year. None where the inputs do not say how many require treatment."""
        return {
            year: float(people.reached(run.scores, coverage).sum()) if _requiring(run, coverage) else None
            for year, run in self.runs.items()
        }

    def unreported(self, coverage: Series) -> dict[int, float | None]:
        """By year, the share of the people requiring treatment whose country gives no coverage."""
        return {year: _unreported(run, coverage) for year, run in self.runs.items()}

    @cached_property
    def _values(self) -> dict[tuple[int, str, str], list[Observation]]:
        found = defaultdict(list)
        for year, run in self.runs.items():
            for observation in run.inputs.given.values():
                if observation.value > 0:
                    found[year, *observation.series.kind].append(observation)
        return found

    def values(self, year: int, measure: str, disease: str) -> list[Observation]:
        """Those above 0 that a year is scored with."""
        return self._values.get(
            (year, measure, DISEASES[disease].programme if measure == "coverage" else disease), []
        )

    @cached_property
    def checks(self) -> dict[Check, list[int]]:
        """The warnings on the diseases that are added up, each with the years in which it is raised."""
        subjects = {"", *self.diseases, *(DISEASES[disease].programme for disease in self.diseases)}
        found = defaultdict(list)
        for year, run in self.runs.items():
            for check in run.checks:
                if check.severity == "warning" and check.disease in subjects:
                    found[check].append(year)
        for name in self.unused:
            found[file_not_used(name, f"{name} gives nothing for {span(self.years)}.")] = list(self.years)
        return dict(found)


def _requiring(run: Run, coverage: Series) -> float:
    return float(people.requiring(run.scores, coverage).sum())


def _unreported(run: Run, coverage: Series) -> float | None:
    """None if only the countries that report say who requires treatment, as 0% would then be false."""
    requiring, missing = _requiring(run, coverage), float(people.unreported(run.scores, coverage).sum())
    own, used = run.inputs.own, run.scores.used
    dalys = np.sum([used[s] for s in dict.fromkeys(t.dalys for t in TERMS if t.coverage == coverage)], axis=0)
    unknown = dalys[np.isnan(own[coverage]) & np.isnan(own[coverage.requiring])].sum()
    if not requiring or (not missing and unknown > _UNKNOWN * dalys.sum()):
        return None
    return missing / requiring


def _yearly(years: list[dict[str, float]]) -> Yearly:
    return _ranked({key: [totals[key] for totals in years] for key in years[0]})


def _ranked(yearly: Yearly) -> Yearly:
    return dict(sorted(yearly.items(), key=lambda item: -sum(item[1])))
