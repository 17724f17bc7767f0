"""How each of WHO's three services is asked for a whole table."""

import csv
import io
import json
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from ntd_impact.download import limits
from ntd_impact.download.client import Client, Failure, Passing, Told
from ntd_impact.sources.layouts.ghe import codes
from ntd_impact.sources.tables.limits import MEGABYTE
from ntd_impact.sources.tables.table import SYNTHETIC

_GHE_ROWS_A_PAGE = 5_000
_GHE_FILTER = (
    f"DIM_GHECAUSE_CODE in ({','.join(map(str, sorted(codes.DISEASES)))}) and DIM_SEX_CODE eq 'TOTAL' "
    "and DIM_AGEGROUP_CODE in ('TOTAL','Y0T1','Y1T4','Y5T9','Y10T14')"
)
_GHE_FIELDS = (
    "DIM_COUNTRY_CODE",
    "DIM_YEAR_CODE",
    "DIM_GHECAUSE_CODE",
    "DIM_SEX_CODE",
    "DIM_AGEGROUP_CODE",
    "VAL_DALY_COUNT_NUMERIC",
    "VAL_DALY_COUNT_LOW",
    "VAL_DALY_COUNT_HIGH",
)
_ROW_KEY = "Sys_PK"
_NO_TABLE = "The service answered with a web page or part of a table. It may be down."


class _Page(NamedTuple):
    rows: list[dict[str, Any]]
    total: int | None  # the rows of all pages
    next_link: str
    size: int


def workbook(client: Client, address: str, told: Told) -> bytes:
    def whole(body: bytes) -> bytes:
        if not zipfile.is_zipfile(io.BytesIO(body)):
            raise Passing(_NO_TABLE)
        return body

    return client.get(address, whole, told)


def observatory(client: Client, address: str, told: Told) -> bytes:
    """Its pages, joined as the one reply that a shorter table would be."""
    pages = _Pages(client)
    rows: list[dict[str, Any]] = []
    asked = set()
    while address not in asked:
        asked.add(address)
        page = pages.get(address)
        rows += page.rows
        told(len(rows), pages.total)
        if not page.next_link:
            pages.require_all(len(rows))
            lines = [json.dumps(row) for row in rows]
            if len(set(lines)) < len(lines):
                raise Failure("The service gave one row twice.")
            return ('{"value": [\n' + ",\n".join(lines) + "\n]}\n").encode()
        address = client.address(page.next_link, address)
    raise Failure("The service's pages lead round in a circle.")


def ghe(client: Client, address: str, told: Told) -> bytes:
    """As CSV, sorted and without the service's own row keys, so that the same figures give the same file."""
    lines, synthetic = [], False
    for row in _ghe_rows(_Pages(client), address, told):
        lines.append(["" if row[field] is None else str(row[field]) for field in _GHE_FIELDS])
        synthetic |= SYNTHETIC in row
    mark = [SYNTHETIC] if synthetic else []  # a mirror's made-up figures keep their label
    text = io.StringIO()
    csv.writer(text).writerows([*line, *mark] for line in (_GHE_FIELDS, *sorted(lines)))
    return text.getvalue().encode(errors="replace")


def _ghe_rows(pages: "_Pages", address: str, told: Told) -> Iterator[dict[str, Any]]:
    fields = (_ROW_KEY, *_GHE_FIELDS)
    query = {"$filter": _GHE_FILTER, "$select": ",".join(fields), "$orderby": _ROW_KEY, "$count": "true"}
    keys: set[str] = set()
    while True:
        part = {"$top": str(_GHE_ROWS_A_PAGE), "$skip": str(len(keys))}
        page = pages.get(f"{address}?{urlencode(query | part, safe='$,()', quote_via=quote)}")
        if page.total is None:
            raise Failure("The service did not say how many rows the table has.")
        for row in page.rows:
            if missing := [field for field in fields if field not in row]:
                raise Failure(f"The service's rows lack {missing[0]}.")
            if (key := str(row[_ROW_KEY])) in keys:
                raise Failure("The service gave one row twice.")
            keys.add(key)
            yield row
        told(len(keys), page.total)
        if not page.rows or len(keys) >= page.total:
            pages.require_all(len(keys))
            return


class _Pages:
    """The pages of one table, held to the limits and to one count of its rows."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._number = self._size = 0
        self.total: int | None = None

    def get(self, address: str) -> _Page:
        self._number += 1
        if self._number > limits.PAGES:
            raise Failure(f"The table is over the limit of {limits.PAGES} pages.")
        page = self._client.get(address, _page)
        self._size += page.size
        if self._size > limits.TABLE_BYTES:
            raise Failure(f"The table is over the limit of {limits.TABLE_BYTES / MEGABYTE:g} MB.")
        if self.total is None:
            self.total = page.total
        elif page.total not in (None, self.total):
            raise Failure("The table changed while it was being fetched.")
        return page

    def require_all(self, rows: int) -> None:
        if self.total not in (None, rows):
            raise Failure(f"The service gave {rows:,} rows of a table that has {self.total:,}.")


def _page(body: bytes) -> _Page:
    try:
        document = json.loads(body)
        rows, total = document["value"], document.get("@odata.count")
        if isinstance(rows, list) and all(isinstance(row, dict) for row in rows):
            link = str(document.get("@odata.nextLink") or "")
            return _Page(rows, None if total is None else int(total), link, len(body))
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        raise Passing(_NO_TABLE) from error
    raise Passing(_NO_TABLE)
