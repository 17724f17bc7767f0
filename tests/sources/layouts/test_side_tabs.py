"""Tabs of notes that resemble a layout, beside a tab of data."""

import openpyxl
import pytest

from ntd_impact import InputError, load
from tests.support import worlds

POPULATION = [
    ["Data Source", "World Development Indicators"],
    [],
    ["Country Name", "Country Code", "Indicator Name", "Indicator Code", "2020", "2021"],
    ["Mali", "MLI", "Population, total", "SP.POP.TOTL", 20e6, 21e6],
]
COUNTRY_NOTES = [["Country Code", "Region", "IncomeGroup", "TableName"], ["MLI", "Africa", "Low", "Mali"]]
INDICATOR_NOTES = [["INDICATOR_CODE", "INDICATOR_NAME", "SOURCE_NOTE"], ["SP.POP.TOTL", "Population", "None"]]
RESEMBLING = [
    [["district", "r0"], ["North", 1.3]],
    [["country", "district", "prevalence before"], ["Mali", "North", 0.3]],
    [["Country Code", "Series Code", "Year", "Description"], *[["MLI", "SP.POP.TOTL", 2020, "Census"]] * 2],
    [["country", "disease", "value"], ["Mali", "trachoma", 5]],
    [["Country", "Year", "Population requiring PC for LF"], ["Mali", "last", 5]],
    [["measure", "location", "sex", "age", "cause", "val"], ["DALYs", "Mali", "Both", "All", "Trachoma", 5]],
    [["GHO", "Value", "Value"], ["NTD_7", 5, 6]],
]


def book(path, tabs):
    workbook = openpyxl.Workbook()
    for name, rows in tabs.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)
    return path


def test_the_world_banks_excel_download(tmp_path):
    tabs = {
        "Data": POPULATION,
        "Metadata - Countries": COUNTRY_NOTES,
        "Metadata - Indicators": INDICATOR_NOTES,
    }
    inputs = load(book(tmp_path / "a.xlsx", tabs), year=2021)
    assert list(worlds.values(inputs).values()) == [21e6]
    assert [(check.severity, check.source.sheet) for check in inputs.checks] == [
        ("note", "Metadata - Countries"),
        ("note", "Metadata - Indicators"),
    ]


@pytest.mark.parametrize("rows", RESEMBLING)
def test_a_tab_that_resembles_a_layout_is_named_and_refused_only_alone(tmp_path, rows):
    inputs = load(book(tmp_path / "a.xlsx", {"Side": rows, "Data": POPULATION}), year=2021)
    (check,) = inputs.checks
    assert list(worlds.values(inputs).values()) == [21e6]
    assert (check.severity, check.code) == ("warning", "tab-not-used")
    assert "'Side'" in check.message and "but has no" in check.message
    with pytest.raises(InputError, match="but has no"):
        load(book(tmp_path / "a.xlsx", {"Side": rows}), year=2021)


def test_a_bad_value_on_a_true_layout_still_stops_the_run(tmp_path):
    rows = [["country", "measure", "disease", "value"], ["Mali", "dalys", "trachoma", -5]]
    with pytest.raises(InputError, match="Side!D2 is negative"):
        load(book(tmp_path / "a.xlsx", {"Data": POPULATION, "Side": rows}), year=2021)
