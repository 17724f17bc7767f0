import re

import numpy as np
import pytest

from ntd_impact.reports.trachoma import advice
from ntd_impact.trachoma.individual import workers
from ntd_impact.trachoma.individual.experiment import TF, Experiment
from ntd_impact.trachoma.individual.forecast import NO_MATCH, Forecast, forecast
from ntd_impact.trachoma.individual.parameters import Parameters, Round
from ntd_impact.trachoma.individual.question import BETAS, Question
from ntd_impact.trachoma.individual.surveys import Survey
from tests.support import office, worlds
from tools import forecast_check

FORECAST = ("trachoma", "forecast")
SURVEYS = "district,tf,rounds,missed,coverage"
QUICK = ("--start-year", 2027, "--target-year", 2033, "--runs", 40, "--parameter", "burn_in_years=15")


def rows_by(path, *keys):
    return {tuple(row[key] for key in keys): row for row in worlds.read_csv(path)}


def test_a_forecast(cli, visit, tmp_path):
    rows = "Low,8%,0,1,80%", "Twin,8%,0,1,80%", "=Stubborn,25%,8,2,80%", "Impossible,95%,0,0,80%"
    table = worlds.plain_table(tmp_path / "d.csv", *rows, header=SURVEYS)
    done = cli(*FORECAST, table, "--start-year", 2025, "--runs", 60, "--ideal")
    assert "Impossible: The model cannot match" in done.out
    found = rows_by(tmp_path / "results/forecast.csv", "district", "strategy")
    low, stubborn, quarterly = found["Low", "II"], found["'=Stubborn", "II"], found["'=Stubborn", "MA2"]
    assert low == found["Twin", "II"] | {"district": "Low"}
    # The paper's table S2: from 5-9.9% with year 1 missed, 2.96 years, which is about 1 after the restart.
    assert float(low["median_years"]) == pytest.approx(1, abs=0.5)
    assert (low["fewest_rounds"], low["rounds_by_target"]) == ("True", "5")
    assert float(low["beta"]) < 0.1 < 0.17 < float(stubborn["beta"])
    assert float(stubborn["chance"]) < 0.2 < 0.5 < float(quarterly["chance"])
    assert found["Impossible", ""]["status"] == NO_MATCH
    stored = office.stored(tmp_path / "results/forecast.xlsx")
    assert [
        office.at(stored, cell) for cell in ("Districts!A8", "Strategies!D6", "Strategies!E6", "Years!D6")
    ] == [
        "=Stubborn",
        pytest.approx(float(low["chance"])),
        5,
        2025,
    ]
    assert [office.at(stored, f"Districts!A{row}") for row in (2, 3)] == done.out.splitlines()[:2]
    page = visit(tmp_path / "results/forecast.html")
    assert page.locator(".drawing").count() == 3
    assert [page.inner_text(".lede"), page.inner_text(".cautions")] == done.out.splitlines()[:2]
    assert "both ways" in page.inner_text(".cautions")
    assert not re.search(r"--[a-z]", page.inner_text("main"))
    years = rows_by(tmp_path / "results/forecast_years.csv", "district", "strategy", "year")
    shown = page.locator("[data-index=years] [data-key='2026'] td").first.inner_text()
    assert shown.startswith(f"{float(years['Low', 'II', '2026']['mean_tf']):.1%} (")


def test_the_strategy_is_named_by_the_rounds_that_its_chance_takes(cli, tmp_path):
    table = worlds.plain_table(tmp_path / "d.csv", "Lowland,8%,3,1,80%", header=SURVEYS)
    said = cli(*FORECAST, table, *QUICK, "--confidence", "75%").out
    rows = worlds.read_csv(tmp_path / "results/forecast.csv")
    # Six yearly rounds, and then one more, or two or three more in each year.
    assert [int(row["rounds_by_target"]) for row in rows] == [6, 7, 7, 18, 24]
    (named,) = (row for row in rows if row["fewest_rounds"] == "True")
    enough = [int(row["rounds_by_target"]) for row in rows if float(row["chance"]) >= 0.75]
    assert int(named["rounds_by_target"]) == min(enough) < max(enough)
    assert f"({named['strategy']}). That is {min(enough)} rounds in 2027-2032" in said
    assert f"is then {advice.chance(float(named['chance']))}." in said


def test_a_district_below_5_percent_is_named_no_strategy_unless_it_has_missed_a_round(cli, tmp_path):
    table = worlds.plain_table(
        tmp_path / "d.csv", "There,3%,3,0,", "Lapsed,3%,3,1,", "Edge,5%,3,0,", header=SURVEYS
    )
    said = cli(*FORECAST, table, *QUICK, "--ideal").out
    rows = worlds.read_csv(tmp_path / "results/forecast.csv")
    assert [row["district"] for row in rows if row["fewest_rounds"] == "True"] == ["Lapsed", "Edge"]
    rebound = {row["district"]: float(row["rebound_chance"]) for row in rows if row["rebound_chance"]}
    assert list(rebound) == ["There", "Lapsed"]
    (line,) = (line for line in said.splitlines() if "There:" in line)
    assert "already below 5%" in line
    assert line.endswith("so keep surveying it.") and advice.OBSERVED_REBOUND in said
    assert {row["rebound_basis"] for row in rows} == {"model", ""}
    assert not re.search(r"\((II|MA?\d)\)", line)


