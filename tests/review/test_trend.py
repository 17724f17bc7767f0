import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ntd_impact
from ntd_impact import InputError, Settings, loading
from ntd_impact.model.catalog import DISEASES, Series
from ntd_impact.reports.trend.story import TrendStory
from ntd_impact.review import year_range
from ntd_impact.review.shapley import Change
from ntd_impact.review.trend import Trend
from ntd_impact.sources.tables.files import SourceFile
from ntd_impact.text import spans
from ntd_impact.workbook import layout
from tests.support import office, worlds

DELIVERED = Settings.preset("delivered")


@pytest.fixture
def table(tmp_path):
    return worlds.three_years(tmp_path / "years.csv")


def story(*paths, first=2018, last=2020, company=None, settings=DELIVERED, **carry):
    return TrendStory(Trend(loading.read(paths, None).timeline, settings, first, last, **carry), company)


def test_the_real_downloads_alone_give_the_methods_six_years(cli, data, tmp_path):
    done = cli(
        "trend", data / "who/SCH_data.csv", data / "ihme/schistosomiasis_dalys.csv", "--method", "delivered"
    )
    found = {
        int(row["year"]): float(row["impact"]) for row in worlds.read_csv(tmp_path / "results/trend.csv")
    }
    assert [found[year] for year in (2010, 2013, 2015)] == pytest.approx(
        [148_411.5, 163_667.7, 333_861.0], abs=0.06
    )
    assert list(found) == list(range(2006, 2016))
    assert "11 in 2006, 14 in 2007 and 16 in 2008, against 35 in 2015" in done.out
    # Before 2010 WHO's file says who requires treatment only where there is a report.
    assert "from 0%" not in done.out


@pytest.mark.parametrize(
    "options", [(), ("--method", "delivered"), ("--carry-forward", "--set", "credit=donor")]
)
def test_each_year_is_that_years_run(cli, tmp_path, options):
    cli("example", "demo")
    assert cli("trend", "demo", *options).status == 0
    rows = worlds.read_csv(tmp_path / "results/trend.csv")
    assert list(rows[0]) == ["year", "company", "drug", "disease", "impact"]
    assert {row["year"] for row in rows} == set(map(str, range(2019, 2024)))
    for year in ("2020", "2023"):
        cli("run", "demo", "--year", year, *options)
        # Exactly: it is the same arithmetic on the same processor.
        assert [row for row in rows if row["year"] == year] == worlds.read_csv(
            tmp_path / "results/companies.csv"
        )


def test_a_disease_that_one_year_lacks_is_named_and_not_added(table):
    found = story(table)
    assert found.yearly == pytest.approx([250, 50, 400])
    assert found.cumulative == pytest.approx([250, 300, 700])
    assert list(found.trend.by_company) == ["Bayer Healthcare"]
    assert "about 700 DALYs in 2018-2020, counting only schistosomiasis" in found.headline
    assert "Lymphatic filariasis can be scored in 2019." in found.cautions[0]
    assert story(table, company="Pfizer").headline.startswith("Pfizer has no total for 2018-2020. Lymphatic")


def test_by_default_the_most_diseases_win_and_the_longer_range_is_named(tmp_path):
    # With these, schistosomiasis is not partial in 2019.
    zeros = (f"{country},2019,coverage,schistosomiasis,,,0%" for country in ("Chad", "Niger"))
    table = worlds.three_years(tmp_path / "zeros.csv", *zeros)
    found = story(table, first=None, last=None)
    assert (found.years, found.total) == (range(2019, 2020), pytest.approx(90))
    assert "The files allow 2018-2020 (schistosomiasis)" in " ".join(found.cautions)
    assert story(table, last=None).years == range(2018, 2021)


@given(
    st.dictionaries(st.integers(2000, 2008), st.frozensets(st.sampled_from(list(DISEASES)[:3]), min_size=1)),
)
def test_the_default_range_has_the_most_diseases_and_cannot_be_stretched(scorable):
    years = year_range.best(scorable, None, None)
    assert (years is None) == (not scorable)
    if years:
        diseases = scorable[years.start]
        assert len(diseases) == max(map(len, scorable.values()))
        assert {scorable[year] for year in years} == {diseases}
        assert diseases not in (scorable.get(years.start - 1), scorable.get(years.stop))


