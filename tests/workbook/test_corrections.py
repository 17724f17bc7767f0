"""What an analyst types wins, lasts and shows."""

import re
import shutil
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ntd_impact import InputError, Settings, load, score
from ntd_impact.model.catalog import MIXES, POPULATION, Series
from ntd_impact.model.scores import compute
from ntd_impact.reports.cautions import Slice, by_hand
from ntd_impact.review.corrections import listed
from ntd_impact.review.run import Run
from ntd_impact.text import column_letter, rounded
from ntd_impact.workbook import layout
from ntd_impact.workbook.writer import workbook
from tests.support import gbd, office, worlds

COVERAGE, DALYS = Series("coverage", "schistosomiasis"), Series("dalys", "schistosomiasis")
SCH = ["Country", "Year", "Population requiring PC for SCH annually", "National coverage"]
BENIN, BRAZIL, IVORY_COAST, NAMIBIA = range(4)  # their rows


def cell(series, row):
    return layout.INPUT_GRIDS[series.measure].address(("own", series), row)


def who(path, benin="70%", year=2012):
    return worlds.write_csv(path, [SCH, ["Benin", year, 9, benin], ["Côte d'Ivoire", year, 9, "30%"]])


def again(folder, *paths, **options):
    """The workbook that a run writes."""
    inputs = load(*paths, **options)
    (path := folder / f"{len(list(folder.iterdir()))}.xlsx").write_bytes(
        workbook(Run(inputs, inputs.settings))
    )
    return path


@pytest.fixture
def mine(sheet, tmp_path):
    """Benin's coverage is typed over, Côte d'Ivoire's cleared, and Namibia's typed into a blank."""
    edits = {cell(COVERAGE, BENIN): 0.6, cell(COVERAGE, IVORY_COAST): None, cell(COVERAGE, NAMIBIA): 0.1}
    edits[layout.COVERAGE.address("notes", BENIN)] = "The ministry's figure"
    return office.edit(again(tmp_path, sheet.csv(), who(tmp_path / "who.csv")), edits, tmp_path / "mine.xlsx")


def coverages(inputs):
    return [worlds.values(inputs).get(f"{iso3} coverage schistosomiasis") for iso3 in ("BEN", "CIV", "NAM")]


def rows(inputs):
    return [(row.place, row.replaced, row.source, row.typed) for row in listed(inputs)]


EXPECTED = [
    ("BEN", "70.00%", "who.csv!D2", "60.00%"),
    ("CIV", "30.00%", "who.csv!D3", "no value"),
    ("NAM", "no value", "", "10.00%"),
]


@settings(max_examples=6, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.booleans(), min_size=1, max_size=3))
def test_corrections_last_through_any_runs_with_or_without_the_downloads(mine, sheet, tmp_path, beside):
    downloads, path = (sheet.csv(), tmp_path / "who.csv"), mine
    for with_downloads in beside:
        path = again(tmp_path, path, *downloads * with_downloads)
    for inputs in (load(path), load(path, *downloads), load(path, mine, *downloads)):
        assert (coverages(inputs), rows(inputs)) == ([0.6, None, 0.1], EXPECTED)
        assert coverages(inputs.uncorrected()) == [0.7, 0.3, None]
        assert [check.code for check in inputs.checks if check.severity == "warning"] == []


def test_the_workbooks_rows_are_accounted_for(mine, sheet, tmp_path):
    (outcome,) = (
        file.outcome
        for file in load(mine, sheet.csv(), tmp_path / "who.csv").files
        if file.name == "mine.xlsx"
    )
    total, *parts = (
        int(n.replace(",", ""))
        for n in re.findall(r"([\d,]+) (?:rows|used and|used,|replaced|left)", outcome.split(". ")[1])
    )
    last_rows = [
        max(cell.row for row in page.iter_rows() for cell in row if cell.value not in (None, ""))
        for page in openpyxl.load_workbook(mine)
    ]
    assert total == sum(parts) == sum(last_rows)
    # No country has a mix, and two have neither an efficacy nor people requiring treatment.
    assert re.search(r"no value: (\d+)", outcome)[1] == "8"


