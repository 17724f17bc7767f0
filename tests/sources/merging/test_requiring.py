"""The people who require treatment as an input, and the countries that the inputs speak for."""

import pytest

from ntd_impact import InputError, Settings, load, loading
from ntd_impact.model.catalog import Series
from ntd_impact.review.trend import Trend
from ntd_impact.sources.countries import COUNTRIES
from tests.support import worlds

SCH = [
    "Country",
    "Year",
    "Population requiring PC for SCH annually",
    "Reported number of people treated",
    "National coverage",
]
GHO = ["GHO", "YEAR", "COUNTRY", "Display Value", "Numeric"]
REQUIRING = Series("requiring", "schistosomiasis")
ELSEWHERE = [iso3 for iso3 in COUNTRIES if iso3 not in ("BEN", "CIV", "NAM", "BRA")][:20]


def who(path, *rows):
    return worlds.write_csv(path, [SCH, *rows])


def requiring(inputs):
    return {place: o.value for (place, series), o in inputs.given.items() if series.measure == "requiring"}


@pytest.mark.parametrize("name", ["requiring", "People requiring treatment", "Population requiring PC"])
def test_a_plain_table_gives_it_and_no_flag(tmp_path, name):
    table = worlds.plain_table(tmp_path / "t.csv", f"Mali,2019,{name},sth,SAC,,900")
    assert worlds.values(load(table)) == {"MLI requiring sth 5to14": 900}


def test_a_negative_number_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"G2.*negative"):
        load(worlds.plain_table(tmp_path / "t.csv", "Mali,2019,requiring,lf,,,-5"))


def test_more_than_the_population_leads_to_its_own_cell(tmp_path):
    rows = "Mali,2019,requiring,sth,SAC,,900", "Mali,2019,population,,,,800"
    run = worlds.run(worlds.plain_table(tmp_path / "t.csv", *rows))
    check = worlds.flagged(run.checks, "requiring-exceeds-population")["MLI"]
    assert (check.edit, check.source.cell) == (("MLI", Series("requiring", "sth", "5to14")), "G2")


def test_a_count_and_a_coverage_imply_it_and_set_no_flag(tmp_path):
    rows = (
        ["Mali", 2009, "", 100, "25%"],
        ["Chad", 2009, "", 7, "0%"],
        ["Oman", 2009, "No PC required", 5, "9%"],
    )
    inputs = load(who(tmp_path / "who.csv", *rows))
    assert requiring(inputs) == {"MLI": 400}
    assert "MLI endemic schistosomiasis" not in worlds.values(inputs)


def test_downloads_that_differ_only_in_it_are_read_in_either_order(tmp_path):
    paths = [who(tmp_path / f"{count}.csv", ["Mali", 2009, "", count, "25%"]) for count in (100, 200)]
    for inputs in (load(*paths), load(*paths[::-1])):
        assert requiring(inputs) == {"MLI": 400}
        assert "(400 and 800)" in worlds.flagged(inputs.checks, "requiring-differs")["MLI"].message


def test_it_is_carried_with_coverage_and_not_with_the_burden(tmp_path):
    paths = [
        who(tmp_path / "who.csv", ["Mali", 2012, 400, 100, "25%"]),
        worlds.plain_table(tmp_path / "t.csv", "Mali,2012,dalys,schistosomiasis,,,3"),
    ]
    assert load(*paths, year=2013, carry_forward=True).source("MLI", REQUIRING).carried_from == 2012
    assert not requiring(load(*paths, year=2013, carry_burden=True))


def test_it_is_not_carried_past_a_year_in_which_nobody_requires_treatment(tmp_path):
    path = who(tmp_path / "who.csv", ["Mali", 2012, 400, "", ""], ["Mali", 2013, "No PC required", "", ""])
    assert not requiring(load(path, year=2013, carry_forward=True))


