"""Which workbook was made from which. One that was made from another wins over it."""

import hashlib
from collections.abc import Sequence
from dataclasses import asdict

from ntd_impact.model.credit import PUBLISHED_CREDIT
from ntd_impact.model.settings import Settings
from ntd_impact.sources.layouts.reading import WorkbookReading

_DIGITS = 12
_PUBLISHED = asdict(Settings()).items()  # left out, so that a new setting changes no fingerprint
_MOST_REMEMBERED = 200  # they must fit in one cell


def fingerprint(workbook: WorkbookReading) -> str:
    """Of what it holds, so that it is the same after a program has only saved the file again."""

    def rounded(*numbers: float | None) -> str:
        return " ".join("" if number is None else f"{number:.9g}" for number in numbers)

    facts = [
        *((o.key, o.year, rounded(o.value, o.lower, o.upper)) for o in workbook.observations),
        *((correction.first.key, correction.reason) for correction in workbook.corrections),
        *workbook.moves,
        *workbook.annotations.notes.items(),
        *((comment.sheet, comment.text) for comment in workbook.annotations.comments),
        *((district.country, district.name, district.numbers) for district in workbook.districts),
        *(item for item in asdict(workbook.settings).items() if item not in _PUBLISHED),
        *(row for row in workbook.credit if row not in PUBLISHED_CREDIT),
        (workbook.year, workbook.made_from),
    ]
    return hashlib.sha256("\n".join(sorted(map(repr, facts))).encode()).hexdigest()[:_DIGITS]


def made_from(workbooks: Sequence[WorkbookReading]) -> tuple[str, ...]:
    """For the workbook that is made from these."""
    earlier = (mark for workbook in workbooks for mark in workbook.made_from)
    return tuple(dict.fromkeys([*map(fingerprint, workbooks), *earlier]))[:_MOST_REMEMBERED]


def heirs(workbook: WorkbookReading, among: Sequence[WorkbookReading]) -> list[WorkbookReading]:
    """Those that were made from it as it now stands. One with no fingerprints has the file's checksum."""
    others = [other for other in among if other is not workbook]
    if not others:
        return []
    mark, checksum = fingerprint(workbook), workbook.request.file.sha256
    return [
        other
        for other in others
        if mark in other.made_from or any(file.sha256 == checksum for file in other.earlier_files)
    ]


def latest(workbooks: Sequence[WorkbookReading]) -> list[WorkbookReading]:
    """Those from which none of the others was made."""
    return [workbook for workbook in workbooks if not heirs(workbook, workbooks)]


def superseded(workbooks: Sequence[WorkbookReading]) -> dict[WorkbookReading, WorkbookReading]:
    """Each that has an heir for the same year, with that heir. Another year's values are still of use."""
    found = {}
    for workbook in workbooks:
        if same_year := [heir for heir in heirs(workbook, workbooks) if heir.year == workbook.year]:
            found[workbook] = latest(same_year)[0]
    return found
