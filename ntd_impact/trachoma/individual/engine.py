"""The fast engine. It has the rules of `weekly.py`, but touches a person only when something happens.

- Each timer has a calendar, with a list for each week of the people in whom it runs out then.
- Infection is a Poisson number of hits on random people. With H hits expected among N people, and H at least
  N·λ for everyone, a hit is accepted with chance N·λ/H. That infects with chance 1 - exp(-λ) exactly. H is
  rounded up to a whole number, so that the number of hits can be drawn from a table.
- The week of death is drawn at birth, and a fourth timer runs until death or the next age class.
- Loads are whole numbers, so that their running sums do not drift.

The busiest loops avoid branches on random outcomes, which a processor cannot predict: they write a candidate
and then add 0 or 1 to a count. Everything is in one file because Numba's cache notices changes only to it.
Nothing here checks an index: `village.py` sizes the arrays from bounds that it checks first.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy import uint64

from ntd_impact.trachoma.individual.parameters import INFANT, MIXING_AGES, OLDEST, TF_AGES, YEAR

F = TypeVar("F", bound=Callable[..., Any])
A = Any  # an array or a record, inside compiled code

# A person's flags. The two bits above the first two hold the age group.
INFECTED, DISEASED, GROUP_SHIFT, CHILD = 1, 2, 2, 16
TIMERS = LATENT, INFECTION, DISEASE, AGE = range(4)
FULL_LOAD = 1 << 30
LOAD_STEPS = 4096  # of the table of infectivity, which is then within 1e-7 of the paper's formula
AGE_STEPS = (TF_AGES[0], MIXING_AGES[0], TF_AGES[1], MIXING_AGES[1])
PERSON = np.dtype(
    [
        ("load", "i4"),
        ("born", "i4"),  # the week at whose start the age is 0
        ("dies", "i4"),  # the week at whose start a newborn has taken this place
        ("infections", "u2"),
        ("attended", "u2"),
        ("base", "u2", 2),  # of the infection and disease timers
    ],
    align=True,
)
# A calendar has a link for each of WEEKS weeks, used round and round, and then one for each person. A week
# and its people form a circle. An empty week, and a person whose timer is stopped, link to themselves.
NEXT, PREVIOUS = 0, 1
WEEKS = 4096  # longer than a life
_STRIDE = uint64(0x9E3779B97F4A7C15)
_32 = uint64(32)
_LOW = uint64(0xFFFFFFFF)


def _step(function: F) -> F:
    """Compiled into its caller, with no reference counting."""
    return cast(F, numba.njit(forceinline=True, error_model="numpy", _nrt=False)(function))


def _entry(function: F) -> F:
    """Called from Python, without its lock. Numba caches beside the source, or in the user's folder."""
    options = {"nogil": True, "error_model": "numpy", "_nrt": False}
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # nowhere can be written
        return cast(F, numba.njit(**options)(function))


@_step
def _mix(state: A) -> A:
    """64 random bits from a counter: SplitMix64 (Steele, Lea and Flood, 2014)."""
    state = (state ^ (state >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> uint64(27))) * uint64(0x94D049BB133111EB)
    return state ^ (state >> uint64(31))


@_step
def _unit(bits: A) -> A:
    """Strictly between 0 and 1."""
    return (np.int64(bits >> uint64(12)) + 0.5) * 2.0**-52


@_step
def _uniform(stream: A) -> A:
    stream[0] += _STRIDE
    return _unit(_mix(stream[0]))


@_step
def _draw(stream: A, cumulative: A) -> int:
    """A whole number, from the chances of at most 0, at most 1 and so on."""
    chance, number = _uniform(stream), 0
    for place in range(len(cumulative)):
        number += cumulative[place] < chance
    return number


@_step
def _poisson(stream: A, mean: int, chances: A) -> int:
    """`chances` has a row for each whole mean. One beyond them is drawn in parts."""
    total = 0
    while mean > 0:
        part = min(mean, len(chances) - 1)
        total += _draw(stream, chances[part])
        mean -= part
    return total


@_step
def _age_flags(age: int) -> int:
    group = (age >= MIXING_AGES[0]) + (age >= MIXING_AGES[1])
    return group << GROUP_SHIFT | CHILD * ((age >= TF_AGES[0]) & (age < TF_AGES[1]))


@_step
def _group(flags: A) -> A:
    return uint64(flags >> GROUP_SHIFT & 3)


@_step
def _join(calendar: A, first: A, second: A) -> None:
    calendar[NEXT, first], calendar[PREVIOUS, second] = second, first


@_step
def _stop_timer(calendar: A, i: A) -> None:
    own = uint64(WEEKS + i)
    _join(calendar, calendar[PREVIOUS, own], calendar[NEXT, own])
    _join(calendar, own, own)