def test_the_figures_are_those_of_runs_made_by_hand():
    small = Parameters(population=400, burn_in_years=10)
    with workers.started() as pool:
        (found,) = forecast(
            [Survey("", "", 0.04, 2, 1, 0.7)],
            Question(2027, 2030, runs=30, parameters=small, ideal=True),
            pool,
        )
    # Rounds in years 1 and 2, the survey in year 3, whose round is missed, and 2027 in year 4.
    given = {"untreated": (52, 104), "M1": (52, 104, 208, 234, 260, 312)}
    plan = Experiment(
        {k: tuple(Round(w, 0.7) for w in weeks) for k, weeks in given.items()}, BETAS, 7, 0, small, every=52
    )
    tf = plan.run(range(800)).surveys[:, :, TF]
    tf = tf[np.abs(tf[:, 0, 3] - 0.04) <= 0.01][:30, :, 4:]
    assert len(tf) == found.runs == 30
    assert found.rebound == pytest.approx(np.mean(tf[:, 0, -1] >= 0.05))
    assert found.prospects["M1"].chance == pytest.approx(np.mean(tf[:, 1, -1] < 0.05))
    assert found.prospects["M1"].rounds_by_target == 4
    course = found.prospects["M1"].course
    assert course.mean == pytest.approx(tf[:, 1].mean(axis=0), abs=1e-6)
    assert np.array([course.lower, course.upper]) == pytest.approx(
        np.percentile(tf[:, 1], [2.5, 97.5], axis=0), abs=1e-6
    )


def test_many_districts_get_a_table_and_those_that_fall_short_are_told_so(cli, visit, tmp_path):
    rows = [f"D{number},30%,2,1,30%" for number in range(advice.MOST_TOLD + 1)]
    said = cli(*FORECAST, worlds.plain_table(tmp_path / "d.csv", *rows, header=SURVEYS), *QUICK).out
    assert said.startswith("7 districts fall short with every strategy.")
    likeliest = max(worlds.read_csv(tmp_path / "results/forecast.csv"), key=lambda row: float(row["chance"]))
    page = visit(tmp_path / "results/forecast.html")
    _, verdict, *figures = page.locator("[data-index=overview] [data-key=D0] td").all_inner_texts()
    assert re.fullmatch(
        rf"no strategy is enough.*\({likeliest['strategy']}\), .* of 90% would be .*", verdict
    )
    assert figures == [likeliest["rounds_by_target"], advice.chance(float(likeliest["chance"]))]


def test_a_district_is_there_even_if_the_model_cannot_match_it():
    found, question = Forecast(Survey("", "A", 0.04, 30, 0, 1), fault=NO_MATCH), Question(2027, 2030)
    assert advice.headline([found], question).startswith("1 district is already below 5%.")
    assert all(part in advice.told(found, question) for part in ("already below 5%", "cannot match"))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,120%,0,0,80%", "B2: tf must be a share"),
        ("A,9%,2.5,0,", "C2: rounds must be a whole"),
        ("A,high,1,0,", "'high' is not a number"),
    ],
)
def test_a_bad_survey_is_refused(cli, tmp_path, row, message):
    table = worlds.plain_table(tmp_path / "d.csv", row, header=SURVEYS)
    cli(*FORECAST, table, "--start-year", 2025).refused(message)


def test_the_check_pools_ages_0_to_9(tmp_path):
    counts = {"0-5y": (30, 15), "6-9y": (10, 1), "10+y": (50, 0)}
    rows = [
        f"1,{month},{age},{n},{tf + month // 12}"
        for month in (0, 12, 24, 36)
        for age, (n, tf) in counts.items()
    ]
    header = "cluster_id_public,survey,age_group,n_tested_tf,n_pos_tf"
    found, examined = forecast_check.read_wuha(
        worlds.plain_table(tmp_path / "synthetic.csv", *rows, header=header)
    )
    assert found == pytest.approx(np.array([[0.4, 0.45, 0.5, 0.55]]))
    assert examined == [40]


@pytest.mark.slow
def test_what_the_forecast_says_of_its_track_record_still_holds(data):
    tf, examined = forecast_check.read_wuha(data / "trachoma/wuha.csv")
    assert tf.shape == (40, 4)
    with workers.started() as pool:
        (wuha,) = forecast_check.wuha_scores(tf, examined, [8], pool, ideal=False, runs=40)
        (amhara,) = forecast_check.amhara_expected([5], pool, ideal=False, runs=40)
    # The figures of an independent trial of the same assumptions, with 5,000 weighted runs.
    assert wuha.error == pytest.approx(0.164, abs=0.02)
    assert wuha.held == pytest.approx(0.73, abs=0.12)
    assert amhara[:, 5].sum() == pytest.approx(47, abs=8)
