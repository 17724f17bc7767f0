"""Test the wider and the ideal trachoma forecast against real surveys, beside the guess that nothing changes.

Neither set gives the rounds before its first survey, so a history is assumed. The wider forecast's
ranges were chosen after seeing these tests. docs/trachoma-individual.md quotes them.
"""

import argparse
import csv
import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ntd_impact.constants import ROUND_COVERAGE
from ntd_impact.trachoma.individual import workers
from ntd_impact.trachoma.individual.forecast import Forecast, forecast
from ntd_impact.trachoma.individual.question import Question
from ntd_impact.trachoma.individual.schedules import RESUMED
from ntd_impact.trachoma.individual.surveys import Survey
from ntd_impact.trachoma.individual.workers import Workers
from ntd_impact.trachoma.ranges import THRESHOLD, Array


class Band(NamedTuple):
    """Districts by their TF at a first impact survey."""

    name: str
    lowest: float
    highest: float
    districts: int
    later_below: int  # with TF below 5% at their latest survey

    @property
    def surveys(self) -> Array:
        """Only the counts are known, so the districts are spread evenly over the band."""
        return np.linspace(self.lowest, self.highest, 21)[1::2]


# Sata et al. 2021, doi:10.4269/ajtmh.20-1365. The first surveys were in 2010-2015, and the latest in
# 2015-2019. The top band has no upper limit there: ours is about the highest that the model can match.
AMHARA = (
    Band("under 10%", 0, 0.1, 26, 20),
    Band("10-29.9%", 0.1, 0.3, 75, 21),
    Band("30% up", 0.3, 0.6, 59, 4),
)
AMHARA_ROUNDS, AMHARA_YEARS = 5, (3, 5, 7)
WUHA_ROUNDS, WUHA_MONTHS, WUHA_AGES = 8, (0, 12, 24, 36), ("0-5y", "6-9y")
FORECASTS = {"Wider": False, "Ideal": True}


def amhara_expected(histories: Sequence[int], pool: Workers, ideal: bool, runs: int = Question.runs) -> Array:
    """The districts forecast to be below 5%, by earlier rounds, band, and further years of yearly rounds."""
    surveys = [
        Survey("", band.name, tf, rounds, 0, ROUND_COVERAGE)
        for rounds in histories
        for band in AMHARA
        for tf in band.surveys
    ]
    chances = defaultdict(list)
    for found in forecast(surveys, Question(0, max(AMHARA_YEARS), runs=runs, ideal=ideal), pool):
        if found.prospects:  # a TF that the model cannot match counts as the rest of its band
            chances[found.survey.rounds, found.survey.district].append(found.prospects[RESUMED].course.chance)
    return np.array(
        [
            [band.districts * np.mean(chances[rounds, band.name], axis=0) for band in AMHARA]
            for rounds in histories
        ]
    )


def amhara_unchanged() -> list[float]:
    return [band.districts * float(np.mean(band.surveys < THRESHOLD)) for band in AMHARA]


def read_wuha(path: Path) -> tuple[Array, list[int]]:
    """TF at ages 0-9, by community and survey, in the WUHA trial (Tedijanto et al. 2022, PMC8942265).

    Then the number examined at each community's first survey.
    The table is the community file of ctedijanto/swift-spatial-prediction on GitHub, saved as CSV.
    """
    examined, with_tf = Counter(), Counter()
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            if row["age_group"] in WUHA_AGES:
                survey = row["cluster_id_public"], int(row["survey"])
                examined[survey] += int(row["n_tested_tf"])
                with_tf[survey] += int(row["n_pos_tf"])
    communities = dict.fromkeys(community for community, _ in examined)
    tf = np.array([[with_tf[c, month] / examined[c, month] for month in WUHA_MONTHS] for c in communities])
    return tf, [examined[community, WUHA_MONTHS[0]] for community in communities]


class Score(NamedTuple):
    communities: int  # whose first survey the model can match; the rest is about these
    means: Array  # of the TF forecast for each later survey
    error: float  # the mean absolute one, by community and survey
    error_unchanged: float
    held: float  # the share of surveys that are within their 95% range


