"""The default forecast, in which coverage, transmission and surveys are uncertain."""

import re

import numpy as np
import openpyxl
import pytest
from scipy import stats

from ntd_impact import trachoma
from ntd_impact.reports.trachoma import advice, rebound
from ntd_impact.trachoma.individual import forecast, matching
from ntd_impact.trachoma.individual.experiment import Experiment
from ntd_impact.trachoma.individual.forecast import BetterCoverage, Course, Forecast, Prospect, run_forecast
from ntd_impact.trachoma.individual.parameters import Parameters, Round
from ntd_impact.trachoma.individual.question import Question
from ntd_impact.trachoma.individual.surveys import Survey
from tests.support import worlds
from tools import advice_check

SMALL = Parameters(population=400, burn_in_years=10)
QUICK = ("--start-year", 2027, "--target-year", 2033, "--runs", 40, "--parameter", "burn_in_years=10")


def district(tf, rounds=0, missed=0, coverage=0.8, country=""):
    return Survey(country, "", tf, rounds, missed, coverage)


def test_a_run_weighs_as_the_binomial_chance_of_the_survey():
    tf = np.array([0.15, 0.2, 0.26], np.float32)
    expected = stats.binom.pmf(60, 300, tf) / stats.binom.pmf(60, 300, 0.2)
    assert matching.likelihood(tf, district(0.2)) == pytest.approx(expected, rel=1e-4)


def test_runs_are_drawn_in_proportion_to_their_weights():
    match = matching.drawn(np.array([0.1, 0, 0.3]), 40, np.full(3, 0.5))
    assert np.bincount(match.numbers).tolist() == [10, 0, 30]
    assert match.effective == 1  # 0.4² / (0.1² + 0.3²) is 1.6, however many copies are drawn


def test_runs_that_all_died_out_do_not_match_a_survey_with_trachoma():
    weights = matching.likelihood(np.zeros(500, np.float32), district(0.3))
    assert matching.drawn(weights, 50, np.full(500, 0.5)).effective == 0


def test_a_later_survey_has_sampling_error():
    course = forecast._course(np.full((4000, 1), 0.05, np.float32), district(0.2), Question(2027, 2030))
    assert course.chance == pytest.approx(stats.binom.cdf(14, 300, 0.05), abs=1e-5)
    assert [*course.lower, *course.upper] == pytest.approx(
        stats.binom.ppf([0.025, 0.975], 300, 0.05) / 300, abs=0.004
    )


def test_a_reach_scales_the_rounds_until_they_are_as_stated():
    def run(coverages, **conditions):
        rounds = tuple(Round(52 * year, coverage) for year, coverage in enumerate(coverages, start=1))
        return Experiment({"x": rounds}, (0.25, 0.25), 4, 0, SMALL, **conditions).run(range(3)).surveys

    assert np.array_equal(run([0.8, 0.6, 0.9], reaches=(0.5, 0.5), as_stated_from=156), run([0.4, 0.3, 0.9]))


def test_a_district_is_told_the_same_alone_as_among_others():
    question, steps = Question(2027, 2030, runs=30, parameters=SMALL), []
    (alone,) = run_forecast([district(0.3, 2)], question, lambda *step: steps.append(step))
    among = run_forecast([district(0.1, 2), district(0.3, 2), district(0.2, 4, 1, 0.7)], question)[1]
    assert [p.chance for p in alone.prospects.values()] == [p.chance for p in among.prospects.values()]
    assert alone.better_coverage == among.better_coverage
    assert steps[0][0] == "Matching surveys" and steps[-1][1] == steps[-1][2]


@pytest.mark.parametrize(
    ("fraction", "said"),
    [(0, "under 5%"), (0.049, "under 5%"), (0.05, "5%"), (0.95, "95%"), (0.951, "over 95%")],
)
def test_an_extreme_chance_is_not_told_exactly(fraction, said):
    assert advice.chance(fraction) == said


@pytest.mark.parametrize(
    ("better", "closed"), [(0.85, "all"), (0.79, "nearly all"), (0.6, "about 50%"), (0.39, "little or none")]
)
def test_the_share_of_a_shortfall_that_coverage_would_close(better, closed):
    prospects = {"II": Prospect(3, None, None, Course(None, None, None, np.array([0.4])))}
    found = Forecast(district(0.3), 99, prospects=prospects, better_coverage=BetterCoverage(0.9, better))
    assert f"that closes {closed} of the shortfall" in advice.told(found, Question(2027, 2030))


