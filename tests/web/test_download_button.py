"""The button that downloads, against a stand-in for WHO on loopback."""

import pytest

from tests.support.page import get, post
from tests.support.stand_in import GHE, Status, stall


@pytest.fixture
def mirrored(client, who):
    client.application.config["MIRROR"] = who.url
    return client


def finished(client):
    (workspace,) = client.application.config["WORKSPACES"].values()
    workspace.job.thread.join()
    return get(client)


def test_a_second_press_starts_no_second_download(mirrored, who):
    who.fail(GHE, stall, times=1)
    for _ in range(2):
        reply = post(mirrored, "download")
        assert "<progress" in reply.text
        assert reply.headers["Refresh"] == "1"
    assert "<progress" not in get(mirrored, "trachoma")
    who.released.set()
    assert "WHO's Global Health Estimates have none" in finished(mirrored)
    assert who.asked("LF_data.xlsx") == 1
    assert "averted in 2021-2023" in get(mirrored, "trend")


def test_a_table_that_fails_is_named_and_the_rest_are_scored(mirrored, who):
    who.fail("LF_data.xlsx", Status(404))
    post(mirrored, "download")
    page = finished(mirrored)
    assert "LF_data.xlsx was not downloaded" in page
    assert "DALYs averted in 2023" in page
    assert "was not downloaded" not in post(mirrored, "remove", all="all").text


def test_with_no_network_the_button_is_offered_again(client, who):
    post(client, "download")
    page = finished(client)
    assert "Nothing was downloaded" in page
    assert 'action="download"' in page
