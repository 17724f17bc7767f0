"""People reached, in the tables, the reports and `explain`. The small inputs are synthetic."""

import re

import pytest

from ntd_impact import InputError, Settings, load, score
from ntd_impact.review.portfolio import Portfolio
from tests.support import worlds

DELIVERED = Settings.preset("delivered")


@pytest.fixture
def table(tmp_path):
    """Mali reaches 400 of 1,000 for LF, a quarter of them with IVM+ALB. Chad does not report."""
    rows = [
        f"{country},2020,{row}"
        for country in ("Mali", "Chad")
        for row in ("dalys,lf,,,100", "requiring,lf,,,1000")
    ]
    rows += ["Mali,2020,coverage,lf,,,40%", "Mali,2020,mix,lf,,IVM+ALB,1", "Mali,2020,mix,lf,,DEC+ALB,3"]
    rows += [f"Mali,2020,efficacy,lf,,{regimen},50%" for regimen in ("IVM+ALB", "DEC+ALB")]
    return worlds.plain_table(tmp_path / "people_synthetic.csv", *rows)


def test_people_csv_is_empty_where_nothing_was_reported(cli, table, tmp_path):
    assert cli("run", table, "--method", "delivered").status == 0
    assert (tmp_path / "results/people.csv").read_text().splitlines() == [
        "year,iso3,disease,age_group,requiring,coverage,reached",
        "2020,TCD,lf,all,1000.0,,",
        "2020,MLI,lf,all,1000.0,0.4,400.0",
    ]


def test_people_by_each_index(table):
    result = score(load(table), DELIVERED)
    # The limit leaves 1,000 × 0.021 DALYs, of which 50% × 40% are averted.
    assert result.people_by("disease").iloc[0].tolist()[1:] == pytest.approx([2000, 400, 1600, 4.2, 10.5])
    reached = {
        index: result.people_by(index).set_index(index).reached.to_dict()
        for index in ("drug", "company", "country")
    }
    assert reached["drug"] == pytest.approx({"ALB": 400, "IVM": 100, "DEC": 300})
    assert reached["company"] == pytest.approx({"GlaxoSmithKline": 400, "Merck": 100, "Pfizer": 300})
    assert reached["country"] == pytest.approx({"Mali": 400, "Chad": 0})
    with pytest.raises(InputError, match="disease, drug, company, country"):
        result.people_by("region")


def test_a_borrowed_coverage_reaches_nobody(table):
    result = score(load(table), Settings(weight_by_prevalence=False))
    assert result.by("country").impact.min() > 0
    assert result.people.reached.sum() == pytest.approx(400)


def test_headroom_says_how_much_is_in_unreported_places(table):
    whole = Portfolio(worlds.run(table, **worlds.DELIVERED).scores)
    assert whole.headroom_unreported == pytest.approx(whole.headroom["TCD"]) == pytest.approx(21 * 0.5 * 0.75)


def test_a_companys_report_has_its_people(cli, table, tmp_path):
    cli("report", table, "--method", "delivered", "--company", "Pfizer", "--draws", 100)
    page = (tmp_path / "results/pfizer.html").read_text("utf-8")
    row = re.search(r'<tr data-key="lymphatic filariasis">(.*?)</tr>', page)[1]
    assert re.findall("<td>(.*?)</td>", row) == ["300", "1,450", "57%", "5.3"]


def test_explain_shows_the_limit(cli, table):
    said = " ".join(cli("explain", "Mali", "lf", table, "--method", "delivered").out.split())
    assert "min(100.00, 1,000 people × 0.021 DALYs a case) = 21.00" in said
