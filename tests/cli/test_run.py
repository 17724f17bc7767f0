import json
import subprocess
import sys

import pytest

import ntd_impact
from tests.support import worlds

HEADERS = {
    "scores.csv": "year,iso3,country,region,mda_type,disease,regimen,impact,status,workbook_cell",
    "companies.csv": "year,company,drug,disease,impact",
    "inputs.csv": "year,iso3,measure,disease,age_group,regimen,value,lower,upper,basis,source,workbook_cell",
    "checks.csv": "severity,code,iso3,disease,message,source",
}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_with_no_file_it_runs_the_worked_example(cli, tmp_path):
    done = cli("run")
    assert done.status == 0
    assert all(
        part in done.out
        for part in ("worked example", "Bayer Healthcare", "604.54", "Before you quote this", "impact.xlsx")
    )
    assert {name: (tmp_path / "results" / name).read_text().split()[0] for name in HEADERS} == HEADERS
    record = json.loads((tmp_path / "results/run.json").read_text())
    assert (record["year"], record["settings"]["max_effect"], len(record["inputs"][0]["sha256"])) == (
        2010,
        None,
        64,
    )


def test_a_real_run_fits_a_screen(cli, data):
    assert len(cli("run", data / "ghi/ntd_2017.csv").out.splitlines()) < 36


def test_the_same_inputs_give_the_same_bytes_in_any_process(sheet, tmp_path, monkeypatch):
    path = sheet.change(0, lf_flag="1", sch_D="7,34").csv()
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        subprocess.run(
            [sys.executable, "-m", "ntd_impact", "run", path, "--out", tmp_path / seed], check=True
        )
    for name in (*HEADERS, "run.json"):
        assert (tmp_path / "1" / name).read_bytes() == (tmp_path / "2" / name).read_bytes()


def test_an_unscored_cell_has_no_impact(cli, sheet, tmp_path):
    cli("run", sheet.change(0, sch_c="100%", SCHIST_PZQ_e="100%").csv())
    first = worlds.read_csv(tmp_path / "results/scores.csv")[0]
    assert (first["iso3"], first["impact"], first["status"]) == ("BEN", "", "unscored")


def test_a_workbook_keeps_its_settings_unless_told_otherwise(cli):
    cli("run", "--method", "conservative", "--set", "credit=donor")
    assert "conservative method with credit=donor" in cli("run", "results/impact.xlsx", "--out", "b").out
    assert (
        "published method\n" in cli("run", "results/impact.xlsx", "--out", "b", "--method", "published").out
    )


def test_strict_fails_on_a_warning_but_still_writes(cli, tmp_path):
    assert cli("run", "--strict").status == 1
    assert (tmp_path / "results/impact.xlsx").exists()


def protected():
    return b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600) + "EncryptedPackage".encode("utf-16-le")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda sheet: b"", "is empty"),
        (lambda sheet: sheet.csv().read_bytes()[:-20], "cut short"),
        (lambda sheet: sheet.csv().read_bytes().split(b"zil")[0], "cut short"),
        (lambda sheet: sheet.csv().read_bytes().split(b"Benin")[0], "no country rows"),
        (lambda sheet: sheet.xlsx().read_bytes()[:-200], "damaged or cut short"),
        (lambda sheet: protected(), "password"),
        (lambda sheet: b"fruit,price\napple,3\n", "not a layout"),
        (lambda sheet: b"%PDF-1.7\n\x00\x01\x02", "neither a spreadsheet nor a text table"),
    ],
)
def test_a_bad_file_gets_one_message_and_earlier_results_stay(cli, sheet, tmp_path, content, message):
    cli("run")
    before = contents(tmp_path / "results")
    (tmp_path / "bad_2012.csv").write_bytes(content(sheet))
    cli("run", "bad_2012.csv").refused("bad_2012.csv", message)
    assert contents(tmp_path / "results") == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("nowhere.csv", "no file or folder nowhere.csv"),
        ("--set colour=red", "no setting 'colour'"),
        ("--set max_effect", "NAME=VALUE"),
        ("--set max_effect=2", "at most 1"),
        ("--method bold", "published, conservative or delivered"),
        ("--year 1999", "nothing for 1999"),
        ("--out results/run.json/x", "Cannot write"),
        ("results/impact.xlsx", "is an input of this run"),
    ],
)
def test_bad_usage_gets_one_message_and_earlier_results_stay(cli, tmp_path, arguments, message):
    cli("run")
    before = contents(tmp_path / "results")
    cli("run", *arguments.split()).refused(message)
    assert contents(tmp_path / "results") == before


@pytest.mark.parametrize("lock", ["~$impact.xlsx", ".~lock.impact.xlsx#"])
def test_an_open_workbook_is_not_replaced(cli, tmp_path, lock):
    cli("run")
    (tmp_path / "results" / lock).touch()
    cli("run").refused("is open in Excel")


def test_help_loads_no_heavy_library():
    code = """import sys, typer
heavy = {"numpy", "pandas", "xlsxwriter", "rich"} - set(sys.modules)  # an old Typer loads Rich itself
import ntd_impact.cli
print(*heavy & set(sys.modules))"""
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
        == "\n"
    )


def test_python_gives_what_the_command_does(cli, tmp_path):
    cli("run")
    result = ntd_impact.score(ntd_impact.load(), ntd_impact.Settings())
    result.write(tmp_path / "python")
    for name, header in HEADERS.items():
        assert (tmp_path / "python" / name).read_bytes() == (tmp_path / "results" / name).read_bytes()
        assert ",".join(getattr(result, name.removesuffix(".csv")).columns) == header
    for index in ("company", "drug", "disease", "country", "region"):
        assert result.by(index).impact.sum() == pytest.approx(result.companies.impact.sum())
    assert result.by("country").country[0] == "Angola"
