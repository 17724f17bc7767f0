"""The files behind a workbook, from its Sources sheet."""

from collections.abc import Iterator
from datetime import date

from ntd_impact.sources.records import FileRecord
from ntd_impact.workbook import layout
from ntd_impact.workbook.reader.found import Found


def read(found: Found) -> Iterator[FileRecord]:
    for row in found.filled("name"):
        outcome, used = found.text(row, "outcome"), found.shown(row, "left_out") != layout.YES
        if found.find("left_out") is None:
            outcome, used = _migrated(outcome)
        countries = found.text(row, "countries")
        yield FileRecord(
            name=found.text(row, "name"),
            layout=found.text(row, "layout"),
            years=found.text(row, "years"),
            countries=int(countries) if countries.isdecimal() and len(countries) < 9 else 0,
            outcome=outcome,
            sha256=found.text(row, "sha256"),
            used=used,
            downloaded=_day(found.shown(row, "downloaded")),
        )


def _migrated(outcome: str) -> tuple[str, bool]:
    """Older workbooks have these two facts only as words. They are fixed, however we word an outcome now."""
    outcome = outcome.removeprefix("earlier run: ")
    return outcome, not outcome.startswith("not used: ")


def _day(text: str) -> date | None:
    try:
        return date.fromisoformat(text[:10])
    except ValueError:
        return None
