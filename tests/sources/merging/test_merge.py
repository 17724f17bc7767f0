import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.cell import coordinate_to_tuple

from ntd_impact import InputError, load
from ntd_impact.model.catalog import Series
from ntd_impact.outputs.results import write_results
from ntd_impact.sources.countries import COUNTRIES
from ntd_impact.sources.tables import any_file, files
from tests.support import gbd, worlds

SCH = ["Country", "Year", "Population requiring PC for SCH annually", "National coverage"]
ELSEWHERE = [c.name for c in COUNTRIES.values() if c.iso3 not in ("BEN", "CIV", "NAM", "BRA")][:20]
WHO = ("LF_data.xlsx", "STH_data.xlsx", "SCH_data.csv", "NTD_ONCHEMO.csv", "NTD_ONCTREAT.csv")


def who(path, *rows, complete=False, year=2012):
    return worlds.write_csv(path, [SCH, *rows, *([name, year, 5, 0.5] for name in ELSEWHERE if complete)])


def schistosomiasis(inputs, measure):
    found = worlds.values(inputs)
    return [found.get(f"{iso3} {measure} schistosomiasis") for iso3 in ("BEN", "CIV", "NAM", "BRA")]


def test_whos_files_mend_the_2013_sheet_and_each_number_leads_to_its_cell(cli, data, tmp_path):
    paths = [
        data / "ghi/ntd_2013.csv",
        *(data / "who" / name for name in WHO),
        data / "ihme/schistosomiasis_dalys.csv",
    ]
    before, after = worlds.values(load(paths[0])), worlds.run(*paths).scores
    assert (before["LUX coverage schistosomiasis"] > 0, before["LUX endemic onchocerciasis"]) == (True, 1)
    assert "LUX coverage schistosomiasis" not in worlds.values(after.inputs)
    assert worlds.values(after.inputs)["LUX endemic onchocerciasis"] == 0
    assert worlds.cells(after)["NGA", "onchocerciasis", "IVM"] > 0
    grids = {table.name: table for file in files.find(paths) for table in any_file.tables(file)}
    traced = 0
    for found in after.inputs.given.values():
        assert found.source.file in {path.name for path in paths}
        if found.series.measure != "endemic" and not found.source.wording:
            name, cell = str(found.source).split("!")
            row, column = coordinate_to_tuple(cell)
            text = grids[name].text(row - 1, column - 1).replace(",", "").rstrip("%") or "0"
            assert float(text) in (pytest.approx(found.value), pytest.approx(100 * found.value)), found
            traced += 1
    assert traced > 4000
    assert "onchocerciasis data" in cli("run", *paths, "--verbose").out


def test_a_complete_file_replaces_coverage_and_endemicity(sheet, tmp_path):
    download = who(
        tmp_path / "who.csv", ["Benin", 2012, 9, 0.7], ["Namibia", 2012, "No data", ""], complete=True
    )
    inputs = load(sheet.csv(), download)
    assert schistosomiasis(inputs, "coverage") == [0.7, None, None, None]
    assert schistosomiasis(inputs, "endemic") == [1, 0, 1, 0]
    note = worlds.flagged(inputs.checks, "sheet-updated")["schistosomiasis"].message
    assert "coverage in 23 countries and its endemicity in 22 countries" in note


def test_a_partial_file_speaks_only_for_those_it_lists(sheet, tmp_path):
    inputs = load(
        sheet.csv(),
        who(tmp_path / "who.csv", ["Benin", 2012, 9, 0.7], ["Brazil", 2012, "No PC required", ""]),
    )
    assert schistosomiasis(inputs, "coverage") == [0.7, 0.2, None, None]
    assert schistosomiasis(inputs, "endemic") == [1, 1, 1, 0]


def test_a_plain_table_beats_even_a_complete_file(sheet, tmp_path):
    rows = (
        "Benin,,coverage,schistosomiasis,,,11%",
        "Brazil,,coverage,schistosomiasis,,,12%",
        "Brazil,,endemic,schistosomiasis,,,1",
    )
    inputs = load(
        sheet.csv(),
        who(tmp_path / "who.csv", ["Benin", 2012, 9, 0.7], complete=True),
        worlds.plain_table(tmp_path / "t.csv", *rows),
    )
    assert schistosomiasis(inputs, "coverage") == [0.11, None, None, 0.12]
    assert schistosomiasis(inputs, "endemic")[3] == 1


def test_downloads_update_our_workbook(sheet, tmp_path):
    write_results(worlds.run(sheet.csv(), max_effect=0.9), tmp_path / "old")
    inputs = load(tmp_path / "old/impact.xlsx", who(tmp_path / "who.csv", ["Benin", 2012, 9, 0.7]))
    assert (schistosomiasis(inputs, "coverage"), inputs.settings.max_effect) == ([0.7, 0.2, None, 0], 0.9)


def test_the_download_that_reaches_later_wins_and_a_tie_stops(tmp_path):
    old = who(tmp_path / "old.csv", ["Benin", 2012, 9, 0.1])
    inputs = load(old, who(tmp_path / "new.csv", ["Benin", 2012, 9, 0.2], ["Benin", 2013, 9, 0.3]), year=2012)
    assert (schistosomiasis(inputs, "coverage")[0], inputs.checks[0].code) == (0.2, "newer-download-used")
    with pytest.raises(InputError, match=r"new.csv!D2 and old.csv!D2 disagree"):
        load(old, who(tmp_path / "new.csv", ["Benin", 2012, 9, 0.2]))


