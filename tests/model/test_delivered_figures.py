"""The delivered method without its limit, on the real files, against figures from an independent script."""

from collections import Counter
from dataclasses import replace

import pytest

from ntd_impact import Settings, load
from ntd_impact.model.catalog import MIXES, SERIES, WORMS, Series
from ntd_impact.model.defaults import DEFAULT_EFFICACY
from ntd_impact.model.scores import compute
from ntd_impact.review import delivery
from ntd_impact.review.run import Run
from tests.support import worlds

GSK, JNJ, BAYER = "GlaxoSmithKline", "Johnson and Johnson", "Bayer Healthcare"
UNLIMITED = {**worlds.DELIVERED, "limit_by_treated": False}
DELIVERED = Settings(**UNLIMITED)
pytestmark = pytest.mark.xdist_group("delivered")


def near(expected):
    return pytest.approx(expected, rel=0.0005)


def picked(found, expected):
    assert {key: found[key] for key in expected} == near(expected)


def stake(run, code):
    return sum(check.impact for check in run.checks if check.code == code)


def treatments(inputs, programme):
    return {key: o.value for key, o in inputs.given.items() if o.series.kind == ("treatments", programme)}


@pytest.fixture(scope="module")
def inputs(data):
    return load(*worlds.real_2013(data))


def test_2013(inputs):
    scores = compute(inputs, DELIVERED)
    assert scores.total == near(876_488.6)
    assert scores.by_company == near(
        {GSK: 362_498.5, BAYER: 210_985.7, JNJ: 166_526.6, "Pfizer": 82_125.5, "Merck": 54_352.3}
    )
    picked(scores.by_disease, {"lf": 224_216.0, "roundworm": 301_706.6, "onchocerciasis": 16_622.7})
    cells = worlds.cells(scores)
    largest = max(cells, key=cells.get)
    assert (largest, round(cells[largest] / scores.total, 3)) == (("IND", "lf", "DEC+ALB"), 0.077)


def test_cameroon(inputs):
    scores, row = compute(inputs, DELIVERED), inputs.position["CMR"]
    under5, older = ([scores.used[series][row] for series in mix.series()] for mix in MIXES[1:])
    assert (under5, older) == ([0, 1, 0], near([0, 0.5311, 0.4689]))
    expected = {
        ("roundworm", "MBD"): 20_236.22,
        ("roundworm", "IVM+ALB"): 2_054.90,
        ("hookworm", "ALB"): 801.70,
    }
    picked(worlds.cells(scores), {("CMR", *key): value for key, value in expected.items()})


def test_the_drugs_reported_with_the_published_formula(inputs):
    settings = replace(DELIVERED, weight_by_prevalence=True, untreated_burden="inferred", max_effect=0.9)
    picked(compute(inputs, settings).by_company, {GSK: 127_824.1, JNJ: 117_752.2, BAYER: 42_816.6})


def test_what_the_published_method_credits_wrongly_or_not_at_all(inputs):
    run = Run(inputs, Settings())
    assert stake(run, "drug-not-given") == near(783_671)
    assert round(stake(run, "drug-not-given") / run.scores.total, 2) == 0.72
    assert round(worlds.flagged(run.checks, "dominant-cell")["CMR"].impact / run.scores.total, 2) == 0.72
    assert stake(Run(inputs, Settings(missing_coverage="zero")), "treated-not-credited") == near(48_575)
    # As published, an age group with no coverage of its own borrows one, and that is at stake too.
    reported = worlds.cells(compute(inputs, Settings(regimens="reported")))
    named = {(check.iso3, check.disease) for check in run.checks if check.code == "treated-not-credited"}
    expected = sum(impact for (iso3, disease, _), impact in reported.items() if (iso3, disease) in named)
    assert stake(run, "treated-not-credited") == near(expected)
    assert expected == near(69_815)
    cameroon = max(delivery.not_given(run.scores), key=lambda found: found.impact)
    assert (cameroon.row, cameroon.drug, round(cameroon.impact, -4)) == (
        inputs.position["CMR"],
        "ALB",
        760_000,
    )
    assert round(run.scores.by_company[JNJ]) == 3_033
    assert not {"drug-not-given", "treated-not-credited"} & {c.code for c in Run(inputs, DELIVERED).checks}


