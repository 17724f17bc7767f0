"""JSON to cells: `{"value": [rows]}`, as an OData service gives a table. The rows' keys are its header."""

import json
import math
import re

import numpy as np

from ntd_impact.errors import InputError, NothingToRead
from ntd_impact.sources.tables.delimited import decoded
from ntd_impact.sources.tables.files import damaged, too_large
from ntd_impact.sources.tables.limits import MAX_CELLS, MAX_COLUMNS, MAX_JSON_DEPTH
from ntd_impact.sources.tables.table import Cell, Table

# More than a bracket, as the title above a delimited table may start with one.
_OPENING = re.compile(r'\s*(\{\s*["}]|\[\s*["{\[\]])')
_ROWS = re.compile(r'"value"\s*:\s*\[')
_NEXT_PAGE = ("@odata.nextLink", "odata.nextLink", "@nextLink")
_ROW_DEPTH = 3  # in the document, its list, and the row itself
_NOT_STRUCTURE = bytes(byte for byte in range(256) if byte not in b'"[]{},')
_AS_LISTS = bytes.maketrans(b"{}", b"[]")


def is_json(head: bytes) -> bool:
    return bool(_OPENING.match(decoded(head)))


def require_rows(name: str, head: bytes) -> None:
    """Refuse other JSON from its first bytes."""
    if not _ROWS.search(decoded(head)):
        raise _no_table(name)


def read(name: str, data: bytes) -> Table:
    text = decoded(data)
    _require_small(name, text)
    document = _parsed(name, text)
    records = _records(name, document)
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(keys) > MAX_COLUMNS:
        raise too_large(name, f"{MAX_COLUMNS:,} columns")
    # Rows with different keys make a table that is far larger than its text.
    if len(keys) * len(records) > MAX_CELLS:
        raise too_large(name, f"{MAX_CELLS:,} cells")
    rows = [[_cell(record.get(key)) for key in keys] for record in records]
    return Table(name, "", [[_cell(key) for key in keys], *rows], stated_rows=_stated_rows(document))


def _stated_rows(document: object) -> int:
    stated = document.get("@odata.count") if isinstance(document, dict) else None
    return int(stated) if isinstance(stated, float) and math.isfinite(stated) else 0


def _no_table(name: str) -> NothingToRead:
    return NothingToRead(
        f"{name} is JSON, but not a table. The only JSON that ntd-impact reads is a download from WHO's "
        'Global Health Observatory or Global Health Estimates: {"value": [rows]}.'
    )


def _require_small(name: str, text: str) -> None:
    """Count the values and their depth before the parser builds them all."""
    unescaped = text.encode().replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(_AS_LISTS, _NOT_STRUCTURE), np.uint8)
    quotes = marks == ord('"')
    structure = marks[~(np.logical_xor.accumulate(quotes) | quotes)]
    opens, closes = structure == ord("["), structure == ord("]")
    # Each value but the outermost follows a comma or an opening bracket.
    if len(structure) - np.count_nonzero(closes) > MAX_CELLS:
        raise too_large(name, f"{MAX_CELLS:,} cells")
    if np.count_nonzero(opens) != np.count_nonzero(closes):
        raise damaged(name)
    depths = np.cumsum(opens.astype(np.int8) - closes, dtype=np.int32)
    if depths.max(initial=0) > MAX_JSON_DEPTH:
        raise too_large(name, f"{MAX_JSON_DEPTH} levels of nesting")
    in_row = depths == _ROW_DEPTH
    rows = np.cumsum(opens & in_row, dtype=np.int32)
    if np.bincount(rows[in_row & ~closes]).max(initial=0) > MAX_COLUMNS:
        raise too_large(name, f"{MAX_COLUMNS:,} columns")


def _parsed(name: str, text: str) -> object:
    def without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
        found = dict(pairs)
        if len(found) < len(pairs):
            raise InputError(f"{name} gives one key twice in a row of its table. Download it again.")
        return found

    try:
        return json.loads(text, parse_int=float, parse_constant=str, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise damaged(name) from error


def _records(name: str, document: object) -> list[dict[str, object]]:
    if not isinstance(document, dict):
        raise _no_table(name)
    records = document.get("value")
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise _no_table(name)
    # A country that a WHO file omits may be taken as not endemic.
    if any(document.get(key) for key in _NEXT_PAGE):
        raise InputError(
            f"{name} is only one page of a longer table. Download all its rows at once, or fewer years."
        )
    return records


def _cell(value: object) -> Cell:
    if isinstance(value, float | bool):
        return value
    if value is None:
        return ""
    text = value if isinstance(value, str) else json.dumps(value)
    # JSON can spell half of a character, which no file that we write could hold.
    return text.encode(errors="replace").decode().strip()
