"""The checks that no test of a layout raises by name."""

import openpyxl

from ntd_impact import load
from tests.support import gbd, worlds


def the_check(code, *paths):
    (check,) = (check for check in load(*paths).checks if check.code == code)
    return check


def test_a_tab_named_for_another_year(sheet):
    path = sheet.xlsx()
    book = openpyxl.load_workbook(path)
    book["NTD"].title = "NTD 2010"
    book.save(path)
    assert "read as 2012" in the_check("year-in-doubt", path).message


def test_sheets_that_disagree_on_a_region(sheet):
    first = sheet.csv()
    second = sheet.change(3, region="EUR").csv("synthetic_2012_copy.csv")
    assert the_check("regions-disagree", first, second).iso3 == "BRA"


def test_ages_one_to_four_stand_in_for_under_five(tmp_path):
    path = gbd.export(tmp_path / "gbd.csv", [gbd.row(5, cause="hookworm", age="1-4 years")])
    assert "in 1 country, without infants" in the_check("infants-left-out", path).message


def test_a_point_that_may_part_thousands(tmp_path):
    header = "country\tyear\tmeasure\tdisease\tvalue"
    path = worlds.plain_table(tmp_path / "t.csv", "Benin\t2012\tdalys\tlf\t11.000", header=header)
    assert the_check("ambiguous-number", path).source.cell == "E2"


def test_half_a_pair(tmp_path):
    rows = [["GHO", "YEAR", "COUNTRY", "Display Value", "Numeric"], ["NTD_7", 2020, "MLI", 5, 5]]
    assert the_check("pair-incomplete", worlds.write_csv(tmp_path / "gho.csv", rows)).disease == "trachoma"


def test_synthetic_data_is_named(cli, tmp_path):
    cli("example", "demo")
    assert the_check("synthetic-data", tmp_path / "demo").severity == "note"
