import json

import pytest

from ntd_impact import load
from ntd_impact.example.downloads import downloads
from tests.support import office, worlds


def test_the_seed_decides_every_byte():
    first = downloads(1)
    assert downloads(1) == first
    assert all(content != first[name] for name, content in downloads(2).items())


def test_downloads_alone_give_a_full_result_that_is_marked_synthetic(cli, tmp_path):
    assert cli("example", "demo").status == 0
    (tmp_path / "demo/synthetic_efficacy_studies.csv").unlink()
    for number, path in enumerate((tmp_path / "demo").glob("synthetic*")):
        path.rename(path.with_stem(str(number)))  # the mark is in the content
    done = cli("run", "demo")
    assert "SYNTHETIC" in done.out
    scores, inputs = (worlds.read_csv(tmp_path / f"results/{name}.csv") for name in ("scores", "inputs"))
    assert len({row["disease"] for row in scores if float(row["impact"]) > 0}) == 7
    assert len({row["iso3"] for row in inputs}) == 204
    assert all(row["upper"] for row in inputs if row["measure"] in ("dalys", "prevalence"))
    assert {row["basis"] for row in inputs if row["measure"] == "efficacy"} == {"default"}
    given = {row["regimen"] for row in inputs if row["measure"] == "mix" and float(row["value"])}
    assert given == {"ALB", "MBD", "IVM+ALB", "DEC+ALB", "IVM+DEC+ALB"}
    assert json.loads((tmp_path / "results/run.json").read_text())["synthetic"]
    stored = office.stored(tmp_path / "results/impact.xlsx")
    assert all("SYNTHETIC" in value for cell, value in stored.items() if cell[1:] == (1, 1))
    assert "IHME's GBD Results" in {value for cell, value in stored.items() if cell[0] == "Sources"}
    assert "SYNTHETIC" in cli("explain", "Angola", "PZQ", "results/impact.xlsx").out


def test_the_trachoma_tables_run_as_they_are_and_are_marked_synthetic(cli, tmp_path):
    surveys = cli("example", "demo").out.split()[-1]
    assert cli("run", "demo").status == 0
    delays, checks = (
        worlds.read_csv(tmp_path / f"results/{name}.csv") for name in ("trachoma_delay", "checks")
    )
    assert [row["category"] for row in delays] == ["subcritical", "mda-subcritical", "supercritical"]
    assert not [row for row in checks if "synthetic_trachoma" in str(row) and row["severity"] == "warning"]
    assert "SYNTHETIC" in cli("run", "demo/synthetic_trachoma_districts.csv").out
    done = cli("trachoma", "forecast", surveys, "--start-year", 2027, "--runs", 20)
    assert (done.out.startswith("SYNTHETIC"), done.err) == (True, "")
    assert "SYNTHETIC" in (tmp_path / "results/forecast.html").read_text("utf-8")
    forecasts = worlds.read_csv(tmp_path / "results/forecast.csv")
    assert {row["status"] for row in forecasts} == {"matched"}
    assert all(row["district"].startswith("Synthetic") for row in (*delays, *forecasts))


def test_districts_alone_open_with_their_delays(cli):
    cli("example", "demo")
    out = cli("run", "demo/synthetic_trachoma_districts.csv").out
    assert "control is delayed by" in out.partition("Files")[0]
    assert "Add IHME" not in out


def test_the_burden_in_whos_layout_scores_as_it_does_in_ihmes(cli, tmp_path):
    totals = []
    for folder, *flags in (["ihme"], ["who", "--ghe"]):
        assert cli("example", folder, *flags).status == 0
        totals.append(worlds.run(tmp_path / folder, **worlds.DELIVERED).scores.total)
    assert totals[1] == pytest.approx(totals[0]) != 0
    assert not list((tmp_path / "who").glob("*IHME*"))
    renamed = (tmp_path / "who/synthetic_GHE_DALYs_2023.xlsx").rename(tmp_path / "ghe.xlsx")
    assert load(renamed).synthetic
