"""A workbook keeps its year and its reasons, and wins over the one that it was made from."""

import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from ntd_impact import InputError, Settings, load, score
from ntd_impact.model.catalog import Series
from ntd_impact.review.corrections import listed
from ntd_impact.workbook import layout
from tests.support import office, worlds
from tests.workbook.test_corrections import BENIN, COVERAGE, again, cell

NOTES = layout.COVERAGE.address("notes", BENIN)


@pytest.fixture
def mine(sheet, tmp_path):
    edits = {cell(COVERAGE, BENIN): 0.6, NOTES: "The ministry's figure"}
    return office.edit(again(tmp_path, sheet.csv()), edits, tmp_path / "mine.xlsx")


def reasons(*paths):
    return {(row.input, row.typed): row.reason for row in listed(load(*paths))}


def test_a_value_keeps_its_year_when_another_is_typed(sheet, tmp_path):
    path = office.edit(again(tmp_path, sheet.csv()), {"Settings!B6": 2023}, tmp_path / "2023.xlsx")
    with pytest.raises(InputError, match="2012"):
        score(load(path))
    carried = load(path, carry_forward=True)
    assert carried.given["BEN", COVERAGE].source.carried_from == 2012
    assert "written for 2012" in worlds.flagged(carried.checks, "year-changed")[""].message


def test_a_workbook_brings_its_year_beside_sheets_of_two_years(mine, sheet):
    assert load(mine, sheet.csv(), sheet.csv("synthetic_2015.csv")).year == 2012


def test_a_workbook_wins_over_the_one_it_was_made_from_even_if_that_is_saved_again(mine, tmp_path):
    revised = office.edit(again(tmp_path, mine), {cell(COVERAGE, BENIN): 0.55}, tmp_path / "revised.xlsx")
    for older in (mine, office.edit(mine, {}, tmp_path / "saved_again.xlsx")):
        assert reasons(older, revised) == {
            ("schistosomiasis coverage", "55.00%"): "Given for 60.00%: The ministry's figure"
        }


def test_a_reason_is_marked_as_outdated_once_whatever_its_words(sheet, tmp_path):
    path, reason = again(tmp_path, sheet.csv()), "Given for both districts"
    for value in (0.6, 0.55, 0.45):
        edits = {cell(COVERAGE, BENIN): value, NOTES: reason}
        path = again(tmp_path, office.edit(path, edits, tmp_path / f"{value}.xlsx"))
    assert list(reasons(path).values()) == [f"Given for 60.00%: {reason}"]

    reworded = office.edit(path, {layout.CORRECTIONS.address("notes", 0): "A survey"}, tmp_path / "new.xlsx")
    revised = office.edit(again(tmp_path, reworded), {cell(COVERAGE, BENIN): 0.4}, tmp_path / "last.xlsx")
    assert list(reasons(revised).values()) == ["Given for 45.00%: A survey"]


def test_a_comparison_tells_of_a_correction(cli, mine, sheet):
    assert "by hand" not in cli("compare", sheet.csv(), sheet.csv()).out
    assert "New side: 1 value was corrected by hand: Benin's" in cli("compare", sheet.csv(), mine).out


def test_two_workbooks_that_were_both_edited_since_they_parted_stop_the_run(mine, tmp_path):
    revised = office.edit(again(tmp_path, mine), {cell(COVERAGE, BENIN): 0.55}, tmp_path / "revised.xlsx")
    office.edit(mine, {cell(COVERAGE, BENIN): 0.4}, mine)
    with pytest.raises(InputError, match=r"mine\.xlsx.*revised\.xlsx|revised\.xlsx.*mine\.xlsx"):
        load(mine, revised)


@pytest.mark.parametrize("added", ["", "A survey"])
def test_a_later_edit_in_the_same_row_does_not_take_the_reason(mine, tmp_path, added):
    edits = {cell(Series("coverage", "lf"), BENIN): 0.123, NOTES: f"The ministry's figure {added}".strip()}
    later = office.edit(again(tmp_path, mine), edits, tmp_path / "later.xlsx")
    expected = {
        ("schistosomiasis coverage", "60.00%"): "The ministry's figure",
        ("lymphatic filariasis coverage", "12.30%"): added,
    }
    assert reasons(later) == reasons(again(tmp_path, later)) == expected


def test_the_summary_says_how_many_values_are_corrected(mine, sheet, tmp_path):
    counts = [office.at(office.stored(again(tmp_path, path)), "Summary!C6") for path in (sheet.csv(), mine)]
    assert counts == [0, 1]


def test_a_workbook_of_format_3_opens_whole(cli):
    inputs = load(path := Path(__file__).parent / "format_3.xlsx")
    assert reasons(path) == {("schistosomiasis coverage", "30.00%"): "Synthetic reason"}
    assert [comment.text for comment in inputs.annotations.comments] == ["Synthetic comment"]
    assert [district[:4] for district in inputs.districts] == [
        ("AGO", "Angola", "Synthetic", {"r0": 1.3, "coverage": 0.7})
    ]
    totals = score(inputs).companies.groupby("company").impact.sum()
    assert sorted(totals, reverse=True)[:3] == pytest.approx([5480.173498, 3437.98749, 3309.403494])
    assert cli("audit", path).status == 0


def test_a_workbook_of_format_4_opens_whole(cli):
    inputs = load(path := Path(__file__).parent / "format_4.xlsx")
    assert inputs.settings == replace(Settings.preset("delivered"), credit="donor", coverage_target="who")
    assert reasons(path) == {
        ("schistosomiasis coverage", "30.00%"): "Synthetic reason",
        ("schistosomiasis people requiring treatment", "100,000"): "",
    }
    assert [comment.text for comment in inputs.annotations.comments] == ["Synthetic comment"]
    assert [district.name for district in inputs.districts] == ["Synthetic"]
    assert inputs.synthetic and not [check for check in inputs.checks if check.severity == "warning"]
    assert score(inputs).total == pytest.approx(6940.710983)
    assert cli("audit", path).status == 0


@pytest.mark.slow
def test_the_link_to_a_bad_district_follows_it_through_a_sort(sheet, tmp_path):
    districts = worlds.plain_table(
        tmp_path / "d.csv", "Benin,Z*,high", "Benin,Za,1.3", header="country,district,r0"
    )
    book = openpyxl.load_workbook(again(tmp_path, sheet.csv(), districts))
    page, first = book[layout.DELAY.sheet], layout.DELAY.first
    for column in (layout.DELAY.letter("district"), layout.DELAY.letter("r0")):
        upper, lower = page[f"{column}{first}"], page[f"{column}{first + 1}"]
        upper.value, lower.value = lower.value, upper.value
    book.save(tmp_path / "sorted.xlsx")
    stored = office.stored(*office.convert([tmp_path / "sorted.xlsx"], tmp_path / "saved"))
    (row,) = (row for (name, row, _), text in stored.items() if (name, text) == ("Checks", "bad-district"))
    assert re.fullmatch(rf".*!C{first + 1}", stored["Checks", row, 8])


def test_explain_tells_a_correction_and_its_reason(cli, mine):
    assert "to 60.00%. Reason: The ministry's figure" in " ".join(
        cli("explain", "Benin", "PZQ", mine).out.split()
    )
    assert "Corrected by hand" not in cli("explain", "Namibia", "PZQ", mine).out
