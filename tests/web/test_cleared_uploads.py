"""The system clears old temporary files, also while the page is served."""

import io
import shutil
import sys
import tempfile

import pytest

from ntd_impact.outputs import work_folders
from ntd_impact.web.uploads_folder import restore, uploads_folder
from tests.support.page import get, post, upload

CLEARED = "The system has cleared its temporary files"
VIEWS = ("", "countries", "trend", "checks", "trachoma")
DOCUMENTS = ("impact.xlsx", "all.zip", "trend.csv", "reports/index.html", "country/BEN", "explain")


@pytest.fixture(params=["the folder", "its files"])
def clear(request, tmp_path):
    def cleared():
        shutil.rmtree(tmp_path / "private")
        if request.param == "its files":
            (tmp_path / "private").mkdir()

    return cleared


@pytest.fixture
def mine(sheet, tmp_path):
    return shutil.copy(sheet.csv(), tmp_path / "mine_2012.csv")


@pytest.mark.parametrize("address", VIEWS + DOCUMENTS)
def test_every_address_says_so(client, mine, clear, address):
    upload(client, mine)
    clear()
    reply = client.get(client.home + address)
    assert reply.status_code == (200 if address in VIEWS else 400)
    assert CLEARED in reply.text and "mine_2012.csv" in reply.text


@pytest.mark.parametrize(
    ("route", "form"), [("remove", {"all": "all"}), ("choices", {"year": "2012"}), ("example", {})]
)
def test_every_form_works(client, mine, clear, route, form):
    upload(client, mine)
    clear()
    assert post(client, route, **form).status_code == 200


@pytest.mark.parametrize("example", [False, True])
def test_a_new_upload_works_and_ends_the_notice(client, mine, clear, example):
    if example:
        post(client, "example")
    else:
        upload(client, mine)
    clear()
    page = upload(client, mine)
    assert "178.9" in page and CLEARED not in page


def test_no_download_lacks_a_cleared_file_before_the_page_has_named_it(client, mine, tmp_path):
    post(client, "files", files=(io.BytesIO(b"country,measure,disease,value\nMali,dalys,lf,5\n"), "old.csv"))
    (old,) = (tmp_path / "private").iterdir()
    upload(client, mine)
    old.unlink()
    assert client.get(client.home + "impact.xlsx").status_code == 400
    assert all(part in get(client) for part in ("no longer has old.csv", "178.9"))
    assert client.get(client.home + "impact.xlsx").status_code == 200


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not delete a lock that is held")
def test_the_folder_is_made_again_as_it_was(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with uploads_folder() as private:
        mode = private.stat().st_mode
        shutil.rmtree(private)
        restore(private)
        assert private.stat().st_mode == mode
        assert work_folders.marked_here(private) and not work_folders.abandoned(private)
    assert list(tmp_path.iterdir()) == []
