import re
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from ntd_impact import InputError, Settings, load, score
from ntd_impact.model.catalog import Series
from ntd_impact.model.credit import Credit
from ntd_impact.model.source import Source
from ntd_impact.outputs.templates import templates
from ntd_impact.workbook import layout
from tests.support import office, worlds

ROOT = Path(__file__).parents[2]
EXCEL_2010 = (
    "ABS ADDRESS AND AVERAGE COLUMN ROW SUBSTITUTE COUNT COUNTA COUNTIF COUNTIFS HYPERLINK IF IFERROR INDEX "
    "FIND LN TRIM ISNUMBER MATCH MAX MIN N NA NOT OR ROUND SUM SUMIF SUMIFS SUMPRODUCT"
)
ANGOLA = 5  # its row in the worked example
COVERAGE = layout.COVERAGE.address(("own", Series("coverage", "schistosomiasis")), ANGOLA)
DALYS = layout.DALYS.address(("own", Series("dalys", "schistosomiasis")), ANGOLA)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    score(load()).write(folder)
    return folder


def test_formulas_are_short_portable_and_stored(results):
    formulas, stored = office.formulas(results / "impact.xlsx"), office.stored(results / "impact.xlsx")
    assert set(formulas) <= set(stored)
    bare = [re.sub(r'"[^"]*"', "", formula) for formula in formulas.values()]
    assert {name for formula in bare for name in re.findall(r"([A-Z]+)\(", formula)} <= set(
        EXCEL_2010.split()
    )
    assert {n for formula in bare for n in re.findall(r"(?<![\w$.])[\d.]+", formula)} == {"0", "1"}
    assert max(map(len, bare)) < 220
    # A range along a row would take in a column that an analyst inserts.
    assert not [formula for formula in bare if re.search(r"\b([A-Z]+)(\d+):(?!\1\d)[A-Z]+\2\b", formula)]


def test_sheets_charts_and_comforts(results):
    book = openpyxl.load_workbook(results / "impact.xlsx")
    assert book.sheetnames[:4] == ["About", "Summary", "Checks", "Settings"]
    assert (
        len([name for name in zipfile.ZipFile(results / "impact.xlsx").namelist() if "charts/chart" in name])
        >= 5
    )
    for grid in (*layout.INPUT_GRIDS.values(), layout.AVERAGES):
        page = book[grid.sheet]
        assert page.freeze_panes and page.auto_filter.ref and page.data_validations.count and page.print_area
        assert not page.merged_cells.ranges


def test_workbook_cell_leads_to_the_number(results):
    stored = office.stored(results / "impact.xlsx")
    for row in worlds.read_csv(results / "scores.csv"):
        assert office.at(stored, row["workbook_cell"]) == pytest.approx(float(row["impact"]))
    for row in worlds.read_csv(results / "inputs.csv"):
        if row["basis"] == "country":
            assert office.at(stored, row["workbook_cell"]) == pytest.approx(float(row["value"]))
        else:
            assert not office.at(stored, row["workbook_cell"])


def test_about_follows_angola(results):
    about = [value for cell, value in office.stored(results / "impact.xlsx").items() if cell[0] == "About"]
    assert {"1110", "MDA1+T2", 28347.68, 0.252, 0.6444, 0.11} <= set(about)
    assert pytest.approx(604.54, abs=0.005) in about


def test_it_carries_values_bounds_sources_settings_and_text(tmp_path):
    inputs = worlds.world(seed=5)
    given = {
        key: found._replace(
            lower=found.value / 2, upper=found.value, source=Source(wording="=1+1", carried_from=2019)
        )
        for key, found in inputs.given.items()
        if key[1].measure not in ("population", "endemic", "mix")
    }
    credit = (Credit("ALB", "=SUM(1)", "@x"), *inputs.credit[1:])
    settings = Settings(max_effect=0.8, trachoma_uses_prevalence=True)
    score(replace(inputs, given=given, credit=credit), settings).write(tmp_path)
    again = load(tmp_path / "impact.xlsx")
    assert (again.year, again.settings, again.credit, again.synthetic) == (2020, settings, credit, True)
    assert {k: (o.value, o.lower, o.upper) for k, o in again.given.items()} == {
        k: pytest.approx((o.value, o.lower, o.upper)) for k, o in given.items()
    }
    sources = {(o.source.file, o.source.carried_from, o.source.typed) for o in again.given.values()}
    assert sources == {("impact.xlsx", 2019, False)}
    assert "'=SUM(1)" in {row["company"] for row in worlds.read_csv(tmp_path / "companies.csv")}
    assert "'=1+1 (carried from 2019)" in {row["source"] for row in worlds.read_csv(tmp_path / "inputs.csv")}


