"""The signs that only some of a table's columns were sorted, which puts them out of line with the rest."""

import math
from collections.abc import Hashable, Mapping
from functools import cached_property

from ntd_impact.sources.codes import Code
from ntd_impact.sources.countries import place_name
from ntd_impact.sources.merging.precedence import AGREEMENT
from ntd_impact.text import listing
from ntd_impact.workbook.layout import role_of
from ntd_impact.workbook.reader.found import Found, differ

REMEDY = "Undo the sort, and sort with the arrows in the header."


class Sorting:
    def __init__(self, found: Found) -> None:
        self.found = found
        self._sources = [key for key in found.keys.values() if role_of(key) == "source"]

    @cached_property
    def _left_behind(self) -> list[int]:
        """The rows in which the hidden copy of another row stands."""
        found = self.found
        rows = set(map(found.row_key, found.rows))
        return [r for r, copy in found.copies.items() if copy.row != found.row_key(r) and copy.row in rows]

    def moved(self, key: Hashable) -> list[int]:
        """The rows whose cell has the text that another row was written with, and has lost."""
        found = self.found
        changed = [row for row in found.as_written if differ(found.shown(row, key), found.written(row, key))]
        lost = {found.written(row, key) for row in changed} - {""}
        return [row for row in changed if found.shown(row, key) in lost]

    @cached_property
    def _sources_moved(self) -> bool:
        return any(map(self.moved, self._sources))

    @property
    def certain(self) -> bool:
        return bool(self._left_behind) or self._sources_moved

    @cached_property
    def notes_in_doubt(self) -> bool:
        """Notes stands left of the sources, so it has kept to its row if they have."""
        found = self.found
        if self._sources_moved or self.moved("notes"):
            return True
        telling = [key for key in self._sources if found.grid.index[key] > found.grid.index["notes"]]
        return bool(self._left_behind) and not any(
            found.written(row, key) and not differ(found.shown(row, key), found.written(row, key))
            for row in self._left_behind
            for key in telling
        )

    def report_notes(self) -> None:
        found = self.found
        notes = [
            f"'{note[:60]}'"
            for row in found.rows
            if (note := found.shown(row, "notes")) and differ(note, found.written(row, "notes"))
        ]
        if self.notes_in_doubt and notes:
            found.warn(
                Code.SORTED_IN_PART,
                f"{_sorted(found)} These Notes may stand in the wrong row, so none is taken as a new reason: "
                f"{listing(notes, most=20)}. {REMEDY}",
            )
        elif self._sources_moved:
            found.warn(Code.SORTED_IN_PART, f"{_sorted(found)} Its sources are out of line. {REMEDY}")


def _sorted(found: Found) -> str:
    return f"Only some columns of {found.table.name} were sorted."


def bounds_in_line(
    found: Found, places: Mapping[int, str], shown: Mapping[int, float], read: Mapping[int, float]
) -> Mapping[int, float]:
    """One column of bounds, by row: as `shown`, or as they were `read` if they have changed places."""

    def same(one: float | None, other: float | None) -> bool:
        return math.isclose(one or 0, other or 0, rel_tol=AGREEMENT)

    changed = [row for row in places if not same(shown.get(row), read.get(row))]
    lost = {f"{read[row]:.9g}" for row in changed if read.get(row)}
    if not any(f"{shown[row]:.9g}" in lost for row in changed if row in shown):
        return shown
    names = listing(sorted(place_name(places[row]) for row in changed), most=20)
    found.warn(
        Code.SORTED_IN_PART,
        f"{_sorted(found)} The bounds of {names} are out of line, so those of their sources are used, and "
        f"not any that you typed. {REMEDY}",
    )
    return read
