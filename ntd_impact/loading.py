"""From paths to the inputs for one year: find the files, let the readers recognise them, and merge."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from ntd_impact.errors import InputError, NothingToRead, OnlyResembles, YearNeeded
from ntd_impact.messages import spaced
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts import aliases, blank_tables, namibia, near_misses, readers
from ntd_impact.sources.layouts.ghe import workbook as ghe_workbook
from ntd_impact.sources.layouts.ghe.estimates import Estimates, wrong_download
from ntd_impact.sources.layouts.reading import Reading, Request
from ntd_impact.sources.layouts.resemblance import tab_not_used
from ntd_impact.sources.merging import years
from ntd_impact.sources.merging.timeline import Timeline
from ntd_impact.sources.period import Period
from ntd_impact.sources.records import Check, FileRecord, Loaded, file_not_used
from ntd_impact.sources.tables import any_file, files
from ntd_impact.sources.tables.files import SourceFile
from ntd_impact.sources.tables.table import Table
from ntd_impact.workbook import reader

WORKED_EXAMPLE = Path(__file__).parent / "resources" / "worked_example.csv"
_PassedOver = dict[Table, InputError | None]  # the tabs that are not read, each with any reader's reason


def read(paths: Sequence[Path], year: int | None) -> "Batch":
    return Batch(files.find(paths or [WORKED_EXAMPLE]), year)


class Batch:
    """The files of one run, as read. A `forgiving` one passes over a bad file, where otherwise it stops."""

    def __init__(self, found: Sequence[SourceFile], year: int | None, forgiving: bool = False) -> None:
        """`year` is that of any sheet which does not give its own."""
        self._passable = InputError if forgiving else NothingToRead
        self.reasons: dict[SourceFile, str] = {}  # why a file gives nothing
        self.records: list[FileRecord] = []  # of the files that have no reading
        self.undated: list[str] = []  # the sheets that were passed over for want of a year
        self._checks: list[Check] = []  # on the files that have no reading
        self.readings = self._read(found, year)

    @cached_property
    def timeline(self) -> Timeline:
        """Raises InputError if the files hold nothing at all."""
        readings = self.readings
        _require_named(self.reasons, {reading.request.file for reading in readings})
        if not any(reading.held or reading.districts for reading in readings):
            why = [*self.reasons.values(), *map(_why_empty, readings)]
            why += blank_tables.why_not_scored(self.records)
            raise InputError(spaced(["There is nothing to score.", *why[:3]]))
        unusable = [file_not_used(file.name, why) for file, why in self.reasons.items()]
        return Timeline(readings, self.records, [*self._checks, *unusable])

    def own_year(self, carry_burden: bool) -> int | None:
        """The year to score if none is chosen. Districts alone need none."""
        if any(reading.held for reading in self.readings):
            return years.choose(self.readings, carry_burden, self.timeline.partial)
        return years.likely(self.readings)

    def inputs(self, year: int | None, carry_forward: bool, carry_burden: bool) -> Loaded:
        timeline = self.timeline
        period = Period(year or self.own_year(carry_burden) or 0, carry_forward, carry_burden)
        inputs, unused = timeline.merged(period)
        useful = {reading.request.file for reading in self.readings} - unused.keys()
        # With downloads/* every file is named, so one of other years stops only a run that has no other.
        excused = _of_other_years(self.readings, period) if useful else set()
        _require_named(self.reasons | {f: why for f, why in unused.items() if f not in excused}, useful)
        checks = [file_not_used(file.name, why) for file, why in unused.items()]
        return replace(inputs, checks=(*inputs.checks, *checks))

    @contextmanager
    def _passing_over(self, file: SourceFile) -> Iterator[None]:
        try:
            yield
        except self._passable as error:
            self.reasons[file] = error.message
            if isinstance(error, YearNeeded):
                self.undated.append(file.name)
            self.records.append(_record(file, "unusable").unused(error.message))

    def _unpacked(self, found: Sequence[SourceFile]) -> Iterator[SourceFile]:
        for file in found:
            with self._passing_over(file):
                yield from files.unpack(file)

    def _read(self, found: Sequence[SourceFile], year: int | None) -> list[Reading]:
        tables: dict[SourceFile, list[Table]] = {}
        streams: dict[SourceFile, Callable[[Request], Reading]] = {}
        for file in self._unpacked(found):
            with self._passing_over(file):
                if (head := any_file.beginning(file)) and (read_stream := readers.streamed(head)):
                    streams[file] = read_stream
                else:
                    tables[file] = any_file.tables(file)
        # The analyst's names for countries must be known before any other table is read.
        names: dict[str, str] = {}
        added = {}
        for file, its_tables in tables.items():
            with self._passing_over(file):
                lists = (namibia.settled(table)[0] for table in its_tables if aliases.find_header(table))
                added[file] = [aliases.add(h, names) for table in lists if (h := aliases.find_header(table))]
        readings = []
        for file, of_names in added.items():
            with self._passing_over(file):
                its_tables = tables.pop(file)
                recognised, passed_over = _recognise(its_tables, Request(file, year, names))
                readings += recognised
                unread = [tab_not_used(table, why) for table, why in passed_over.items()]
                if recognised:
                    for check in unread:
                        recognised[0].add_check(check)
                elif of_names:
                    self._checks += unread
                if of_names:
                    self.records.append(_record(file, aliases.LAYOUT, aliases.outcome(of_names)))
                    self._checks += [check for table in of_names for check in table.checks]
                elif not recognised and (layout := blank_tables.not_for_scoring(its_tables)):
                    self.records.append(_record(file, layout, blank_tables.USES[layout]))
                elif not recognised:
                    raise _refusal(file, its_tables, passed_over)
        for file, read_stream in streams.items():
            with self._passing_over(file):
                readings.append(read_stream(Request(file, year, names)))
        return sorted(readings, key=lambda reading: reading.name)


def _record(file: SourceFile, layout: str, outcome: str = "") -> FileRecord:
    return FileRecord(file.name, layout, "", 0, outcome, file.sha256, file.path)


def _why_empty(reading: Reading) -> str:
    faults = [c.message for checks in reading.checks.values() for c in checks if c.severity == "warning"]
    if isinstance(reading, Estimates) and reading.wrong_ages:
        return wrong_download(reading.name, "our causes only for ages that are not scored").message
    advice = faults[:1] or blank_tables.hint(reading.layout)
    return " ".join([f"{reading.name} is {reading.layout} with no values.", *advice])


def _of_other_years(readings: Sequence[Reading], period: Period) -> set[SourceFile]:
    """The files that have values, but none that the period admits."""
    with_values, timely = set(), set()
    for reading in readings:
        for held in reading.held:
            with_values.add(reading.request.file)
            if period.admits(held.year, held.measure):
                timely.add(reading.request.file)
    return with_values - timely


def _require_named(reasons: Mapping[SourceFile, str], useful: set[SourceFile]) -> None:
    """Stop if the user named a file that gives nothing. One useful file will do for a zip."""
    paths = {file.path for file in useful}
    for file, why in reasons.items():
        if file.named and file.path not in paths:
            raise InputError(why)


def _recognise(tables: Sequence[Table], request: Request) -> tuple[list[Reading], _PassedOver]:
    readings: list[Reading] = []
    passed_over: _PassedOver = {}
    if workbook := reader.read(tables, request):
        readings.append(workbook)
        tables = [table for table in tables if not reader.is_ours(table, workbook.version)]
    for table in tables:
        settled, doubts = namibia.settled(table)
        try:
            reading = readers.read(settled, request)
        except (NothingToRead, OnlyResembles) as why:
            # Our workbook tells of the analyst's own tabs itself.
            if isinstance(why, OnlyResembles) or not workbook:
                passed_over[table] = why
            continue
        if reading:
            readings.append(reading)
            for check in doubts:
                reading.add_check(check)
            if table.hidden:
                message = f"The tab '{table.sheet}' of {table.file} is hidden, but is read all the same."
                message += " If it should not count, unhide it and delete it."
                reading.report(Code.HIDDEN_TAB, message, table.source)
        elif any(table.rows) and not workbook and aliases.find_header(table) is None:
            passed_over[table] = None
    return ghe_workbook.together(readings), passed_over


def _refusal(file: SourceFile, tables: Sequence[Table], passed_over: _PassedOver) -> InputError:
    """For a file of which no tab was read. A layout that has lost a column is the most telling."""
    reasons = [why for why in passed_over.values() if why]
    resembling = [why for why in reasons if isinstance(why, OnlyResembles)]
    return next(iter(resembling or reasons), None) or near_misses.refusal(file.name, tables)
