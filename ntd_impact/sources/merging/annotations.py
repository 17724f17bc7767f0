"""The notes and comments of several workbooks as one set."""

from collections.abc import Sequence

from ntd_impact.sources.layouts.reading import WorkbookReading
from ntd_impact.sources.records import Annotations


def together(one: str, other: str) -> str:
    """Two texts, without saying anything twice."""
    if one in other:
        return other
    return one if other in one else f"{one}\n{other}"


def merged(workbooks: Sequence[WorkbookReading]) -> Annotations:
    notes: dict[tuple[str, tuple[str, ...]], str] = {}
    for workbook in workbooks:
        for key, note in workbook.annotations.notes.items():
            notes[key] = together(notes.get(key, ""), note)
    comments = [comment for workbook in workbooks for comment in workbook.annotations.comments]
    return Annotations(notes, tuple(comments))
