"""The fast engine. It has the rules of `weekly.py`, but touches a person only when something happens.

- Each timer has a ring of weekly buckets. An entry whose person is no longer due then is skipped.
- Infection is a Poisson number of hits on random people, each accepted with chance λ/λmax. That infects a
  person with chance 1 - exp(-λ) exactly.
- The week of death is drawn at birth, and each person has one pending change of age class.
- Loads are whole numbers, so that their running sums do not drift.

The loops avoid branches on random outcomes, which a processor cannot predict: they write a candidate and
then add 0 or 1 to a count. Everything is in one file because Numba's cache notices changes only to that file.
Nothing here checks an index: `village.py` sizes the arrays from bounds that it checks first.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy import uint64

from ntd_impact.trachoma.individual.parameters import INFANT, MIXING_AGES, OLDEST, TF_AGES

F = TypeVar("F", bound=Callable[..., Any])
A = Any  # an array or a record, inside compiled code

# A person's flags. The two bits above the first two hold the age group.
INFECTED, DISEASED, GROUP_SHIFT, CHILD = 1, 2, 2, 16
LATENT, INFECTION, DISEASE = 0, 1, 2  # the timers
FULL_LOAD = 1 << 30
NOBODY, NEVER = -1, -(1 << 30)
AGE_STEPS = (TF_AGES[0], MIXING_AGES[0], TF_AGES[1], MIXING_AGES[1])
PERSON = np.dtype(
    [
        ("due", "i4", 3),  # the week in which each timer runs out
        ("load", "i4"),
        ("born", "i4"),  # the week at whose start the age is 0
        ("dies", "i4"),  # the week at whose start a newborn has taken this place
        ("infections", "u2"),
        ("attended", "u2"),
        ("base", "u2", 2),  # of the infection and disease timers
    ],
    align=True,
)
_STRIDE = uint64(0x9E3779B97F4A7C15)
_32 = uint64(32)
_LOW = uint64(0xFFFFFFFF)
_RECIPROCALS = 1 / np.arange(1, 256)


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
def _poisson(stream: A, mean: float) -> int:
    """By inversion, in parts small enough that exp(-mean) does not underflow."""
    total = 0
    while mean > 0:
        part = min(mean, 100.0)
        mean -= part
        term = math.exp(-part)
        rest, count = _uniform(stream) - term, 0
        while rest > 0 and count < len(_RECIPROCALS):
            term *= part * _RECIPROCALS[uint64(count)]
            rest -= term
            count += 1
        total += count
    return total


@_step
def _age_flags(age: int) -> int:
    group = (age >= MIXING_AGES[0]) + (age >= MIXING_AGES[1])
    return group << GROUP_SHIFT | CHILD * ((age >= TF_AGES[0]) & (age < TF_AGES[1]))


@_step
def _group(flags: A) -> A:
    return uint64(flags >> GROUP_SHIFT & 3)


@_step
def _begin_life(person: A, born: int, week: int, chance: float, p: A) -> None:
    person.born, person.infections = born, 0
    person.dies = min(week + 1 + int(-math.log(chance) * p.lifetime_weeks), born + OLDEST + 1)
    for timer in range(3):
        person.due[timer] = NEVER


@_entry
def populate(people: A, flags: A, stream: A, week: int, settings: A, base_chances: A) -> None:
    """`base_chances` has the cumulative Poisson chances of the two base durations."""
    p = settings[0]
    for i in range(len(people)):
        person, age = people[i], min(int(-math.log(_uniform(stream)) * p.starting_age_weeks), OLDEST)
        _begin_life(person, week - age, week, _uniform(stream), p)
        person.load, person.attended, flags[i] = 0, 0, _age_flags(age)
        for timer in range(2):
            chance, base = _uniform(stream), 0
            for place in range(base_chances.shape[1]):
                base += base_chances[timer, place] < chance
            person.base[timer] = base
        if i < round(p.starting_infected * len(people)):
            flags[i] |= INFECTED
            person.infections, person.due[LATENT] = 1, week - 1 + p.latent_weeks


@_step
def _collect(people: A, ring: A, sizes: A, timer: int, week: int) -> A:
    """Keep, once each, those in a bucket whose timer runs out in this week, and stop their timers."""
    slot = uint64(week & (ring.shape[1] - 1))
    count = uint64(0)
    for place in range(sizes[timer, slot]):
        i = ring[timer, slot, uint64(place)]
        due = people[i].due[timer]
        ring[timer, slot, count] = i
        count += uint64(due == week)
        people[i].due[timer] = NEVER if due == week else due
    sizes[timer, slot] = 0
    return count


@_step
def _start_timer(people: A, ring: A, sizes: A, timer: int, i: A, due: int) -> None:
    slot = uint64(due & (ring.shape[1] - 1))
    if sizes[timer, slot] == ring.shape[2]:
        # A bucket holds more than the population, so dropping its stale entries always makes room.
        sizes[timer, slot] = _collect(people, ring, sizes, timer, due)
        for place in range(sizes[timer, slot]):
            people[ring[timer, slot, place]].due[timer] = due
    people[i].due[timer] = due
    ring[timer, slot, sizes[timer, slot]] = i
    sizes[timer, slot] += 1


@_step
def _await_age(person: A, i: int, week: int, first: A, following: A, end: int) -> None:
    """Put a person on the list of the week in which they next change age class, or die."""
    when = person.dies
    for step in AGE_STEPS:
        when = min(when, person.born + step) if person.born + step > week else when
    if when <= end:
        following[i], first[end - when] = first[end - when], i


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
        flags[i] &= 255 - INFECTED * cured
        loads[_group(flags[i])] -= person.load * cured
        person.load *= 1 - cured
    stream[0] = state


@_step
def _given_off(load: int, heads: int, population: int, p: A) -> A:
    if load == 0:
        return 0.0
    mean = load / (heads * float(FULL_LOAD))
    return (
        heads
        / population
        * p.beta
        * (mean + p.nonlinear_weight * math.exp(p.nonlinear_power * math.log(mean)))
    )


@_step
def _set_force(loads: A, heads: A, population: int, accept: A, p: A) -> A:
    """Returns λmax, and fills `accept` with λ/λmax out of 2³², by a person's flags."""
    given = (
        _given_off(loads[0], heads[0], population, p),
        _given_off(loads[1], heads[1], population, p),
        _given_off(loads[2], heads[2], population, p),
    )
    shared = p.mixing * (given[0] + given[1] + given[2])
    highest = shared + (1 - p.mixing) * max(given[0], given[1], given[2])
    scale = 2.0**32 / highest if highest > 0 else 0.0
    for group in range(3):
        share = (shared + (1 - p.mixing) * given[group]) * scale
        accept[group << GROUP_SHIFT] = int(share)
        accept[group << GROUP_SHIFT | DISEASED] = int(share * p.diseased_susceptibility)
    return highest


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
def _hit(people: A, flags: A, stream: A, accept: A, hits: int, changed: A) -> A:
    """Infect those whom a hit takes, and list them at the start of `changed`."""
    state, count, population = stream[0], uint64(0), uint64(len(flags))
    for _ in range(hits):
        state += _STRIDE
        bits = _mix(state)
        i = ((bits >> _32) * population) >> _32
        taken = np.int64(bits & _LOW) < accept[uint64(flags[i] & (CHILD - 1))]
        flags[i] |= taken
        people[i].infections += taken
        changed[count] = i
        count += uint64(taken)
    stream[0] = state
    return count