def test_most_deworming_earns_nothing_by_the_published_method(inputs):
    levels, treated = compute(inputs, Settings()).used[Series("endemic", "sth")], Counter()
    for (iso3, _), number in treatments(inputs, "sth").items():
        treated[iso3] += number
    uncredited = [iso3 for iso3 in treated if levels[inputs.position[iso3]] == 0]
    assert (len(uncredited), len(treated), round(treated["IND"], -6)) == (62, 72, 144_000_000)
    assert round(sum(treated[iso3] for iso3 in uncredited) / treated.total(), 2) == 0.78


def test_the_triple_regimens_share_of_2023(data):
    treated = treatments(load(data / "who/LF_data.xlsx", year=2023), "lf")
    triple = sum(number for (_, series), number in treated.items() if series.regimen == "IVM+DEC+ALB")
    assert round(triple / sum(treated.values()), 2) == 0.30


def test_2019_with_the_burden_of_2013(data):
    paths = worlds.real_2013(data)[:3]
    scores = worlds.run(*paths, year=2019, carry_burden=True, **UNLIMITED).scores
    assert scores.by_company == near({GSK: 564_965.3, JNJ: 209_204.5, "Pfizer": 120_098.7, "Merck": 71_127.0})
    picked(
        worlds.cells(scores), {("IND", "lf", "DEC+ALB"): 82_299.16, ("IND", "lf", "IVM+DEC+ALB"): 25_463.63}
    )
    assert {"schistosomiasis", "onchocerciasis"} <= set(scores.left_out)


@pytest.mark.parametrize(("year", "expected"), [(2015, 2_904), (2019, 413_363)])
def test_the_published_score_swings_with_coverage_alone(data, year, expected):
    scores = worlds.run(*worlds.real_2013(data)[:3], year=year, carry_forward=True).scores
    assert scores.by_company[JNJ] == near(expected)


@pytest.mark.parametrize(
    ("year", "expected"),
    [
        (2010, 375_546.5),
        (2011, 318_921.7),
        (2012, 359_815.3),
        (2013, 230_511.7),
        (2014, 304_085.6),
        (2015, 505_096.2),
    ],
)
def test_schistosomiasis_from_downloads_alone(data, year, expected):
    paths = data / "who/SCH_data.csv", data / "ihme/schistosomiasis_dalys.csv"
    assert worlds.run(*paths, year=year, **UNLIMITED).scores.total == near(expected)


def test_the_figures_set_beside_independent_estimates(data, inputs):
    of_2013 = compute(inputs, DELIVERED).by_disease
    assert round(sum(of_2013[disease] for disease in (*WORMS, "schistosomiasis")), -4) == 640_000
    scores = worlds.run(*worlds.real_2013(data)[:3], year=2015, carry_burden=True, **UNLIMITED).scores
    averted = sum(scores.by_disease[worm] for worm in WORMS)
    remaining = sum(scores.used[series].sum() for series in SERIES["dalys"] if series.disease in WORMS)
    assert round(averted / (averted + remaining), 2) == 0.30


def test_egypt_in_2020_has_treatments_and_no_coverage(data):
    checks = load(data / "who/STH_data.xlsx", year=2020).checks
    assert "EGY" in worlds.flagged(checks, "treated-without-coverage")


def test_the_default_efficacy_of_dec_is_the_mean_of_ghis_column(inputs):
    series = Series("efficacy", "lf", regimen="DEC")
    means = {
        area: average.mean for area, average in compute(inputs, DELIVERED).filled[series].averages.items()
    }
    expected = {"AFR": 0.3123, "AMR": 0.2590, "SEA": 0.4782, "WPR": 0.38, "Global": 0.3574}
    picked(means, expected)
    picked(DEFAULT_EFFICACY[series], expected)
