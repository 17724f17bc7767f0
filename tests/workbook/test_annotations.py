"""An analyst's notes carry into the next workbook, and whatever cannot is named."""

import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from openpyxl.comments import Comment

from ntd_impact import load, score
from ntd_impact.model.catalog import Series, Treatment
from ntd_impact.workbook import layout
from tests.support import office, worlds

PZQ = layout.COVERAGE.letter(("own", Series("coverage", "schistosomiasis")))


@pytest.fixture
def book(sheet, tmp_path):
    score(load(sheet.csv())).write(tmp_path / "first")
    return openpyxl.load_workbook(tmp_path / "first/impact.xlsx")


def saved(book, tmp_path):
    book.save(tmp_path / "mine.xlsx")
    return tmp_path / "mine.xlsx"


def comments(path):
    pages = openpyxl.load_workbook(path)
    return {
        f"{p.title}!{c.coordinate}": c.comment.text
        for p in pages
        for row in p.iter_rows()
        for c in row
        if c.comment
    }


def test_notes_and_comments_keep_to_their_country_when_rows_move(book, tmp_path):
    book["Coverage"][f"{layout.COVERAGE.letter('notes')}6"] = "=not a formula"
    book["Coverage"][f"{layout.COVERAGE.letter('notes')}6"].data_type = "s"
    written = {
        f"Coverage!{PZQ}6": "Ask Benin",
        "Impact!E5": "A header",
        "Summary!C4": "Quoted",
        "Settings!B7": "Why?",
    }
    for address, text in written.items():
        name, cell = address.split("!")
        book[name][cell].comment = Comment(text, "an analyst")
    angola = worlds.plain_table(tmp_path / "t.csv", "Angola,2012,dalys,sch,,,5")
    score(load(saved(book, tmp_path), angola)).write(tmp_path / "second")
    score(load(tmp_path / "second/impact.xlsx", tmp_path / "mine.xlsx")).write(tmp_path / "third")
    written[f"Coverage!{PZQ}7"] = written.pop(f"Coverage!{PZQ}6")
    assert comments(tmp_path / "third/impact.xlsx") == written
    assert (
        office.at(office.stored(tmp_path / "third/impact.xlsx"), layout.COVERAGE.address("notes", 1))
        == "=not a formula"
    )


def test_a_comment_on_a_check_that_is_gone_moves_to_the_title(book, tmp_path):
    book["Checks"]["B6"], book["Checks"]["F6"].comment = "settled", Comment("Rang them", "an analyst")
    score(load(saved(book, tmp_path))).write(tmp_path / "second")
    assert re.fullmatch(
        "On settled, .* which is gone: Rang them", comments(tmp_path / "second/impact.xlsx")["Checks!A1"]
    )


def test_what_cannot_be_carried_is_named(book, tmp_path):
    book["DALYs"][f"{layout.DALYS.letter(('source', Series('dalys', 'lf')))}6"] = "From the ministry"
    book["Prevalence"].insert_cols(5)
    book["Prevalence"]["E5"], book["Checks"]["K9"], book["Summary"]["P3"] = "Last year", "done", "Mine"
    book.create_sheet("Workings")["A1"] = 1
    messages = [c.message for c in load(saved(book, tmp_path)).checks if c.severity == "warning"]
    assert all("The original, mine.xlsx, still has it" in message for message in messages)
    named = {re.search("'(.*?)'", message)[1] for message in messages}
    assert named == {"From the ministry", "Last year", "done", "Mine", "Workings"}


def test_text_above_or_below_a_table_is_named(book, tmp_path):
    written = {
        "Coverage!B40": "A footnote",
        f"DALYs!{layout.DALYS.letter('notes')}30": "For no country",
        "Efficacy!H1": "Checked in May",
        "Checks!F400": "One more",
        "Corrections!H9": "To do",
        "Summary!P3": "Mine",
    }
    checks = load(office.edit(saved(book, tmp_path), written, tmp_path / "mine.xlsx")).checks
    named = {
        str(c.source): re.match("Your text '(.*?)'", c.message)[1] for c in checks if c.severity == "warning"
    }
    assert named == {f"mine.xlsx:{address}": text for address, text in written.items()}


@pytest.mark.parametrize("name", ["format_1.xlsx", "format_2.xlsx"])
def test_nothing_of_an_older_format_is_taken_for_the_analysts(name):
    inputs = load(Path(__file__).parent / name)
    assert ([c for c in inputs.checks if c.severity == "warning"], inputs.corrections) == ([], ())


def test_a_formula_typed_over_is_reported_beside_other_files_too(book, sheet, tmp_path):
    book["Impact"][
        layout.IMPACT.address(("impact", Treatment("schistosomiasis", "PZQ")), 0).split("!")[1]
    ] = 700
    assert "BEN" in worlds.flagged(
        worlds.run(saved(book, tmp_path), sheet.csv()).checks, "workbook-disagrees"
    )


def test_the_delay_chart_draws_rows_that_a_filter_hides(book, tmp_path):
    with zipfile.ZipFile(tmp_path / "first/impact.xlsx") as archive:
        (chart,) = (
            xml
            for name in archive.namelist()
            if "charts/" in name and b"scatterChart" in (xml := archive.read(name))
        )
    assert b'plotVisOnly val="1"' not in chart


@pytest.mark.parametrize("text", ["not\x0bknown", "a\ufffe\x01<&>", "x" * 40_000, "_x000B_", "1e999", "<r>"])
def test_every_workbook_is_sound_xml_whatever_an_input_holds(cli, sheet, tmp_path, text):
    rows = [
        ["country", "district", "r0", "coverage"],
        [text, text, "1.2", text],
        ["Benin", "B", "1e308", "80%"],
        ["Benin", "C", text, ""],
    ]
    cited = [["country", "measure", "disease", "value", "source"], ["Benin", "dalys", "sch", "1e8", text]]
    paths = (
        sheet.csv(),
        worlds.write_csv(tmp_path / "d.csv", rows),
        worlds.write_csv(tmp_path / "t.csv", cited),
    )
    for command in ("run", "report"):
        assert (
            cli(
                command, *paths, "--set", "onchocerciasis_divisor=1e-320", "--set", "infection_years=1e-310"
            ).status
            == 0
        )
    for path in (tmp_path / "results").glob("*.xlsx"):
        with zipfile.ZipFile(path) as archive:
            parts = [
                ElementTree.fromstring(archive.read(name))
                for name in archive.namelist()
                if name.endswith(".xml")
            ]
        assert not {value.text for part in parts for value in part.iterfind(".//{*}v")} & {
            "inf",
            "nan",
            "-inf",
        }
    assert load(tmp_path / "results/impact.xlsx").corrections == ()