@_step
def _duration(base: int, least: float, decay: float) -> int:
    return max(int(np.rint((base - least) * decay + least)), 1)


@_step
def _run_out(
    people: A, flags: A, ring: A, sizes: A, timer: int, week: int, changed: A, count: A, decays: A, p: A
) -> A:
    """The latent or infection timers that run out: each changes a flag, and starts the next timer."""
    slot, least = (
        uint64(week & (ring.shape[1] - 1)),
        p.infection_least if timer == LATENT else p.disease_least,
    )
    for place in range(sizes[timer, slot]):
        i = ring[timer, slot, uint64(place)]
        person = people[i]
        if person.due[timer] == week:
            person.due[timer] = NEVER
            flags[i] = flags[i] | DISEASED if timer == LATENT else flags[i] & (255 - INFECTED)
            weeks = _duration(person.base[timer], least, decays[timer, person.infections])
            _start_timer(people, ring, sizes, timer + 1, i, week + weeks)
            changed[count] = i
            count += uint64(1)
    sizes[timer, slot] = 0
    return count


@_step
def _progress(
    people: A, flags: A, ring: A, sizes: A, week: int, changed: A, infected: A, decays: A, p: A
) -> A:
    """Adds to the newly infected in `changed` all others whose load may change, and returns its length.

    The timers are taken last first, so that one which runs out is seen before it is started again.
    """
    recovering = _collect(people, ring, sizes, DISEASE, week)
    count = _run_out(people, flags, ring, sizes, INFECTION, week, changed, infected, decays, p)
    count = _run_out(people, flags, ring, sizes, LATENT, week, changed, count, decays, p)
    for place in range(infected):
        _start_timer(people, ring, sizes, LATENT, changed[place], week + p.latent_weeks)
    for place in range(recovering):
        flags[ring[DISEASE, uint64(week & (ring.shape[1] - 1)), place]] &= 255 - DISEASED
    return count


