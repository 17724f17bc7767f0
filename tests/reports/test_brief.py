"""One page and one slide. The small inputs are synthetic."""

import io
import re
from dataclasses import replace

import pytest
from pptx import Presentation

from ntd_impact import Settings, loading
from ntd_impact.model.catalog import SERIES, Series
from ntd_impact.model.credit import PUBLISHED_CREDIT, Credit
from ntd_impact.reports.brief import subject
from ntd_impact.reports.brief.content import Brief
from ntd_impact.reports.brief.files import brief_files
from ntd_impact.reports.findings import Findings
from ntd_impact.reports.trend.story import TrendStory
from ntd_impact.review.run import Run
from ntd_impact.review.trend import Trend
from ntd_impact.sources.records import Correction, Move
from tests.support import worlds

SETTINGS = subject.settings_for(Settings(), None, {})
NEED = [f"{c},{year},requiring,sch,,,200000" for c in ("Mali", "Chad") for year in (2018, 2019, 2020)]


@pytest.fixture
def table(tmp_path):
    return worlds.three_years(tmp_path / "years.csv", *NEED)


def trend_of(*paths, first=None, last=None, carry_burden=False):
    return Trend(loading.read(list(paths), None).timeline, SETTINGS, first, last, carry_burden=carry_burden)


def slide_of(brief):
    deck = Presentation(io.BytesIO(brief_files(brief)[f"{brief.stem}.pptx"]))
    assert (len(deck.slides), deck.slide_width / deck.slide_height) == (1, pytest.approx(16 / 9, rel=1e-3))
    return deck.slides[0]


def with_inputs(trend, **changes):
    trend.runs = {year: Run(replace(run.inputs, **changes), SETTINGS) for year, run in trend.runs.items()}
    return trend


def test_the_command_uses_the_delivered_method_and_donors_and_says_so(cli, table, tmp_path):
    done = cli("brief", table, "--company", "Merck KGaA", "--from", 2018)
    assert {path.name for path in (tmp_path / "results").glob("brief*")} == {
        "brief_merck-kgaa.html",
        "brief_merck-kgaa.pptx",
    }
    page = (tmp_path / "results/brief_merck-kgaa.html").read_text("utf-8")
    for said in ("about 400 years of healthy life in 2020", "Delivered method", "As donor, Merck KGaA"):
        assert said in page and said in " ".join(done.out.split())
    assert cli("brief", table, "--company", "Bayer", "--from", 2018, "--set", "credit=originator").status == 0
    assert cli("brief", table).status == 0 and (tmp_path / "results/brief_world.html").exists()


def test_its_figures_are_the_trends_and_the_reports(table):
    trend = trend_of(table, first=2018)
    findings, brief = Findings(trend.last), Brief(subject.find(trend, "Merck KGaA"))
    assert brief.figures == [
        ("200,000", "people reached for schistosomiasis in 2020"),
        (
            findings.uncertainty.of("Merck KGaA").quoted,
            f"DALYs averted in 2020 (95% interval: {findings.uncertainty.of('Merck KGaA').limits})",
        ),
        (TrendStory(trend, "Merck KGaA").quoted, "DALYs averted in all, 2018-2020"),
    ]
    assert Brief(subject.find(trend, drug="praziquantel")).figures == brief.figures


def test_the_slide_has_native_charts_and_the_method_in_its_notes(table):
    slide = slide_of(Brief(subject.find(trend_of(table, first=2018), drug="PZQ")))
    years, where = (shape.chart.plots[0] for shape in slide.shapes if shape.has_chart)
    assert (list(years.categories), years.series[0].values) == (["2018", "2019", "2020"], (250, 50, 400))
    assert dict(zip(where.categories, where.series[0].values, strict=True)) == {
        "Mali": 250,
        "Chad": 75,
        "Niger": 75,
    }
    assert re.search("Delivered method.*Sources: ", slide.notes_slide.notes_text_frame.text, re.DOTALL)


def test_a_countrys_brief_sets_those_reached_against_whos_target_and_shows_a_missing_report(table):
    trend = trend_of(table, first=2018)
    chart, _ = Brief(subject.find(trend, country="Chad")).charts
    assert (chart.title, chart.labels) == ("Schistosomiasis (target 75%)", ("50%", "", "50%"))
    assert {layer.name: layer.values for layer in chart.layers} == {
        "Reached": [100_000, 0, 100_000],
        "Short of WHO's target": [50_000, 0, 50_000],
        "Others not reached": [50_000, 0, 50_000],
        "No report": [0, 200_000, 0],
    }


