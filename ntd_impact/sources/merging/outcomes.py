"""What became of each file's values and rows."""

from collections import Counter
from collections.abc import Mapping, Sequence

from ntd_impact.messages import ANOTHER_YEAR, CARRY_BURDEN, CARRY_FORWARD, Message, spaced
from ntd_impact.model.catalog import AREAS
from ntd_impact.model.source import Source
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.reading import Rank, Reading, SheetReading, WorkbookReading
from ntd_impact.sources.layouts.rows import REPLACED, USED, Rows, account
from ntd_impact.sources.merging import districts
from ntd_impact.sources.merging.precedence import Offer
from ntd_impact.sources.merging.row_fates import RowFates
from ntd_impact.sources.period import BURDEN, Period
from ntd_impact.sources.provenance import downloaded_on
from ntd_impact.sources.records import Check, FileRecord
from ntd_impact.text import count, listing, span


class Outcomes:
    def __init__(
        self,
        readings: Sequence[Reading],
        winners: Sequence[Offer],
        losers: Sequence[Offer],
        period: Period,
        checks: Sequence[Check],
        rows: Mapping[Reading, Rows],
    ) -> None:
        """`rows` has the accounts that are drawn up for each period, in place of their readings' own."""
        self._rows, self._fates = rows, RowFates(winners, losers, period)
        self._used = Counter(reading for offer in winners for reading in offer.readings)
        self._replaced = Counter(reading for offer in losers for reading in offer.readings)
        self._districts = {district.source for district in districts.merged(readings)}
        self.unused = {
            reading: _why_unused(reading, period, checks)
            for reading in readings
            if not (self._used[reading] or self._replaced[reading] or reading.districts)
        }
        in_use = [reading for reading in readings if self._used[reading] or reading.districts]
        synthetic = sorted({reading.name for reading in in_use if reading.synthetic})
        self.synthetic_notes = [_synthetic_note(synthetic)] if synthetic else []

    def record(self, reading: Reading) -> FileRecord:
        if reading in self.unused:
            return record(reading).unused(self.unused[reading])
        used, replaced = self._used[reading], self._replaced[reading]
        parts = [f"{count(used, 'value')} used"] if used or replaced else []
        repeated = sum(district.source not in self._districts for district in reading.districts)
        if reading.districts:
            parts.append(count(len(reading.districts) - repeated, "district"))
        if replaced or repeated:
            parts.append(f"{replaced + repeated:,} replaced")
        rows = self._rows.get(reading, reading.rows)
        fates = Counter(self._fates.of(reading, rows))
        if reading.rank == Rank.TABLE:
            fates.update({USED: -repeated, REPLACED: repeated})
        sentences = ", ".join(parts), account(rows.total, fates)
        return record(reading, ". ".join(filter(None, sentences)))


def _synthetic_note(names: Sequence[str]) -> Check:
    message = (
        f"Synthetic data is used ({listing(names, most=2)}). The results are made up: do not quote them."
    )
    return Check(Code.SYNTHETIC_DATA, message, source=Source(names[0]))


def _why_unused(reading: Reading, period: Period, checks: Sequence[Check]) -> str:
    if reading.years and not any(map(period.admits, reading.years)):
        return _other_years(reading, period)
    faults = [c for c in checks if c.source.file == reading.name and c.severity == "warning"]
    if faults and faults[0].code == Code.PAIR_INCOMPLETE:
        return faults[0].message
    return spaced([f"{reading.name} gives no value for {period.year}.", *(c.message for c in faults[:1])])


def _other_years(reading: Reading, period: Period) -> str:
    dated_by_name = isinstance(reading, SheetReading) and not isinstance(reading, WorkbookReading)
    if dated_by_name and not (period.carry_forward or period.carry_burden):
        return Message(
            f"{reading.name} is for {span(reading.years)}, as its name says, and not for {period.year}. "
            "Rename it or, if it is from an earlier year, ",
            CARRY_BURDEN,
            ".",
        )
    said = Message(
        f"{reading.name} holds {span(reading.years)}, and nothing for {period.year}. To use it, ",
        ANOTHER_YEAR,
    )
    if min(reading.years) > period.year:
        return Message(said, ".")
    has_burden = any(held.measure in BURDEN for held in reading.held)
    return Message(said, " or ", CARRY_BURDEN if has_burden else CARRY_FORWARD, ".")


def record(reading: Reading, outcome: str = "") -> FileRecord:
    file, countries = reading.request.file, len(reading.places - set(AREAS))
    return FileRecord(
        file.name,
        reading.layout,
        span(reading.years),
        countries,
        outcome,
        file.sha256,
        file.path,
        downloaded=downloaded_on(file.path, file.sha256),
    )
