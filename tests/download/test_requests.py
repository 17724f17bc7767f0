"""What is asked of a server, and what becomes of each way in which it can answer badly."""

import base64
import csv
import json
import time

import pytest

from ntd_impact.download import TABLES, NoNetwork, client, fetch, fetching, limits
from ntd_impact.errors import InputError
from tests.support import stand_in as faults
from tests.support.stand_in import GHE, HTML, Body, Edit, Redirect, Status, closed_port

LF, TRACHOMA = "LF_data.xlsx", "NTD_7"
FILES = {LF: LF, TRACHOMA: "NTD_7.json", GHE: "ghe_dalys.csv"}


@pytest.fixture
def one(who, tmp_path, monkeypatch):
    """Fetches one table alone."""

    def fetch_one(name):
        monkeypatch.setattr(fetching, "TABLES", [table for table in TABLES if table.file == FILES[name]])
        (fetched,) = fetch(tmp_path, who.url)
        return fetched

    return fetch_one


def assert_failed(fetched, why):
    assert (fetched.status, fetched.path.exists()) == ("failed", False)
    assert why in fetched.message
    assert fetched.table.page in fetched.message


def test_pages_are_joined_and_only_our_selection_is_asked_for(who, tmp_path):
    seen = []
    assert {fetched.status for fetched in fetch(tmp_path, who.url, seen.append)} == {"new"}
    assert (tmp_path / LF).read_bytes() == who.tables[LF]
    assert json.loads((tmp_path / "NTD_7.json").read_bytes()) == {"value": who.tables[TRACHOMA]}
    assert who.asked(TRACHOMA) > 1
    assert who.asked(GHE) == 3
    rows = list(csv.DictReader((tmp_path / "ghe_dalys.csv").read_text().splitlines()))
    assert len(rows) == 12 * 3 * 7 * 5
    assert {row["DIM_GHECAUSE_CODE"] for row in rows} == {"250", "270", "280", "310", "340", "350", "360"}
    assert {row["DIM_AGEGROUP_CODE"] for row in rows} == {"TOTAL", "Y0T1", "Y1T4", "Y5T9", "Y10T14"}
    assert "/neglected_diseases/ntddata/data/LF_data.xlsx?ua=1" in who.requests
    last = {step.place: step[2:] for step in seen}
    assert list(last) == list(range(1, 9))
    assert last[1] == (len(who.tables[LF]), len(who.tables[LF]), "bytes")
    assert last[8] == (len(rows), len(rows), "rows")


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    ("fault", "why"),
    [
        (Status(429), "status 429"),
        (Status(503), "status 503"),
        (HTML, "web page"),
        (faults.truncate, "cut short"),
        (faults.truncate_unannounced, "part of a table"),
    ],
)
def test_a_passing_fault_is_tried_three_more_times(who, one, name, fault, why):
    who.fail(name, fault)
    assert_failed(one(name), why)
    assert who.asked(name) == 4
    who.fail(name, fault, times=3)
    assert one(name).status == "new"


def test_a_missing_table_is_asked_for_once(who, one):
    who.fail(LF, Status(404))
    assert_failed(one(LF), "status 404")
    assert who.asked(LF) == 1


def test_a_server_may_ask_for_a_longer_pause_but_not_for_ever(who, one, monkeypatch):
    pauses, waits = [], iter(["7", "86400", "tomorrow"])
    monkeypatch.setattr(time, "sleep", pauses.append)
    monkeypatch.setattr(limits, "PAUSES", (1, 2, 3))
    who.fail(LF, lambda handler, _: handler.send(b"", 429, {"Retry-After": next(waits)}), times=3)
    assert one(LF).status == "new"
    assert pauses == [7, 30, 3]


@pytest.mark.parametrize(
    ("fault", "limit", "why"),
    [
        (faults.stall, "SILENCE_SECONDS", "stopped answering"),
        (faults.trickle, "REPLY_SECONDS", "took more than"),
        (faults.trickle_headers, "REPLY_SECONDS", "took more than"),
    ],
)
def test_a_slow_reply_is_given_up(who, one, monkeypatch, fault, limit, why):
    monkeypatch.setattr(limits, limit, 0.1)
    who.fail(LF, fault)
    assert_failed(one(LF), why)