def wuha_scores(
    tf: Array,
    examined: Sequence[int],
    histories: Sequence[int],
    pool: Workers,
    ideal: bool,
    runs: int = Question.runs,
) -> list[Score]:
    surveys = [
        Survey("", "", first, rounds, 0, ROUND_COVERAGE, children)
        for rounds in histories
        for first, children in zip(tf[:, 0], examined, strict=True)
    ]
    found = forecast(surveys, Question(0, len(WUHA_MONTHS) - 1, runs=runs, ideal=ideal), pool)
    return [score(tf, [one for one in found if one.survey.rounds == rounds]) for rounds in histories]


def score(tf: Array, found: Sequence[Forecast]) -> Score:
    matched = tf[[one.untreated is not None for one in found]]
    first, later = matched[:, :1], matched[:, 1:]
    mean, lower, upper, _ = np.stack([one.untreated.course for one in found if one.untreated], axis=1)[
        ..., 1:
    ]
    return Score(
        len(matched),
        mean.mean(axis=0),
        float(np.abs(mean - later).mean()),
        float(np.abs(first - later).mean()),
        float(np.mean((lower <= later) & (later <= upper))),
    )


def amhara_rows(histories: Sequence[int], pool: Workers) -> Iterator[Sequence[str]]:
    def row(name: str, counts: Sequence[float]) -> list[str]:
        return [name, *(f"{count:.0f}" for count in (*counts, sum(counts)))]

    yield "Districts later below 5%", *(f"Of {band.districts} at {band.name}" for band in AMHARA), "In all"
    yield row("**Found**", [band.later_below for band in AMHARA])
    yield row('"No change"', amhara_unchanged())
    for name, ideal in FORECASTS.items():
        for rounds, expected in zip(histories, amhara_expected(histories, pool, ideal), strict=True):
            for years in AMHARA_YEARS:
                yield row(f"{name}: {rounds} earlier rounds, {years} more", expected[:, years])


def wuha_rows(
    tf: Array, examined: Sequence[int], histories: Sequence[int], pool: Workers
) -> Iterator[Sequence[str]]:
    def percents(values: Array) -> str:
        return ", ".join(f"{value:.0%}" for value in values)

    yield (
        "",
        "Communities",
        "TF after 1, 2 and 3 years",
        "Mean error, points",
        'That of "no change"',
        "Within the 95% range",
    )
    yield "**Found**", str(len(tf)), percents(tf[:, 1:].mean(axis=0)), "", "", ""
    for name, ideal in FORECASTS.items():
        scores = wuha_scores(tf, examined, histories, pool, ideal)
        for rounds, found in zip(histories, scores, strict=True):
            yield (
                f"{name}: {rounds} earlier rounds",
                str(found.communities),
                percents(found.means),
                *(f"{100 * error:.1f}" for error in (found.error, found.error_unchanged)),
                f"{found.held:.0%}",
            )


def show(rows: Iterator[Sequence[str]]) -> None:
    header = next(rows)
    for row in chain([header, ["---"] * len(header)], rows):
        print(f"| {' | '.join(row)} |", flush=True)
    print(flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "wuha", nargs="?", type=Path, help="The default is trachoma/wuha.csv in NTD_IMPACT_DATA."
    )
    parser.add_argument("--rounds", type=int, nargs="+", help="Other numbers of earlier rounds to assume.")
    asked = parser.parse_args()
    path = asked.wuha or Path(os.environ.get("NTD_IMPACT_DATA", ""), "trachoma/wuha.csv")
    if not path.is_file():
        parser.error(f"There is no file {path}. Name WUHA's table of communities, or set NTD_IMPACT_DATA.")
    with workers.started() as pool:
        show(amhara_rows(asked.rounds or [AMHARA_ROUNDS], pool))
        show(wuha_rows(*read_wuha(path), asked.rounds or [WUHA_ROUNDS], pool))


if __name__ == "__main__":
    main()