def test_the_sheet_lists_each_with_its_reason(mine, tmp_path):
    noted = office.edit(
        again(tmp_path, mine), {layout.CORRECTIONS.address("notes", 1): "Unverified"}, tmp_path / "n.xlsx"
    )
    stored = office.stored(again(tmp_path, noted))
    first, second = ([stored.get(("Corrections", row, column)) for column in range(1, 8)] for row in (6, 7))
    assert first == [
        *("Benin", "schistosomiasis coverage", "70.00%", "who.csv!D2", "60.00%", cell(COVERAGE, BENIN)),
        "The ministry's figure",
    ]
    assert (second[0], second[-1]) == ("Côte d'Ivoire", "Unverified")


def test_typing_the_old_value_back_undoes_it(mine, tmp_path):
    edits = {cell(COVERAGE, BENIN): 0.7, cell(COVERAGE, NAMIBIA): None}
    assert rows(load(office.edit(again(tmp_path, mine), edits, tmp_path / "undone.xlsx"))) == EXPECTED[1:2]


@pytest.mark.parametrize(("now", "advice"), [("75%", "still used"), ("60%", "no longer needed")])
def test_a_download_that_has_changed_what_was_replaced_warns(mine, tmp_path, now, advice):
    inputs = load(mine, who(tmp_path / "new.csv", now))
    message = worlds.flagged(inputs.checks, "corrected-value-changed")["BEN"].message
    assert "gave 70.00%" in message and advice in message
    later = load(again(tmp_path, mine, tmp_path / "new.csv"), who(tmp_path / "newer.csv", "5%"))
    assert coverages(inputs)[0] == coverages(later)[0] == 0.6


def test_a_cleared_cell_whose_download_has_changed_is_said_to_stay_cleared(mine, tmp_path):
    new = worlds.write_csv(tmp_path / "new.csv", [SCH, ["Côte d'Ivoire", 2012, 9, "35%"]])
    assert "stays cleared" in worlds.flagged(load(mine, new).checks, "corrected-value-changed")["CIV"].message


def sources(text, rows=range(4)):
    return {layout.COVERAGE.address(("source", COVERAGE), row): text for row in rows}


def warnings(inputs):
    return [check.code for check in inputs.checks if check.severity == "warning"]


@pytest.mark.parametrize("text", [None, "The ministry", "The ministry = 0.6"])
def test_sources_that_are_cleared_or_typed_over_neither_make_nor_lose_a_correction(mine, tmp_path, text):
    for path in (mine, again(tmp_path, mine)):
        edited = office.edit(path, sources(text), tmp_path / "edited.xlsx")
        for inputs in (load(edited), load(edited, tmp_path / "who.csv")):
            assert (coverages(inputs), rows(inputs)) == ([0.6, None, 0.1], EXPECTED)
            assert warnings(inputs) == ["not-carried"] * 4 * bool(text)


def test_the_copy_of_the_sources_serves_when_their_column_is_gone_and_the_rows_are_sorted(mine, tmp_path):
    book = openpyxl.load_workbook(mine)
    page, copy = book["Coverage"], layout.COVERAGE.letter("copy")
    assert page.column_dimensions[copy].hidden
    page[f"{copy}6"], page[f"{copy}7"] = page[f"{copy}7"].value, page[f"{copy}6"].value
    page.delete_cols(layout.COVERAGE.index["source", COVERAGE] + 1)
    book.save(mine)
    inputs = load(mine, tmp_path / "who.csv")
    assert (rows(inputs), warnings(inputs)) == (EXPECTED, [])


def test_an_override_that_is_cleared_with_its_source_stays_cleared(sheet, tmp_path):
    table = worlds.plain_table(tmp_path / "t.csv", "AFR,2012,coverage,lf,,,5%")
    edits = {layout.AVERAGES.address(key, 0): None for key in ("override", "source")}
    (found,) = listed(load(office.edit(again(tmp_path, sheet.csv(), table), edits, tmp_path / "e.xlsx")))
    assert str(found) == "AFR's average lymphatic filariasis coverage, from 5.00% to no value"


def said(inputs, company=None):
    return next(by_hand.corrected(Slice(Run(inputs, inputs.settings), company)))


