"""IHME's and WHO's DALYs are never mixed within a disease."""

import openpyxl
import pytest

from ntd_impact import load, score
from tests.support import gbd, ghe, worlds

IHME, WHO = {"KEN": 100, "MLI": 200, "GEO": 1}, {"KEN": 110, "MLI": 220, "BEN": 2}


@pytest.fixture
def ihme(tmp_path):
    def write(values=IHME, year=2019):
        rows = [gbd.row(value, iso3, "schistosomiasis", year=year) for iso3, value in values.items()]
        return gbd.export(tmp_path / "gbd.csv", rows)

    return write


@pytest.fixture
def who(tmp_path):
    def write(values=WHO, year=2019):
        return ghe.service(tmp_path / "ghe.csv", [ghe.row(v, iso3, year=year) for iso3, v in values.items()])

    return write


def dalys(inputs):
    return {key[:3]: v for key, v in worlds.values(inputs).items() if key.endswith("dalys schistosomiasis")}


def note(inputs):
    (check,) = (check for check in inputs.checks if check.code == "one-publisher-used")
    return check.message


def workbook_of(burden, folder):
    rows = ("Kenya,2019,coverage,schistosomiasis,50%", "Kenya,2019,prevalence,schistosomiasis,10%")
    plain = worlds.plain_table(folder / "own.csv", *rows, header="country,year,measure,disease,value")
    score(load(burden, plain)).write(folder / "out")
    return folder / "out/impact.xlsx"


def test_ihme_wins_its_year_and_a_note_gives_whos_total(ihme, who):
    inputs = load(ihme(), who())
    assert dalys(inputs) == IHME
    assert "WHO's (ghe.csv: 332 in 3 countries) are left out" in note(inputs)
    assert "3 replaced" in inputs.files[1].outcome


def test_a_partial_download_gives_way(ihme, who):
    inputs = load(ihme({"KEN": 100, "GEO": 1}), who())
    assert dalys(inputs) == WHO
    assert "IHME's (gbd.csv: 101 in 2 countries) are partial" in note(inputs)


@pytest.mark.parametrize(("ihme_year", "expected"), [(2018, WHO), (2019, IHME), (2020, IHME)])
def test_the_later_burden_is_carried_whole(ihme, who, ihme_year, expected):
    assert dalys(load(ihme(year=ihme_year), who(), year=2021, carry_burden=True)) == expected


def test_no_country_keeps_a_sheets_figure(sheet, who):
    path = sheet.csv()
    *most, _ = sorted(old := dalys(load(path)), key=old.get, reverse=True)
    new = dict.fromkeys(most, 7)
    assert dalys(load(path, who(new, year=2012))) == new


def test_a_workbook_of_whos_figures_is_updated_by_who_and_replaced_by_ihme(ihme, who, tmp_path):
    workbook = workbook_of(who(), tmp_path)
    assert dalys(load(workbook, who({"KEN": 5}))) == WHO | {"KEN": 5}
    assert dalys(load(workbook, ihme())) == IHME


def test_only_corrections_and_plain_tables_stand_among_whos_figures(ihme, who, tmp_path):
    book = openpyxl.load_workbook(workbook := workbook_of(ihme(), tmp_path))
    source = next(o.source for o in load(workbook).given.values() if o.value == IHME["MLI"])
    book[source.sheet][source.cell] = 250
    book.save(workbook)
    header = "country,year,measure,disease,value"
    plain = worlds.plain_table(tmp_path / "togo.csv", "Togo,2019,dalys,schistosomiasis,9", header=header)
    assert dalys(load(workbook, who(), plain)) == WHO | {"MLI": 250, "TGO": 9}
