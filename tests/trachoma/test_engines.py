"""The fast engine against the weekly one, which reads like the rules."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from ntd_impact.trachoma.individual import engine, village
from ntd_impact.trachoma.individual.experiment import Experiment
from ntd_impact.trachoma.individual.parameters import OLDEST, Conditions, Parameters, Round
from ntd_impact.trachoma.individual.schedules import schedule
from ntd_impact.trachoma.individual.weekly import Villages

pytestmark = pytest.mark.xdist_group("engines")
# A smaller village and a shorter burn-in than the paper's, so that the weekly engine can do enough runs.
SMALL, YEARS, RUNS = Parameters(population=300, burn_in_years=10), 4, 250
ROUNDS = (Round(52), Round(78, 0.8, 104, 519), Round(104), Round(156))
WEEKS = [0, 53, 57, 79, 104, 130, 157, 170, 208]
CASES = {"low": (0.1, 0.0), "high": (0.25, 0.0), "rho": (0.25, 0.5), "wider": (0.25, 0.0)}
CONDITIONS = {"wider": Conditions(reach=0.5, decline=0.2, as_stated_from=156)}
LIMIT = 4  # standard errors


@cache
def fast(case):
    beta, rho = CASES[case]
    plan = Experiment({"x": ROUNDS}, (beta, beta), YEARS, 1, replace(SMALL, rho=rho))
    reach, decline, week = CONDITIONS.get(case, Conditions())
    plan = replace(plan, reaches=(reach, reach), declines=(decline, decline), as_stated_from=week)
    return plan.run(range(10 * RUNS)).surveys[:, 0][..., WEEKS]


def gap(case, model=Villages, **changes):
    """The largest difference, in standard errors, in the mean or the mean square of TF or infection."""
    beta, rho = CASES[case]
    villages = model(replace(SMALL, **{"rho": rho} | changes), beta, RUNS, seed=1)
    slow = villages.run(ROUNDS, YEARS, CONDITIONS.get(case, Conditions()))[..., WEEKS]
    a, b = (np.concatenate([values, values**2], axis=1) for values in (slow, fast(case)))
    return np.max(
        np.abs(a.mean(axis=0) - b.mean(axis=0)) / (b.std(axis=0) * np.sqrt(1 / len(a) + 1 / len(b)))
    )


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_the_engines_give_the_same_distributions(case):
    assert gap(case) < LIMIT


class NoLingeringLoad(Villages):
    def refresh_loads(self):
        super().refresh_loads()
        self.load[~self.diseased] = 0


class CureStopsTimers(Villages):
    def cure(self, who):
        super().cure(who)
        self.latent_timer[who] = self.infection_timer[who] = 0


class ReinfectionStopsDiseaseTimer(Villages):
    def infect(self, who):
        super().infect(who)
        self.disease_timer[who] = 0


class EveryAgeTreated(Villages):
    def treat(self, round_):
        super().treat(round_._replace(youngest=0, oldest=OLDEST))


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        *(
            {"model": model}
            for model in (NoLingeringLoad, CureStopsTimers, ReinfectionStopsDiseaseTimer, EveryAgeTreated)
        ),
        {"diseased_susceptibility": 1},
        {"rho": 0},
        {"efficacy": 0.75},
    ],
    ids=str,
)
def test_that_comparison_fails_when_one_rule_is_changed(change):
    assert gap("rho", **change) > LIMIT


@settings(max_examples=15)
@given(st.integers(0, 2**40), st.permutations(["I", "II", "M1", "MA2"]))
def test_a_scenario_is_the_same_alone_as_when_it_shares_a_run(seed, names):
    plan = Experiment(
        {name: schedule(name, 7, [3]) for name in names}, (0.15, 0.3), 7, seed, replace(SMALL, rho=0.3)
    )
    plan = replace(plan, reaches=(0.5, 1.5), declines=(0, 0.2))
    together = plan.run([5]).surveys[0]
    for place, name in enumerate(names):
        assert np.array_equal(
            together[place], replace(plan, scenarios={name: plan.scenarios[name]}).run([5]).surveys[0, 0]
        )


@given(st.lists(st.tuples(st.integers(0, 5), st.none() | st.integers(-3, 3)), max_size=30))
def test_a_timer_runs_out_once_and_in_the_week_last_set(changes):
    calendar, due = village.tables(SMALL).empty_calendars[0].copy(), {}
    for person, week in changes:
        due[person] = week
        if week is None:
            engine._stop_timer(calendar, person)
        else:
            engine._start_timer(calendar, person, week)
    listed = np.empty(6, np.uint16)
    for week in range(-3, 4):
        count = engine._run_out(calendar, week, listed, np.uint64(0))
        assert sorted(listed[:count]) == sorted(person for person in due if due[person] == week)
    assert np.array_equal(calendar, village.tables(SMALL).empty_calendars[0])


@pytest.mark.parametrize("mean", [1, 40, 41, 300])
def test_the_number_of_hits_is_poisson(mean):
    stream = np.array([1, 2], np.uint64)
    hits = np.array([engine._poisson(stream, mean, village._HIT_CHANCES) for _ in range(20_000)])
    counts = np.arange(2 * mean + 10)
    assert np.mean(hits[:, None] <= counts, axis=0) == pytest.approx(
        stats.poisson.cdf(counts, mean), abs=0.012
    )
    assert village._HIT_CHANCES[:, -1] == pytest.approx(1, abs=1e-12)


@given(st.floats(0, 1))
def test_the_table_of_infectivity_is_the_papers_formula(mean):
    tables = village.tables(Parameters())
    found = engine._given_off(round(100 * mean * engine.FULL_LOAD), 100, tables.infectivity, 1.0)
    assert found / 100 == pytest.approx(mean + 2.6 * mean**2.4, abs=1e-7)


def test_the_tables_cover_the_longest_life_and_duration():
    tables = village.Tables(Parameters(infection_weeks=150, disease_least=150))
    infections, _, bases = tables.durations.shape
    assert bases > tables.base_chances.shape[1] > 200
    assert len(tables.load_after) == infections > OLDEST + 2
    assert max(tables.durations.max(), OLDEST + 1) < engine.WEEKS
