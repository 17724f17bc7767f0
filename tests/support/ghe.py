"""Synthetic files in the layouts of WHO's Global Health Estimates."""

import xlsxwriter

from tests.support import worlds

FIELDS = [
    *("DIM_COUNTRY_CODE", "DIM_YEAR_CODE", "DIM_GHECAUSE_CODE", "DIM_SEX_CODE", "DIM_AGEGROUP_CODE"),
    *("VAL_DALY_COUNT_NUMERIC", "VAL_DALY_COUNT_LOW", "VAL_DALY_COUNT_HIGH"),
]
CAUSES = [
    ("Persons", 220, "Malaria", 900.5, 800.5),
    ("Persons", 250, "Schistosomiasis", 100.2, "."),
    ("Persons", 330, "Intestinal nematode infections", 70.5, 80.5),
    ("Persons", 360, "Hookworm disease", 1.5, 2.5),
    ("Males", 250, "Schistosomiasis", 60.1, "."),
    ("Females", 250, "Schistosomiasis", 40.2, "."),
]


def row(value, iso3="KEN", cause=250, age="TOTAL", sex="TOTAL", year=2019, low=None, high=None):
    return [iso3, year, cause, sex, age, value, low, high]


def service(path, rows, fields=FIELDS):
    return worlds.write_csv(path, [fields, *rows])


def sheet(causes=CAUSES, measure="DALY ('000)", year=2019, places=(("Kenya", "KEN"), ("Mali", "MLI"))):
    title = (
        "Made up",
        "for tests",
        "May 2024",
        "",
        f"Estimated {measure} by cause, sex",
        f"and country, {year}",
    )
    return [
        *(["", "", "", line] for line in title),
        ["Sex", "GHE code", "", "GHE cause", "", "", "Member State", *(name for name, _ in places)],
        [*[""] * 6, "ISO-3 Code", *(code for _, code in places)],
        *([sex, code, "", "", "", "d.", label, *values] for sex, code, label, *values in causes),
    ]


def workbook(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            page = book.add_worksheet(name)
            for number, cells in enumerate(rows):
                page.write_row(number, 0, cells)
    return path