def test_only_a_complete_file_does_away_with_a_sheets(sheet, tmp_path):
    path = sheet.change(0, lf_need="700").csv()
    header = ["Country", "Year", "Population requiring PC for LF", "National coverage"]
    for listed, expected in ((ELSEWHERE[:3], 700), (ELSEWHERE, None)):
        rows = [[COUNTRIES[iso3].name, 2012, 5, "50%"] for iso3 in listed]
        download = worlds.write_csv(tmp_path / "lf.csv", [header, *rows])
        assert requiring(load(path, download)).get("BEN") == expected


def test_it_stays_when_the_file_of_the_treated_reaches_a_later_year(tmp_path):
    def counts(code, *years):
        rows = [[code, year, iso3, 9, 9] for iso3 in ELSEWHERE for year in years]
        return worlds.write_csv(tmp_path / f"{code}.csv", [GHO, *rows])

    inputs = load(counts("NTD_7", 2016), counts("NTD_8", 2016, 2017), year=2016)
    assert set(requiring(inputs)) == inputs.listed["trachoma"] == set(ELSEWHERE)


def test_each_kind_of_input_lists_its_own_countries(sheet, tmp_path):
    download = who(tmp_path / "who.csv", ["Mali", 2012, 400, 100, "25%"], ["Chad", 2012, 9, "", ""])
    table = worlds.plain_table(tmp_path / "t.csv", "Togo,2012,coverage,lf,,,5%", "Niger,2012,dalys,lf,,,5")
    listed = load(download, table).listed
    assert (listed["schistosomiasis"], listed["lf"]) == ({"MLI", "TCD"}, {"TGO"})
    assert load(sheet.csv()).listed["lf"] == {"BEN", "CIV", "NAM", "BRA"}


def fading(path, *more):
    """Mali has a quarter of the DALYs, and alone has a coverage after 2019."""
    rows = ["Mali,,dalys,lf,,,100", "Chad,,dalys,lf,,,300"]
    rows += [f"Mali,{year},coverage,lf,,,50%" for year in range(2018, 2022)]
    rows += [f"Chad,{year},coverage,lf,,,50%" for year in (2018, 2019)]
    return worlds.plain_table(path, *rows, *more)


def test_a_partial_disease_is_scored_with_a_warning(tmp_path):
    run = worlds.run(fading(tmp_path / "t.csv"), year=2021, **worlds.DELIVERED)
    check = worlds.flagged(run.checks, "partial-disease")["lf"]
    assert (check.severity, run.inputs.partial) == ("warning", {"lf": 0.25})
    assert check.impact == run.scores.total > 0
    assert not load(fading(tmp_path / "t.csv", "AFR,2021,coverage,lf,,,9%"), year=2021).partial


def test_a_partial_disease_decides_no_year_unless_nothing_else_can(tmp_path):
    path, settings = fading(tmp_path / "t.csv"), Settings.preset("delivered")
    timeline = loading.read([path], None).timeline
    assert load(path).year == 2019
    assert Trend(timeline, settings).years == range(2018, 2020)
    assert Trend(timeline, settings, first=2020).years == range(2020, 2022)
    assert load(fading(path, "Niger,,dalys,lf,,,900")).year == 2021


@pytest.mark.parametrize("limit", [False, True])
@pytest.mark.parametrize(("people", "severity"), [(100_000, None), (50_000, "note"), (5_000, "warning")])
def test_a_burden_beyond_reach_is_named_whatever_the_setting(tmp_path, limit, people, severity):
    values = {"dalys": 1000, "coverage": "40%", "efficacy": "50%", "requiring": people}
    rows = (f"Mali,2019,{measure},schistosomiasis,,,{value}" for measure, value in values.items())
    run = worlds.run(
        worlds.plain_table(tmp_path / "t.csv", *rows), **worlds.DELIVERED | {"limit_by_treated": limit}
    )
    within = people * 0.01
    assert run.scores.total == pytest.approx(0.2 * (within if limit else 1000))
    found = [(c.severity, c.impact, c.edit) for c in run.checks if c.code == "beyond-reach"]
    expected = (severity, pytest.approx(0.2 * (1000 - within)), ("MLI", REQUIRING))
    assert found == ([expected] if severity else [])
