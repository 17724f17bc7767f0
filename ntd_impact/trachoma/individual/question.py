"""What a forecast is asked, and what it assumes."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ntd_impact.constants import FORECAST_CONFIDENCE
from ntd_impact.errors import InputError
from ntd_impact.trachoma.individual.experiment import Experiment
from ntd_impact.trachoma.individual.parameters import Parameters, Schedule
from ntd_impact.trachoma.ranges import within

BETAS = (0.02, 0.35)  # from infection that dies out by itself to a TF of about 60%
# These two ranges were chosen after seeing the tests of tools/forecast_check.py. To tune them further on
# those tests would only flatter the forecast.
REACHES = (0.375, 1.125)  # times the stated coverage: 30-90% where that is 80%
DECLINES = (0.0, 0.08)  # of transmission, a year
FEWEST = 20  # effective runs from which a forecast is made
LEAST_YEARS = 15  # followed after the restart


@dataclass(frozen=True)
class Question:
    start_year: int
    target_year: int
    confidence: float = FORECAST_CONFIDENCE
    runs: int = 200
    seed: int = 0
    parameters: Parameters = field(default_factory=Parameters)
    ideal: bool = False  # as in the paper: coverage as stated, transmission constant, and surveys exact

    def __post_init__(self) -> None:
        if not 0 < self.target_year - self.start_year <= 30:
            raise InputError(
                f"--target-year ({self.target_year}) must be 1 to 30 years after --start-year "
                f"({self.start_year})."
            )
        within("The number of runs", self.runs, FEWEST, 2_000)

    @property
    def calendar(self) -> range:
        return range(self.start_year, self.target_year + 1)

    @property
    def years(self) -> int:
        return max(self.target_year - self.start_year, LEAST_YEARS)

    def experiment(self, scenarios: Mapping[str, Schedule], years: int, every: int = 1) -> Experiment:
        if self.ideal:
            return Experiment(scenarios, BETAS, years, self.seed, self.parameters, every=every)
        return Experiment(
            scenarios,
            BETAS,
            years,
            self.seed,
            self.parameters,
            every=every,
            reaches=REACHES,
            declines=DECLINES,
        )
