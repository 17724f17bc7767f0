"""What is read is what the analyst sees."""

import subprocess
import sys

import pytest
import xlsxwriter

from ntd_impact import InputError, load, score
from ntd_impact.sources.layouts.surveys import read_surveys
from ntd_impact.sources.tables import any_file, files, spreadsheets
from ntd_impact.sources.tables.columns import Columns
from ntd_impact.sources.tables.table import Table
from tests.fuzz.mutations import unzipped, zipped
from tests.support import office
from tests.support.spreadsheet_files import HEADER, ods, rows, xlsx

PERCENT, LABEL = "0%", '0.0" %"'
SURVEYS = ("district", "tf", "rounds", "coverage")


@pytest.fixture
def sheet(tmp_path):
    """A cell may be a value with its format, or a list of a text and its raised mark."""

    def write(table, merges=(), hidden_rows=(), hidden_columns=(), inline=False):
        path = tmp_path / "table.xlsx"
        with xlsxwriter.Workbook(path, {"constant_memory": inline}) as book:
            page, raised = book.add_worksheet("data"), book.add_format({"font_script": 1})
            for merge in merges:
                page.merge_range(merge, "")
            for row, cells in enumerate(table):
                for column, cell in enumerate(cells):
                    if isinstance(cell, tuple):
                        page.write(row, column, cell[0], book.add_format({"num_format": cell[1]}))
                    elif isinstance(cell, list):
                        page.write_rich_string(row, column, cell[0], raised, cell[1])
                    else:
                        page.write(row, column, cell)
            for row in hidden_rows:
                page.set_row(row - 1, options={"hidden": True})
            for columns in hidden_columns:
                page.set_column(columns, options={"hidden": True})
        return path

    return write


def table_of(path):
    return any_file.tables(*files.find([path]))[0]


def columns_of(table):
    return Columns(table, range(len(table.rows)), lambda *_: None)


def warned(path, code):
    return [check.message for check in load(path).checks if check.code == code]


def test_a_merged_cell_holds_for_all_its_rows(sheet):
    merged = [
        HEADER,
        ("Kenya", 2021, "dalys", "schistosomiasis", 1000),
        ("", "", "prevalence", "", 0.2),
        ("", "", "coverage", "", 0.5),
    ]
    assert score(load(sheet(merged, ["A2:A4", "B2:B5", "D2:D4"]))).total == pytest.approx(113.50, abs=0.01)


def test_a_merged_header_or_note_is_no_row_of_data(sheet):
    table = [HEADER, ("", "", "", "", "(any unit)"), *rows()[1:], ("Checked in May",)]
    path = sheet(table, ["A1:A2", "B1:B2", "C1:C2", "D1:D2", "A6:E7"])
    assert score(load(path)).total == pytest.approx(113.50, abs=0.01)
    assert not warned(path, "no-value") + warned(path, "merged-across")


def test_a_number_merged_across_columns_is_named(sheet):
    table = [("country", "district", "r0", "coverage", "efficacy"), ("Mali", "East", 1.2, 0.7)]
    (message,) = warned(sheet(table, ["D2:E2"]), "merged-across")
    assert "only for column D" in message


@pytest.mark.parametrize(
    ("cells", "fractions"),
    [
        ([80, (0.3, PERCENT), 55, 60], [0.8, 0.3, 0.55, 0.6]),
        ([80, (0.3, PERCENT), 55], [0.8, 0.3, 0.55]),
        ([80, (1.1, PERCENT), 0.5, 55, 60], [0.8, 1.1, 0.005, 0.55, 0.6]),
        ([80, (65, PERCENT)], [0.8, 0.65]),
        ([(0.6, LABEL), (0.25, "0.00\\%")], [0.006, 0.0025]),
        ([(0.6, LABEL), (70, LABEL), 55], [0.006, 0.7, 0.55]),
        ([(0.6, "0.0_%"), 0.3], [0.6, 0.3]),
    ],
)
def test_proportions_are_as_shown(sheet, cells, fractions):
    columns = columns_of(table_of(sheet([[cell] for cell in cells])))
    assert list(columns.proportions(columns.cells(0)).values()) == pytest.approx(fractions)


def test_the_only_prevalence_is_a_percent_cell_among_bare_percentages(sheet):
    others = [(name, 2021, "coverage", "schistosomiasis", 40) for name in ("Mali", "Chad")]
    path = sheet([*rows(coverage=50, prevalence=(0.2, PERCENT)), *others])
    assert score(load(path)).total == pytest.approx(113.50, abs=0.01)


def test_a_mix_of_percent_cells_and_bare_numbers_is_refused(sheet):
    columns = columns_of(table_of(sheet([[(0.4, PERCENT)], [60]])))
    with pytest.raises(InputError, match="A2 has no percent sign"):
        columns.shares(columns.cells(0))


@pytest.mark.parametrize("inline", [False, True])
def test_a_raised_mark_is_no_part_of_a_number(sheet, inline):
    cells = [["4,500", "1"], ["2019", "a,b"], ["45", "%"], ["10", "5"], ["per km", "2"]]
    assert table_of(sheet([cells], inline=inline)).rows == [["4,500", "2019", "45%", "10^5", "per km2"]]


