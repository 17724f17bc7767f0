"""Check the trachoma forecast's advice against itself, on synthetic districts and several seeds.

More rounds should not lower a chance beyond noise, and another seed should seldom name another strategy.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ntd_impact.trachoma.individual.forecast import Forecast, run_forecast
from ntd_impact.trachoma.individual.question import Question
from ntd_impact.trachoma.individual.surveys import Survey

DISTRICTS = [
    Survey("synthetic", "", tf, rounds, missed, 0.8)
    for rounds, missed in ((0, 0), (3, 1), (6, 0))
    for tf in (0.06, 0.1, 0.15, 0.2, 0.3, 0.4)
]
# The second of each pair has more rounds than the first.
MORE_ROUNDS = (
    ("II", "M1"),
    ("II", "M2"),
    ("M1", "MA1"),
    ("M2", "MA1"),
    ("M1", "MA2"),
    ("M2", "MA2"),
    ("MA1", "MA2"),
)
NOISE = 3  # standard errors


def by_district(surveys: Sequence[Survey], question: Question, seeds: int) -> list[tuple[Forecast, ...]]:
    each_seed = (run_forecast(surveys, replace(question, seed=seed)) for seed in range(seeds))
    return list(zip(*each_seed, strict=True))


def falls(found: Forecast) -> Iterator[float]:
    """How far more rounds lower the chance, in standard errors. A rise is negative."""
    for pair in MORE_ROUNDS:
        fewer, more = (found.prospects[name].chance for name in pair)
        variance = (fewer * (1 - fewer) + more * (1 - more)) / found.runs
        yield (fewer - more) / max(np.sqrt(variance), 1 / found.runs)


def unusual(seeds: Sequence[Forecast]) -> int:
    """How many of a district's forecasts name another strategy than most do."""
    return len(seeds) - max(Counter(found.best for found in seeds).values())


def main() -> None:
    districts = by_district(DISTRICTS, Question(2027, 2032), seeds=3)
    forecasts = [found for seeds in districts for found in seeds]
    fallen = np.array([fall for found in forecasts for fall in falls(found)])
    print(
        f"More rounds lowered the chance in {np.sum(fallen > 0)} of {len(fallen)} comparisons: beyond "
        f"noise in {np.sum(fallen > NOISE)}, and at most by {fallen.max():.1f} standard errors."
    )
    print(
        f"{sum(map(unusual, districts))} of {len(forecasts)} forecasts differed from most seeds in strategy."
    )
    for seeds in filter(unusual, districts):
        survey = seeds[0].survey
        print(f"  {survey.tf:.0%} after {survey.rounds} rounds:", *(found.best or "none" for found in seeds))


if __name__ == "__main__":
    main()
