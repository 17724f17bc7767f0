"""The note beside each value in the workbook: its source, and what was read there.

A value that differs from its note was typed. The note of a correction keeps what it replaced, so that it is
still known as one after any number of runs. An analyst who changes a value may well type over its note or
clear it, so each row also has a hidden copy of its notes.
"""

import json
import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from ntd_impact.model.catalog import Series
from ntd_impact.model.inputs import Observation
from ntd_impact.model.source import Source
from ntd_impact.sources.records import Correction, Loaded

_NUMBER = r"\d[\d.]*(?:e[+-]\d+)?"
_CARRIED = r"(?: \(carried from (\d{4})\))?"
_READ = re.compile(
    rf"(.*?){_CARRIED} = ({_NUMBER}(?: / {_NUMBER})*)(?: \(({_NUMBER}) to ({_NUMBER})\))?", re.DOTALL
)
_TYPED = re.compile(rf"typed{_CARRIED}(?: over: (.*))?", re.DOTALL)
_NOTHING = "no value"
_LONGEST = 30_000  # characters of a source, as a cell holds 32,767


class Read(NamedTuple):
    """What a note says was read."""

    wording: str
    carried_from: int
    values: list[float]
    bounds: list[float]


class Note(NamedTuple):
    read: Read | None
    known: bool = True  # whether no `read` means that there was no value
    carried_from: int = 0  # of a typed value
    typed: bool = False  # whether the cell already held a typed value when the workbook was written


class Copy(NamedTuple):
    row: tuple[str, ...]  # its key
    cells: dict[str, str]  # by header


def source_note(found: Sequence[Observation]) -> str:
    """For one value, or for a mix's shares."""
    first = found[0]
    if first.source.typed:
        return str(Source(wording="typed", carried_from=first.source.carried_from))
    source = first.source.worded(first.source.wording[:_LONGEST])
    bounds = "" if first.lower is None else f" ({first.lower:.12g} to {first.upper:.12g})"
    return f"{source} = {' / '.join(f'{observation.value:.12g}' for observation in found)}{bounds}"


def correction_note(correction: Correction) -> str:
    typed = source_note(correction.typed)
    if correction.replaced is None:
        return typed
    return f"{typed} over: {source_note(correction.replaced) if correction.replaced else _NOTHING}"


def notes_of(inputs: Loaded) -> Callable[[str, Sequence[Series]], str | None]:
    """The note for a place's value of one series, or of a mix's."""
    corrections = {correction.first.key: correction for correction in inputs.corrections}

    def note(place: str, series: Sequence[Series]) -> str | None:
        if correction := corrections.get((place, series[0])):
            return correction_note(correction)
        found = [inputs.given[place, one] for one in series if (place, one) in inputs.given]
        return source_note(found) if found else None

    return note


def copy_of(row: Sequence[str], notes: Mapping[str, str]) -> str:
    """A row's notes by header. It names its row, as a sort of the visible columns would leave it behind."""
    return json.dumps([row, notes], ensure_ascii=False, separators=(",", ":"))


def read_copy(text: str) -> Copy | None:
    """A copy that is damaged, or was too long for its cell, is passed over."""
    with suppress(ValueError, RecursionError):
        match json.loads(text):
            case [list(row), dict(cells)]:
                return Copy(tuple(map(str, row)), {header: str(cell) for header, cell in cells.items()})
    return None


def parse(text: str) -> Note | None:
    """None for text that is no note of ours."""
    if not text:
        return Note(None)
    if typed := _TYPED.fullmatch(text):
        year, replaced = typed.groups("")
        read = _read(replaced)
        if read or replaced in ("", _NOTHING):
            return Note(read, bool(replaced), int(year or 0), typed=True)
    return Note(read) if (read := _read(text)) else None


def _read(text: str) -> Read | None:
    if found := _READ.fullmatch(text):
        wording, year, values, *bounds = found.groups("")
        with suppress(ValueError):
            numbers = [float(value) for value in values.split("/")]
            read = Read(wording, int(year or 0), numbers, [float(bound) for bound in bounds if bound])
            return read if all(map(math.isfinite, (*read.values, *read.bounds))) else None
    return None
