"""A forecast in words, for the terminal, the page and the workbook alike."""

from collections.abc import Sequence

from ntd_impact.reports.trachoma.rebound import ELSEWHERE, ETHIOPIA
from ntd_impact.text import count, listing, sentence, share, span
from ntd_impact.trachoma.individual.forecast import Forecast
from ntd_impact.trachoma.individual.question import Question
from ntd_impact.trachoma.individual.schedules import RESUMED, label

# The docs have the tests behind these, of which tools/forecast_check.py repeats Amhara's and WUHA's.
_WIDER_RECORD = (
    "Take this as a rough guide: against real districts the forecast has erred both ways. Of 230 in Ethiopia "
    "that were starting treatment, it expected 180 to get below 5%, and 115 did. Of 59 in Amhara still at "
    "30% or more after years of treatment, it expected 1, and 4 did. It came close in 19 other African "
    "countries."
)
_IDEAL_RECORD = (
    "This ideal forecast is too sure of itself, both ways. Of 230 districts in Ethiopia that were starting "
    "treatment, it expected 217 to get below 5%, and 115 did. Of 160 in Amhara that had had years of "
    "treatment, it expected 26, and 45 did."
)
OBSERVED_REBOUND = (
    "The model cannot predict rebound. As observed in districts that had stopped treatment, TF was back at "
    "5% or more in "
    + listing([f"{seen.rebounds} of {seen.districts} {seen.where}" for seen in (ETHIOPIA, ELSEWHERE)])
    + ". Published studies have found higher rates."
)
LEAST_CHANCE, MOST_CHANCE = 0.05, 0.95  # beyond these, the forecast has not earned an exact figure
ALREADY_THERE = "already below 5%"
MOST_TOLD = 6  # districts that are each told in sentences; more get a table


def track_record(question: Question) -> str:
    return _IDEAL_RECORD if question.ideal else _WIDER_RECORD


def chance(fraction: float) -> str:
    if fraction > MOST_CHANCE:
        return f"over {MOST_CHANCE:.0%}"
    return f"under {LEAST_CHANCE:.0%}" if fraction < LEAST_CHANCE else f"{fraction:.0%}"


def notes(forecasts: Sequence[Forecast]) -> list[str]:
    """What is said once, after the districts."""
    return [OBSERVED_REBOUND] if any(found.survey.below_threshold for found in forecasts) else []


def name(found: Forecast) -> str:
    return ", ".join(filter(None, (found.survey.district, found.survey.country)))


def shown_strategy(found: Forecast) -> str | None:
    """The one named, or else the likeliest of those that fall short."""
    if found.survey.already_there or found.fault:
        return None
    return found.best or found.likeliest


def verdict(found: Forecast) -> str:
    if found.survey.already_there:
        return f"{ALREADY_THERE}; keep surveying it"
    if (strategy := shown_strategy(found)) is None:
        return found.fault
    if found.best:
        return label(strategy)
    said = f"no strategy is enough; the likeliest is {label(strategy)}"
    if better := found.better_coverage:
        said += (
            f", whose chance at a true coverage of {share(better.coverage)} would be {chance(better.chance)}"
        )
    return said


def headline(forecasts: Sequence[Forecast], question: Question) -> str:
    there = sum(found.survey.already_there for found in forecasts)
    others = [found for found in forecasts if not found.survey.already_there]
    yearly = sum(found.best == RESUMED for found in others)
    extra = sum(found.best not in (None, RESUMED) for found in others)
    unmatched = sum(bool(found.fault) for found in others)
    short = len(others) - yearly - extra - unmatched
    groups = (
        (there, f"is {ALREADY_THERE}", f"are {ALREADY_THERE}"),
        (yearly, "needs yearly rounds alone", "need yearly rounds alone"),
        (extra, "needs extra rounds", "need extra rounds"),
        (short, "falls short with every strategy", "fall short with every strategy"),
        (unmatched, "cannot be forecast", "cannot be forecast"),
    )
    said: list[str] = []
    for number, one, many in groups:
        if number:
            districts = f"{number:,}" if said else count(number, "district")
            said.append(f"{districts} {one if number == 1 else many}")
    return (
        f"{listing(said)}. The aim is a chance of {share(question.confidence)} or more that trachoma (TF) is "
        f"below 5% at the start of {question.target_year}."
    )


def _of_better_coverage(found: Forecast, question: Question) -> list[str]:
    if not (better := found.better_coverage):
        return []
    now = found.prospects[found.likeliest].chance
    tenths = round(10 * (better.chance - now) / (question.confidence - now))
    if better.chance >= question.confidence:
        closed = "all"
    elif tenths >= 10:
        closed = "nearly all"
    else:
        closed = f"about {tenths / 10:.0%}" if tenths > 0 else "little or none"
    return [
        f"If every round of {found.likeliest} really reached {share(better.coverage)} of those it is for, "
        f"its chance would be {chance(better.chance)}: that closes {closed} of the shortfall."
    ]


def _of_strategy(found: Forecast, strategy: str, question: Question) -> list[str]:
    prospect = found.prospects[strategy]
    what = label(strategy) if strategy == RESUMED else f"yearly rounds plus {label(strategy)}"
    said = [
        f"It needs {what}."
        if found.best
        else f"No strategy reaches a chance of {share(question.confidence)}. The likeliest is {what}.",
        f"That is {count(prospect.rounds_by_target, 'round')} in {span(question.calendar[:-1])}, and its "
        f"chance of being below 5% in {question.target_year} is then {chance(prospect.chance)}.",
    ]
    if strategy != RESUMED:
        yearly = found.prospects[RESUMED]
        said.append(
            f"With the {count(yearly.rounds_by_target, 'yearly round')} alone it is {chance(yearly.chance)}."
        )
    return said + _of_better_coverage(found, question)


def told(found: Forecast, question: Question) -> str:
    """All that one district is told."""
    if found.survey.already_there:
        said = [f"It is {ALREADY_THERE}, so no strategy is named."]
    elif strategy := shown_strategy(found):
        said = _of_strategy(found, strategy, question)
    else:
        said = []
    if found.fault:
        said.append(f"{sentence(found.fault)}. Check its TF, rounds and coverage.")
    if found.survey.below_threshold:
        said.append("TF can come back, so keep surveying it.")
    return " ".join(said)


def header(question: Question) -> list[str]:
    year = question.target_year
    return ["District", "Latest TF", "Strategy", f"Rounds by {year}", f"Chance below 5% in {year}"]


def figures(found: Forecast, strategy: str | None) -> list[str]:
    if strategy is None:
        return ["", ""]
    return [str(found.prospects[strategy].rounds_by_target), chance(found.prospects[strategy].chance)]


def overview(forecasts: Sequence[Forecast]) -> list[list[str]]:
    return [[name(f), f"{f.survey.tf:.1%}", verdict(f), *figures(f, shown_strategy(f))] for f in forecasts]
