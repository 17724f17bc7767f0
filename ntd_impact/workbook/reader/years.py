"""The year that a workbook's values are from, which typing another on Settings does not change."""

from collections.abc import Iterable

from ntd_impact.errors import InputError
from ntd_impact.messages import A_YEAR, Message
from ntd_impact.model.source import Source
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts import plain
from ntd_impact.sources.layouts.reading import WorkbookReading
from ntd_impact.sources.records import Check
from ntd_impact.text import span
from ntd_impact.workbook import source_notes
from ntd_impact.workbook.layout import role_of
from ntd_impact.workbook.reader.found import Found


def by_its_sources(reading: WorkbookReading, tables: Iterable[Found], cell: Source) -> int | None:
    """For a workbook that does not record it: the year must be one that the files behind its values held."""
    notes = (
        source_notes.parse(found.shown(row, key))
        for found in tables
        for key in found.keys.values()
        if role_of(key) == "source"
        for row in found.rows
    )
    cited = {
        note.read.wording.partition("!")[0]
        for note in notes
        if note and note.read and not note.read.carried_from
    }
    held = []
    for file in reading.earlier_files:
        ends = file.years.split("-")
        # A plain table's row with no year holds for any.
        dated = all(end.isdecimal() and len(end) == 4 for end in ends) and file.layout != plain.LAYOUT
        if dated and any(table == file.name or table.startswith(f"{file.name}:") for table in cited):
            held.append(set(range(int(ends[0]), int(ends[-1]) + 1)))
    possible = set.intersection(*held) if held else set()
    if not possible or reading.year is None or reading.year in possible:
        return reading.year
    if len(possible) > 1:
        raise InputError(
            Message(
                f"{cell} says {reading.year}, but the workbook's values are from a year in {span(possible)}. "
                "Put that year back. To score another, ",
                A_YEAR,
                " when you run it.",
            )
        )
    return possible.pop()


def changed(reading: WorkbookReading, written_for: int, cell: Source) -> Check:
    message = (
        f"{reading.name} was written for {written_for}, and its year was changed to {reading.year}. Its "
        f"values and earlier corrections are still for {written_for}; only what was typed since is for "
        f"{reading.year}. Put the year back, or add the downloads for {reading.year}."
    )
    return Check(Code.YEAR_CHANGED, message, source=cell)