def test_years_are_put_in_unbroken_runs():
    assert spans([2015, 2010, 2013, 2014, 2014]) == "2010 and 2013-2015"


def test_a_move_is_put_down_to_its_input(table):
    rise, fall = story(table).moves
    assert (rise.year, rise.iso3, fall.year) == (2020, "MLI", 2019)
    # Mali's DALYs halve at eθ = 10%, and the other two stop reporting.
    assert fall.change.parts == pytest.approx(
        {"dalys": -50, "prevalence": 0, "coverage": -150, "efficacy": 0, "plan": 0}
    )
    # DALYs rise by 500 at a mean eθ of 17.5%.
    assert (fall.change.causes["coverage"], fall.change.causes["reports"]) == pytest.approx((0, -150))
    assert (rise.change.parts["dalys"], rise.change.difference) == pytest.approx((87.5, 350))
    assert (
        story(table)
        .in_words(fall)
        .endswith("went from 75.00 to 0, and has no report for schistosomiasis in 2019.")
    )


def test_carried_years_and_thin_years_are_marked(tmp_path):
    coverage = (f"{country},2021,coverage,schistosomiasis,,,50%" for country in ("Mali", "Chad"))
    table = worlds.three_years(tmp_path / "years.csv", *coverage)
    found = story(table, last=2021, carry_burden=True)
    assert list(map(found.label, found.years)) == ["2018", "2019‡#", "2020", "2021†"]
    assert found.yearly[-1] == pytest.approx(250 + 75)
    everything = story(table, last=2021, carry_forward=True)
    assert list(map(everything.label, everything.years)) == ["2018", "2019§‡", "2020", "2021†§"]


def test_a_year_with_dalys_for_few_countries_is_marked(tmp_path):
    coverage = (f"{country},2021,coverage,schistosomiasis,,,50%" for country in ("Mali", "Chad", "Niger"))
    table = worlds.three_years(tmp_path / "years.csv", "Mali,2021,dalys,schistosomiasis,,,9", *coverage)
    (mark,) = story(table, first=2020, last=2021).marks
    assert "with DALYs for schistosomiasis, 1 in 2021, against 3 in 2020" in mark.caution


def test_another_source_is_marked_with_what_it_moves(table, tmp_path):
    rows = ["Mali,2021,efficacy,schistosomiasis,,PZQ,60%"]
    for country, dalys in (("Mali", 2000), ("Chad", 300), ("Niger", 300)):
        rows += [
            f"{country},2021,dalys,schistosomiasis,,,{dalys}",
            f"{country},2021,coverage,schistosomiasis,,,50%",
        ]
    found = story(table, worlds.plain_table(tmp_path / "new.csv", *rows), first=2020, last=2021)
    # 1,000 more DALYs at a mean eθ of 27.5%; and 5 points more of eθ on a mean of 2,100 DALYs.
    assert found.marks[0].caution.endswith(
        "in 2021, the burden comes from new.csv in place of years.csv (+275.0) and other figures for "
        "efficacy are used (+105.0)."
    )
    assert found.headline.endswith("780 in 2021, in part because the sources change.")


def test_the_headline_carries_the_marks_of_its_years(table):
    assert (
        "from 50 in 2019 (few countries report; a disease is partial) to 400 "
        in story(table, first=2019).headline
    )


def test_a_fall_is_never_put_down_to_an_input_that_rose():
    change = Change(10, 8, {"dalys": -3, "prevalence": -4, "coverage": 5})
    assert change.main_cause == "prevalence"


def test_todays_donors_are_said_to_be_credited_for_earlier_years(table):
    said = "Today's donors are credited for the earlier years too"
    donors = story(table, settings=Settings(**worlds.DELIVERED, credit="donor"))
    assert (list(donors.trend.by_company), said in " ".join(donors.cautions)) == (["Merck KGaA"], True)
    assert said not in " ".join(story(table).cautions)


