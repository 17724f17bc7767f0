"""`download` as a user meets it: what it says, and what it leaves in the folder."""

import csv
import errno
import hashlib
import json
import os
import shlex
from datetime import date
from itertools import count
from pathlib import Path

import pytest

from ntd_impact.download import TABLES, fetch
from ntd_impact.download.client import checked_mirror
from ntd_impact.errors import InputError
from ntd_impact.sources import provenance
from tests.support.stand_in import CAUSES, GHE, HTML, PATHS, Status, closed_port, tables

FILES = [table.file for table in TABLES]


def statuses(fetched):
    return {one.path.name: one.status for one in fetched if one.status != "unchanged"}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != provenance.RECORD}


def column(path, name):
    return {row[name] for row in csv.DictReader(path.read_text("utf-8").splitlines())}


def test_a_download_gives_seven_diseases_with_no_option(cli, who, tmp_path):
    done = cli("download", "--mirror", who.url)
    assert (done.status, done.err, done.out.splitlines()[-1]) == (0, "", "Next: ntd-impact report data")
    assert [cli(command, "data").status for command in ("run", "report", "trend")] == [0, 0, 0]
    results = tmp_path / "results"
    scores = csv.DictReader((results / "scores.csv").read_text("utf-8").splitlines())
    assert {row["disease"] for row in scores if float(row["impact"] or 0) > 0} == set(CAUSES)
    assert column(results / "trend.csv", "disease") >= set(CAUSES)
    assert column(results / "trend.csv", "year") == {"2021", "2022", "2023"}
    assert "file-not-used" not in column(results / "checks.csv", "code")
    assert json.loads((results / "run.json").read_bytes())["synthetic"]
    assert "Global Health Estimates" in (results / "index.html").read_text("utf-8")
    assert all(b"synthetic" in (tmp_path / "data" / name).read_bytes() for name in FILES[3:])


def test_each_file_is_recorded_until_it_is_edited(who, tmp_path):
    first_day = date.today()
    fetch(tmp_path, who.url)
    entries = provenance.recorded(tmp_path)
    assert [entry.file for entry in entries] == FILES
    assert entries[5].address == f"{who.url}/api/NTD_7"
    for entry in entries:
        path = tmp_path / entry.file
        assert first_day <= provenance.downloaded_on(path, hashlib.sha256(path.read_bytes()).hexdigest())
        assert provenance.downloaded_on(path, hashlib.sha256(b"edited").hexdigest()) is None


def test_a_second_download_says_what_changed_and_keeps_an_edit(cli, who, tmp_path):
    folder = tmp_path / "my data"
    fetch(folder, who.url)
    edited = (folder / "NTD_8.json").read_bytes() + b"\n"
    (folder / "NTD_8.json").write_bytes(edited)
    who.tables["NTD_7"] = who.tables["NTD_7"][1:]
    who.tables[GHE] = [row | {"Sys_PK": -row["Sys_PK"]} for row in who.tables[GHE]]  # the same figures
    done = cli("download", "my data", "--mirror", who.url)
    lines = done.out.splitlines()
    assert [line.split()[0] for line in lines[:9] if not line.startswith(" ")] == [
        *["unchanged"] * 5,
        "changed",
        "kept",
        "unchanged",
    ]
    assert (done.status, shlex.split(lines[-1])[-1]) == (0, "my data")
    assert (folder / "NTD_8.json").read_bytes() == edited
    assert len(provenance.recorded(folder)) == 8


@pytest.mark.parametrize("record", [b"", b"[]", b'{"downloads": [{"file": 1}]}'])
def test_without_a_record_a_file_that_differs_is_the_users(who, tmp_path, record):
    (tmp_path / provenance.RECORD).write_bytes(record)
    (tmp_path / "LF_data.xlsx").write_bytes(b"mine")
    (tmp_path / "SCH_data.xlsx").write_bytes(who.tables["SCH_data.xlsx"])
    assert [one.status for one in fetch(tmp_path, who.url)] == ["kept", "unchanged", *["new"] * 6]
    assert (tmp_path / "LF_data.xlsx").read_bytes() == b"mine"


def test_failures_leave_the_earlier_files_and_set_the_status(cli, who, tmp_path):
    fetch(tmp_path / "data", who.url)
    before = contents(tmp_path / "data")
    who.fail("LF_data.xlsx", HTML)
    done = cli("download", "--mirror", who.url)
    assert (done.status, done.out.count("unchanged"), done.out.count(TABLES[0].page)) == (1, 7, 1)
    for name in PATHS.values():
        who.fail(name, Status(500))
    done = cli("download", "--mirror", who.url)
    assert (done.status, "Next:" in done.out) == (2, False)
    assert contents(tmp_path / "data") == before


def test_no_network_is_one_line(cli, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    done = cli("download", "--mirror", closed_port())
    done.refused("Nothing was downloaded", "cannot be reached")
    assert done.out == ""


def test_hosts_that_only_hang_up_count_as_no_network(cli, who):
    for name in PATHS.values():
        who.fail(name, lambda *_: None)
    cli("download", "--mirror", who.url).refused("Nothing was downloaded", "gives no answer")
    assert len(who.requests) == 3 * 4  # one table of each service, tried four times


@pytest.mark.parametrize(
    "mirror", ["", "127.0.0.1", "ftp://127.0.0.1", "http://127.0.0.1/who", "http://a:b@127.0.0.1", "http://["]
)
def test_a_mirror_is_a_scheme_and_a_host(mirror):
    with pytest.raises(InputError, match="a scheme and a host"):
        checked_mirror(mirror)


def test_a_bad_folder_is_refused_before_anything_is_asked(cli, who, tmp_path):
    (tmp_path / "data").write_text("a file")
    cli("download", "--mirror", who.url).refused("Nothing can be saved in data")
    assert who.requests == []


def test_a_full_disk_leaves_the_folder_as_it_was(who, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    fetch(tmp_path, who.url)
    before = contents(tmp_path)
    who.tables = dict(tables(seed=1))
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert all("disk is full" in one.message for one in fetch(tmp_path, who.url))
    assert contents(tmp_path) == before
    assert statuses(fetch(tmp_path, who.url)) == dict.fromkeys(FILES, "changed")


@pytest.mark.parametrize("step", range(3))  # the record, the file, and the record again
def test_after_ctrl_c_each_file_is_whole_and_still_known_as_ours(cli, who, tmp_path, monkeypatch, step):
    folder, replace, calls = tmp_path / "data", Path.replace, count()

    def interrupted(path, target):
        if next(calls) == step:
            raise KeyboardInterrupt
        return replace(path, target)

    fetch(folder, who.url)
    before, original = contents(folder), who.tables["LF_data.xlsx"]
    who.tables["LF_data.xlsx"] = newer = tables(seed=1)["LF_data.xlsx"]
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", interrupted)
        assert cli("download", "--mirror", who.url).status == 130
    assert contents(folder) == before | {"LF_data.xlsx": newer if step == 2 else original}
    who.tables["LF_data.xlsx"] = tables(seed=2)["LF_data.xlsx"]
    assert statuses(fetch(folder, who.url)) == {"LF_data.xlsx": "changed"}
