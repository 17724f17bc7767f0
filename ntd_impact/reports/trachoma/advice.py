"""A forecast in words, for the terminal, the page and the workbook alike."""

from collections.abc import Sequence

from ntd_impact.text import count, listing, sentence, share, span
from ntd_impact.trachoma.individual.forecast import Forecast, Question
from ntd_impact.trachoma.individual.schedules import RESUMED, label

# What tools/forecast_check.py finds. A test repeats it.
TRACK_RECORD = (
    "Take this as a rough guide: against real districts the forecast has erred both ways. It was far too "
    "hopeful for those starting treatment in Ethiopia, and expected too little of some long treated."
)
ALREADY_THERE = "already below 5%"
MOST_TOLD = 6  # districts that are each told in sentences; more get a table


def name(found: Forecast) -> str:
    return ", ".join(filter(None, (found.survey.district, found.survey.country)))


def shown_strategy(found: Forecast) -> str | None:
    """The one named, or else the likeliest of those that fall short."""
    if found.survey.already_there or found.fault:
        return None
    return found.best or max(found.prospects, key=lambda key: found.prospects[key].chance)


def verdict(found: Forecast) -> str:
    if found.survey.already_there:
        rebound = (
            ""
            if found.rebound is None
            else f"; untreated, its chance of rebounding is {share(found.rebound)}"
        )
        return ALREADY_THERE + rebound
    if (strategy := shown_strategy(found)) is None:
        return found.fault
    return label(strategy) if found.best else f"no strategy is enough; the likeliest is {label(strategy)}"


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


def _of_strategy(found: Forecast, strategy: str, question: Question) -> list[str]:
    prospect = found.prospects[strategy]
    what = label(strategy) if strategy == RESUMED else f"yearly rounds plus {label(strategy)}"
    said = [
        f"It needs {what}." if found.best else f"No strategy is enough. The likeliest is {what}.",
        f"That is {count(prospect.rounds_by_target, 'round')} in {span(question.calendar[:-1])}, and its "
        f"chance of being below 5% in {question.target_year} is then {share(prospect.chance)}.",
    ]
    if strategy != RESUMED:
        yearly = found.prospects[RESUMED]
        said.append(
            f"With the {count(yearly.rounds_by_target, 'yearly round')} alone it is {share(yearly.chance)}."
        )
    return said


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
    if found.rebound is not None:
        said.append(
            f"Left untreated, its chance of rebounding to 5% or more in {question.target_year} is "
            f"{share(found.rebound)}, so keep surveying it."
        )
    return " ".join(said)


def header(question: Question) -> list[str]:
    year = question.target_year
    return ["District", "Latest TF", "Strategy", f"Rounds by {year}", f"Chance below 5% in {year}"]


def figures(found: Forecast, strategy: str | None) -> list[str]:
    if strategy is None:
        return ["", ""]
    return [str(found.prospects[strategy].rounds_by_target), share(found.prospects[strategy].chance)]


def overview(forecasts: Sequence[Forecast]) -> list[list[str]]:
    return [[name(f), f"{f.survey.tf:.1%}", verdict(f), *figures(f, shown_strategy(f))] for f in forecasts]