@_step
def _grow_older(
    people: A, flags: A, stream: A, loads: A, heads: A, week: int, first: A, following: A, end: int, p: A
) -> None:
    """Changes of age class and deaths, as `week` begins."""
    i = first[end - week]
    while i != NOBODY:
        person, after = people[i], following[i]
        loads[_group(flags[i])] -= person.load
        heads[_group(flags[i])] -= 1
        if person.dies == week:
            # Drawn by person and week, so that the order of this list does not matter.
            _begin_life(
                person, week, week, _unit(_mix(stream[1] + uint64(week * len(people) + i) * _STRIDE)), p
            )
            flags[i] = 0
        flags[i] = flags[i] & (INFECTED | DISEASED) | _age_flags(week - person.born)
        loads[_group(flags[i])] += person.load
        heads[_group(flags[i])] += 1
        _await_age(person, i, week, first, following, end)
        i = after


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


@_step
def _index(
    people: A,
    flags: A,
    ring: A,
    sizes: A,
    changed: A,
    loads: A,
    heads: A,
    first: A,
    following: A,
    week: int,
    end: int,
) -> None:
    """Build the buckets, sums and lists from the people. So a run can be copied by copying its people."""
    for i in range(len(people)):
        person, changed[i] = people[i], i
        loads[_group(flags[i])] += person.load
        heads[_group(flags[i])] += 1
        _await_age(person, i, week, first, following, end)
        for timer in range(3):
            if person.due[timer] != NEVER:
                _start_timer(people, ring, sizes, timer, i, person.due[timer])


@_entry
def advance(
    state: A, start: int, end: int, settings: A, rounds: A, tables: A, scratch: A, surveys: A
) -> None:
    """Run from the start of one week to the start of another, with a survey at each start from week 0."""
    (people, flags, stream), (load_after, decays), p = state, tables, settings[0]
    ring, sizes, changed, loads, heads, accept, first, following = scratch
    _index(people, flags, ring, sizes, changed, loads, heads, first, following, start, end)
    count, number = uint64(len(people)), 0
    while number < len(rounds) and rounds[number].week < start:
        number += 1
    for week in range(start, end):
        if week >= 0:
            _survey(flags, surveys, week)
        if number < len(rounds) and rounds[number].week == week:
            _treat(people, flags, stream, loads, week, rounds[number], number, p)
            number += 1
        highest = _set_force(loads, heads, len(people), accept, p)
        _refresh_loads(people, flags, changed, count, loads, load_after)
        count = _hit(people, flags, stream, accept, _poisson(stream, highest * len(people)), changed)
        count = _progress(people, flags, ring, sizes, week, changed, count, decays, p)
        _grow_older(people, flags, stream, loads, heads, week + 1, first, following, end, p)
    if end >= 0:
        _survey(flags, surveys, end)