@pytest.mark.parametrize(
    ("limit", "value"), [("REPLY_BYTES", 50_000), ("TABLE_BYTES", 200_000), ("PAGES", 2)]
)
def test_limits_hold_for_a_compressed_table(who, one, monkeypatch, limit, value):
    who.fail(GHE, faults.compress)
    with monkeypatch.context() as patch:
        patch.setattr(limits, limit, value)
        assert_failed(one(GHE), "over the limit")
    assert one(GHE).status == "new"


@pytest.mark.parametrize(
    ("change", "why"),
    [
        (lambda page: page.update({"@odata.count": 1261}), "changed while"),
        (lambda page: page["value"].clear(), "500 rows of a table that has 1,260"),
        (lambda page: page["value"][0].update(Sys_PK=0), "one row twice"),
        (lambda page: page["value"][0].pop("DIM_YEAR_CODE"), "lack DIM_YEAR_CODE"),
        (lambda page: page.pop("@odata.count"), "how many rows"),
    ],
)
def test_pages_of_dalys_must_add_up(who, one, change, why):
    who.fail(GHE, Edit(change), after=1)
    assert_failed(one(GHE), why)


def test_what_our_reader_refuses_or_takes_for_another_table_is_not_saved(who, one):
    who.tables[LF] = who.tables["SCH_data.xlsx"]
    assert_failed(one(LF), "none of this table's figures")
    who.fail(TRACHOMA, Body(b'{"value": [{"notice": "This service has moved"}]}'))
    assert_failed(one(TRACHOMA), "cannot be read")


def test_no_other_host_is_asked(who, elsewhere, one):
    who.fail(LF, Redirect(f"{elsewhere.url}/api/NTD_7"))
    assert_failed(one(LF), "another host")
    who.fail(TRACHOMA, Edit(lambda page: page.update({"@odata.nextLink": f"{elsewhere.url}/api/NTD_7"})))
    assert_failed(one(TRACHOMA), "another host")
    assert elsewhere.requests == []


def test_a_mirrors_link_to_the_original_stays_on_the_mirror(who, elsewhere):
    asking = client.Client(f"{elsewhere.url}/api/NTD_7", who.url)
    assert asking.address(f"{elsewhere.url}/api/NTD_7?$skip=10") == f"{who.url}/api/NTD_7?$skip=10"


def test_links_on_the_same_host_are_followed_but_not_in_a_circle(who, one):
    who.fail(TRACHOMA, Redirect("/api/NTD_7"))
    assert_failed(one(TRACHOMA), "more than 5 times")
    who.fail(TRACHOMA, Edit(lambda page: page.update({"@odata.nextLink": "NTD_7"})))
    assert_failed(one(TRACHOMA), "circle")
    who.fail(TRACHOMA, Redirect("/api/NTD_7"), times=5)
    assert one(TRACHOMA).status == "new"


def test_the_systems_proxy_is_used_unless_the_host_is_exempt(who, elsewhere, one, monkeypatch):
    monkeypatch.setenv("http_proxy", elsewhere.url.replace("//", "//ann:p%40ss@"))
    assert (one(LF).status, elsewhere.requests) == ("new", [])
    monkeypatch.setenv("no_proxy", "")
    assert (one(LF).status, who.asked(LF)) == ("unchanged", 1)
    assert elsewhere.requests[0].startswith(who.url)
    assert elsewhere.headers[0]["Proxy-Authorization"] == f"Basic {base64.b64encode(b'ann:p@ss').decode()}"


@pytest.mark.parametrize(("scheme", "error"), [("http", NoNetwork), ("socks5", InputError)])
def test_a_proxy_that_is_of_no_use_is_blamed_without_its_password(one, monkeypatch, scheme, error):
    monkeypatch.setenv("http_proxy", closed_port().replace("http://", f"{scheme}://ann:secret@"))
    monkeypatch.setenv("no_proxy", "")
    with pytest.raises(error, match="proxy") as raised:
        one(LF)
    assert "secret" not in str(raised.value)


def test_https_does_not_fall_back_to_a_plain_connection(who, tmp_path):
    with pytest.raises(NoNetwork, match="No secure connection"):
        fetch(tmp_path, who.url.replace("http", "https"))
    assert who.requests == []
