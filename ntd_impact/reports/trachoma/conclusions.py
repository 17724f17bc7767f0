"""What a simulation found, and what it was of, in plain words."""

from collections.abc import Iterator, Sequence

import numpy as np

from ntd_impact.text import count, listing
from ntd_impact.trachoma.individual.schedules import RESUMED, STRATEGIES, UNINTERRUPTED, label
from ntd_impact.trachoma.individual.studies import CALENDAR, YEARS, Study
from ntd_impact.trachoma.individual.table_s2 import Row


def name(study: Study) -> str:
    """With ρ, the degree to which the same people miss every round."""
    return study.setting.name + (f", ρ {study.parameters.rho:g}" if study.parameters.rho else "")


def description(study: Study) -> str:
    setting, tf = study.setting, np.median(study.baseline)
    said = f"{setting.name} is {setting.meaning}. Its TF before treatment is about {tf:.0%}."
    if study.outcomes.keys() & STRATEGIES.keys():
        missed = CALENDAR + setting.missed if setting.dated else f"year {setting.missed}"
        first = CALENDAR + 1 if setting.dated else "year 1"
        said += f" Yearly rounds begin in {first}, and that of {missed} is missed."
    if rho := study.parameters.rho:
        said += f" The same people tend to miss every round: ρ is {rho:g}, on a scale from 0 to 1."
    return said


def _time(study: Study, scenario: str) -> float | None:
    return study.outcomes[scenario].summary.curve_years.median


def _when(study: Study, time: float | None, lead: str = "after ") -> str:
    if time is None:
        end = study.setting.years
        return f"not by {CALENDAR + end}" if study.setting.dated else f"not within {end} years"
    return f"in {CALENDAR + int(time)}" if study.setting.dated else f"{lead}{time:.1f} years"


def conclusion(study: Study) -> str:
    """The cost of the missed year, and the soonest of the other scenarios. Times are of the median curve."""
    times = {scenario: _time(study, scenario) for scenario in study.outcomes}
    reached = {scenario: time for scenario, time in times.items() if time is not None}
    if not reached:
        return f"In a typical community, no strategy tried gets TF below 5%: {_when(study, None)}."
    planned, resumed = reached.get(UNINTERRUPTED), reached.get(RESUMED)
    said = []
    if planned is not None and resumed is not None:
        delay = round(resumed, 1) - round(planned, 1)  # as the table has them
        cost = (
            f"costs a typical community {delay:.1f} years"
            if delay > 0
            else "costs a typical community no time"
        )
        said.append(
            f"A missed year {cost}: TF falls below 5% {_when(study, resumed)} with {label(RESUMED)}, against "
            f"{_when(study, planned, lead='')} with {label(UNINTERRUPTED)}."
        )
        del reached[UNINTERRUPTED], reached[RESUMED]
    elif RESUMED in times and resumed is None:
        said.append(f"After a missed year, {label(RESUMED)} do not get a typical community's TF below 5%.")
    if reached:
        soonest = min(reached, key=reached.__getitem__)
        subject = "it" if said else "a typical community's TF"
        way = label(soonest)
        if len(reached) > 1:
            way += ", the quickest remedy" if said else ", the quickest"
        said.append(f"With {way}, {subject} falls below 5% {_when(study, reached[soonest])}.")
    return " ".join(said)


def getting_there(study: Study) -> Iterator[str]:
    """For Setting 3, whose years are the calendar's."""
    for scenario, outcome in study.outcomes.items() if study.setting.dated else ():
        if (time := _time(study, scenario)) is not None:
            yield (
                f"With {label(scenario)}, median TF falls below 5% {_when(study, time)}, after "
                f"{outcome.rounds:g} rounds from {CALENDAR + study.setting.missed}."
            )


def of_table_s2(rows: Sequence[Row]) -> str:
    """The rows after some rounds rest on few runs, so their delays are left to the table."""
    delays = [max(row.delay, 0) for row in rows if row.delay is not None and not row.rounds]
    lost = sum(row.delay is None for row in rows if row.runs)
    said = []
    if delays:
        extent = listing(dict.fromkeys(f"{delay:.1f}" for delay in (min(delays), max(delays))), joiner="to")
        said.append(f"One missed year delays TF below 5% by {extent} years in a community not yet treated.")
    if lost:
        said.append(f"In {count(lost, 'row')} of the table, it is then not reached within {YEARS} years.")
    return " ".join(said)


def opening(studies: Sequence[Study], s2: Sequence[Row]) -> list[str]:
    """One conclusion for each thing that was run, named if there are several."""
    found = [(name(study), conclusion(study)) for study in studies]
    if s2:
        found.append(("Table S2", of_table_s2(s2)))
    return [f"{title}: {said}" if len(found) > 1 else said for title, said in found]