def test_an_edited_value_takes_its_own_cell_as_source(results, tmp_path):
    edited = load(office.edit(results / "impact.xlsx", {DALYS: 100}, tmp_path / "mine.xlsx"))
    typed = edited.source("AGO", Series("dalys", "schistosomiasis"))
    assert (str(typed), typed.typed) == (f"mine.xlsx:{DALYS}", True)
    assert str(edited.source("AGO", Series("dalys", "lf"))).startswith("worked_example.csv!")
    assert [file.name for file in edited.earlier_files] == ["worked_example.csv"]


def test_an_inserted_column_does_no_harm(results, tmp_path):
    book = openpyxl.load_workbook(results / "impact.xlsx")
    book["DALYs"].insert_cols(5)
    book["DALYs"]["E5"], book["DALYs"]["E10"] = "My notes", 999
    book.save(tmp_path / "mine.xlsx")
    assert worlds.values(load(tmp_path / "mine.xlsx")) == worlds.values(load())


def test_a_formula_typed_over_is_reported(results, tmp_path):
    cell = next(
        row["workbook_cell"] for row in worlds.read_csv(results / "scores.csv") if row["regimen"] == "PZQ"
    )
    run = worlds.run(office.edit(results / "impact.xlsx", {cell: 700}, tmp_path / "mine.xlsx"))
    assert "shows 700.00" in worlds.flagged(run.checks, "workbook-disagrees")["AGO"].message


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ({COVERAGE: -0.1}, f"{COVERAGE} is negative"),
        ({COVERAGE: "=1/2"}, "no stored value"),
        ({"Coverage!A6": "AGO"}, "Angola has two rows"),
        ({"Coverage!G5": None}, "no column 'Schistosomiasis Own'"),
        ({"Settings!B7": "twice"}, "Settings!B7: The setting overlapping_regimens"),
        ({"Companies!D7": 0.5}, "shares of PZQ add up to 0.5"),
        ({"Companies!A12": "PZQ"}, "a row needs a drug"),
    ],
)
def test_a_bad_edit_is_refused(results, tmp_path, edits, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(office.edit(results / "impact.xlsx", edits, tmp_path / "mine.xlsx"))


def test_a_newer_format_is_refused(results, tmp_path):
    row = next(
        cell[1] for cell, value in office.stored(results / "impact.xlsx").items() if value == "format_version"
    )
    with pytest.raises(InputError, match="format_version is 99"):
        load(office.edit(results / "impact.xlsx", {f"Settings!B{row}": 99}, tmp_path / "mine.xlsx"))


def test_a_workbook_of_format_1_opens_whole():
    """The file is the worked example as format 1 wrote it. It is never written again."""
    run = worlds.run(Path(__file__).parent / "format_1.xlsx")
    assert worlds.values(run.scores.inputs) == worlds.values(load())
    assert (run.scores.settings, run.scores.inputs.districts) == (Settings(credit="donor"), ())
    assert round(run.scores.by_company["Merck KGaA"], 2) == 604.54


def test_a_workbook_of_format_2_opens_whole():
    inputs = load(Path(__file__).parent / "format_2.xlsx")
    assert (worlds.values(inputs), inputs.settings) == (worlds.values(load()), Settings(infection_years=0.75))
    assert [district[:4] for district in inputs.districts] == [
        ("AGO", "Angola", "Synthetic", {"r0": 1.3, "coverage": 0.7})
    ]


@pytest.mark.parametrize("version", [1, 2])
def test_an_older_format_has_no_mix_and_gives_the_scores_that_it_shows(cli, version):
    path = Path(__file__).parent / f"format_{version}.xlsx"
    assert (load(path).any_mix, cli("audit", path).status) == (False, 0)


def test_the_template_can_be_filled_in(tmp_path):
    blank = ROOT / "templates/impact_template.xlsx"
    with pytest.raises(InputError, match="nothing to score"):
        load(blank)
    edits = {
        "Settings!B6": 2024,
        "DALYs!E6": 1200,
        "Prevalence!E6": 0.1,
        "Coverage!G6": 0.5,
        layout.EFFICACY.address(("own", Series("efficacy", "schistosomiasis", regimen="PZQ")), 0): 0.8,
    }
    scores = worlds.run(office.edit(blank, edits, tmp_path / "filled.xlsx")).scores
    assert (scores.inputs.year, scores.by_company) == (2024, {"Bayer Healthcare": pytest.approx(80)})


def test_the_templates_folder_is_current(tmp_path):
    """Renew it with: ntd-impact template --out templates"""
    for name, content in templates().items():
        kept = ROOT / "templates" / name
        if name.endswith(".xlsx"):
            (tmp_path / name).write_bytes(content)
            assert office.stored(kept) == pytest.approx(office.stored(tmp_path / name))
            assert office.formulas(kept) == office.formulas(tmp_path / name)
        else:
            assert kept.read_text().splitlines() == content.decode().splitlines()