def test_corrections_come_first_of_at_most_three_cautions(table):
    credit = (Credit("PZQ", "=1+1", "<b>=1+1\x0b&"), *(row for row in PUBLISHED_CREDIT if row.drug != "PZQ"))
    trend = trend_of(table, first=2018)
    typed = trend.last.inputs.given["MLI", Series("coverage", "schistosomiasis")]
    corrections = (Correction((typed,), (typed._replace(value=0.1),)),)
    brief = Brief(subject.find(with_inputs(trend, credit=credit, corrections=corrections), credit[0].donor))
    assert [("by hand" in said) for said in brief.cautions] == [True, True, False]
    # At 10%, Mali would avert 50, 25 and 50, beside the others' 150, 0 and 150.
    assert "200 in 2020 and 425 in all" in brief.cautions[0]
    assert b"<b>=1" not in brief_files(brief)[f"{brief.stem}.html"]
    assert any("<b>=1+1 &" in shape.text for shape in slide_of(brief).shapes if shape.has_text_frame)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--company", "Merck"), ("Merck & Co. (MSD)", "Merck KGaA")),
        (("--company", "Bayer"), ("Eisai", "donors")),
        (("--drug", "aspirin"), ("albendazole", "azithromycin")),
        (("--country", "Nigerr"), ("Niger",)),
        (("--country", "Peru"), ("not in the inputs", "Chad, Mali or Niger")),
        (("--drug", "PZQ", "--country", "Mali"), ("only one",)),
        (("--company", "MSD", "--from", 2018), ("no figure for Merck & Co.", "can be scored in 2019")),
    ],
)
def test_a_name_that_will_not_do_gets_the_choices(cli, table, tmp_path, arguments, words):
    cli("brief", table, *arguments).refused(*words)
    assert not (tmp_path / "results").exists()


def test_the_headline_names_what_is_left_out_and_an_originators_brief_names_the_donor(cli, table):
    assert (
        "not counting lymphatic filariasis" in Brief(subject.find(trend_of(table, first=2018))).figures[1][1]
    )
    said = cli("brief", table, "--company", "Bayer", "--set", "credit=originator").out
    assert "Today it is donated by Merck KGaA" in " ".join(said.split())


def test_a_brief_is_at_odds_with_a_report_only_if_their_inputs_differ(cli, table):
    cli("report", table, "--method", "delivered", "--year", 2020, "--draws", 100)
    assert "index.html" not in cli("brief", table, "--from", 2018).out
    table.write_text(
        table.read_text().replace("Mali,2020,dalys,schistosomiasis,,,1000", "Mali,2020,dalys,sch,,,9")
    )
    assert "brief_world.html" in cli("run", table, "--method", "delivered", "--year", 2020).out


def assert_one_short_page(visit, folder, brief):
    (path := folder / f"{brief.stem}.html").write_bytes(brief_files(brief)[path.name])
    page = visit(path)
    said = page.inner_text("body")
    assert len(said.split()) <= 350 and page.locator("a").count() == 0
    assert not re.search(r"--\w|\w_\w|![A-Z]+\d|\.(csv|xlsx)", said)
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 1, (brief.stem, paper)
    return said


def test_the_fullest_briefs_print_on_one_page(cli, visit, tmp_path):
    cli("example", "demo")
    for first in (None, 2023):
        trend = with_inputs(trend_of(tmp_path / "demo", first=first), moves=(Move("NGA", "AFR", "EUR"),))
        fullest = max(
            trend.last.inputs.position,
            key=lambda iso3: sum((iso3, series) in trend.last.inputs.given for series in SERIES["requiring"]),
        )
        for names in ({}, {"company": "MSD"}, {"country": fullest}):
            assert "SYNTHETIC" in assert_one_short_page(visit, tmp_path, Brief(subject.find(trend, **names)))


def test_the_briefs_from_the_real_files(data, visit, tmp_path):
    trend = trend_of(*worlds.real_2013(data), first=2013, last=2023, carry_burden=True)
    for names in ({"company": "GSK"}, {"drug": "mebendazole"}, {"country": "Nigeria"}):
        said = assert_one_short_page(visit, tmp_path, Brief(subject.find(trend, **names)))
        assert "the burden is taken from 2013" in said