def test_a_correction_holds_in_its_year_and_is_disclosed(cli, tmp_path):
    header = ["Country", "Year", "Population requiring PC for SCH annually", "National coverage"]
    who = worlds.write_csv(
        tmp_path / "who.csv", [header, *(["Mali", year, 9_000_000, "20%"] for year in (2018, 2019))]
    )
    rows = ("Mali,,dalys,schistosomiasis,,,1000", "Mali,,efficacy,schistosomiasis,,PZQ,50%")
    burden = worlds.plain_table(tmp_path / "burden.csv", *rows)
    cli("run", who, burden, "--year", 2018, "--method", "delivered")
    cell = layout.COVERAGE.address(("own", Series("coverage", "schistosomiasis")), 0)
    mine = office.edit(tmp_path / "results/impact.xlsx", {cell: 0.6}, tmp_path / "mine.xlsx")
    frame = ntd_impact.trend(who, burden, mine)  # by the workbook's own method
    assert frame.impact.tolist() == pytest.approx([300, 100])
    assert "Without it the total would be 200.0." in " ".join(frame.attrs["cautions"])


@pytest.mark.parametrize(
    ("options", "parts"),
    [
        (
            "--from 2001 --to 2003",
            ("every year of 2001-2003", "Schistosomiasis can be scored in 2018-2020", "--from"),
        ),
        ("--from 2017 --to 2019", ("every year of 2017-2019", "Lymphatic filariasis can be scored in 2019")),
        ("--from 2021", ("from 2021", "trachoma cannot be scored, as the files have no DALYs or coverage")),
        ("--from 2020 --to 2018", ("from 2020 back to 2018",)),
        (
            "--method published",
            ("have no prevalence", "2018-2020, use the delivered method (--method delivered)"),
        ),
    ],
)
def test_a_range_that_cannot_be_scored_says_which_years_each_disease_has(
    cli, table, tmp_path, options, parts
):
    cli("trend", table, "--method", "delivered", *options.split()).refused(*parts)
    assert not (tmp_path / "results").exists()


def test_dalys_and_coverage_that_never_meet(tmp_path):
    rows = ("Mali,2010,dalys,lf,,,200", "Mali,2012,coverage,lf,,,40%", "Mali,2013,coverage,lf,,,40%")
    with pytest.raises(
        InputError, match=r"DALYs for 2010 and coverage for 2012-2013.* 2012-2013, carry the burden forward"
    ):
        ntd_impact.trend(worlds.plain_table(tmp_path / "apart.csv", *rows), settings=DELIVERED)


def test_a_file_of_other_years_is_named(cli, table, tmp_path):
    other = worlds.plain_table(tmp_path / "other.csv", "Mali,2001,dalys,lf,,,5")
    done = cli("trend", table, other, "--method", "delivered", "--from", 2018, "--strict")
    assert (done.status, "other.csv gives nothing for 2018-2020" in done.out) == (1, True)


def test_files_are_opened_no_more_for_five_years_than_for_one(cli, monkeypatch):
    cli("example", "demo")
    opened, real = [], SourceFile.open
    monkeypatch.setattr(SourceFile, "open", lambda file: opened.append(file.name) or real(file))
    cli("run", "demo")
    once = sorted(opened)
    opened.clear()
    cli("trend", "demo")
    assert sorted(opened) == once != []


def test_the_python_function_gives_the_csvs_rows(table):
    frame = ntd_impact.trend(table, first_year=2018, last_year=2020, settings=DELIVERED)
    assert frame.drop(columns="impact").to_numpy().tolist() == [
        [year, "Bayer Healthcare", "PZQ", "schistosomiasis"] for year in (2018, 2019, 2020)
    ]
    assert math.isclose(frame.impact.sum(), 700)


def worms(tmp_path):
    """Mali's under-fives go unreported in 2019, while its coverage of older children rises a little."""
    rows = ["Mali,2018,efficacy,roundworm,,ALB,100%", "Mali,2018,coverage,sth,under5,,80%"]
    for year, coverage in ((2018, 50), (2019, 60)):
        rows += [f"Mali,{year},coverage,sth,5to14,,{coverage}%", f"Chad,{year},coverage,sth,under5,,50%"]
        rows += [f"Mali,{year},dalys,roundworm,{age},,100" for age in ("under5", "5to14")]
        rows += [f"Mali,{year},mix,sth,{age},ALB,1" for age in ("under5", "5to14")]
        rows += [f"Mali,{year},requiring,sth,under5,,3000", f"Chad,{year},requiring,sth,under5,,1000"]
    return story(worlds.plain_table(tmp_path / "worms.csv", *rows), last=2019)


