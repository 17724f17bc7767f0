"""Each refusal is raised as Python raises it on Windows."""

import errno
import math
from collections import Counter
from pathlib import Path

import pytest

from ntd_impact import InputError
from ntd_impact.outputs import scanners
from ntd_impact.outputs.saving import save

FULL = "the disk is full. Free some space, or choose an --out on another disk."
READ_ONLY = "the folder is read-only for you. Choose another --out, or ask for the right to write there."
OPEN = "audit.csv is open in Excel or another program. Close it and run again."
OPEN_OR_THEIRS = (
    "audit.csv is open in Excel or another program, or you may not replace it. Close it and run again, or "
    "choose another --out."
)


HELD = "audit.csv is held by another program, such as a virus scanner. Run again in a moment."


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    monkeypatch.setattr(scanners, "sleep", (made := []).append)
    return made


def refuse(monkeypatch, method, pattern, code, winerror=None, times=math.inf):
    allowed, refusals = getattr(Path, method), Counter()

    def refusing(path, *arguments, **options):
        if not path.match(pattern) or refusals[path] >= times:
            return allowed(path, *arguments, **options)
        refusals[path] += 1
        error = OSError(code, "The system's words", str(path))
        error.winerror = winerror
        raise error

    monkeypatch.setattr(Path, method, refusing)


@pytest.mark.parametrize(
    ("refusal", "remedy"),
    [
        (("write_bytes", "new-*", errno.ENOSPC), FULL),
        (("mkdir", ".writing-*", errno.ENOSPC, 112), FULL),
        (("mkdir", ".writing-*", errno.EINVAL, 1295), FULL),
        (("mkdir", ".writing-*", errno.EACCES, 5), READ_ONLY),
        (("mkdir", ".writing-*", errno.EROFS), READ_ONLY),
        (("replace", "audit.csv", errno.EACCES, 32), OPEN),
        *((("replace", "new-audit.csv", errno.EACCES, code), HELD) for code in (5, 32, 33)),
        (("read_bytes", "audit.csv", errno.EACCES), OPEN_OR_THEIRS),
        (("mkdir", "results", errno.ENOENT, 53), "The system's words. Choose another --out."),
    ],
)
def test_each_refusal_has_its_own_remedy(cli, tmp_path, monkeypatch, refusal, remedy):
    save(tmp_path / "results", {"audit.csv": b"earlier"})
    refuse(monkeypatch, *refusal)
    cli("audit").refused(f"Error: Cannot write to results: {remedy} Earlier results are untouched.")
    assert sorted(path.name for path in (tmp_path / "results").iterdir()) == [".ntd-impact.json", "audit.csv"]
    assert (tmp_path / "results/audit.csv").read_text() == "earlier"


def test_an_earlier_result_that_cannot_be_put_back_is_named(cli, tmp_path, monkeypatch):
    save(tmp_path / "results", {"audit.csv": b"earlier"})
    refuse(monkeypatch, "replace", ".writing-*/*", errno.EACCES, 5)
    done = cli("audit")
    (earlier,) = tmp_path.glob("results/.writing-*/old-audit.csv")
    done.refused(f"{earlier.parent.name} holds files of an earlier result")
    assert "untouched" not in done.err


def test_an_earlier_file_that_cannot_be_deleted_does_not_fail_the_run(tmp_path, monkeypatch):
    save(tmp_path, {"a.csv": b"earlier"})
    refuse(monkeypatch, "unlink", "old-a.csv", errno.EACCES, 5)
    (folder,) = save(tmp_path, {"a.csv": b"new"}).stranded
    assert [path.read_bytes() for path in (tmp_path / "a.csv", folder / "old-a.csv")] == [b"new", b"earlier"]


@pytest.mark.parametrize("winerror", [5, 32, 33])
def test_a_scanner_that_holds_every_file_for_a_moment_is_waited_for(tmp_path, monkeypatch, winerror):
    save(tmp_path, {"a.csv": b"earlier", "b.csv": b"earlier"})
    (tmp_path / "b.csv").write_bytes(b"edited")
    refuse(monkeypatch, "replace", "*", errno.EACCES, winerror, times=3)
    refuse(monkeypatch, "unlink", "old-*", errno.EACCES, winerror, times=3)
    assert save(tmp_path, {"a.csv": b"new", "b.csv": b"new"}).stranded == []
    found = {path.name: path.read_bytes() for path in tmp_path.glob("*.csv")}
    assert found == {"a.csv": b"new", "b.csv": b"new", "b (edited).csv": b"edited"}


def test_the_undoing_waits_too(tmp_path, monkeypatch):
    save(tmp_path, {"a.csv": b"earlier", "b.csv": b"earlier"})
    refuse(monkeypatch, "replace", "old-*", errno.EACCES, 32, times=3)
    refuse(monkeypatch, "replace", "new-b.csv", errno.EACCES, 32)
    with pytest.raises(InputError, match=r": b\.csv is held .* untouched"):
        save(tmp_path, {"a.csv": b"new", "b.csv": b"new"})
    assert [path.read_bytes() for path in tmp_path.glob("*.csv")] == [b"earlier"] * 2


def test_an_edit_that_cannot_be_put_back_is_named_and_the_rest_is_undone(tmp_path, monkeypatch):
    save(tmp_path, {"a.csv": b"earlier", "b.csv": b"earlier"})
    (tmp_path / "b.csv").write_bytes(b"edited")
    for pattern in ("new-b.csv", "b (edited).csv"):
        refuse(monkeypatch, "replace", pattern, errno.EACCES, 32)
    with pytest.raises(InputError, match=r"Your b\.csv is now b \(edited\)\.csv\.$"):
        save(tmp_path, {"a.csv": b"new", "b.csv": b"new"})
    found = {path.name: path.read_bytes() for path in tmp_path.glob("*.csv")}
    assert found == {"a.csv": b"earlier", "b (edited).csv": b"edited"}


@pytest.mark.parametrize(("winerror", "seconds"), [(32, 2), (None, 0), (53, 0)])
def test_the_wait_is_brief_and_only_for_a_held_file(tmp_path, monkeypatch, pauses, winerror, seconds):
    refuse(monkeypatch, "replace", "new-a.csv", errno.EACCES, winerror)
    with pytest.raises(InputError):
        save(tmp_path, {"a.csv": b"new"})
    assert sum(pauses) == pytest.approx(seconds)