@pytest.mark.parametrize("copy", [None, "[1, 2]", '[["BEN"], {"Schisto', "[" * 5000])
def test_without_a_copy_the_reports_say_that_what_was_replaced_is_unknown(mine, tmp_path, copy):
    edits = sources("The ministry", [BENIN]) | {layout.COVERAGE.address("copy", BENIN): copy}
    inputs = load(office.edit(mine, edits, tmp_path / "edited.xlsx"))
    assert rows(inputs) == [("BEN", "unknown", "", "60.00%"), *EXPECTED[1:]]
    assert "1 replaced value, of which the workbook has no record" in said(inputs)
    assert "no record" not in said(load(mine))


def test_the_sheet_gives_a_rounded_value_in_full_so_that_it_can_be_typed_back(sheet, tmp_path):
    first = again(tmp_path, sheet.csv(), who(tmp_path / "who.csv", "71.23456789%"))
    second = again(tmp_path, office.edit(first, {cell(COVERAGE, BENIN): 0.7123}, tmp_path / "e.xlsx"))
    assert rows(load(second)) == [("BEN", "71.23456789%", "who.csv!D2", "71.23%")]
    third = again(tmp_path, office.edit(second, {cell(COVERAGE, BENIN): 0.5}, tmp_path / "e.xlsx"))
    shown = office.at(office.stored(third), layout.CORRECTIONS.address("replaced", 0))
    assert shown == "71.23% (exactly 71.23456789%)"
    assert rows(load(office.edit(third, {cell(COVERAGE, BENIN): 0.7123456789}, tmp_path / "e.xlsx"))) == []


def test_a_correction_of_a_bound_shows_the_bounds(sheet, tmp_path):
    header = "country,year,measure,disease,value,lower,upper"
    table = worlds.plain_table(tmp_path / "t.csv", "Benin,2012,dalys,sch,5,4,6", header=header)
    edits = {layout.DALYS.address(("upper", DALYS), BENIN): 9}
    (found,) = listed(load(office.edit(again(tmp_path, sheet.csv(), table), edits, tmp_path / "e.xlsx")))
    assert (found.replaced, found.typed) == ("5.00 (4.00 to 6.00)", "5.00 (4.00 to 9.00)")


def test_a_companys_report_names_first_the_correction_that_moves_its_score(tmp_path):
    given = [
        f"{country},2012,{measure},{disease},,,{value}"
        for country in ("Benin", "Togo")
        for disease in ("lf", "sch")
        for measure, value in (("dalys", 1000), ("prevalence", "10%"), ("coverage", "50%"))
    ]
    lf = Series("dalys", "lf")
    edits = {cell(POPULATION, 0): 5, cell(lf, 0): 999, cell(DALYS, 0): 1, cell(lf, 1): 1}
    first = again(tmp_path, worlds.plain_table(tmp_path / "t.csv", *given))
    inputs = load(office.edit(first, edits, tmp_path / "e.xlsx"))
    assert "4 values were corrected by hand: Togo's lymphatic filariasis DALYs" in said(inputs, "Pfizer")
    assert "by hand: Benin's schistosomiasis DALYs" in said(inputs, "Bayer Healthcare")
    assert "population" not in said(inputs)


def test_typing_under_used_is_met_with_a_warning(mine):
    (rule,) = (
        rule
        for rule in openpyxl.load_workbook(mine)["Coverage"].data_validations.dataValidation
        if f"{layout.COVERAGE.letter(('used', COVERAGE))}6" in rule.sqref
    )
    assert (rule.errorStyle, rule.formula1) == ("warning", "FALSE") and "yellow cell" in rule.error


def test_a_plain_table_beats_a_correction_and_says_so(mine, tmp_path):
    inputs = load(mine, worlds.plain_table(tmp_path / "t.csv", "Benin,2012,coverage,sch,,,5%"))
    assert (coverages(inputs)[0], rows(inputs)) == (0.05, EXPECTED[1:])
    assert "mine.xlsx still has" in worlds.flagged(inputs.checks, "correction-overruled")["BEN"].message