def test_earlier_years_stand_in_only_when_asked_and_say_so(sheet, tmp_path):
    download = who(tmp_path / "who.csv", ["Benin", 2015, 9, 0.7])
    assert "BEN dalys schistosomiasis" not in worlds.values(load(sheet.csv(), download, year=2015))
    inputs = load(sheet.csv(), download, year=2015, carry_forward=True)
    assert schistosomiasis(inputs, "coverage") == [0.7, 0.2, None, 0]
    source = inputs.source("BEN", Series("dalys", "schistosomiasis"))
    assert (source.carried_from, str(source)) == (2012, "synthetic_2012.csv!E4 (carried from 2012)")
    assert "from 2012" in worlds.flagged(inputs.checks, "carried-forward")["schistosomiasis"].message


def test_sheets_of_two_years_need_a_choice(sheet):
    with pytest.raises(InputError, match="Choose a year"):
        load(sheet.csv("a_2012.csv"), sheet.csv("b_2013.csv"))


def test_a_useless_file_is_an_error_if_named_and_a_warning_in_a_folder(cli, sheet, tmp_path):
    sheet.folder = tmp_path / "data"
    sheet.csv()
    for name in ("notes.txt", "~$lock.xlsx", ".hidden.csv", "paper.pdf"):
        (sheet.folder / name).write_text("hello")
    who(sheet.folder / "later.csv", ["Benin", 2015, 9, 0.7])
    assert cli("run", "data", "--out", "data/results").status == 0
    checks = worlds.run(sheet.folder).checks
    assert sorted(check.source.file for check in checks if check.code == "file-not-used") == [
        "later.csv",
        "notes.txt",
    ]
    named = cli("run", "data", "data/later.csv")
    assert (named.status, "later.csv holds 2015, and nothing for 2012" in named.out) == (0, True)
    cli("run", "data/later.csv", "--year", 2012).refused("later.csv holds 2015, and nothing for 2012")
    cli("run", "data", "data/notes.txt").refused("notes.txt is not a layout")


def test_with_nothing_to_score_the_missing_download_is_named(cli, tmp_path):
    path = gbd.export(tmp_path / "gbd.csv", [gbd.row(5), gbd.row(5, measure="prevalence", metric="Rate")])
    cli("run", path).refused("nothing to score", "schistosomiasis file of WHO's PCT databank")


def small_set():
    burden = [
        gbd.row(value * n, iso3, cause, measure, metric, sex=sex)
        for n, iso3 in enumerate(("BEN", "TGO", "BRA"), start=1)
        for cause in ("schistosomiasis", "lf")
        for value, measure, metric in (
            (7.1, "dalys", "Number"),
            (310, "prevalence", "Rate"),
            (3.3, "prevalence", "Number"),
        )
        for sex in ("Male", "Female")
    ]
    lf = [["Country", "Year", "Population requiring PC for LF", "National coverage (%)"]]
    lf += [["Benin", 2013, 9, value] for value in (10.1, 20.2, 30.3, 10.1)]
    studies = [
        ["country", "measure", "disease", "value"],
        *(["Togo", "efficacy", "sch", v] for v in (0.1, 0.2, 0.7)),
    ]
    old, new = (
        [SCH, ["Benin", 2013, 9, value], ["Togo", year, 9, 0.4]] for value, year in ((0.1, 2013), (0.3, 2014))
    )
    return [[gbd.HEADER, *burden], lf, studies, old, new]


@settings(max_examples=25)
@given(st.randoms(use_true_random=False))
def test_the_order_of_rows_columns_and_files_changes_nothing(tmp_path_factory, rng):
    folder, tables = tmp_path_factory.mktemp("order"), small_set()
    expected = worlds.run(
        *(worlds.write_csv(folder / f"{n}.csv", rows) for n, rows in enumerate(tables))
    ).scores
    rng.shuffle(tables)
    paths = []
    for n, (header, *rows) in enumerate(tables):
        order = rng.sample(range(len(header)), len(header))
        rng.shuffle(rows)
        paths.append(
            worlds.write_csv(folder / f"{n}.csv", [[row[c] for c in order] for row in (header, *rows)])
        )
    rng.shuffle(paths)
    assert worlds.cells(worlds.run(*paths).scores) == worlds.cells(expected)
    assert expected.total > 0


def test_half_a_pair_beside_a_sheet_names_the_other_and_changes_nothing(cli, data):
    cli("run", data / "ghi/ntd_2013.csv", data / "who/NTD_ONCTREAT.csv").refused("without NTD_ONCHEMO")


def test_a_sheet_of_another_year_is_not_said_to_be_updated(sheet, tmp_path):
    inputs = load(sheet.csv(), who(tmp_path / "who.csv", complete=True, year=2015), year=2015)
    assert not worlds.flagged(inputs.checks, "sheet-updated")


def test_a_tab_added_to_our_workbook_is_read_or_named(sheet, tmp_path):
    write_results(worlds.run(sheet.csv()), tmp_path)
    book = openpyxl.load_workbook(tmp_path / "impact.xlsx")
    book.create_sheet("Notes").append(["Ask the ministry"])
    for row in (["country", "measure", "disease", "value"], ["Benin", "coverage", "schistosomiasis", "7%"]):
        (book["Mine"] if "Mine" in book else book.create_sheet("Mine")).append(row)
    book.save(tmp_path / "mine.xlsx")
    inputs = load(tmp_path / "mine.xlsx")
    assert schistosomiasis(inputs, "coverage")[0] == 0.07
    assert [str(check.source) for check in inputs.checks] == ["mine.xlsx:Notes", "mine.xlsx:Mine"]
