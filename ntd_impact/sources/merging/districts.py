"""Which trachoma districts are used, where several files give some."""

import math
import unicodedata
from collections.abc import Iterable, Sequence

from ntd_impact.errors import InputError
from ntd_impact.sources.layouts.reading import Rank, Reading
from ntd_impact.sources.records import District

_Identity = tuple[str, str]


def merged(readings: Sequence[Reading]) -> tuple[District, ...]:
    """A workbook's districts, less those that a table gives anew, and then the tables'."""
    tabled = _once((r.districts for r in readings if r.rank == Rank.TABLE), set())
    typed = _once((r.districts for r in readings if r.rank != Rank.TABLE), set(map(_identity, tabled)))
    return (*typed, *tabled)


def _once(lists: Iterable[Sequence[District]], renewed: set[_Identity]) -> list[District]:
    """Each district once. Rows of one list that share a name and differ may be two places, and both stay."""
    kept: list[District] = []
    earlier: dict[_Identity, list[District]] = {}
    for districts in lists:
        own: dict[_Identity, list[District]] = {}
        for district in districts:
            identity = _identity(district)
            if identity in renewed:
                continue
            elsewhere, beside = earlier.get(identity, []), own.get(identity, []) if district.name else []
            if any(_agree(district, other) for other in (*elsewhere, *beside)):
                continue
            if elsewhere and district.name:
                raise InputError(
                    f"{elsewhere[0].source} and {district.source} give different figures for the district "
                    f"{district.name[:60]}. Delete one of them, or give it another name."
                )
            own.setdefault(identity, []).append(district)
            kept.append(district)
        for identity, namesakes in own.items():
            earlier.setdefault(identity, []).extend(namesakes)
    return kept


def _identity(district: District) -> _Identity:
    return district.country, " ".join(unicodedata.normalize("NFKC", district.name).casefold().split())


def _agree(one: District, other: District) -> bool:
    return one.numbers.keys() == other.numbers.keys() and all(
        _equal(value, other.numbers[name]) for name, value in one.numbers.items()
    )


def _equal(one: float | str, other: float | str) -> bool:
    return one == other if isinstance(one, str) or isinstance(other, str) else math.isclose(one, other)
