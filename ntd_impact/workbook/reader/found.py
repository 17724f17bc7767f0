"""One of the layout's tables as it stands in a file that an analyst may have rearranged."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property

from ntd_impact.errors import InputError
from ntd_impact.model.inputs import Key
from ntd_impact.model.source import Source
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.reading import (
    OUR_WORKBOOK,
    WorkbookReading,
    require_once,
)
from ntd_impact.sources.records import Check
from ntd_impact.sources.tables.columns import Columns
from ntd_impact.sources.tables.table import Table, as_text, missing_column
from ntd_impact.text import words
from ntd_impact.workbook.layout import SIDE_BANDS, Grid
from ntd_impact.workbook.source_notes import Copy, read_copy

# How far it is in doubt that a column belongs to the band on its left.
_IN_BAND, _AFTER_A_TITLE, _TITLED = range(3)


class Found:
    """Its columns are found by their band and header."""

    def __init__(self, table: Table, grid: Grid, reading: WorkbookReading) -> None:
        self.table, self.grid, self.reading = table, grid, reading
        rows = range(len(table.rows))
        opening = {words(column.header) for column in list(grid.columns.values())[:2]}
        top = next((row for row in rows if opening <= set(map(words, table.labels(row)))), None)
        if top is None:
            raise missing_column(table, OUR_WORKBOOK, "' or '".join(sorted(opening)))
        self.top, self.rows = top, list(rows[top + 1 :])
        self._columns = grid.columns | grid.former
        self.titles: list[int] = []  # the columns that the analyst has given a title, in the row of bands
        self.side: set[int] = set()  # the columns of a table that stands beside this one
        self._headers: dict[tuple[str, str], list[tuple[int, int]]] = {}  # each column, after its doubt
        self._read_headers(table.labels(top - 1) if top else [], table.labels(top))

    def _read_headers(self, bands: Sequence[str], headers: Sequence[str]) -> None:
        """A title that is none of our bands is the analyst's own, and our band goes on past it."""
        side = set(map(words, SIDE_BANDS))
        ours = {words(column.band) for column in self._columns.values()} | side
        band, doubt = "", _IN_BAND
        for column, header in enumerate(headers):
            title = words(bands[column]) if column < len(bands) else ""
            if title and title in ours:
                band, doubt = title, _IN_BAND
            elif title:
                doubt = _TITLED
                self.titles.append(column)
            elif doubt == _TITLED:
                doubt = _AFTER_A_TITLE
            self._headers.setdefault((band, words(header)), []).append((doubt, column))
            if band in side and header and doubt != _TITLED:
                self.side.add(column)

    def find(self, key: Hashable) -> int | None:
        if key not in self._columns:
            return None
        _, band, header = self._columns[key]
        found = self._headers.get((words(band), words(header)))
        if not found:
            return None
        (doubt, column), *others = sorted(found)
        if others and others[0][0] == doubt:
            raise InputError(
                f"{self.table.name} has two columns headed '{self._columns[key].label}'. Rename one."
            )
        return column

    @cached_property
    def keys(self) -> dict[int, Hashable]:
        """Of the columns that are ours."""
        return {column: key for key in self._columns if (column := self.find(key)) is not None}

    def shown(self, row: int, key: Hashable) -> str:
        """The text of a cell that no score rests on, so that nothing in it stops a run."""
        return as_text(self.table.cell(row, self.find(key)))

    def require(self, key: Hashable) -> int:
        if (column := self.find(key)) is None:
            raise missing_column(self.table, OUR_WORKBOOK, self.grid.columns[key].label)
        return column

    def text(self, row: int, key: Hashable) -> str:
        return self.table.text(row, self.require(key))

    def where(self, row: int, key: Hashable) -> Source:
        return self.table.where(row, self.require(key))

    def row_key(self, row: int) -> tuple[str, ...]:
        """What tells a row from the others, wherever it has been sorted to."""
        return tuple(self.shown(row, key) for key in self.grid.keys)

    @cached_property
    def copies(self) -> dict[int, Copy]:
        """By the row in which each now stands, which after a sort may not be its own."""
        return {row: copy for row in self.rows if (copy := read_copy(self.shown(row, "copy")))}

    @cached_property
    def as_written(self) -> dict[int, dict[str, str]]:
        """For each row with a hidden copy, what its cells held when it was written, by header."""
        cells = dict(self.copies.values())
        return {row: cells[key] for row in self.rows if (key := self.row_key(row)) in cells}

    def written(self, row: int, key: Hashable) -> str:
        return self.as_written.get(row, {}).get(self._columns[key].header, "")

    def filled(self, *keys: Hashable) -> list[int]:
        columns = [self.require(key) for key in keys]
        return [row for row in self.rows if any(self.table.cell(row, column) != "" for column in columns)]

    def numbers(self, rows: Sequence[int], inputs: Mapping[int, Key] | None = None) -> Columns:
        """`inputs` tells what the cell that is read in each row holds."""

        def report(row: int, code: Code, message: str, where: Source) -> None:
            self.reading.report(code, message, where, edit=(inputs or {}).get(row))

        return Columns(self.table, rows, report)

    def places(self, typed: Sequence[Hashable] = ()) -> dict[int, str]:
        found = {}
        for row in self.filled("iso3", *typed):
            if iso3 := self.reading.country(self.text(row, "iso3"), "", self.where(row, "iso3")):
                found[row] = iso3
        require_once((iso3, self.where(row, "iso3")) for row, iso3 in found.items())
        return found

    def warn(self, code: Code, message: str, iso3: str = "", where: Source | None = None) -> None:
        self.reading.report(code, message, where or self.table.source, iso3=iso3)

    def not_carried(self, what: str, where: Source) -> None:
        self.reading.add_check(not_carried(what, where))


def differ(text: str, written: str) -> bool:
    """Spreadsheets do not all keep spaces and line ends as they were."""
    return text != written and text.split() != written.split()


def not_carried(what: str, where: Source) -> Check:
    message = (
        f"{what} at {where} cannot be carried into the new workbook. The original, {where.file}, still has "
        "it."
    )
    return Check(Code.NOT_CARRIED, message, source=where)