def test_hidden_rows_and_columns_are_used_and_named(sheet):
    path = sheet(rows(), hidden_rows=[3, 4, 9], hidden_columns=["B:B", "H:XFD"])
    assert score(load(path)).total == pytest.approx(113.50, abs=0.01)
    messages = " ".join(warned(path, "hidden-cells"))
    assert "rows 3-4 are hidden" in messages
    assert "column B is hidden" in messages


def surveys(sheet):
    table = [
        SURVEYS,
        ("North", (0.8, LABEL), ["3", "1"], 70),
        ("South", (24, LABEL), 5, ""),
        ("East", (12, LABEL), 5, (0.9, PERCENT)),
        ("West", (15, LABEL), 2, 60),
    ]
    return sheet(table, ["D2:D3"], hidden_rows=[5])


def assert_surveys_as_shown(path):
    found, (warning,), _ = read_surveys(path)
    assert [survey.tf for survey in found] == pytest.approx([0.008, 0.24, 0.12, 0.15])
    assert [survey.rounds for survey in found] == [3, 5, 5, 2]
    assert [survey.coverage for survey in found] == pytest.approx([0.7, 0.7, 0.9, 0.6])
    assert "row 5 is hidden" in warning


def test_a_strict_table_is_read_as_shown(sheet):
    assert_surveys_as_shown(surveys(sheet))


@pytest.mark.parametrize(
    ("command", "table"),
    [
        (["forecast"], [("district", "tf", "rounds"), ("North", "20%", 3), ("South", "9%", 3)]),
        (["simulate", "--schedule"], [("scenario", "year"), ("mine", 1), ("mine", 2)]),
    ],
)
def test_the_trachoma_commands_warn_of_a_hidden_row(cli, sheet, command, table):
    # With no workers, the command stops after reading, and spares us the simulation.
    _, _, errors = cli("trachoma", *command, sheet(table, hidden_rows=[3]), "--workers", 0)
    assert "Warning: table.xlsx:data!A3" in errors and "row 3 is hidden" in errors


@pytest.mark.slow
def test_an_ods_file_is_read_as_shown(sheet, tmp_path):
    assert_surveys_as_shown(*office.convert([surveys(sheet)], tmp_path, "ods"))


def test_ordinary_files_and_our_workbook_do_not_load_openpyxl(sheet, tmp_path):
    path = sheet(rows((0.5, PERCENT), (0.2, PERCENT)))
    score(load(path)).write(tmp_path / "out")
    program = "import sys, ntd_impact; ntd_impact.load(*sys.argv[1:]); sys.exit('openpyxl' in sys.modules)"
    subprocess.run([sys.executable, "-c", program, path, tmp_path / "out" / "impact.xlsx"], check=True)


def test_a_zip_whose_headers_give_different_times():
    content = bytearray(xlsx())
    name = content.index(b"xl/worksheets/sheet2.xml")
    content[name - 20] ^= 1  # the time, in the part's own header
    assert spreadsheets.read("t", bytes(content))[1].rows == spreadsheets.read("t", xlsx())[1].rows


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\xef\xbb\xbf\n<!DOCTYPE html><table><tr><td>country", "web page"),
        ('<?xml version="1.0"?><Workbook/>'.encode("utf-16"), "web page or XML"),
        (zipped({"[Content_Types].xml": b"<Types/>", "xl/workbook.bin": b"\x83\x01"}), "xlsb.*Save it as"),
        (
            zipped(unzipped(ods(rows())) | {"META-INF/manifest.xml": b"<manifest:encryption-data/>"}),
            "password",
        ),
    ],
    ids=["html", "xml", "xlsb", "locked ods"],
)
def test_a_file_that_is_not_read_is_named_for_what_it_is(tmp_path, content, cause):
    (tmp_path / "table.xls").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        load(tmp_path / "table.xls")


@pytest.mark.parametrize(
    ("delimiter", "other", "doubts"), [("\t", "7", 1), ("|", "3.100", 1), ("\t", "7.5", 0), (",", "7", 0)]
)
def test_a_point_that_may_part_thousands(delimiter, other, doubts):
    reports = []
    table = Table("t", "", [["25.300"], [other]], delimiter)
    columns = Columns(table, [0, 1], lambda *report: reports.append(report))
    assert columns.amounts(columns.cells(0))[0, 0] == pytest.approx(25.3)
    assert len(reports) == doubts


def test_dalys_over_a_hundred_million_are_refused(sheet):
    with pytest.raises(InputError, match=r"E2: 100,000,001 is too large.*decimal point"):
        load(sheet([HEADER, ("Mali", 2021, "dalys", "trachoma", 100_000_001)]))


def test_a_blank_year_as_statistical_programs_write_it():
    columns = columns_of(Table("t", "", [["NA"], ["."], ["2019"], ["soon"]], ","))
    assert [columns.year(row, 0) for row in range(3)] == [None, None, 2019]
    with pytest.raises(InputError, match="not a year"):
        columns.year(3, 0)
