"""The method, year and credit that WHO's tables get with no option."""

import json
import re
from datetime import date

import pytest

import ntd_impact
from ntd_impact.download import fetch
from ntd_impact.model.settings import Settings
from ntd_impact.reports.citations import citations
from ntd_impact.review.run import Run
from ntd_impact.review.sensitivity import variants
from ntd_impact.sources import provenance
from ntd_impact.sources.merging import gaps
from tests.support import worlds
from tests.support.stand_in import GHE, stand_in

DELIVERED = Settings.preset("delivered")
WHY = "The delivered method is the default here"
CITED = "WHO, Global Health Estimates, PCT databank and Global Health Observatory, downloaded 4 March 2026"


def download(folder, **last_years):
    with stand_in() as who:
        for name, last in last_years.items():
            year = "DIM_YEAR_CODE" if name == GHE else "TimeDim"
            who.tables[name] = [row for row in who.tables[name] if row[year] <= last]
        fetch(folder, who.url)
    dated = [entry._replace(date=date(2026, 3, 4)) for entry in provenance.recorded(folder)]
    (folder / provenance.RECORD).write_bytes(provenance.record(dated))
    return folder


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return download(tmp_path_factory.mktemp("who"))


def run_of(*paths):
    inputs = ntd_impact.load(*paths)
    return Run(inputs, inputs.settings)


def table(path, *rows):
    path.write_text(
        "\n".join(["country,year,measure,disease,value", *(f"Angola,2020,{row}" for row in rows)])
    )
    return path


def test_whos_tables_give_seven_diseases_and_no_published_total(folder):
    run = run_of(folder)
    assert (run.scores.settings, len(run.scores.by_disease), run.both) == (DELIVERED, 7, None)
    assert not {"published", "conservative"} & {variant.setting for variant in variants(run.scores)}
    assert WHY in ntd_impact.score(run.inputs).why_method
    assert ntd_impact.score(run.inputs, Settings()).why_method == ""


def test_the_year_and_the_trend_end_where_all_seven_diseases_do(tmp_path):
    download(tmp_path, NTD_8=2022)
    assert ntd_impact.load(tmp_path).year == 2022
    trend = ntd_impact.trend(tmp_path)
    assert (set(trend.year), trend.disease.nunique()) == ({2021, 2022}, 7)
    assert WHY in trend.attrs["why_method"]


def test_with_no_prevalence_the_method_is_delivered_unless_the_published_one_scores(tmp_path):
    rows = ["dalys,schistosomiasis,1000", "coverage,schistosomiasis,50%"]
    assert run_of(table(tmp_path / "a.csv", *rows)).scores.settings == DELIVERED
    for more in (["prevalence,schistosomiasis,10%"], ["dalys,trachoma,10", "coverage,trachoma,50%"]):
        assert run_of(table(tmp_path / "a.csv", *rows, *more)).scores.settings == Settings()


@pytest.mark.parametrize("command", ["run", "report", "trend", "compare"])
def test_each_command_says_why_and_set_changes_the_delivered_method(cli, folder, tmp_path, command):
    paths = [folder] * (2 if command == "compare" else 1)
    said = " ".join(cli(command, *paths, "--set", "credit=donor", "--out", tmp_path).out.split())
    assert WHY in said
    assert "delivered method with credit=donor" in said
    for page in tmp_path.glob("*.html"):
        assert CITED in page.read_text(encoding="utf-8")
        assert "IHME" not in page.read_text(encoding="utf-8")


def test_the_date_of_download_survives_the_workbook(folder, tmp_path):
    ntd_impact.score(ntd_impact.load(folder)).write(tmp_path)
    assert {file["downloaded"] for file in json.loads((tmp_path / "run.json").read_bytes())["inputs"]} == {
        "2026-03-04"
    }
    again = run_of(tmp_path / "impact.xlsx")
    assert (citations([again]), again.both) == ([CITED], None)


def test_a_remedy_offers_the_download_only_where_it_would_help(folder):
    example, downloaded = ntd_impact.load(), ntd_impact.load(folder)
    assert "ntd-impact download" in gaps.remedy("lf", ["coverage"], example)
    assert "ntd-impact download" not in gaps.remedy("lf", ["prevalence"], example)
    assert (
        gaps.remedy("lf", ["dalys"], downloaded) == "WHO's Global Health Estimates for lymphatic filariasis"
    )


def test_a_comparison_takes_the_delivered_method_if_only_the_old_side_needs_it(cli, tmp_path):
    old = worlds.three_years(tmp_path / "old.csv")
    new = worlds.three_years(tmp_path / "new.csv", "Mali,2020,prevalence,schistosomiasis,,,10%")
    out = cli("compare", old, new, "--old-year", 2018).out
    assert f"For OLD: {WHY}" in out
    assert re.search(r"Bayer Healthcare +250.0 +400.0 ", out)