@_step
def _start_timer(calendar: A, i: A, due: int) -> None:
    """In place of any that is running."""
    own, week = uint64(WEEKS + i), uint64(due % WEEKS)
    if calendar[NEXT, own] != own:
        _stop_timer(calendar, i)
    _join(calendar, own, calendar[NEXT, week])
    _join(calendar, week, own)


@_step
def _run_out(calendar: A, week: int, listed: A, count: A) -> A:
    """Stop the timers that run out in a week, add their people to a list, and return its new length."""
    head = uint64(week % WEEKS)
    link = calendar[NEXT, head]
    while link != head:
        after = calendar[NEXT, link]
        _join(calendar, link, link)
        listed[count], link = link - WEEKS, after
        count += uint64(1)
    _join(calendar, head, head)
    return count


@_step
def _begin_life(person: A, born: int, week: int, chance: float, p: A) -> None:
    person.born, person.infections = born, 0
    person.dies = min(week + 1 + int(-math.log(chance) * p.lifetime_weeks), born + OLDEST + 1)


@_step
def _await_age(person: A, i: A, week: int, calendar: A) -> None:
    """Until the person next changes age class, or dies."""
    when = person.dies
    for step in AGE_STEPS:
        when = min(when, person.born + step) if person.born + step > week else when
    _start_timer(calendar, i, when)


@_entry
def populate(state: A, week: int, settings: A, base_chances: A) -> None:
    """`base_chances` has the cumulative Poisson chances of the two base durations."""
    (people, flags, calendars, _, heads, stream), p = state, settings[0]
    for i in range(len(people)):
        person, age = people[i], min(int(-math.log(_uniform(stream)) * p.starting_age_weeks), OLDEST)
        _begin_life(person, week - age, week, _uniform(stream), p)
        _await_age(person, i, week, calendars[AGE])
        flags[i] = _age_flags(age)
        heads[_group(flags[i])] += 1
        for timer in range(2):
            person.base[timer] = _draw(stream, base_chances[timer])
        if i < round(p.starting_infected * len(people)):
            flags[i] |= INFECTED
            person.infections = 1
            _start_timer(calendars[LATENT], i, week - 1 + p.latent_weeks)


@_step
def _treat(people: A, flags: A, stream: A, loads: A, week: int, round_: A, number: int, p: A) -> None:
    """`number` counts the rounds before this one."""
    scale = 2.0**32 / (1 + (number - 1) * p.rho) if number else 2.0**32
    base, gain = (round_.coverage * (1 - p.rho), p.rho) if number else (round_.coverage, 0.0)
    state = stream[0]
    for i in range(len(people)):
        state += _STRIDE
        person, bits = people[i], _mix(state)
        age = week - person.born
        attends = np.int64(bits >> _32) < (base + gain * person.attended) * scale
        works = np.int64(bits & _LOW) < p.efficacy * (2.0**31 if age < INFANT else 2.0**32)
        cured = attends & works & (age >= round_.youngest) & (age <= round_.oldest)
        person.attended += attends
        if cured & ((flags[i] & INFECTED | person.load) != 0):  # most have nothing to be cured of
            flags[i] &= 255 - INFECTED
            loads[_group(flags[i])] -= person.load
            person.load = 0
    stream[0] = state


@_step
def _given_off(load: int, heads: int, infectivity: A, beta: float) -> A:
    """By a whole age group. `infectivity` is at even steps of the mean load, and is interpolated."""
    steps = load * (LOAD_STEPS / FULL_LOAD) / max(heads, 1)
    step = int(steps)
    low, high = infectivity[uint64(step)], infectivity[uint64(step + 1)]
    return heads * beta * (low + (high - low) * (steps - step))


@_step
def _set_force(loads: A, heads: A, infectivity: A, accept: A, beta: float, p: A) -> int:
    """Returns the hits expected. Fills `accept`, by flags, with the chance out of 2³² that one infects."""
    given = (
        _given_off(loads[0], heads[0], infectivity, beta),
        _given_off(loads[1], heads[1], infectivity, beta),
        _given_off(loads[2], heads[2], infectivity, beta),
    )
    shared = p.mixing * (given[0] + given[1] + given[2])
    hits: int = math.ceil(shared + (1 - p.mixing) * max(given[0], given[1], given[2]))
    scale = 2.0**32 / max(hits, 1)
    for group in range(3):
        share = (shared + (1 - p.mixing) * given[group]) * scale
        accept[group << GROUP_SHIFT] = int(share)
        accept[group << GROUP_SHIFT | DISEASED] = int(share * p.diseased_susceptibility)
    return hits


@_step
def _refresh_loads(people: A, flags: A, changed: A, count: A, loads: A, load_after: A) -> None:
    for place in range(count):
        i = changed[place]
        person, state = people[i], flags[i]
        fresh = load_after[person.infections] * (state & INFECTED)
        change = (fresh - person.load) * ((state & DISEASED) >> 1)
        person.load += change
        loads[_group(state)] += change