def test_a_correction_is_not_carried_over_another_years_own_figure(mine, tmp_path):
    later = who(tmp_path / "later.csv", "20%", 2015)
    carried = again(tmp_path, mine, year=2015, carry_forward=True)
    assert coverages(load(carried)) == [0.6, None, 0.1]
    for inputs in (load(mine, later, year=2015, carry_forward=True), load(carried, later)):
        assert (coverages(inputs), [row.place for row in listed(inputs)]) == ([0.2, 0.3, 0.1], ["NAM"])
        assert "2 corrections" in worlds.flagged(inputs.checks, "correction-not-carried")[""].message


def test_two_workbooks_that_correct_one_value_differently_stop(mine, tmp_path):
    with pytest.raises(InputError, match=r"\(0.6 and cleared\)"):
        load(mine, office.edit(mine, {cell(COVERAGE, BENIN): None}, tmp_path / "other.xlsx"))


def test_every_kind_of_yellow_cell_beats_the_downloads(cli, tmp_path):
    cli("example", "demo")
    first, path = load("demo"), again(tmp_path, "demo")
    iso3 = next(o.place for o in first.given.values() if o.series.kind == ("mix", "lf"))
    row, flag, mix = first.position[iso3], Series("endemic", "lf"), MIXES[0].series()
    edits = {cell(series, row): None for series in mix} | {
        cell(mix[3], row): 1,
        cell(flag, row): 0,
        cell(POPULATION, row): 5,
        layout.DALYS.address(("upper", Series("dalys", "lf")), row): 1e7,
        layout.COUNTRIES.address("region", row): "EUR",
        layout.AVERAGES.address("override", 0): 0.5,
    }
    inputs = load("demo", again(tmp_path, "demo", office.edit(path, edits, tmp_path / "mine.xlsx")))
    found = [inputs.given[iso3, series].value for series in (*mix, flag, POPULATION)]
    assert (found, inputs.given[iso3, Series("dalys", "lf")].upper) == ([0, 0, 0, 1, 0, 0, 5], 1e7)
    assert (inputs.countries[row].region, len(listed(inputs))) == ("EUR", 6)
    assert compute(inputs.uncorrected(), Settings()).by_company == pytest.approx(
        compute(first, Settings()).by_company
    )


def test_a_correction_that_format_2_has_already_run_is_still_one(tmp_path):
    old = office.stored(path := Path(__file__).parent / "format_2.xlsx")
    (source,) = (
        f"DALYs!{column_letter(c - 1)}{r}"
        for (s, r, c), v in old.items()
        if s == "DALYs" and "28347" in str(v) and "=" in str(v)
    )
    edits = {
        source: "mine.xlsx:DALYs!E11 = 28347.68",
        "Sources!A17": "mine.xlsx",
        "Sources!B17": "an ntd-impact workbook",
    }
    download = gbd.export(tmp_path / "gbd.csv", [gbd.row(5, year=2010)])
    assert load(path, download).given["AGO", DALYS].value == 5
    assert (
        load(office.edit(path, edits, tmp_path / "second.xlsx"), download).given["AGO", DALYS].value
        == 28347.68
    )


def test_a_template_that_is_filled_in_is_not_called_corrected(tmp_path):
    edits = {"Settings!B6": 2024, cell(DALYS, 0): 10, cell(COVERAGE, 0): 0.5}
    filled = office.edit(
        Path(__file__).parents[2] / "templates/impact_template.xlsx", edits, tmp_path / "t.xlsx"
    )
    assert listed(load(filled)) == listed(load(again(tmp_path, filled))) == []


def test_each_check_links_to_its_yellow_cell(sheet, tmp_path):
    sheet.change(0, lf_D="0").change(1, sch_flag="0").change(2, sch_p="")
    districts = worlds.plain_table(
        tmp_path / "d.csv", "Benin,A,1.3", "Benin,B,high", header="country,district,r0"
    )
    path = again(tmp_path, sheet.csv(), districts)
    stored, book = office.stored(path), openpyxl.load_workbook(path)
    links = {
        stored["Checks", row, 2]: to
        for (name, row, column), to in stored.items()
        if (name, column) == ("Checks", 8)
    }
    assert links["burden-not-endemic"] == cell(Series("endemic", "schistosomiasis"), IVORY_COAST)
    assert links["blank-counted-as-zero"] == cell(Series("prevalence", "schistosomiasis"), NAMIBIA)
    assert links["bad-district"] == "'Trachoma delay'!C7"
    del links["Code"]
    for name, address in (to.split("!") for to in links.values()):
        assert book[name.strip("'")][address].fill.fgColor.rgb.endswith("FFFBE6")


