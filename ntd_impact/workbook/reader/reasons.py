"""Which reason belongs to which correction, and which corrections have gone from the workbook."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from ntd_impact.errors import InputError
from ntd_impact.model.catalog import AREAS
from ntd_impact.model.inputs import Key, Observation
from ntd_impact.review.corrections import REGION, Listed, of_move, of_value
from ntd_impact.sources.codes import Code
from ntd_impact.sources.countries import by_name, place_name
from ntd_impact.sources.layouts.reading import WorkbookReading
from ntd_impact.sources.merging.corrections import input_name
from ntd_impact.sources.records import Correction, OutdatedReason
from ntd_impact.text import listing
from ntd_impact.workbook import layout
from ntd_impact.workbook.reader import ledger, sorting
from ntd_impact.workbook.reader.found import Found, differ
from ntd_impact.workbook.reader.ledger import Entry, Label
from ntd_impact.workbook.reader.sorting import Sorting


@dataclass
class _Made:
    """A correction, beside what the Corrections sheet says of it."""

    listed: Listed
    entry: Entry | None
    typed_before: bool
    correction: Correction | None = None  # None for a region
    reason: str = ""
    explained: bool = False  # whether its reason is new

    @property
    def label(self) -> Label:
        return self.listed.name, self.listed.input

    @property
    def is_new(self) -> bool:
        """Whether it was typed or revised since the workbook was written."""
        return self.entry.typed != self.listed.typed if self.entry else not self.typed_before

    @property
    def row(self) -> tuple[str, Label]:
        """Its sheet, and its row's key."""
        if self.listed.key is None:
            return layout.COUNTRIES.sheet, (self.listed.place,)
        place, series = self.listed.key
        if place in AREAS:
            return layout.AVERAGES.sheet, (layout.subject(series), place)
        return layout.INPUT_GRIDS[series.measure].sheet, (place,)


def attach(reading: WorkbookReading, tables: Mapping[str, Found], typed_before: Collection[Key]) -> None:
    """Give each of the reading's corrections its reason. `tables` are the sheets' own, by their names."""
    listing_sheet = tables.get(layout.CORRECTIONS.sheet)
    entries = ledger.read(listing_sheet) if listing_sheet else {}
    made = [_Made(of_value(c), None, c.first.key in typed_before, c) for c in reading.corrections]
    # Only that sheet tells an earlier move from a new one. Without it, each may have had a reason there.
    unrecorded = not listing_sheet and layout.has(reading.version, layout.CORRECTIONS.sheet)
    made += [_Made(of_move(move), None, unrecorded) for move in reading.moves]
    rows: dict[str, dict[Label, list[_Made]]] = defaultdict(lambda: defaultdict(list))
    for one in made:
        one.entry = entries.get(one.label)
        _keep_reason(one)
        sheet, key = one.row
        rows[sheet][key].append(one)
    present = {one.label for one in made}
    gone = {label: entry for label, entry in entries.items() if label not in present}
    undone = {label: gone[label] for label in gone.keys() & _still_there(reading, typed_before)}
    for grid in layout.TYPED_GRIDS:
        if found := tables.get(grid.sheet):
            _read_sheet(found, rows[grid.sheet], undone)
    _report_gone(reading, gone, undone)
    _report_unlisted(reading, made)
    values, moves = made[: len(reading.corrections)], made[len(reading.corrections) :]
    reading.corrections = [
        c._replace(reason=m.reason) for c, m in zip(reading.corrections, values, strict=True)
    ]
    reading.moves = [move._replace(reason=m.reason) for move, m in zip(reading.moves, moves, strict=True)]


def _keep_reason(made: _Made) -> None:
    """A value that is revised keeps its reason, marked as that for the earlier value."""
    if entry := made.entry:
        made.reason, made.explained = entry.reason, entry.reworded
        unmarked = entry.reason and not isinstance(entry.reason, OutdatedReason)
        if made.is_new and unmarked and not entry.reworded:
            made.reason = OutdatedReason(f"Given for {entry.typed}: {entry.reason}")


def _read_sheet(found: Found, rows: Mapping[Label, list[_Made]], undone: Mapping[Label, Entry]) -> None:
    sort = Sorting(found)
    sort.report_notes()
    for row in found.rows if rows and not sort.notes_in_doubt else ():
        if made := rows.get(_key(found, row)):
            listed_with = next((one.entry.row_notes for one in made if one.entry), "")
            _take_note(found.shown(row, "notes"), found.written(row, "notes") or listed_with, made)
            _report_unclaimed_note(found, row, made)
    _report_traded(sort, [one for made in rows.values() for one in made if one.is_new], undone)


def _report_unclaimed_note(found: Found, row: int, made: Sequence[_Made]) -> None:
    """A move that is not listed may be new, or have lost its line, and an old note may then be its reason."""
    note = found.shown(row, "notes")
    for one in made if note and not any(one.reason for one in made) else ():
        if one.correction is None and not one.entry:
            found.warn(
                Code.CORRECTION_LOST,
                f"{one.listed.name}'s {REGION} is corrected with no reason. Its row's Notes ('{note[:200]}') "
                "are from an earlier run; if they are the reason, type it on the Corrections sheet.",
                one.listed.place,
            )


