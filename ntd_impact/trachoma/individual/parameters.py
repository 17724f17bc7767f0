"""The model's parameters, each with its range, and the rounds of treatment."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

from ntd_impact.constants import ROUND_COVERAGE
from ntd_impact.errors import InputError
from ntd_impact.text import listing
from ntd_impact.trachoma.ranges import within

YEAR = 52
MIXING_AGES = (9 * YEAR, 15 * YEAR)  # where the second and third age groups begin
TF_AGES = (53, 520)  # from the first, and under the second
INFANT = 26  # below this age, treatment works half as well
OLDEST = 60 * YEAR
MOST_YEARS, MOST_BETA, MOST_ROUNDS = 100, 1.0, 1_000


def _ranged(default: float, lowest: float, highest: float) -> Any:
    return field(default=default, metadata={"range": (lowest, highest)})


@dataclass(frozen=True)
class Parameters:
    """The defaults are the paper's. The fast engine relies on these ranges."""

    population: int = _ranged(1_000, 100, 50_000)
    burn_in_years: int = _ranged(40, 0, MOST_YEARS)
    efficacy: float = _ranged(0.85, 0, 1)
    rho: float = _ranged(0.0, 0, 1)  # how far the same people miss every round
    nonlinear_weight: float = _ranged(2.6, 0, 10)
    nonlinear_power: float = _ranged(2.4, 1, 5)
    mixing: float = _ranged(0.5, 0, 1)  # between age groups, as a share of that within one
    diseased_susceptibility: float = _ranged(0.5, 0, 1)
    load_decay: float = _ranged(0.114, 0, 5)
    latent_weeks: int = _ranged(2, 1, YEAR)
    infection_weeks: float = _ranged(200 / 7, 1, 150)  # the mean for a first infection
    infection_least: float = _ranged(11, 1, 150)
    infection_decay: float = _ranged(0.45, 0, 5)
    disease_weeks: float = _ranged(300 / 7, 1, 150)
    disease_least: float = _ranged(1, 1, 150)
    disease_decay: float = _ranged(0.3, 0, 5)
    lifetime_weeks: float = _ranged(40 * YEAR, YEAR, 1e6)
    starting_age_weeks: float = _ranged(20 * YEAR, 1, 1e6)
    starting_infected: float = _ranged(0.01, 0, 1)

    def __post_init__(self) -> None:
        for parameter in fields(self):
            value = float(within(parameter.name, getattr(self, parameter.name), *parameter.metadata["range"]))
            if parameter.type is int and not value.is_integer():
                raise InputError(f"{parameter.name} must be a whole number.")
            object.__setattr__(self, parameter.name, int(value) if parameter.type is int else value)

    def changed(self, changes: Mapping[str, str]) -> "Parameters":
        names = [parameter.name for parameter in fields(self)]
        values: dict[str, Any] = {}
        for name, text in changes.items():
            if name not in names:
                raise InputError(f"There is no parameter '{name}'. The parameters are {listing(names)}.")
            try:
                values[name] = float(text)
            except ValueError as error:
                raise InputError(f"{name} cannot be '{text}'. It takes a number.") from error
        return replace(self, **values)


class Round(NamedTuple):
    week: int  # from the end of the burn-in
    coverage: float = ROUND_COVERAGE
    youngest: int = 0  # in weeks
    oldest: int = OLDEST


Schedule = tuple[Round, ...]  # in order of time


class Conditions(NamedTuple):
    """How one run departs from the paper, whose conditions are the defaults."""

    reach: float = 1.0  # a round reaches this many times its stated coverage, and at most everyone
    decline: float = 0.0  # in each year y from year 1, transmission is β·exp(-decline·(y - 0.5))
    as_stated_from: int = MOST_YEARS * YEAR  # the week from which rounds reach just what they state


PAPER_CONDITIONS = Conditions()


def require_schedule(name: str, schedule: Schedule, years: int) -> None:
    within(f"The number of rounds in {name}", len(schedule), 0, MOST_ROUNDS)
    for before, (week, coverage, youngest, oldest) in zip((None, *schedule), schedule, strict=False):
        if not 0 <= week < years * YEAR:
            raise InputError(
                f"{name} has a round in year {week / YEAR:.4g}, outside the run of {years} years."
            )
        if before and before.week >= week:
            raise InputError(f"{name} has two rounds in one week, in year {week / YEAR:.4g}. Keep one.")
        within(f"Coverage in {name}", coverage, 0, 1)
        if not 0 <= youngest <= oldest:
            raise InputError(f"{name} has a round for no ages, in year {week / YEAR:.4g}.")
