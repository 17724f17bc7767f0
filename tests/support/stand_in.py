"""WHO's three services, on loopback, with synthetic data. Written from public programs' accounts of them.

    with stand_in() as who:
        who.fail("NTD_7", Status(503), times=2)
        fetch(folder, who.url)

A table is named by the last part of its address: LF_data.xlsx, NTD_7, GHE_FULL.
"""

import gzip
import json
import random
import re
import socket
import threading
from contextlib import contextmanager, suppress
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from unittest import mock
from urllib.parse import parse_qsl, urlsplit

from ntd_impact.download import limits
from ntd_impact.example import downloads, world
from ntd_impact.sources.layouts.observatory import INDICATORS

GHE = "GHE_FULL"
CAUSES = {
    "schistosomiasis": 250,
    "lf": 270,
    "onchocerciasis": 280,
    "trachoma": 310,
    "roundworm": 340,
    "whipworm": 350,
    "hookworm": 360,
}
# Each band's age group in the made-up world, and its part of that group.
BANDS = {"Y0T1": ("under5", 0.2), "Y1T4": ("under5", 0.8), "Y5T9": ("5to14", 0.5), "Y10T14": ("5to14", 0.5)}
WORKBOOKS = {"LF_data.xlsx": "lf", "SCH_data.xlsx": "schistosomiasis", "STH_data.xlsx": "sth"}
CODES = ("NTD_ONCTREAT", "NTD_ONCHEMO", "NTD_7", "NTD_8")
PATHS = {
    **{f"/neglected_diseases/ntddata/data/{name}": name for name in WORKBOOKS},
    **{f"/api/{code}": code for code in CODES},
    f"/DEX_CMS/{GHE}": GHE,
}
LONGEST_ADDRESS, MOST_TERMS, MOST_ROWS = 1_800, 100, 120_000


# Faults. Each is given the request's handler and the body that it should have had.


class Status(NamedTuple):
    code: int

    def __call__(self, handler, body):
        handler.send(b"No", self.code, {"Retry-After": "0"})


class Redirect(NamedTuple):
    to: str

    def __call__(self, handler, body):
        handler.send(b"", 302, {"Location": self.to})


class Body(NamedTuple):
    content: bytes

    def __call__(self, handler, body):
        handler.send(self.content)


class Edit(NamedTuple):
    """Change a JSON reply in place."""

    change: object

    def __call__(self, handler, body):
        document = json.loads(body)
        self.change(document)
        handler.send(json.dumps(document).encode())


HTML = Body(b"<!DOCTYPE html><html><body>The service is being maintained.</body></html>")


