"""People reached and the limit on the real files, against figures from an independent script."""

from dataclasses import replace

import pytest

from ntd_impact import Settings, load, loading
from ntd_impact.model import people
from ntd_impact.model.catalog import Series
from ntd_impact.model.scores import compute
from ntd_impact.review.run import Run
from tests.support import worlds

LIMITED = Settings.preset("delivered")
UNLIMITED = replace(LIMITED, limit_by_treated=False)
SCHISTOSOMIASIS, BAYER = Series("coverage", "schistosomiasis"), "Bayer Healthcare"
pytestmark = pytest.mark.xdist_group("people")


def near(expected):
    """Within 0.05%, or the half digit to which the figure is given."""
    return pytest.approx(expected, rel=0.0005, abs=0.05)


@pytest.fixture(scope="module")
def by_year(data):
    batch = loading.read([data / "who/SCH_data.csv", data / "ihme/schistosomiasis_dalys.csv"], None)
    return {year: batch.inputs(year, False, False) for year in range(2006, 2016)}


@pytest.mark.parametrize(
    ("files", "year", "programme", "millions"),
    [
        ("STH_data.xlsx", 2019, "sth", {"5to14": 455.9, "under5": 164.2}),
        ("LF_data.xlsx", 2019, "lf", {"all": 542.8}),
        ("NTD_ONCHEMO.csv NTD_ONCTREAT.csv", 2016, "onchocerciasis", {"all": 133.1}),
        ("NTD_7.csv NTD_8.csv", 2016, "trachoma", {"all": 85.1}),
        ("SCH_data.csv", 2013, "schistosomiasis", {"all": 41.0}),
    ],
)
def test_people_reached(data, files, year, programme, millions):
    scores = worlds.run(*(data / "who" / name for name in files.split()), year=year).scores
    reached = {
        age: people.reached(scores, Series("coverage", programme, age)).sum() / 1e6 for age in millions
    }
    assert reached == near(millions)


def test_2013(data):
    inputs = load(*worlds.real_2013(data))
    limited, whole = Run(inputs, LIMITED), Run(inputs, UNLIMITED)
    assert limited.scores.total == near(822_591.9)
    assert limited.scores.by_company == near(whole.scores.by_company | {BAYER: 157_089.3})
    egypt = [worlds.cells(run.scores)["EGY", "schistosomiasis", "PZQ"] for run in (limited, whole)]
    assert egypt == near([365.7, 40_791.0])
    for run in (limited, whole):
        check = worlds.flagged(run.checks, "beyond-reach")["EGY"]
        assert (check.severity, check.impact) == ("warning", near(40_791.0 - 365.7))
    assert not inputs.partial


def test_schistosomiasis_by_year(by_year):
    expected = {2009: 63_345.2, 2010: 148_411.5, 2013: 163_667.7, 2015: 333_861.0}
    assert {year: compute(by_year[year], LIMITED).total for year in expected} == near(expected)


def test_china_in_2015(by_year):
    inputs = by_year[2015]
    limited, whole, row = compute(inputs, LIMITED), compute(inputs, UNLIMITED), inputs.position["CHN"]
    assert people.requiring(whole, SCHISTOSOMIASIS)[row] == 152_688
    assert whole.used[Series("dalys", "schistosomiasis")][row] == near(91_443)
    assert [whole.by_country()[row], limited.by_country()[row]] == near([84_910, 1_417.8])


def test_china_and_egypt_are_most_of_2011_without_the_limit(by_year):
    scores = compute(by_year[2011], UNLIMITED)
    both = sum(scores.by_country()[scores.inputs.position[iso3]] for iso3 in ("CHN", "EGY"))
    assert round(both / scores.total, 2) == 0.55


@pytest.mark.parametrize(("settings", "expected"), [(LIMITED, (3.1, 5.4)), (UNLIMITED, (3.1, 13.6))])
def test_dalys_averted_for_each_thousand_reached(by_year, settings, expected):
    years = [compute(inputs, settings) for inputs in by_year.values()]
    rates = [1000 * scores.total / people.reached(scores, SCHISTOSOMIASIS).sum() for scores in years]
    assert (round(min(rates), 1), round(max(rates), 1)) == expected


def test_ghanas_file_alone_leaves_onchocerciasis_partial(data):
    run = worlds.run(data / "ghi/ntd_2013.csv", data / "who/hdx_ghana.csv", year=2020, carry_burden=True)
    assert run.inputs.listed["onchocerciasis"] == {"GHA"}
    assert "onchocerciasis" in worlds.flagged(run.checks, "partial-disease")
