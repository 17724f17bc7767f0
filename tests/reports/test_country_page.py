import pytest

from ntd_impact.model.scores import compute
from ntd_impact.model.settings import Settings
from ntd_impact.review.portfolio import Portfolio
from tests.reports.test_pages import number, rows, shows
from tests.support import worlds


@pytest.mark.parametrize("method", ["published", "delivered"])
def test_the_countries_add_up_to_the_whole(method):
    scores = compute(worlds.world(3), Settings.preset(method))
    results = [Portfolio(scores, iso3=iso3) for iso3 in scores.inputs.position]
    for index in ("by_company", "by_disease", "by_drug"):
        whole = getattr(scores, index)
        added = {key: sum(getattr(result, index).get(key, 0) for result in results) for key in whole}
        assert added == pytest.approx(whole)
    headroom = {r.iso3: sum(r.headroom_by_disease.values()) for r in results if r.headroom}
    assert headroom == pytest.approx(Portfolio(scores).headroom)


def test_a_countrys_page_has_its_scores_drugs_and_headroom(cli, visit, tmp_path):
    table = worlds.three_years(tmp_path / "years.csv")
    assert cli("report", table, "--method", "delivered", "--year", 2019, "--country", "mali").status == 0
    assert sorted(path.name for path in (tmp_path / "results").glob("*.html")) == [
        "country_mali.html",
        "index.html",
    ]
    page = visit(tmp_path / "results/index.html")
    page = visit(tmp_path / "results" / page.get_by_role("link", name="Mali").last.get_attribute("href"))
    assert {key: cells[0] for key, cells in rows(page, "company").items()} == {
        "Bayer Healthcare": "50.00",
        "GlaxoSmithKline": "20.00",
        "Pfizer": "20.00",
    }
    assert rows(page, "reported")["schistosomiasis"] == ["PZQ", "–", "20%"]
    # From 20% and 40% to 75%, at an efficacy of 50%.
    assert [number(cells[0]) for cells in rows(page, "headroom").values()] == [shows(137.5), shows(35)]
    assert "MDA type" not in page.inner_text("main")  # the algorithm has no part in this method
    assert page.get_by_role("link", name="Overview").get_attribute("href") == "index.html"


def test_a_zero_for_want_of_a_report_and_a_doubtful_flag_are_told(cli, tmp_path):
    table = worlds.three_years(tmp_path / "years.csv", "Chad,2019,endemic,lf,,,1")
    cli("report", table, "--method", "delivered", "--year", 2019, "--country", "Chad")
    page = (tmp_path / "results/country_chad.html").read_text("utf-8")
    assert "No treatment is on record for schistosomiasis in 2019" in page
    assert "The flag for" not in page
    cli(
        "report",
        table,
        "--method",
        "delivered",
        "--set",
        "regimens=algorithm",
        "--year",
        2019,
        "--country",
        "Chad",
    )
    page = (tmp_path / "results/country_chad.html").read_text("utf-8")
    assert "The flag for lymphatic filariasis may be wrong" in page


def test_cameroon_is_told_what_was_given(cli, visit, data, tmp_path):
    cli("report", *worlds.real_2013(data), "--country", "CMR", "--company", "J&J")
    page = visit(tmp_path / "results/country_cameroon.html")
    assert rows(page, "reported")["STH 5-14"][0] == "53% MBD and 47% IVM+ALB"
    assert "98% of the score is for drugs that were not given" in page.inner_text(".cautions")
    assert "drug-not-given" not in page.inner_text("main")  # the caution has told it
    assert (tmp_path / "results/johnson-and-johnson.html").exists()


@pytest.mark.parametrize(("name", "said"), [("Angloa", "Is it Angola?"), ("Peru", "not in the inputs")])
def test_a_country_that_has_no_page(cli, tmp_path, name, said):
    cli("report", "--country", name).refused(said)
    assert not (tmp_path / "results").exists()


def test_a_report_prints_itself(cli, visit, tmp_path):
    cli("report", "--country", "Angola", "--company", "Bayer")
    for name in ("index", "country_angola", "bayer-healthcare"):
        page = visit(tmp_path / f"results/{name}.html")
        page.evaluate("() => { window.print = () => { window.printed = true } }")
        page.get_by_role("button", name="Print or save as PDF").click()
        assert page.evaluate("window.printed")
