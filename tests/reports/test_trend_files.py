import io
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from ntd_impact import Settings, loading
from ntd_impact.reports.trend.files import trend_files
from ntd_impact.reports.trend.story import TrendStory
from ntd_impact.review.run import Run
from ntd_impact.review.trend import Trend
from tests.reports.test_pages import number, rows, shows
from tests.support import office, worlds

DELIVERED = ("--method", "delivered")


@pytest.fixture
def table(tmp_path):
    return worlds.three_years(tmp_path / "years.csv")


def test_the_page_shows_the_csvs_numbers(cli, visit, tmp_path):
    cli("example", "demo")
    cli("trend", "demo")
    page, found = visit(tmp_path / "results/trend.html"), worlds.read_csv(tmp_path / "results/trend.csv")
    assert "SYNTHETIC" in page.inner_text("main")
    by_company, so_far = rows(page, "trend-company"), 0
    companies = page.locator("[data-index=trend-company] thead th").all_inner_texts()[1:-2]
    for year in sorted({row["year"] for row in found}):
        own = [
            sum(float(r["impact"]) for r in found if (r["year"], r["company"]) == (year, c))
            for c in companies
        ]
        so_far += sum(own)
        assert list(map(number, by_company[year])) == list(map(shows, [*own, sum(own), so_far]))
        assert rows(page, "trend-disease")[year][-2:] == by_company[year][-2:]


def test_a_column_is_as_tall_as_its_figure(cli, visit, table, tmp_path):
    cli("trend", table, *DELIVERED, "--from", 2018)
    charts = visit(tmp_path / "results/trend.html").locator(".frame")
    for chart, figures, top in ((charts.nth(0), [250, 50, 400], 400), (charts.nth(1), [250, 300, 700], 800)):
        heights = [bar.bounding_box()["height"] for bar in chart.locator(".column div").all()]
        assert [top * height / chart.bounding_box()["height"] for height in heights] == pytest.approx(
            figures, abs=1
        )
        assert chart.locator(".level").last.inner_text() == str(top)


@pytest.mark.slow
def test_the_workbook_has_native_charts_and_its_sums_recalculate(cli, tmp_path):
    cli("example", "demo")
    cli("trend", "demo")
    written = tmp_path / "results/trend.xlsx"
    book = openpyxl.load_workbook(written)
    assert [len(book[name]._charts) for name in ("By company", "By disease")] == [2, 2]
    assert book["By company"]["B6"].value.startswith("=SUMPRODUCT")
    (calculated,) = office.convert(
        [office.edit(written, {}, tmp_path / "bare.xlsx")], tmp_path / "calculated"
    )
    office.assert_same(calculated, written, least=100)


def test_a_report_from_a_year_has_the_companys_trend(cli, visit, table, tmp_path):
    assert cli("report", table, *DELIVERED, "--year", 2019, "--from", 2018).status == 0
    page = visit(tmp_path / "results/bayer-healthcare.html")
    assert "averted about 300 DALYs in 2018-2019" in page.inner_text("[data-index=cumulative]")
    assert rows(page, "trend-disease") == {
        "2018": ["250.0", "250.0"],
        "2019": ["50.00", "300.0"],
        "all": ["300.0", ""],
    }
    assert "no total for 2018-2019" in visit(tmp_path / "results/pfizer.html").inner_text("main")
    summary = openpyxl.load_workbook(tmp_path / "results/bayer-healthcare.xlsx")["Summary"]
    assert any("about 300 DALYs in 2018-2019" in (cell.value or "") for cell in summary["A"])
    cli("report", table, *DELIVERED, "--year", 2019, "--from", 2020).refused("from 2020 back to 2019")


def test_the_details_add_up_to_the_trend_and_are_excel_tables(cli, tmp_path):
    cli("example", "demo")
    cli("trend", "demo", "--from", 2022)
    cli("run", "demo", "--year", 2022, "--out", "one")
    trend, details, people, one_year = (
        pd.read_csv(tmp_path / f"{name}.csv")
        for name in ("results/trend", "results/trend_details", "results/trend_people", "one/people")
    )
    keys = ["year", "company", "drug", "disease"]
    expected = trend[trend.impact > 0].set_index(keys).impact.to_dict()
    assert details.groupby(keys).impact.sum().to_dict() == pytest.approx(expected)
    pd.testing.assert_frame_equal(people[people.year == 2022].iloc[:, :-2], one_year)
    assert {*people[people.iso3 == "AGO"][["country", "region"]].to_numpy().flat} == {"Angola", "AFR"}
    book = openpyxl.load_workbook(tmp_path / "results/trend.xlsx")
    for name, frame in (("Details", details), ("People", people)):
        header, *cells = ([cell.value for cell in row] for row in book[name][book[name].tables[name].ref])
        pd.testing.assert_frame_equal(pd.DataFrame(cells, columns=header), frame, check_dtype=False)


def test_the_details_by_country_and_text_that_looks_like_a_formula(table):
    trend = Trend(loading.read([table], None).timeline, Settings.preset("delivered"), 2018, 2020)
    for year, run in trend.runs.items():
        credit = tuple(row._replace(originator="=1+1") for row in run.inputs.credit)
        trend.runs[year] = Run(replace(run.inputs, credit=credit), trend.settings)
    files = trend_files(TrendStory(trend))
    details = pd.read_csv(io.BytesIO(files["trend_details.csv"]))
    assert details.groupby("country").impact.sum().to_dict() == pytest.approx(
        {"Chad": 150, "Mali": 400, "Niger": 150}
    )
    assert set(details.company) == {"'=1+1"}
    cell = openpyxl.load_workbook(io.BytesIO(files["trend.xlsx"]))["Details"]["H6"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


@pytest.mark.slow
def test_a_companys_workbook_has_its_own_years_and_charts(cli, tmp_path):
    cli("example", "demo")
    cli("report", "demo", "--company", "GSK", "--from", 2021, "--draws", 100)
    book = openpyxl.load_workbook(written := tmp_path / "results/glaxosmithkline.xlsx")
    assert [len(book[name]._charts) for name in ("By disease", "By country")] == [2, 1]
    assert [cell.value for cell in book["By disease"]["A"][5:8]] == [2021, 2022, 2023]
    assert {cell.value for cell in book["Data"]["B"][5:]} == {"GlaxoSmithKline"}
    (calculated,) = office.convert([office.edit(written, {}, tmp_path / "bare.xlsx")], tmp_path / "saved")
    office.assert_same(calculated, written, least=30)


def test_a_trend_is_outdated_only_by_other_scores_for_one_of_its_years(cli, table):
    cli("trend", table, *DELIVERED, "--from", 2019, "--to", 2020)
    for year in (2018, 2020):
        assert "trend" not in cli("run", table, *DELIVERED, "--year", year).out.split("Wrote")[1]
    capped = cli("run", table, *DELIVERED, "--year", 2020, "--set", "max_effect=0.1")
    assert "no longer matching: trend.csv, trend.html, trend.xlsx" in capped.out