@_step
def _hit(flags: A, stream: A, accept: A, hits: int, changed: A) -> A:
    """Infect those whom a hit takes, and list them at the start of `changed`."""
    state, count, population = stream[0], uint64(0), uint64(len(flags))
    for _ in range(hits):
        state += _STRIDE
        bits = _mix(state)
        i = ((bits >> _32) * population) >> _32
        taken = np.int64(bits & _LOW) < accept[uint64(flags[i] & (CHILD - 1))]
        flags[i] |= taken
        changed[count] = i
        count += uint64(taken)
    stream[0] = state
    return count


@_step
def _duration(person: A, timer: int, durations: A) -> A:
    which = timer - INFECTION  # the latent timer has no base
    return durations[person.infections, which, person.base[which]]


@_step
def _progress(people: A, flags: A, calendars: A, week: int, listed: A, infected: A, durations: A, p: A) -> A:
    """`listed` starts with the newly infected. Adds all others whose load may change, and returns how many.

    Timers that run out are all taken first, so that none is lost by being started again.
    """
    cleared = _run_out(calendars[INFECTION], week, listed, infected)
    sickened = _run_out(calendars[LATENT], week, listed, cleared)
    recovered = _run_out(calendars[DISEASE], week, listed, sickened)
    for place in range(infected):
        i = listed[place]
        people[i].infections += 1
        _start_timer(calendars[LATENT], i, week + p.latent_weeks)
    for place in range(infected, cleared):
        i = listed[place]
        flags[i] &= 255 - INFECTED
        _start_timer(calendars[DISEASE], i, week + _duration(people[i], DISEASE, durations))
    for place in range(cleared, sickened):
        i = listed[place]
        flags[i] |= DISEASED
        _start_timer(calendars[INFECTION], i, week + _duration(people[i], INFECTION, durations))
    for place in range(sickened, recovered):
        flags[listed[place]] &= 255 - DISEASED
    return sickened


@_step
def _grow_older(state: A, week: int, listed: A, count: A, p: A) -> None:
    """Changes of age class and deaths, as `week` begins. The first `count` in `listed` are left alone."""
    people, flags, calendars, loads, heads, stream = state
    for place in range(count, _run_out(calendars[AGE], week, listed, count)):
        i = listed[place]
        person = people[i]
        loads[_group(flags[i])] -= person.load
        heads[_group(flags[i])] -= 1
        if person.dies == week:
            # Drawn by person and week, so that the order of this list does not matter.
            chance = _unit(_mix(stream[1] + uint64(week * len(people) + i) * _STRIDE))
            _begin_life(person, week, week, chance, p)
            flags[i] = 0
            for timer in range(AGE):
                _stop_timer(calendars[timer], i)
        flags[i] = flags[i] & (INFECTED | DISEASED) | _age_flags(week - person.born)
        loads[_group(flags[i])] += person.load
        heads[_group(flags[i])] += 1
        _await_age(person, i, week, calendars[AGE])


@_step
def _survey(flags: A, surveys: A, week: int) -> None:
    children = diseased = infected = np.uint16(0)
    for i in range(len(flags)):
        child = flags[i] >> 4
        children = np.uint16(children + child)
        diseased = np.uint16(diseased + (child & flags[i] >> 1))
        infected = np.uint16(infected + (child & flags[i]))
    surveys[0, week] = diseased / max(int(children), 1)
    surveys[1, week] = infected / max(int(children), 1)


@_entry
def advance(
    state: A, start: int, end: int, settings: A, rounds: A, tables: A, scratch: A, surveys: A
) -> None:
    """Run from the start of one week to the start of another, with a survey at each start from week 0."""
    people, flags, calendars, loads, heads, stream = state
    (load_after, durations, infectivity, hit_chances), (changed, accept), p = tables, scratch, settings[0]
    count, number, beta = uint64(len(people)), 0, p.beta
    for i in range(count):  # last week's list is not kept, so anyone's load may be due to change
        changed[i] = i
    while number < len(rounds) and rounds[number].week < start:
        number += 1
    for week in range(start, end):
        if week >= 0:
            _survey(flags, surveys, week)
            if week >= YEAR and (week == start or week % YEAR == 0):
                beta = p.beta * math.exp(-p.decline * (week // YEAR - 0.5))
        if number < len(rounds) and rounds[number].week == week:
            _treat(people, flags, stream, loads, week, rounds[number], number, p)
            number += 1
        hits = _poisson(stream, _set_force(loads, heads, infectivity, accept, beta, p), hit_chances)
        _refresh_loads(people, flags, changed, count, loads, load_after)
        count = _hit(flags, stream, accept, hits, changed)
        count = _progress(people, flags, calendars, week, changed, count, durations, p)
        _grow_older(state, week + 1, changed, count, p)
    if end >= 0:
        _survey(flags, surveys, end)
