"""The Corrections sheet as a record: what was corrected when the workbook was written, and why."""

from typing import NamedTuple

from ntd_impact.sources.codes import Code
from ntd_impact.sources.records import OutdatedReason
from ntd_impact.workbook.layout import OUTDATED
from ntd_impact.workbook.reader.found import Found, differ
from ntd_impact.workbook.reader.sorting import Sorting

Label = tuple[str, ...]  # a correction's country and input, as the sheet names them
_SHOWN_ONLY = ("replaced", "source", "typed")


class Entry(NamedTuple):
    typed: str
    reason: str
    reworded: bool = False  # whether the reason was typed on this sheet since
    row_notes: str = ""  # in a workbook whose rows keep no copy of their Notes


def read(found: Found) -> dict[Label, Entry]:
    sorting = Sorting(found)
    sorting.report_notes()
    typed, notes = (found.grid.columns[key].header for key in ("typed", "notes"))
    entries = {}
    for label, cells in found.copies.values():
        reason = cells.get(notes, "")
        entries[label] = Entry(cells.get(typed, ""), OutdatedReason(reason) if OUTDATED in cells else reason)
    for row in found.rows:
        label, note = found.row_key(row), found.shown(row, "notes")
        if label in entries:
            if differ(note, entries[label].reason) and not sorting.notes_in_doubt:
                entries[label] = entries[label]._replace(reason=note, reworded=True)
        elif all(label) and not found.copies and found.shown(row, "typed"):
            row_notes = found.shown(row, "row_notes")
            entries[label] = Entry(found.shown(row, "typed"), f"{row_notes} {note}".strip(), False, row_notes)
        elif any(label):
            text = ", ".join(filter(None, (*label, found.shown(row, "typed"), note)))
            found.not_carried(f"Your text '{text[:100]}'", found.where(row, "country"))
            continue
        _report_typing(found, row)
    return entries


def _report_typing(found: Found, row: int) -> None:
    for key in _SHOWN_ONLY:
        if (column := found.find(key)) is None or not (text := found.shown(row, key)):
            continue
        # We write only text here, so a number is the analyst's even where there is no copy to compare with.
        number = isinstance(found.table.cell(row, column), float)
        if number or (row in found.as_written and differ(text, found.written(row, key))):
            country, subject = found.row_key(row)
            found.warn(
                Code.TYPED_ON_CORRECTIONS,
                f"'{text[:60]}' at {found.table.where(row, column)} is not read, as that sheet only lists "
                f"corrections. To revise {country}'s {subject}, follow the link beside it and type there.",
                where=found.table.where(row, column),
            )