def truncate(handler, body):
    handler.send(body[: len(body) // 2], headers={"Content-Length": len(body)})


def truncate_unannounced(handler, body):
    handler.send(body[: len(body) // 2], headers={"Content-Length": None})


def compress(handler, body):
    handler.send(gzip.compress(body), headers={"Content-Encoding": "gzip"})


def stall(handler, body):
    """Half of the reply, and the rest once `released` is set."""
    truncate(handler, body)
    handler.server.released.wait()
    handler.wfile.write(body[len(body) // 2 :])


def trickle(handler, body):
    handler.send(b"", headers={"Content-Length": len(body)})
    while not handler.server.released.wait(0.02):
        handler.wfile.write(b" ")


def trickle_headers(handler, body):
    handler.wfile.write(b"HTTP/1.0 200 OK\r\nServer: ")
    while not handler.server.released.wait(0.02):
        handler.wfile.write(b"x")


# The data.


def _dalys(place, disease):
    if (disease, "all") in place.prevalence:
        total = place.dalys(disease, "all")
        groups = {age: total * share for age, share in world.AGE_SHARES.items()}
    else:
        groups = {age: place.dalys(disease, age) for age in ("under5", "5to14")}
        total = 2 * sum(groups.values())
    return {"TOTAL": total} | {band: groups[age] * part for band, (age, part) in BANDS.items()}


def _ghe_rows(year, places):
    for place in places:
        for disease, cause in CAUSES.items():
            for age, dalys in _dalys(place, disease).items():
                yield {
                    "DIM_COUNTRY_CODE": place.country.iso3,
                    "DIM_YEAR_CODE": year,
                    "DIM_GHECAUSE_CODE": cause,
                    "DIM_SEX_CODE": "TOTAL",
                    "DIM_AGEGROUP_CODE": age,
                    "VAL_DALY_COUNT_NUMERIC": round(dalys, 4),
                    "VAL_DALY_COUNT_LOW": round(dalys / 1.6, 4),
                    "VAL_DALY_COUNT_HIGH": round(dalys * 1.6, 4),
                    "VAL_DTHS_COUNT_NUMERIC": 0,
                }


def _observatory_rows(year, places, code):
    series, _ = INDICATORS[code]
    group = series.disease, "all"
    for place in (place for place in places if group in place.requiring):
        share = 1 if series.measure == "requiring" else place.coverage.get(group)
        number = share and round(place.requiring[group] * share)
        yield {
            "IndicatorCode": code,
            "SpatialDimType": "COUNTRY",
            "SpatialDim": place.country.iso3,
            "TimeDimType": "YEAR",
            "TimeDim": year,
            "Value": "No data" if number is None else str(number),
            "NumericValue": number,
            "synthetic": "synthetic",
        }


def _workbook(by_year, programme):
    rows = []
    for year, places in by_year.items():
        header, *body = downloads._pct(places, programme)
        rows += [[region, country, year, *rest] for region, country, _, *rest in body]
    return downloads._xlsx([header, *rows])


@cache
def tables(full_size=False, seed=0):
    """At full size, 183 countries for 24 years: 153,720 rows of DALYs. Otherwise 12 countries for 3."""
    places = world.places(random.Random(seed))
    countries = list(dict.fromkeys(p.country for p in places if full_size or p.country.region == "AFR"))
    countries = set(countries[: 183 if full_size else 12])
    by_year = {}
    for year in range(2000 if full_size else 2021, 2024):
        like = world.YEARS[(year - world.YEARS[0]) % len(world.YEARS)]
        by_year[year] = [place for place in places if place.year == like and place.country in countries]
    burden = [row for year, those in by_year.items() for row in _ghe_rows(year, those)]
    others = {"DIM_SEX_CODE": "MALE"}, {"DIM_GHECAUSE_CODE": 330}, {"DIM_AGEGROUP_CODE": "Y15T19"}
    burden += [row | other for row in burden[:35] for other in others]  # which a filter must leave out
    for key, row in enumerate(burden):
        row["Sys_PK"] = key
    return {
        GHE: burden[::-1],
        **{name: _workbook(by_year, programme) for name, programme in WORKBOOKS.items()},
        **{
            code: [row for year, those in by_year.items() for row in _observatory_rows(year, those, code)]
            for code in CODES
        },
    }


# The services.


def _filtered(rows, expression):
    terms = expression.split(" and ") if expression else []
    if len(terms) > MOST_TERMS:
        raise ValueError("too many terms")
    for term in terms:
        if not (match := re.fullmatch(r"(\w+) (?:eq (\S+)|in \((.*)\))", term)):
            raise ValueError(term)
        allowed = set(json.loads(f"[{match[2] or match[3]}]".replace("'", '"')))
        rows = [row for row in rows if row[match[1]] in allowed]
    return rows


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def send(self, body, status=200, headers=None):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | (headers or {})).items():
            if value is not None:
                self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def do_GET(self):
        self.server.requests.append(self.path)
        self.server.headers.append(self.headers)
        address = urlsplit(self.path)  # whole, if we are asked as a proxy
        with suppress(ConnectionError):
            if (name := PATHS.get(address.path)) is None:
                return self.send(b"Not found", 404)
            if len(self.server.url + self.path) >= LONGEST_ADDRESS:
                return self.send(b"Too long", 414)
            try:
                body = self.server.body(name, dict(parse_qsl(address.query)))
            except (ValueError, KeyError):
                return self.send(b"Bad query", 400)
            fault = self.server.next_fault(name)
            return fault(self, body) if fault else self.send(body)


class StandIn(ThreadingHTTPServer):
    def __init__(self, full_size, seed):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.tables = dict(tables(full_size, seed))  # replace one, and never change it in place
        self.rows_a_page = {GHE: MOST_ROWS if full_size else 500} | dict.fromkeys(
            CODES, 1000 if full_size else 10
        )
        self.requests, self.headers = [], []
        self.released = threading.Event()
        self._faults = {}
        self._selection = None, None, None

    def fail(self, name, fault, times=10_000, after=0):
        """Answer `after` requests for a table well, and the next `times` with the fault."""
        self._faults[name] = [None] * after + [fault] * times

    def next_fault(self, name):
        return self._faults[name].pop(0) if self._faults.get(name) else None

    def asked(self, name):
        return sum(PATHS.get(urlsplit(path).path) == name for path in self.requests)

    def _selected(self, name, query):
        table, asked = self.tables[name], (query.get("$filter"), query.get("$orderby"))
        if self._selection[0] is not table or self._selection[1] != asked:
            rows = _filtered(table, asked[0])
            self._selection = table, asked, sorted(rows, key=lambda row: row[asked[1]]) if asked[1] else rows
        return self._selection[2]

    def body(self, name, query):
        if name in WORKBOOKS:
            return self.tables[name]
        rows, start = self._selected(name, query), int(query.get("$skip", 0))
        end = start + min(int(query.get("$top", MOST_ROWS)), self.rows_a_page[name])
        page = rows[start:end]
        if fields := query.get("$select"):
            page = [{field: row[field] for field in fields.split(",")} for row in page]
        document = {"@odata.context": f"{self.url}/$metadata#{name}"}
        if query.get("$count") == "true":
            document["@odata.count"] = len(rows)
        document["value"] = [row | {"synthetic": "synthetic"} for row in page]
        if name != GHE and end < len(rows):
            document["@odata.nextLink"] = f"{self.url}/api/{name}?$skip={end}"
        return json.dumps(document).encode()


@contextmanager
def stand_in(full_size=False, seed=0):
    """While it runs, this process retries without a pause, and no proxy stands before loopback."""
    with (
        StandIn(full_size, seed) as server,
        mock.patch.object(limits, "PAUSES", (0,) * len(limits.PAUSES)),
        mock.patch.dict("os.environ", no_proxy="127.0.0.1"),
    ):
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.released.set()
            server.shutdown()


def closed_port():
    """An address on loopback at which nothing listens."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return f"http://127.0.0.1:{listener.getsockname()[1]}"
