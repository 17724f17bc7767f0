"""Each reader gets a message in words that suit them, and advice that helps."""

import pickle

import pytest

import ntd_impact
from ntd_impact.messages import A_YEAR, Advice, Dalys, Message, fewer_digits, with_options, without_advice
from ntd_impact.workbook.layout import FILES
from tests.support import gbd, office, worlds
from tests.workbook.test_corrections import again


def test_only_the_parts_of_a_message_are_reworded():
    name = "choose a year 2024.03.csv"
    message = Message(Message(f"{name} has ", Dalys(12345.678)), ": ", A_YEAR, ".", Advice("Fix it."))
    message = pickle.loads(pickle.dumps(message))
    assert message == f"{name} has 12,345.68: choose a year. Fix it."
    assert fewer_digits(message) == f"{name} has 12,350: choose a year. Fix it."
    assert with_options(message) == f"{name} has 12,345.68: choose a year (--year). Fix it."
    assert without_advice(message) == f"{name} has 12,345.68: choose a year."


def test_an_operators_messages_stay_on_the_overview(cli, sheet, tmp_path):
    sheet.change(0, sch_D="1,234,567.89").csv("in/synthetic_2012.csv")
    worlds.plain_table(tmp_path / "in/trachoma-2024.03.csv", "Benin,2024,dalys,trachoma,,,5")
    gbd.export(
        tmp_path / "in/gbd.csv", [gbd.row(0.1, "BEN", measure="prevalence", metric="Percent", year=2012)]
    )
    assert cli("report", "in", "--company", "Bayer", "--country", "Benin").status == 0
    pages = {path.name: path.read_text("utf-8") for path in (tmp_path / "results").glob("*.html")}
    overview = pages.pop("index.html")
    assert "trachoma-2024.03.csv holds 2024" in overview and "in Benin alone is" in overview
    pages["book"] = str(office.stored(tmp_path / "results/bayer-healthcare.xlsx"))
    assert len(pages) == 3 and "prevalence-from-percent" in pages["book"]
    for said in ("trachoma-2024.03.csv", "Download it as Rate", "It needs figures", "To score it, add"):
        assert [name for name, text in pages.items() if said in text] == []
    assert "Download it as Rate" in overview and "To score it, add" in overview


def test_a_company_is_not_told_to_choose_other_years(cli, tmp_path):
    table = worlds.three_years(tmp_path / "t.csv")
    options = "--method", "delivered", "--from", 2019, "--to", 2019
    assert "choose those years (--from, --to)" in cli("trend", table, *options).out
    assert cli("report", table, *options[:4], "--year", 2019).status == 0
    told = {p.name: p.read_text("utf-8") for p in (tmp_path / "results").glob("bayer*.html")}
    assert told and all("One year is no trend" in t and "those years." not in t for t in told.values())


@pytest.mark.parametrize("older", [False, True])
def test_a_workbook_remembers_which_files_were_not_used(sheet, tmp_path, older):
    sheet.csv("in/synthetic_2012.csv")
    worlds.plain_table(tmp_path / "in/later.csv", "Benin,2024,dalys,trachoma,,,5")
    if older:  # it had only the words
        edits = {FILES.address(key, row): None for key in ("left_out", "run") for row in (-1, 0, 1)}
    else:
        edits = {FILES.address("outcome", 0): "reworded", FILES.address("outcome", 1): "not used: or was it?"}
    path = office.edit(again(tmp_path, tmp_path / "in"), edits, tmp_path / "edited.xlsx")
    inputs = ntd_impact.load(again(tmp_path, path))
    used = {file.name: file.used for file in inputs.earlier_files}
    assert used == {"later.csv": False, "synthetic_2012.csv": True, "edited.xlsx": True}
    assert "not-carried" not in [check.code for check in inputs.checks]


@pytest.mark.parametrize("row", [7, 40])
def test_a_note_on_sources_is_named_though_the_table_of_files_has_that_column(sheet, tmp_path, row):
    beside = f"Sources!{FILES.letter('run')}{row}"
    path = office.edit(again(tmp_path, sheet.csv()), {beside: "Ask WHO"}, tmp_path / "noted.xlsx")
    assert "'Ask WHO'" in worlds.flagged(ntd_impact.load(path).checks, "not-carried")[""].message


def test_with_nothing_to_score_what_would_allow_it_comes_first(cli, sheet, tmp_path):
    later = worlds.plain_table(tmp_path / "t.csv", "Benin,2016,coverage,lf,,,50%")
    cli("run", sheet.csv(), later, "--year", 2016).refused(
        "for 2016. To score lymphatic filariasis, carry the burden forward (--carry-burden).",
        "The files allow 2012",
    )
    carried = cli("run", sheet.csv(), later, "--year", 2016, "--carry-burden", "--verbose")
    assert "It needs figures for 2016 from the schistosomiasis file" in carried.out


def test_a_year_typed_over_gets_advice_that_fits(cli, sheet, tmp_path):
    path = office.edit(again(tmp_path, sheet.csv()), {"Settings!B6": 2014}, tmp_path / "typed.xlsx")
    refusal = cli("run", path)
    refusal.refused("carry everything forward (--carry-forward)", "written for 2012")
    assert "nearest" not in refusal.err
    carried = cli("run", path, "--carry-forward").out
    assert "written for 2012" in carried and "--carry-forward" not in carried


def test_a_download_that_is_corrected_still_counts_among_the_downloads(sheet, tmp_path):
    update = gbd.export(tmp_path / "gbd.csv", [gbd.row(9, iso3, year=2012) for iso3 in ("BEN", "CIV", "BRA")])
    own = worlds.plain_table(tmp_path / "own.csv", "Benin,2012,dalys,schistosomiasis,,,7")
    (check,) = worlds.flagged(ntd_impact.load(sheet.csv(), update, own).checks, "old-values-remain").values()
    assert "for 3 countries" in check.message
