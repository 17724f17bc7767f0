"""The analyst's own table of country names: the columns name and iso3."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ntd_impact.errors import InputError
from ntd_impact.sources import countries
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.rows import NO_VALUE, NOTES, USED, account
from ntd_impact.sources.records import Check
from ntd_impact.sources.tables.table import Header, Table, is_marked_note
from ntd_impact.text import count

LAYOUT = "a table of country names"
COLUMNS = ("name", "iso3")
# Any other column would make it a table of data that happens to name its countries.
_NOTES = {"", "note", "notes", "comment", "comments", "remark", "remarks", "source", "sources"}


class Added(NamedTuple):
    rows: int
    fates: Counter[str]
    checks: list[Check]


def find_header(table: Table) -> Header | None:
    return next((h for h in table.headers() if set(h.keys) - _NOTES == set(COLUMNS)), None)


def add(header: Header, aliases: dict[str, str]) -> Added:
    """Add a table's names to `aliases`."""
    table, body = header.table, set(header.body())
    name, code = (header.require(LAYOUT, column) for column in COLUMNS)
    added = Added(len(table.rows), Counter({NOTES: header.row + 1}), [])
    for row in range(header.row + 1, len(table.rows)):
        given = [text for column in (name, code) if (text := table.text(row, column))]
        # A name may look like a note ("Congo: Kinshasa"), but no note has a country's code beside it.
        if given and (row in body or (len(given) == 2 and countries.by_code(table.text(row, code)))):
            _add_name(table, row, name, code, aliases)
            added.fates[USED] += 1
        elif len(given) == 1 and not is_marked_note(given[0]):
            message = f"Row {row + 1} ('{given[0][:60]}') needs both a name and a code, so it is left out."
            added.checks.append(Check(Code.NO_VALUE, message, source=table.where(row, name)))
            added.fates[NO_VALUE] += 1
        else:
            added.fates[NOTES] += 1
    return added


def _add_name(table: Table, row: int, name: int, code: int, aliases: dict[str, str]) -> None:
    iso3 = countries.by_code(table.text(row, code))
    if iso3 is None:
        raise InputError(
            f"{table.where(row, code)}: '{table.text(row, code)[:40]}' is no country's ISO3 code."
        )
    if not (key := countries.name_key(table.text(row, name))):
        raise InputError(f"{table.where(row, name)}: the name is missing. Fill it in, or delete the row.")
    if aliases.setdefault(key, iso3) != iso3:
        raise InputError(f"{table.where(row, name)}: this name is given to two countries. Keep one.")


def outcome(tables: Sequence[Added]) -> str:
    fates = sum((added.fates for added in tables), Counter[str]())
    return f"{count(fates[USED], 'name')}. {account(sum(added.rows for added in tables), fates)}"