@pytest.mark.parametrize(
    ("country", "rate"), [("Ethiopia", 46 / 110), ("ETH", 46 / 110), ("Mali", 28 / 633), ("", 28 / 633)]
)
def test_rebound_is_as_observed(country, rate):
    chance, basis = rebound.chance_and_basis(Forecast(district(0.03, country=country)), Question(2027, 2030))
    assert chance == pytest.approx(rate) and basis.startswith("observed")


def test_what_easy_hard_and_finished_districts_are_told(cli, visit, tmp_path):
    rows = "Easy,8%,0,0,100%", "Hard,45%,2,0,30%", "There,3%,1,0,80%"
    table = worlds.plain_table(tmp_path / "d.csv", *rows, header="district,tf,rounds,missed,coverage")
    said = cli("trachoma", "forecast", table, *QUICK).out
    page = visit(tmp_path / "results/forecast.html").inner_text("main")
    for text in (said, page):
        assert all(
            part in text
            for part in ("both ways", "No strategy reaches a chance of 80%", "observed", "28 of 633")
        )
        assert not re.search(r"(is|then|be) ([<>]|(9[6-9]|100|[0-4])%)", text)
    assert "over 95%" in page
    found = {row["district"]: row for row in worlds.read_csv(tmp_path / "results/forecast.csv")}
    assert float(found["Hard"]["chance_with_better_coverage"]) > float(found["Hard"]["chance"]) + 0.3
    assert (found["Hard"]["better_coverage"], found["Easy"]["better_coverage"]) == ("0.9", "")
    assert float(found["There"]["rebound_chance"]) == pytest.approx(28 / 633)
    for sheet in openpyxl.load_workbook(tmp_path / "results/forecast.xlsx"):
        shown = {rule.dxf.numFmt.formatCode for cells in sheet.conditional_formatting for rule in cells.rules}
        assert shown == {'"under 5%"', '"over 95%"'}


def test_the_synthetic_districts_tell_one_story(cli, tmp_path):
    surveys = cli("example", "demo").out.split()[-1]
    cli("trachoma", "forecast", surveys, *QUICK, "--parameter", "population=400")
    inputs = {
        row["district"]: row for row in worlds.read_csv(tmp_path / "demo/synthetic_trachoma_districts.csv")
    }
    for survey in worlds.read_csv(tmp_path / surveys):
        same = inputs[survey["district"]]
        assert (survey["missed"], survey["coverage"]) == (same["program_delay"], same["coverage"])
    assert trachoma.category(float(inputs["Synthetic Lakeside"]["r0"])) == "subcritical"
    assert trachoma.category(float(inputs["Synthetic Highland"]["r0"]), coverage=0.75) == "supercritical"
    chance = {
        (row["district"].split()[-1], row["strategy"]): float(row["chance"])
        for row in worlds.read_csv(tmp_path / "results/forecast_years.csv")
        if row["year"] == "2033"
    }
    # Lakeside's infection dies out untreated, Lowland's under yearly rounds, and Highland's under neither.
    assert chance["Lakeside", "untreated"] > 0.7 > 0.5 > chance["Lowland", "untreated"]
    assert chance["Lowland", "II"] > 0.7 > 0.5 > chance["Highland", "II"]
    rebounds = {row["rebound_chance"] for row in worlds.read_csv(tmp_path / "results/forecast.csv")}
    assert max(map(float, rebounds - {""})) < 0.1


@pytest.mark.slow
def test_more_rounds_help_and_another_seed_seldom_changes_the_advice():
    surveys = [district(tf, rounds) for rounds in (0, 3) for tf in (0.06, 0.15, 0.3, 0.4)]
    districts = advice_check.by_district(surveys, Question(2027, 2032, runs=100, parameters=SMALL), seeds=3)
    falls = [fall for seeds in districts for found in seeds for fall in advice_check.falls(found)]
    assert max(falls) < advice_check.NOISE and np.median(falls) < -1
    assert sum(map(advice_check.unusual, districts)) <= 4  # of 24, at half the usual runs