@pytest.mark.slow
def test_libreoffice_keeps_the_corrections_and_works_the_links_out(mine, tmp_path):
    path = again(tmp_path, mine)
    (saved,) = office.convert([office.edit(path, {}, tmp_path / "bare.xlsx")], tmp_path / "saved")
    office.assert_same(saved, path, but=())
    assert rows(load(saved, tmp_path / "who.csv")) == EXPECTED


def test_the_yearly_update_on_the_real_files_twice_over(cli, visit, data, tmp_path):
    (downloads := tmp_path / "downloads").mkdir()
    for path in worlds.real_2013(data):
        shutil.copy(path, downloads)
    assert cli("run", downloads).status == 0
    row = load(downloads).position["CMR"]
    edits = {
        cell(Series("coverage", "sth", "under5"), row): 0.75,
        layout.COVERAGE.address("notes", row): "Survey of 2014",
    }
    office.edit(tmp_path / "results/impact.xlsx", edits, downloads / "corrected.xlsx")
    first = score(load(downloads / "corrected.xlsx")).by("company").impact[0]
    for _ in range(2):
        assert "1 value was corrected by hand" in cli("run", downloads).out
        shutil.copy(tmp_path / "results/impact.xlsx", downloads / "corrected.xlsx")
    assert "no longer matching" not in cli("report", downloads, "--company", "GSK").out
    page = visit(tmp_path / "results/glaxosmithkline.html")
    assert page.locator(".answers strong").first.inner_text() == rounded(first, 2) != "960,000"
    said = "Cameroon's STH under 5 coverage, from 100.00% to 75.00%. Without it the score would be 962,000 by"
    assert said in page.inner_text(".cautions")
    assert "Survey of 2014" in page.inner_text("[data-index=corrections]")


def test_a_revised_sheet_beats_the_workbooks_copy_of_it_and_not_its_corrections(mine, sheet):
    inputs = load(mine, sheet.change(1, sch_D="77").csv(), mine.with_name("who.csv"))
    assert 77 in [value for name, value in worlds.values(inputs).items() if "dalys schisto" in name]
    assert (coverages(inputs), rows(inputs)) == ([0.6, None, 0.1], EXPECTED)
    assert "changed in 1 value since mine.xlsx" in worlds.flagged(inputs.checks, "sheet-revised")[""].message


def test_another_sheet_that_disagrees_with_the_workbook_names_both_files(mine, sheet):
    with pytest.raises(InputError, match=r"mine\.xlsx \(from \w+\.csv!\w+\).* disagree on schistosomiasis"):
        load(mine, sheet.change(1, sch_D="77").csv("other_2012.csv"))


def test_a_result_with_corrections_that_the_next_run_lacks_is_kept(cli, mine, sheet, tmp_path):
    results, downloads = tmp_path / "results", (sheet.csv(), tmp_path / "who.csv")
    cli("run", mine)
    changed = office.edit(mine, {cell(COVERAGE, BENIN): 0.5}, tmp_path / "changed.xlsx")
    assert "is kept as" not in cli("run", changed, *downloads).out, "it has the same corrections and notes"
    assert "is kept as impact (edited).xlsx" in cli("run", *downloads).out
    assert coverages(load(results / "impact (edited).xlsx")) == [0.5, None, 0.1]
    assert "is kept as" not in cli("run", *downloads).out


def test_an_absurd_count_of_countries_is_no_crash(mine, tmp_path):
    typed = office.edit(mine, {layout.FILES.address("countries", 0): "9" * 5000}, tmp_path / "typed.xlsx")
    assert load(typed).earlier_files[0].countries == 0
