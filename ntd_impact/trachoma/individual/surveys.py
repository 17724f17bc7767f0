"""A district's latest survey and history."""

from typing import NamedTuple

from ntd_impact.trachoma.ranges import THRESHOLD

MOST_DISTRICTS, MOST_PAST_ROUNDS, MOST_MISSED = 2_000, 30, 10


class Survey(NamedTuple):
    country: str
    district: str
    tf: float
    rounds: int  # yearly, before the survey
    missed: int  # since the survey
    coverage: float
    examined: int = 300  # children: an assumed effective size for a cluster survey

    @property
    def below_threshold(self) -> bool:
        return self.tf < THRESHOLD

    @property
    def already_there(self) -> bool:
        """After missed rounds, a survey below 5% may be out of date."""
        return self.below_threshold and not self.missed