def _key(found: Found, row: int) -> Label:
    """An analyst may have typed a country's name, or its code in lower case."""
    key = found.row_key(row)
    return (by_name(key[0]) or key[0],) if found.grid.keys == ("iso3",) else key


def _take_note(note: str, written: str, made: Sequence[_Made]) -> None:
    """What is new in a row's Notes is the reason for what is new in the row, if anything is."""
    for one in made:
        if one.typed_before and not one.entry:
            one.reason = note  # its own line on Corrections is gone, or the format had none
    if not note or not differ(note, written):
        return
    extended = bool(written) and written in note
    added = note.replace(written, "", 1).strip(" \n.,;:") if extended else note
    unexplained = [one for one in made if one.is_new] or [one for one in made if not one.reason]
    for one in unexplained:
        one.reason = f"{one.reason} {added}" if one.explained else added
        one.explained = True
    for one in made if not unexplained else ():
        if one.reason in written:
            one.reason = note if one.reason == written or not extended else f"{one.reason} {added}"
        elif added not in one.reason and len(made) == 1:
            one.reason = f"{one.reason} {added}"


def _figures(values: Sequence[Observation], on_averages: bool) -> set[tuple[object, str]]:
    """Each number above 0, with the column that it stands in."""
    return {(on_averages or found.series, f"{found.value:.9g}") for found in values if found.value > 0}


def _traded(made: _Made) -> tuple[set[tuple[object, str]], set[tuple[object, str]]]:
    """The figures that a row has gained, and those that it has lost."""
    listed, on_averages = made.listed, made.listed.place in AREAS
    column = on_averages or listed.input
    gained: set[tuple[object, str]] = {(column, listed.typed)}
    lost: set[tuple[object, str]] = {(column, made.entry.typed if made.entry else listed.replaced)}
    if correction := made.correction:
        now, then = _figures(correction.typed, on_averages), _figures(correction.replaced or (), on_averages)
        gained = (now - then) | (set() if correction.cleared else gained)
        lost |= then - now
    return gained, lost


def _report_traded(sort: Sorting, new: Sequence[_Made], undone: Mapping[Label, Entry]) -> None:
    """Values that have changed rows. They may be meant, to mend a column pasted out of line."""
    trades = [(one, *_traded(one)) for one in new]
    gained = {figure for _, its_gain, _ in trades for figure in its_gain}
    lost = {figure for _, _, its_loss in trades for figure in its_loss}
    traders = [one for one, its_gain, its_loss in trades if its_gain & lost or its_loss & gained]
    # An earlier correction that is sorted into another row looks undone in its own.
    taken = [
        (one, country)
        for one in new
        for (country, subject), entry in undone.items()
        if (subject, entry.typed) == (one.listed.input, one.listed.typed)
    ]
    if len(traders) < 2 and not taken:
        return
    traders += [one for one, _ in taken]
    if all(one.explained for one in traders):
        return
    names = sorted({one.listed.name for one in traders} | {country for _, country in taken})
    found, said = sort.found, f"{listing(names, most=20)} have values that were written in each other's rows"
    if sort.certain:
        raise InputError(f"Only some columns of {found.table.name} were sorted: {said}. {sorting.REMEDY}")
    found.warn(
        Code.SORTED_IN_PART,
        f"On {found.table.name}, {said}. They are used as corrections. If you sorted only some columns, undo "
        "the sort; if you meant it, give your reason under Notes.",
    )


def _still_there(reading: WorkbookReading, typed_before: Collection[Key]) -> set[Label]:
    """The cells that may have held a correction. One that has its old value again was put back on purpose."""
    values = {(place_name(place), input_name(place, series)) for place, series in typed_before}
    return {*values, *((country.name, REGION) for country in reading.countries.values())}


def _report_gone(reading: WorkbookReading, gone: Mapping[Label, Entry], undone: Collection[Label]) -> None:
    for label, entry in gone.items():
        country, subject = label
        why = f" ('{entry.reason[:200]}')" if entry.reason else ""
        said = f"{country}'s {subject} was corrected to {entry.typed}{why}"
        if label in undone:
            code, now = Code.CORRECTION_UNDONE, "and now has its old value again."
        else:
            code = Code.CORRECTION_LOST
            now = f"but {reading.name} no longer has that cell. Put it back, or type it again."
        reading.report(code, f"{said}, {now}", reading.source, iso3=by_name(country) or "")


def _report_unlisted(reading: WorkbookReading, made: Sequence[_Made]) -> None:
    unlisted = [
        f"{one.listed.name}'s {one.listed.input}"
        for one in made
        if one.typed_before and not one.entry and (not one.correction or one.correction.replaced is not None)
    ]
    if unlisted:
        message = (
            f"The Corrections sheet of {reading.name} no longer lists {listing(unlisted, most=20)}. The "
            "value that you typed still holds, but a reason that stood only there is gone."
        )
        reading.report(Code.CORRECTION_LOST, message, reading.source)