def test_a_missing_report_for_one_age_group_is_not_a_fall_in_coverage(tmp_path):
    found = worms(tmp_path)
    (move,) = found.moves
    assert (move.change.causes["coverage"], move.change.reports) == pytest.approx((10, -80))
    assert "through reports missing or resumed" in found.in_words(move)
    assert found.in_words(move).endswith("has no report for STH under 5 in 2019.")


def test_people_and_reports_are_counted_by_age_group_and_a_jump_is_marked(tmp_path):
    found, young = worms(tmp_path), Series("coverage", "sth", "under5")
    assert [list(years.values()) for years in found.reporting.values()] == [[2, 1], [1, 1]]
    assert found.reached == {young: pytest.approx({2018: 2_900, 2019: 500})}
    assert found.unreported == {young: {2018: 0, 2019: 0.75}}
    assert "*" in found.label(2019) and "*" not in found.label(2018)
    assert "for STH under 5, from 0% to 75% in 2019" in " ".join(found.cautions)


def test_the_real_under_fives_go_unreported_in_2018(data):
    found = story(
        data / "ghi/ntd_2013.csv", data / "who/STH_data.xlsx", first=2017, last=2018, carry_burden=True
    )
    assert found.unreported[Series("coverage", "sth", "under5")] == pytest.approx(
        {2017: 0.17, 2018: 0.42}, abs=0.005
    )
    assert (found.moves[0].iso3, found.moves[0].change.main_cause) == ("NGA", "reports")


def test_a_year_in_which_a_disease_is_partial_is_marked(tmp_path):
    rows = [f"{c},{y},dalys,sch,,,{d}" for y in (2018, 2019) for c, d in (("Mali", 900), ("Chad", 100))]
    rows += ["Mali,2018,coverage,sch,,,50%", "Chad,2018,coverage,sch,,,50%"]
    late = worlds.plain_table(tmp_path / "late.csv", "Chad,2019,coverage,sch,,,50%")
    found = story(worlds.plain_table(tmp_path / "t.csv", *rows), late, last=2019)
    assert [mark.years for mark in found.marks if mark.symbol == "#"] == [[2019]]
    assert "a disease is partial" in found.headline


def test_a_reported_zero_is_not_a_missing_report(tmp_path):
    zeros = (f"{country},2019,coverage,schistosomiasis,,,0%" for country in ("Chad", "Niger"))
    found = story(worlds.three_years(tmp_path / "zeros.csv", *zeros))
    assert not found.marks and {move.change.reports for move in found.moves} == {0}


def test_a_jump_stays_marked_while_it_lasts(tmp_path):
    years = range(2018, 2022)
    rows = [f"{c},{y},{m},sch,,,100" for c in ("Mali", "Chad") for y in years for m in ("dalys", "requiring")]
    rows += [f"Mali,{year},coverage,sch,,,50%" for year in years]
    rows += [f"Chad,{year},coverage,sch,,,50%" for year in (2018, 2021)]
    found = story(worlds.plain_table(tmp_path / "t.csv", *rows), last=2021)
    assert [mark.years for mark in found.marks if mark.symbol == "*"] == [[2019, 2020]]


def test_the_totals_interval_does_not_narrow_with_more_years(table):
    limits = [float(limit.replace(",", "")) for limit in story(table).interval.split(" to ")]
    assert limits == pytest.approx([700 * 0.54, 700 * 1.8], rel=0.1)


def test_no_share_is_given_where_only_those_who_report_say_who_requires_treatment(tmp_path):
    rows = (f"Mali,{year},requiring,sch,,,1000000" for year in (2018, 2019))
    found = story(worlds.three_years(tmp_path / "t.csv", *rows), last=2019)
    assert list(found.unreported.values()) == [{2018: 0, 2019: None}]
