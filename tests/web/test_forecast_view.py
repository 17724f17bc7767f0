"""The trachoma forecast on the page."""

import io
import multiprocessing
import re
import subprocess
import sys
import zipfile

import pytest

from ntd_impact.web import forecasting
from tests.support.page import get, post

SURVEYS = b"country,district,tf,rounds,missed\nMLI,Kayes,12%,1,1\nMali,<Gao>,3%,1,0\n"
DISTRICTS = b"country,district,r0\nMali,kayes,1.3\nMali,Mopti,1.1\n"
RUNS = 20


@pytest.fixture(autouse=True)
def few_runs(monkeypatch):
    monkeypatch.setattr(forecasting, "RUNS", RUNS)


def drop(client, content, name="surveys.csv"):
    return post(client, "files", view="trachoma", files=(io.BytesIO(content), name)).text


def started(client):
    (workspace,) = client.application.config["WORKSPACES"].values()
    return workspace.forecasting


def test_the_view_gives_the_commands_forecast_beside_the_delay_and_runs_it_once(client, tmp_path):
    assert "Forecasting 2 districts" in drop(client, SURVEYS)
    first = started(client)
    assert client.get(client.home + "forecast-progress").json["step"]
    assert "The Trachoma view forecasts" in get(client)
    assert "No forecast is ready" in get(client, "forecast.csv")
    (path := tmp_path / "surveys.csv").write_bytes(SURVEYS)
    command = ["trachoma", "forecast", path, "--runs", str(RUNS), "--out", tmp_path / "out"]
    subprocess.run([sys.executable, "-m", "ntd_impact", *command], check=True, capture_output=True)
    first.job.thread.join()
    for name in ("forecast.csv", "forecast_years.csv", "forecast.html"):
        assert client.get(client.home + name).data == (tmp_path / "out" / name).read_bytes()

    post(client, "choices", method="delivered")
    page = drop(client, DISTRICTS, "districts.csv")
    assert started(client) is first and "<progress" not in page
    assert re.search(r"kayes, Mali</th><td>1.30</td><td>1.99<.*<td>12.0%<", page)
    assert re.search(r"Mopti, Mali</th>.*not in the table of surveys", page)
    assert re.search(r"&lt;Gao&gt;, Mali</th>.*not in the table of districts", page) and "<Gao>" not in page

    post(client, "remove", all="all")
    assert "No forecast is ready" in get(client, "forecast.csv")


def test_removing_the_synthetic_surveys_stops_their_forecast(client):
    others = set(multiprocessing.active_children())
    page = post(client, "example", kind="synthetic", view="trachoma").text
    assert "Forecasting 3 districts" in page and "SYNTHETIC" in page
    running = started(client)
    post(client, "remove", all="all")
    running.job.thread.join()
    assert running.finished is None and started(client) is None
    assert set(multiprocessing.active_children()) <= others


def test_a_bad_table_is_named_with_its_cell_even_in_a_zip(client):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("mine.csv", SURVEYS.replace(b"12%,1", b"12%,99"))
    page = drop(client, packed.getvalue(), "all.zip")
    assert re.search(r'role="alert">all.zip/mine.csv.*D2.*rounds must be a whole number', page)
    assert started(client) is None


def test_a_second_table_of_surveys_is_not_chosen_in_silence(client):
    drop(client, SURVEYS)
    assert "remove all but one" in drop(client, SURVEYS.replace(b"12%", b"13%"))
    assert started(client) is None
