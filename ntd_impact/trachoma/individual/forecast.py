"""What each strategy would do for a district, from the runs that match its survey.

A district has had some yearly rounds, was surveyed a year after the last, and has missed some rounds since.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from scipy.special import bdtr

from ntd_impact.trachoma.individual.experiment import TF, Experiment, Surveys
from ntd_impact.trachoma.individual.matching import Match, matches
from ntd_impact.trachoma.individual.parameters import YEAR, Schedule
from ntd_impact.trachoma.individual.question import FEWEST, REACHES, Question
from ntd_impact.trachoma.individual.schedules import STRATEGIES, UNINTERRUPTED, UNTREATED, schedule
from ntd_impact.trachoma.individual.summaries import CENTILES, Spread, first_below, rounds_before, spread
from ntd_impact.trachoma.individual.surveys import Survey
from ntd_impact.trachoma.individual.workers import Progress, Workers, started
from ntd_impact.trachoma.ranges import THRESHOLD, Array

NO_MATCH = "the model cannot match this survey"
GOOD_COVERAGE = 0.9


class Course(NamedTuple):
    """Surveyed TF at the start of each year, from the restart to the target: its mean, and 95% of runs."""

    mean: Array
    lower: Array
    upper: Array
    chance: Array  # of being below 5%


class Prospect(NamedTuple):
    rounds_by_target: int
    years: Spread  # from the restart until TF first dips below 5%, from which it may come back
    rounds: Spread  # until then
    course: Course

    @property
    def chance(self) -> float:
        """Of TF below 5% at the start of the target year, if all the rounds until then are given."""
        return float(self.course.chance[-1])


class BetterCoverage(NamedTuple):
    """The likeliest strategy again, if every round from the restart really reached this coverage."""

    coverage: float
    chance: float


class Forecast(NamedTuple):
    survey: Survey
    runs: int = 0  # the effective number
    fault: str = ""
    beta: Spread = Spread(None, None, None)
    prospects: Mapping[str, Prospect] = MappingProxyType({})  # of each strategy
    untreated: Prospect | None = None
    best: str | None = None  # the strategy that gets there with the fewest rounds by the target year
    better_coverage: BetterCoverage | None = None  # where every strategy falls short

    @property
    def rebound(self) -> float | None:
        """For a survey below 5%: the model's chance that, untreated, TF is 5% or more in the target year."""
        return 1 - self.untreated.chance if self.untreated and self.survey.below_threshold else None

    @property
    def falls_short(self) -> bool:
        return not (self.best or self.fault or self.survey.already_there)

    @property
    def likeliest(self) -> str:
        return max(self.prospects, key=lambda name: self.prospects[name].chance)


class _History(NamedTuple):
    """Districts that have the same one share their runs."""

    rounds: int
    missed: int
    coverage: float

    @property
    def restart(self) -> int:
        return self.rounds + self.missed + 1

    def plan(self, question: Question) -> Experiment:
        years, missed = self.restart + question.years, range(self.rounds + 1, self.restart)
        scenarios = {name: schedule(name, years, missed, self.coverage, self.restart) for name in STRATEGIES}
        scenarios[UNTREATED] = schedule(UNINTERRUPTED, self.rounds + 1, coverage=self.coverage)
        return question.experiment(scenarios, years)

    @property
    def better_coverage(self) -> float:
        """No less than any run has had so far."""
        return min(max(GOOD_COVERAGE, REACHES[1] * self.coverage), 1)

    def better_plan(self, names: Sequence[str], question: Question) -> Experiment:
        """To the target year. The past is as in `plan`, so a run still matches its survey."""
        years, restart = self.restart + question.target_year - question.start_year, self.restart * YEAR
        usual = self.plan(question).scenarios
        scenarios = {
            name: tuple(
                round_._replace(coverage=self.better_coverage) if round_.week >= restart else round_
                for round_ in usual[name]
                if round_.week < years * YEAR
            )
            for name in names
        }
        return replace(question.experiment(scenarios, years, every=YEAR), as_stated_from=restart)


def _chance_below(tf: Surveys, survey: Survey, question: Question) -> Array:
    """That a survey finds TF below 5%, over the runs along the first axis."""
    if question.ideal:
        return np.asarray(np.mean(tf < THRESHOLD, axis=0))
    most_cases = math.ceil(THRESHOLD * survey.examined) - 1
    return np.asarray(bdtr(most_cases, survey.examined, tf.astype(float)).mean(axis=0))


