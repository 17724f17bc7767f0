import openpyxl
import pytest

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
    assert any("300.0 DALYs in 2018-2019" in (cell.value or "") for cell in summary["A"])
    cli("report", table, *DELIVERED, "--year", 2019, "--from", 2020).refused("from 2020 back to 2019")


def test_a_trend_is_outdated_only_by_other_scores_for_one_of_its_years(cli, table):
    cli("trend", table, *DELIVERED, "--from", 2019, "--to", 2020)
    for year in (2018, 2020):
        assert "trend" not in cli("run", table, *DELIVERED, "--year", year).out.split("Wrote")[1]
    capped = cli("run", table, *DELIVERED, "--year", 2020, "--set", "max_effect=0.1")
    assert "no longer matching: trend.csv, trend.html and trend.xlsx" in capped.out
