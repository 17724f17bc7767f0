"""The model as its rules state it: every person, every week. The fast engine is tested against it.

Each array has a row for each run and a column for each person.
"""

import numpy as np
from numpy.typing import NDArray

from ntd_impact.trachoma.individual.parameters import (
    INFANT,
    MIXING_AGES,
    OLDEST,
    PAPER_CONDITIONS,
    TF_AGES,
    YEAR,
    Conditions,
    Parameters,
    Round,
    Schedule,
)
from ntd_impact.trachoma.ranges import Array

Mask = NDArray[np.bool_]


class Villages:
    def __init__(self, parameters: Parameters, beta: float, runs: int, seed: int) -> None:
        self.p, self.beta, self.rng = parameters, beta, np.random.default_rng(seed)
        self.shape = shape = (runs, parameters.population)
        self.age = np.minimum(self.rng.exponential(self.p.starting_age_weeks, shape), OLDEST).astype(np.int16)
        self.infection_base = self.rng.poisson(self.p.infection_weeks, shape)
        self.disease_base = self.rng.poisson(self.p.disease_weeks, shape)
        self.infected, self.diseased = np.zeros(shape, bool), np.zeros(shape, bool)
        self.infections, self.attended, self.latent_timer, self.infection_timer, self.disease_timer = (
            np.zeros((5, *shape), np.int16)
        )
        self.load, self.rounds = np.zeros(shape), 0
        self.infect(np.broadcast_to(np.arange(shape[1]) < round(self.p.starting_infected * shape[1]), shape))

    def chance(self, probability: Array | float) -> Mask:
        return np.asarray(self.rng.random(self.shape) < probability)

    def treat(self, round_: Round) -> None:
        """Everyone draws attendance, by Dyson's formula, whether or not the round is for their age."""
        self.rounds += 1
        rho, coverage = self.p.rho, round_.coverage
        attends = self.chance(
            coverage
            if self.rounds == 1
            else (coverage * (1 - rho) + rho * self.attended) / (1 + (self.rounds - 2) * rho)
        )
        self.attended += attends
        eligible = (round_.youngest <= self.age) & (self.age <= round_.oldest)
        self.cure(
            attends
            & eligible
            & self.chance(np.where(self.age < INFANT, self.p.efficacy / 2, self.p.efficacy))
        )

    def cure(self, who: Mask) -> None:
        self.infected[who], self.load[who] = False, 0

    def force_of_infection(self) -> Array:
        group = (self.age >= MIXING_AGES[0]).astype(np.intp) + (self.age >= MIXING_AGES[1])
        group += 3 * np.arange(self.shape[0])[:, None]
        size, load = (
            np.bincount(group.ravel(), weights, 3 * self.shape[0]).reshape(-1, 3)
            for weights in (None, self.load.ravel())
        )
        mean = load / np.maximum(size, 1)
        given_off = (
            size
            / self.p.population
            * self.beta
            * (mean + self.p.nonlinear_weight * mean**self.p.nonlinear_power)
        )
        force = (1 - self.p.mixing) * given_off + self.p.mixing * given_off.sum(axis=1, keepdims=True)
        return np.asarray(force.ravel()[group] * np.where(self.diseased, self.p.diseased_susceptibility, 1))

    def refresh_loads(self) -> None:
        """Anyone who is not diseased keeps the load that they had."""
        who = self.diseased
        self.load[who] = self.infected[who] * np.exp(-self.p.load_decay * (self.infections[who] - 1))

    def duration(self, who: Mask, base: NDArray[np.int64], least: float, decay: float) -> Array:
        return np.asarray(
            np.maximum(np.round((base[who] - least) * np.exp(-decay * (self.infections[who] - 1)) + least), 1)
        )

    def infect(self, who: Mask) -> None:
        self.infected[who], self.latent_timer[who] = True, self.p.latent_weeks
        self.infections[who] += 1

    def progress(self, newly_infected: Mask) -> None:
        timers = self.latent_timer, self.infection_timer, self.disease_timer
        sickening, clearing, recovering = (timer == 1 for timer in timers)
        for timer in timers:
            timer -= timer > 0
        self.infect(newly_infected)
        self.diseased[sickening] = True
        self.infection_timer[sickening] = self.duration(
            sickening, self.infection_base, self.p.infection_least, self.p.infection_decay
        )
        self.infected[clearing] = False
        self.disease_timer[clearing] = self.duration(
            clearing, self.disease_base, self.p.disease_least, self.p.disease_decay
        )
        self.diseased[recovering] = False

    def grow_older(self) -> None:
        self.age += 1
        self.replace(self.chance(1 - np.exp(-1 / self.p.lifetime_weeks)) | (self.age > OLDEST))

    def replace(self, dead: Mask) -> None:
        """The newborn keeps the load, the base durations and the attendance record."""
        places = np.nonzero(dead)
        for state in (self.age, self.infected, self.diseased, self.infections):
            state[places] = 0
        for timer in (self.latent_timer, self.infection_timer, self.disease_timer):
            timer[places] = 0

    def week(self, round_: Round | None) -> None:
        if round_:
            self.treat(round_)
        newly_infected = ~self.infected & self.chance(-np.expm1(-self.force_of_infection()))
        self.refresh_loads()
        self.progress(newly_infected)
        self.grow_older()

    def survey(self) -> list[Array]:
        """Each run's TF and infection, among children aged 1-9."""
        children = (TF_AGES[0] <= self.age) & (self.age < TF_AGES[1])
        return [
            (flag & children).sum(axis=1) / np.maximum(children.sum(axis=1), 1)
            for flag in (self.diseased, self.infected)
        ]

    def run(self, schedule: Schedule, years: int, conditions: Conditions = PAPER_CONDITIONS) -> Array:
        """By run, then TF or infection, then week from the end of the burn-in, before that week's round."""
        rounds, surveys = {round_.week: round_ for round_ in schedule}, []
        first_beta = self.beta
        for week in range(-self.p.burn_in_years * YEAR, years * YEAR):
            if week >= 0:
                surveys.append(self.survey())
            if week >= YEAR:
                self.beta = first_beta * np.exp(-conditions.decline * (week // YEAR - 0.5))
            round_ = rounds.get(week)
            if round_ and week < conditions.as_stated_from:
                round_ = round_._replace(coverage=min(round_.coverage * conditions.reach, 1))
            self.week(round_)
        return np.transpose([*surveys, self.survey()])
