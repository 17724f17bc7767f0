"""Each trachoma district's control delay, with its country's coverage and efficacy as the scores use them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ntd_impact.model.catalog import treatments_of
from ntd_impact.model.scores import Scores
from ntd_impact.sources.codes import Code
from ntd_impact.sources.countries import suggestion
from ntd_impact.sources.records import Check, District
from ntd_impact.trachoma import delay

(AZITHROMYCIN,) = treatments_of("trachoma")
(TERM,) = AZITHROMYCIN.terms
SURVEY = ("prevalence_before", "prevalence_after", "rounds")
PROPORTIONS = ("prevalence_before", "prevalence_after", "coverage", "efficacy")
OK = "ok"
UNKNOWN, TEXT, NEGATIVE, OVER = "unknown country", "not a number", "negative value", "over 100%"
CURES_ALL, NO_R0, ZERO_SURVEY, TOO_STEEP = "cures everyone", "needs R0", "0 in a survey", "fall too steep"
_ADVICE = {
    UNKNOWN: "its country is not known.",
    TEXT: "one of its cells is not a number, or its unit is unclear.",
    NEGATIVE: "one of its numbers is negative.",
    OVER: "a prevalence, coverage or efficacy is over 100%. Write them with percent signs.",
    CURES_ALL: "coverage × efficacy is 1, and the model needs it below 1.",
    NO_R0: "it needs an R0, or two prevalences and the rounds between them.",
    ZERO_SURVEY: "a survey's prevalence, or the number of rounds, is 0. Both must be above 0.",
    TOO_STEEP: "its prevalence fell faster than the model allows, which gives a negative R0.",
}


class Rate(NamedTuple):
    value: float | str
    basis: str  # district, paper, or the basis of the country's value


class Delay(NamedTuple):
    district: District
    coverage: Rate
    efficacy: Rate
    cell_fault: str
    fault: str  # the first of all its faults before R0 is worked out, or OK
    theta: float | None = None
    r0: float | None = None
    critical_r0: float | None = None
    category: str = ""  # or the fault
    years: float | None = None
    catch_up: float | None = None


def _rate(scores: Scores, district: District, measure: str) -> Rate:
    if measure in district.numbers:
        return Rate(district.numbers[measure], "district")
    row, series = scores.inputs.position.get(district.iso3), getattr(TERM, measure)
    if row is None or "coverage" in scores.left_out.get("trachoma", ()):
        return Rate(getattr(scores.settings, f"delay_{measure}"), "paper")
    return Rate(float(scores.used[series][row]), scores.basis(row, series))


def _checked(scores: Scores, district: District) -> Delay:
    """The faults come in the order in which the sheet looks for them."""
    coverage, efficacy = (_rate(scores, district, measure) for measure in ("coverage", "efficacy"))
    numbers = {name: value for name, value in district.numbers.items() if not isinstance(value, str)}
    of_cells = {
        UNKNOWN: bool(district.country) and not district.iso3,
        TEXT: len(numbers) < len(district.numbers),
        NEGATIVE: min(numbers.values(), default=0) < 0,
        OVER: any(numbers.get(name, 0) > 1 for name in PROPORTIONS),
    }
    fault = cell_fault = next((word for word, found in of_cells.items() if found), OK)
    if fault == OK and float(coverage.value) * float(efficacy.value) >= 1:
        fault = CURES_ALL
    elif fault == OK and "r0" not in numbers:
        survey = [numbers.get(name) for name in SURVEY]
        fault = NO_R0 if None in survey else OK if all(survey) else ZERO_SURVEY
    return Delay(district, coverage, efficacy, cell_fault, fault, category=fault)


def _solved(scores: Scores, good: Sequence[Delay]) -> Iterator[Delay]:
    def column(name: str, default: float) -> list[float]:
        return [float(found.district.numbers.get(name, default)) for found in good]

    settings = scores.settings
    rates = {
        name: np.array([getattr(found, name).value for found in good], float)
        for name in ("coverage", "efficacy")
    }
    treatment = {
        **rates,
        "duration": np.array(settings.infection_years),
        "interval": np.array(settings.years_between_rounds),
    }
    given = np.array(column("r0", np.nan))
    program_delay = np.array(column("program_delay", settings.program_delay))
    before, after, rounds = (np.where(np.isnan(given), column(name, 1), 1) for name in SURVEY)
    r0 = np.where(np.isnan(given), delay.r0_from_surveys(before, after, rounds, **treatment), given)
    in_range = np.clip(r0, 0, np.finfo(float).max)
    categories = np.where(r0 < 0, TOO_STEEP, delay.category(in_range, **treatment))
    years = np.where(r0 < 0, np.nan, delay.control_delay(in_range, program_delay, **treatment))
    results = {
        "theta": delay.theta(**rates),
        "r0": r0,
        "critical_r0": delay.critical_r0(**treatment),
        "category": categories,
        "years": years,
        "catch_up": years - program_delay,
    }
    for row, found in enumerate(good):
        yield found._replace(**{name: _plain(column[row].item()) for name, column in results.items()})


def _plain(value: Any) -> Any:
    return None if isinstance(value, float) and math.isnan(value) else value


def delays(scores: Scores, districts: Sequence[District]) -> list[Delay]:
    checked = [_checked(scores, district) for district in districts]
    solved = _solved(scores, [found for found in checked if found.fault == OK])
    return [next(solved) if found.fault == OK else found for found in checked]


def district_checks(delays: Iterable[Delay]) -> Iterator[Check]:
    for found in delays:
        if found.category in _ADVICE:
            district = found.district
            hint = suggestion(district.country) if found.category == UNKNOWN else ""
            message = (
                f"{district.name} ({district.country or 'no country'}) has no control delay: "
                f"{_ADVICE[found.category]}{hint}"
            )
            yield Check(Code.BAD_DISTRICT, message, district.iso3, "trachoma", district.source)
