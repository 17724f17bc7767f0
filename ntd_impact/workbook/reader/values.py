"""The yellow cells of a workbook, each as it was read from a source or as an analyst corrected it."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence

from ntd_impact.model.catalog import Mix, Series
from ntd_impact.model.inputs import Key, Observation
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.reading import OUR_WORKBOOK, WorkbookReading, bounded
from ntd_impact.sources.merging.corrections import same_values
from ntd_impact.sources.merging.precedence import AGREEMENT
from ntd_impact.sources.records import Correction
from ntd_impact.workbook import layout, source_notes
from ntd_impact.workbook.reader import sorting
from ntd_impact.workbook.reader.found import Found, differ
from ntd_impact.workbook.source_notes import Note

_BOUNDS_NOTED_SINCE = 3  # the format


class Values:
    """Reads them into a reading. `year` is the one that the workbook was written for: its values keep it."""

    def __init__(self, reading: WorkbookReading, year: int | None) -> None:
        self.reading, self.year = reading, year
        self.typed_before: set[Key] = set()  # what was already typed when the workbook was written

    def series(
        self, found: Found, series: Series, places: Mapping[int, str], keys: Sequence[Hashable]
    ) -> None:
        """`keys` are those of the value, its source, and its lower and upper bounds."""
        own_key, source_key, *bound_keys = keys
        own = found.require(own_key)
        bounds = [column for key in bound_keys if (column := found.find(key)) is not None]
        has_bounds = len(bounds) == len(bound_keys)
        columns = found.numbers(list(places), {row: (place, series) for row, place in places.items()})
        values = columns.values(series, columns.cells(own, *bounds), "fraction")
        notes = dict(_notes(found, places, source_key))
        limits: list[Mapping[int, float]] = [{}, {}]
        for side, column in enumerate(bounds if has_bounds else ()):
            shown = {row: values[row, column] for row in places if (row, column) in values}
            read = {row: n.read.bounds[side] for row, n in notes.items() if n and n.read and n.read.bounds}
            limits[side] = sorting.bounds_in_line(found, places, shown, read)
        for row, place in places.items():
            note = notes[row]
            if note and note.typed:
                self.typed_before.add((place, series))
            if (row, own) in values or (note and note.read):
                value = values.get((row, own), math.nan)
                cell = Observation(place, self.year, series, value, found.table.where(row, own))
                if (row, own) in values:
                    cell = bounded(cell, limits[0].get(row), limits[1].get(row), self.reading)
                self._add([cell], note, has_bounds)

    def mix(self, found: Found, mix: Mix, held: Sequence[Series], places: Mapping[int, str]) -> None:
        """Each country's whole mix, with 0 for a blank share, and the treatments that WHO reports.

        `held` are the shares that have a column. A regimen that the workbook predates has a share of 0.
        """
        columns = found.numbers(list(places))
        own = {series: found.require(("own", series)) for series in held}
        for row, note in _notes(found, places, ("source", mix)):
            typed = columns.shares((row, column) for column in own.values())
            if note and note.typed:
                self.typed_before.add((places[row], mix.series()[0]))
            if note and note.read and len(note.read.values) == len(held):
                read = dict(zip(held, note.read.values, strict=True))
                note = note._replace(read=note.read._replace(values=[read.get(s, 0.0) for s in mix.series()]))
            if typed or (note and note.read):
                blank, cell = 0.0 if typed else math.nan, found.table.where(row, min(own.values()))
                given = {series: typed.get((row, column), blank) for series, column in own.items()}
                shares = [
                    Observation(places[row], self.year, series, given.get(series, blank), cell)
                    for series in mix.series()
                ]
                self._add(shares, note, has_bounds=False)
        for series in mix.series("treatments"):
            for (row, column), value in columns.amounts(columns.cells(found.find(("own", series)))).items():
                cell = found.table.where(row, column)
                self.reading.observations.append(Observation(places[row], self.year, series, value, cell))

    def _add(self, cells: Sequence[Observation], note: Note | None, has_bounds: bool) -> None:
        reading = self.reading
        if note is None:
            reading.observations += cells
            return
        if _typed_long_ago(note, reading) or (note.read and len(note.read.values) != len(cells)):
            note = Note(None, known=False, typed=True)
            self.typed_before.add(cells[0].key)
        as_read = _as_read(cells, note)
        if as_read and _unchanged(cells, as_read, has_bounds and reading.version >= _BOUNDS_NOTED_SINCE):
            reading.observations += (cell._replace(source=as_read[0].source) for cell in cells)
            return
        # What is typed beside another year on Settings is for that year, and replaces nothing of this one.
        year = self.year if note.typed or math.isnan(cells[0].value) else reading.year
        source = cells[0].source._replace(typed=True, carried_from=note.carried_from)
        typed = tuple(cell._replace(source=source, year=year) for cell in cells)
        replaced = as_read if year == self.year else ()
        reading.corrections.append(Correction(typed, replaced if note.known else None))
        reading.observations += (*typed, *as_read)


def _notes(found: Found, places: Mapping[int, str], key: Hashable) -> Iterator[tuple[int, Note | None]]:
    """Each row with the note of its source, which is None if both its column and its copy are gone."""
    column, copies = found.find(key), found.as_written
    if column is None and any(row not in copies for row in places):
        found.warn(
            Code.SOURCE_COLUMN_MISSING,
            f"{found.table.name} has lost its column '{found.grid.columns[key].label}', so its corrections "
            "cannot be told from its other values, and a download beats them. Put the column back.",
        )
    out_of_line = {found.written(row, key) for row in copies}
    for row in places:
        text = found.shown(row, key)
        written = found.written(row, key) if row in copies else text
        note = source_notes.parse(written)
        if (
            column is not None
            and text
            and (note is None or (differ(text, written) and text not in out_of_line))
        ):
            found.not_carried(f"The text typed over a source, '{text[:60]}',", found.table.where(row, column))
        yield row, None if column is None and row not in copies else note or Note(None, known=False)


def _as_read(cells: Sequence[Observation], note: Note) -> tuple[Observation, ...]:
    if not note.read:
        return ()
    wording, carried_from, values, bounds = note.read
    source = cells[0].source._replace(wording=wording, carried_from=carried_from or note.carried_from)
    return tuple(
        Observation(cell.place, cell.year, cell.series, value, source, *bounds)
        for cell, value in zip(cells, values, strict=True)
    )


def _unchanged(cells: Sequence[Observation], as_read: Sequence[Observation], bounds_too: bool) -> bool:
    now, then = cells[0], as_read[0]
    bounds = ((now.lower, then.lower), (now.upper, then.upper)) if bounds_too else ()
    return same_values(cells, as_read) and all(
        math.isclose(a or 0, b or 0, rel_tol=AGREEMENT) for a, b in bounds
    )


def _typed_long_ago(note: Note, reading: WorkbookReading) -> bool:
    """Formats 1 and 2 noted a correction only by giving the workbook that it was typed in as its source."""
    if not note.read or reading.version >= layout.SINCE["Corrections"]:
        return False
    workbooks = [file.name for file in reading.earlier_files if file.layout == OUR_WORKBOOK]
    sheets = [grid.sheet for grid in layout.TYPED_GRIDS]
    return note.read.wording.startswith(tuple(f"{name}:{sheet}!" for name in workbooks for sheet in sheets))