def _course(yearly: Surveys, survey: Survey, question: Question) -> Course:
    surveyed = yearly.astype(float)
    if not question.ideal:
        surveyed = np.random.default_rng(question.seed).binomial(survey.examined, surveyed) / survey.examined
    _, lower, upper = np.quantile(surveyed, CENTILES, axis=0)
    return Course(yearly.mean(axis=0, dtype=float), lower, upper, _chance_below(yearly, survey, question))


def _prospect(tf: Surveys, rounds: Schedule, restart: int, survey: Survey, question: Question) -> Prospect:
    """`tf` is by run and week, and `restart` is a week."""
    target = restart + (question.target_year - question.start_year) * YEAR
    dips = first_below(tf[:, restart:])
    return Prospect(
        sum(restart <= round_.week < target for round_ in rounds),
        spread(dips / YEAR),
        spread(rounds_before(restart + dips, rounds, restart)),
        _course(tf[:, restart : target + 1 : YEAR], survey, question),
    )


def _best(prospects: Mapping[str, Prospect], question: Question) -> str | None:
    """A tie is between an extra round for everyone and one for children.

    The first cannot truly be the less likely, so it takes the tie. An ideal forecast goes by the runs.
    """
    enough = {
        name: (p.rounds_by_target, -p.chance if question.ideal else 0)
        for name, p in prospects.items()
        if p.chance >= question.confidence
    }
    return min(enough, key=enough.__getitem__, default=None)


def _numbers(chosen: Sequence[Match]) -> list[int]:
    return sorted({number for match in chosen for number in match.numbers.tolist()})


def _followed(
    task: str, history: _History, matched: Mapping[Survey, Match], question: Question, workers: Workers
) -> Iterator[Forecast]:
    plan = history.plan(question)
    runs = workers.collect(task, plan, _numbers(list(matched.values())))
    for survey, match in matched.items():
        own = np.searchsorted(runs.numbers, match.numbers)
        prospects = {
            name: _prospect(runs.surveys[own, place, TF], rounds, history.restart * YEAR, survey, question)
            for place, (name, rounds) in enumerate(plan.scenarios.items())
        }
        untreated = prospects.pop(UNTREATED)
        best = None if survey.already_there else _best(prospects, question)
        yield Forecast(survey, match.effective, "", spread(runs.betas[own]), prospects, untreated, best)


def _with_better_coverage(
    task: str,
    history: _History,
    short: Sequence[tuple[Forecast, Match]],
    question: Question,
    workers: Workers,
) -> Iterator[Forecast]:
    names = sorted({found.likeliest for found, _ in short})
    runs = workers.collect(
        task, history.better_plan(names, question), _numbers([match for _, match in short])
    )
    for found, match in short:
        tf = runs.surveys[np.searchsorted(runs.numbers, match.numbers), names.index(found.likeliest), TF, -1]
        chance = float(_chance_below(tf, found.survey, question))
        yield found._replace(better_coverage=BetterCoverage(history.better_coverage, chance))


def forecast(surveys: Sequence[Survey], question: Question, workers: Workers) -> list[Forecast]:
    distinct, found = list(dict.fromkeys(surveys)), {}
    histories: dict[_History, dict[Survey, Match]] = {}
    for survey, match in zip(distinct, matches(distinct, question, workers), strict=True):
        if match.effective < FEWEST:
            found[survey] = Forecast(survey, match.effective, NO_MATCH)
        else:
            histories.setdefault(_History(survey.rounds, survey.missed, survey.coverage), {})[survey] = match
    for number, (history, matched) in enumerate(histories.items(), start=1):
        task = f"History {number} of {len(histories)}"
        found |= {one.survey: one for one in _followed(task, history, matched, question, workers)}
        if short := [
            (found[survey], match) for survey, match in matched.items() if found[survey].falls_short
        ]:
            again = _with_better_coverage(f"{task}, with better coverage", history, short, question, workers)
            found |= {one.survey: one for one in again}
    return [found[survey] for survey in surveys]


def run_forecast(
    surveys: Sequence[Survey],
    question: Question,
    progress: Progress = lambda *_: None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> list[Forecast]:
    """A forecast for each survey, on workers of its own. An error raised by `progress` stops it."""
    with started(workers, scheduler, progress) as pool:
        return forecast(surveys, question, pool)
