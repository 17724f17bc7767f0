"""A district's latest survey and history."""

from typing import NamedTuple

MOST_DISTRICTS, MOST_PAST_ROUNDS, MOST_MISSED = 2_000, 30, 10


class Survey(NamedTuple):
    country: str
    district: str
    tf: float
    rounds: int  # yearly, before the survey
    missed: int  # since the survey
    coverage: float
