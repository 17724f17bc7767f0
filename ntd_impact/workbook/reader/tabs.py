"""Which tabs of a file are our sheets, where an analyst may have copied or renamed some."""

from collections.abc import Sequence

from ntd_impact.errors import InputError
from ntd_impact.sources.tables.table import Table
from ntd_impact.text import listing, words
from ntd_impact.workbook import layout


def is_ours(table: Table, version: int = 1) -> bool:
    """Whether it is one of our sheets or a backup of one, and so for no other reader."""
    named = any(words(table.sheet) == words(name) for name in layout.SHEETS if layout.has(version, name))
    return named or _copies_the_districts(table)


def _copies_the_districts(table: Table) -> bool:
    """A backup of that sheet would pass for a table of districts, and beat the sheet itself."""
    ours = [layout.DELAY.columns[key].header for key in ("district", "years", "fault")]
    return any(all(map(header.has, ours)) for header in table.headers())


def sheets(tables: Sequence[Table]) -> dict[str, Table]:
    """By the layout's names. A tab of exactly that name beats one that is only named alike."""
    found = {}
    for name in layout.SHEETS:
        alike = [table for table in tables if words(table.sheet) == words(name)]
        chosen = [table for table in alike if table.sheet.casefold() == name.casefold()] or alike
        if len(chosen) > 1:
            tabs = listing(f"'{table.sheet}'" for table in chosen)
            raise InputError(f"{chosen[0].file} has the tabs {tabs}. Name the one to read '{name}'.")
        if chosen:
            found[name] = chosen[0]
    return found
