import os
from pathlib import Path

import pytest

from ntd_impact import InputError
from ntd_impact.outputs.saving import save

OLD, NEW = {"a.csv": b"old a", "b.csv": b"old b"}, {"a.csv": b"new a", "b.csv": b"new b"}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != ".ntd-impact.json"}


def test_our_own_files_are_replaced_and_edited_ones_kept(tmp_path):
    save(tmp_path, OLD)
    for edit in (b"first", b"second"):
        (tmp_path / "a.csv").write_bytes(edit)
        assert list(save(tmp_path, NEW).kept) == [tmp_path / "a.csv"]
    assert contents(tmp_path) == NEW | {"a (edited).csv": b"first", "a (edited 2).csv": b"second"}


def test_a_file_that_we_did_not_write_is_kept(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"theirs")
    save(tmp_path, NEW)
    assert contents(tmp_path)["a (edited).csv"] == b"theirs"


@pytest.mark.parametrize("fault", [PermissionError(13, "Permission denied"), KeyboardInterrupt()])
@pytest.mark.parametrize("step", range(6))
def test_a_failure_at_any_step_leaves_the_earlier_files(tmp_path, monkeypatch, fault, step):
    save(tmp_path, OLD)
    (tmp_path / "b.csv").write_bytes(b"edited")
    steps, replace = iter(range(100)), Path.replace

    def failing(source, target):
        if next(steps) == step:
            raise fault
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(InputError if isinstance(fault, OSError) else KeyboardInterrupt):
        save(tmp_path, NEW)
    assert contents(tmp_path) == OLD | {"b.csv": b"edited"}


def test_files_get_the_folders_ordinary_access(tmp_path, monkeypatch):
    """On Windows a file takes the access of the folder that it is made in, and keeps it when moved."""
    replace = Path.replace

    def with_inherited_access(source, target):
        source.chmod(source.stat().st_mode & source.parent.stat().st_mode)
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", with_inherited_access)
    before = os.umask(0o002)
    try:
        save(tmp_path / "shared", NEW)
        (ordinary := tmp_path / "ordinary.csv").touch()
    finally:
        os.umask(before)
    assert {path.stat().st_mode for path in (tmp_path / "shared").iterdir()} == {ordinary.stat().st_mode}
