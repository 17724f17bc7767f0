"""One district's control delay, as figures and in plain words."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ntd_impact.errors import InputError
from ntd_impact.trachoma import delay


class Answer(NamedTuple):
    figures: dict[str, float | str | None]
    sentences: list[str]


def _r0(given: float | None, survey: tuple[float | None, ...], treatment: Mapping[str, float]) -> float:
    numbers = [number for number in survey if number is not None]
    if given is not None and not numbers:
        return given
    if given is not None or len(numbers) < len(survey):
        raise InputError(
            "Give either R0, or the prevalence before, the prevalence after and the rounds between them."
        )
    r0 = float(delay.r0_from_surveys(numbers[0], numbers[1], numbers[2], **treatment))
    if r0 < 0:
        raise InputError(
            f"These surveys give an R0 of {r0:.2f}: prevalence fell faster than the model allows. Check "
            "them and the coverage."
        )
    return r0


def answer(
    given: float | None,
    survey: tuple[float | None, ...],
    program_delay: float,
    treatment: Mapping[str, float],
) -> Answer:
    """`survey` is the prevalence before and after, and the rounds between."""
    r0, critical = _r0(given, survey, treatment), float(delay.critical_r0(**treatment))
    category = str(delay.category(r0, **treatment))
    years = float(delay.control_delay(r0, program_delay, **treatment))
    controlled = not math.isnan(years)
    if not controlled:
        said = (
            f"With an R0 of {r0:.2f} the district is {delay.NOT_CONTROLLED}: regular rounds do not clear "
            "infection, whether or not one is missed."
        )
    elif category == delay.MDA_SUBCRITICAL:
        said = (
            f"A {program_delay:g}-year interruption delays control by {years:.2f} years: the interruption "
            f"itself, and {years - program_delay:.2f} more to catch up."
        )
    else:
        said = (
            f"A {program_delay:g}-year interruption delays control by {years:.2f} years, and no more, as "
            "infection does not grow without treatment."
        )
    digits = 2 if round(r0, 2) != round(critical, 2) else 4
    sentences = [
        said,
        f"Here {delay.MEANINGS[category]} ({category}): the R0 is {r0:.{digits}f}, and this treatment clears "
        f"infection below a critical R0 of {critical:.{digits}f}.",
    ]
    if given is None:
        sentences.append(
            "This R0 is from our own rearrangement of the paper's model. Surveys of TF lag infection by "
            "6-12 months, so it is rough."
        )
    figures: dict[str, float | str | None] = {
        "r0": r0,
        "theta": float(delay.theta(treatment["coverage"], treatment["efficacy"])),
        "critical_r0": critical,
        "r0_over_critical": r0 / critical,
        "category": category,
        "catchup_years": years - program_delay if controlled else None,
        "control_delay_years": years if controlled else None,
    }
    return Answer(figures, sentences)
