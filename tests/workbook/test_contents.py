"""A later release, with more rows in its tables, still opens today's workbooks."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import ntd_impact
from ntd_impact import InputError, load, score
from ntd_impact.model.catalog import Series
from ntd_impact.workbook import layout
from tests.support import office, worlds

OLD = [Path(__file__).parent / f"format_{version}.xlsx" for version in (1, 2, 3, 4)]
# Each file, with the text that the new rows go before: a synthetic disease, drug, regimen and setting.
ROWS = {
    "catalog.py": (
        "WORMS = tuple(",
        """
DRUGS["SYN"] = "synthetic drug"
PROGRAMMES["pox"] = PROGRAMMES["trachoma"]._replace(name="pox", zero_is_missing=False)
DISEASES["pox"] = DISEASES["schistosomiasis"]._replace(
    name="synthetic pox", programme="pox", cause=None, efficacy={"SYN": Efficacy(80)}
)
PROGRAMMES["itch"] = PROGRAMMES["trachoma"]._replace(name="itch")
DISEASES["itch"] = DISEASES["trachoma"]._replace(name="synthetic itch", programme="itch", cause=None)
DISEASES["lf"] = DISEASES["lf"]._replace(
    efficacy={"SYN": Efficacy(50), **DISEASES["lf"].efficacy}, unplanned=("SYN", *DISEASES["lf"].unplanned)
)
""",
    ),
    "credit.py": (
        "SHARE_TOLERANCE = ",
        'PUBLISHED_CREDIT += (Credit("SYN", "Synthetic Ltd", "Synthetic Ltd"),)\n',
    ),
    "settings.py": (
        "    def __post_init__",
        '    synthetic_years: float = field(default=1.0, metadata=_delay("synthetic", 9))\n',
    ),
}
OPEN = """
import json, sys
from ntd_impact import load, score
for path in sys.argv[1:]:
    inputs = load(path)
    warnings = [check.message for check in inputs.checks if check.severity == "warning"]
    print(json.dumps([len(inputs.given), len(inputs.corrections), score(inputs).total, warnings]))
"""


@pytest.fixture(scope="module")
def later(tmp_path_factory):
    """Runs Python on a copy of the package that has those rows."""
    folder = tmp_path_factory.mktemp("later")
    package = shutil.copytree(Path(ntd_impact.__file__).parent, folder / "ntd_impact")
    for name, (before, rows) in ROWS.items():
        text = (path := package / "model" / name).read_text(encoding="utf-8")
        path.write_text(text.replace(before, rows + before, 1), encoding="utf-8")

    def python(*arguments):
        done = subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, check=False)
        assert done.returncode == 0, done.stderr.decode(errors="replace")
        return done.stdout

    return python


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    folder = tmp_path_factory.mktemp("today")
    rows = ["dalys,lf,,,100", "prevalence,lf,,,10%", "coverage,lf,,,50%", "mix,lf,,DEC+ALB,100%"]
    score(load(worlds.plain_table(folder / "lf.csv", *(f"Ghana,2021,{row}" for row in rows)))).write(folder)
    return folder / "impact.xlsx"


def test_a_workbook_opens_whole_without_what_it_predates(later, today):
    paths = [*OLD, today]
    for path, line in zip(paths, later("-c", OPEN, *paths).splitlines(), strict=True):
        inputs = load(path)
        values = len(inputs.given) + sum(s.measure == "mix" and s.regimen == "DEC" for _, s in inputs.given)
        warnings = [check.message for check in inputs.checks if check.severity == "warning"]
        assert json.loads(line) == [
            values,
            len(inputs.corrections),
            pytest.approx(score(inputs).total),
            warnings,
        ]


def test_a_disease_needs_only_its_rows_and_its_column_is_then_required(later, tmp_path):
    rows = ["dalys,pox,,,300", "prevalence,pox,,,10%", "coverage,pox,,,50%"]
    table = worlds.plain_table(tmp_path / "pox.csv", *(f"Ghana,2021,{row}" for row in rows))
    later("-m", "ntd_impact", "run", table, "--out", tmp_path / "run")
    path = tmp_path / "run/impact.xlsx"
    assert json.loads(later("-c", OPEN, path))[2:] == [pytest.approx(300 * 0.4 / (1 - 0.4) * 0.1), []]

    book = openpyxl.load_workbook(path)
    header = next(cell for cell in book["DALYs"][layout.FIRST_ROW - 1] if cell.value == "Synthetic pox")
    header.value = "Renamed"
    book.save(path)
    with pytest.raises(AssertionError, match="DALYs Synthetic pox"):
        later("-c", OPEN, path)


def test_any_disease_that_is_scored_without_prevalence_is_told_to_be_apart(later, tmp_path):
    rows = [
        "dalys,itch,,,300",
        "coverage,itch,,,50%",
        "dalys,lf,,,9",
        "prevalence,lf,,,1%",
        "coverage,lf,,,5%",
    ]
    table = worlds.plain_table(tmp_path / "itch.csv", *(f"Ghana,2021,{row}" for row in rows))
    printed = later("-m", "ntd_impact", "run", table, "--out", tmp_path / "run")
    assert b"Synthetic itch's score leaves out prevalence" in printed
    assert b"warning,trachoma-not-comparable,,itch," in (tmp_path / "run/checks.csv").read_bytes()


def test_without_its_record_a_workbook_must_still_have_the_inputs_of_its_format(today, tmp_path):
    row = next(cell[1] for cell, value in office.stored(today).items() if value == "contents")
    cleared = office.edit(today, {f"Settings!B{row}": None}, tmp_path / "cleared.xlsx")
    assert worlds.values(load(cleared)) == worlds.values(load(today))
    header = layout.DALYS.address(("own", Series("dalys", "trachoma")), -1)
    with pytest.raises(InputError, match="DALYs Trachoma"):
        load(office.edit(cleared, {header: "Renamed"}, tmp_path / "renamed.xlsx"))
