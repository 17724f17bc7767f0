"""Zips inside a zip."""

import hashlib
import random

import pytest

from ntd_impact import InputError, load
from ntd_impact.sources.tables import files
from tests.fuzz.mutations import zipped

TABLE = b"country,year,measure,disease,value\nMali,2020,dalys,lf,5\n"


def nested(depth):
    content = zipped({"data.csv": TABLE, "citation.txt": b"Synthetic"})
    for _ in range(depth - 1):
        content = zipped({"in.zip": content})
    return content


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "all.zip").write_bytes(content)
        return tmp_path / "all.zip"

    return save


@pytest.mark.parametrize(("depth", "name"), [(2, "in.zip/data.csv"), (3, "in.zip/in.zip/data.csv")])
def test_they_are_read(saved, depth, name):
    inputs = load(saved(nested(depth)))
    (record,) = inputs.files
    assert (record.name, record.sha256) == (f"all.zip/{name}", hashlib.sha256(TABLE).hexdigest())
    assert [found.value for found in inputs.given.values()] == [5]


def test_a_large_one_comes_in_chunks(saved):
    content = random.Random(0).randbytes(5_000_000)
    (file,) = files.find([saved(zipped({"in.ZIP": zipped({"a.csv": content})}))])
    (part,) = files.unpack(file)
    chunks = list(part.chunks(1_000_000))
    assert (len(chunks), b"".join(chunks) == content) == (5, True)


@pytest.mark.parametrize(
    ("inner", "why"),
    [
        (nested(3), "limit is 3 zips inside one another"),
        (nested(1)[:-30], "damaged or cut short"),
        (zipped({f"{number}.csv": b"" for number in range(1000)}), "limit is 1,000 files"),
        (zipped({"a.pdf": b""}), "holds no table"),
    ],
    ids=["deep", "damaged", "many", "no data"],
)
def test_one_that_is_refused_is_named_and_the_files_beside_it_are_read(saved, inner, why):
    with pytest.raises(InputError, match=rf"all\.zip/bad\.zip.*{why}"):
        load(saved(zipped({"bad.zip": inner})))
    inputs = load(saved(zipped({"bad.zip": inner, "data.csv": TABLE})))
    assert len(inputs.given) == 1
    assert any(why in check.message for check in inputs.checks)


def test_they_share_one_limit_on_size(saved, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 100_000)
    inner = zipped({"a.csv": bytes(60_000)})
    (file,) = files.find([saved(zipped({"1.zip": inner, "2.zip": inner}))])
    first, second = files.unpack(file)
    assert first.read() == bytes(60_000)
    with pytest.raises(InputError, match=r"2\.zip is too large"):
        second.read()


def test_a_binary_workbook_in_a_folder_is_not_passed_over(tmp_path):
    (tmp_path / "a.xlsb").touch()
    assert [file.name for file in files.find([tmp_path])] == ["a.xlsb"]
