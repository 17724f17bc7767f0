"""Which runs stand for a district: those that are like its survey, from one pool for all districts.

A district takes the first runs of the pool that will do, so its forecast does not depend on the others.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ntd_impact.trachoma.individual.experiment import TF, Surveys
from ntd_impact.trachoma.individual.parameters import YEAR
from ntd_impact.trachoma.individual.question import Question
from ntd_impact.trachoma.individual.schedules import UNINTERRUPTED, schedule
from ntd_impact.trachoma.individual.surveys import Survey
from ntd_impact.trachoma.individual.workers import Workers
from ntd_impact.trachoma.ranges import Array

POOL = 40  # runs surveyed, at most, for each one wanted
LEAST_TF = 0.003  # so that a run with no TF could still give a survey with some
# A run this unlikely has no weight. Else thousands that had all died out would count as matching any survey.
NEGLIGIBLE = 1e-4
SPARE = 1.25  # weighted runs drawn for each one wanted, as their number varies and some come twice


class Match(NamedTuple):
    numbers: NDArray[np.intp]  # of runs in the pool. One that weighs more comes more than once
    effective: int  # how many runs of equal weight they are worth


def tolerance(tf: float) -> float:
    """How near a run must be to an exact survey: a tenth of its TF, but from 1 to 2.5 points."""
    return min(max(tf / 10, 0.01), 0.025)


def likelihood(tf: Surveys, survey: Survey) -> Array:
    """That of the survey at each run's TF, as a share of the highest that any TF could have."""

    def logarithm(true_tf: Array | float) -> Array:
        q = np.clip(true_tf, LEAST_TF, 1 - LEAST_TF)
        return np.asarray(survey.examined * (survey.tf * np.log(q) + (1 - survey.tf) * np.log1p(-q)))

    relative = np.exp(logarithm(tf.astype(float)) - logarithm(survey.tf))
    return np.where(relative < NEGLIGIBLE, 0, relative)


def _weights(tf: Surveys, survey: Survey, ideal: bool) -> Array:
    return (np.abs(tf - survey.tf) <= tolerance(survey.tf)).astype(float) if ideal else likelihood(tf, survey)


def drawn(weights: Array, wanted: float, luck: Array) -> Match:
    """About `wanted` runs, in proportion to their weights. Each run's `luck`, from 0 to 1, rounds its share.

    Districts have the same luck, so those with like surveys draw the same runs, which are followed once.
    """
    if not weights.any():
        return Match(np.empty(0, np.intp), 0)
    copies = np.floor(wanted * weights / weights.sum() + luck[: len(weights)]).astype(np.intp)
    effective = weights.sum() ** 2 / np.square(weights).sum()
    return Match(np.repeat(np.arange(len(weights)), copies), int(min(effective, wanted)))


def matches(surveys: Sequence[Survey], question: Question, workers: Workers) -> list[Match]:
    years = max(survey.rounds for survey in surveys) + 1
    coverages = sorted({survey.coverage for survey in surveys})
    scenarios = {repr(coverage): schedule(UNINTERRUPTED, years, coverage=coverage) for coverage in coverages}
    plan = question.experiment(scenarios, years, every=YEAR)
    pool = POOL * max(question.runs, Question.runs)
    wanted = question.runs if question.ideal else SPARE * question.runs

    # By run, for each coverage and number of rounds that a district has had.
    tf = {(survey.coverage, survey.rounds): np.empty(pool, np.float32) for survey in surveys}
    waiting, done = list(surveys), 0

    def weights_of(survey: Survey) -> Array:
        return _weights(tf[survey.coverage, survey.rounds][:done], survey, question.ideal)

    for batch in workers.batches(plan, range(pool)):
        for (coverage, rounds), values in tf.items():
            values[batch.numbers] = batch.surveys[:, coverages.index(coverage), TF, rounds + 1]
        done += len(batch.numbers)
        workers.progress("Matching surveys", done, pool)
        while waiting and weights_of(waiting[-1]).sum() >= wanted:
            waiting.pop()
        if not waiting:
            break

    luck, found = np.random.default_rng(question.seed).random(pool), []
    for survey in surveys:
        weights = weights_of(survey)
        weights = weights[: np.searchsorted(np.cumsum(weights), wanted) + 1]
        if question.ideal:
            found.append(Match(np.flatnonzero(weights), int(weights.sum())))
        else:
            found.append(drawn(weights, wanted, luck))
    return found
