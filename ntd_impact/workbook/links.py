"""Links from a check or a correction to the yellow cell that it is about."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ntd_impact.model.inputs import Inputs, Key
from ntd_impact.model.settings import RULES
from ntd_impact.sources.codes import Code
from ntd_impact.sources.records import Check, District, Loaded
from ntd_impact.workbook.book import Book
from ntd_impact.workbook.delay_sheet import SPARE_ROWS
from ntd_impact.workbook.layout import (
    AVERAGED,
    AVERAGES,
    COUNTRIES,
    DELAY,
    INPUT_GRIDS,
    SETTINGS,
    Grid,
    subject,
)
from ntd_impact.workbook.worksheet import sound

_COMPARED = 100  # characters of a name, as a formula's text holds only 255


class Link(NamedTuple):
    formula: str
    address: str  # as the workbook is written


def to_input(key: Key, inputs: Inputs) -> Link | None:
    place, series = key
    if (series, place) in AVERAGED:
        row = AVERAGES.row_of(f'"{subject(series)} {place}"', "key")
        return Link(
            AVERAGES.link("override", row), AVERAGES.address("override", AVERAGED.index((series, place)))
        )
    grid = INPUT_GRIDS.get(series.measure)
    return _to_country(grid, ("own", series), place, inputs) if grid else None


def to_region(iso3: str, inputs: Inputs) -> Link | None:
    return _to_country(COUNTRIES, "region", iso3, inputs)


def _to_country(grid: Grid, key: Hashable, iso3: str, inputs: Inputs) -> Link | None:
    if iso3 not in inputs.position or key not in grid.columns:
        return None
    return Link(grid.link(key, grid.row_of(f'"{iso3}"')), grid.address(key, inputs.position[iso3]))


def to_edit(check: Check, inputs: Loaded) -> Link | None:
    if isinstance(check.edit, str):
        row = 1 + list(RULES).index(check.edit)
        return Link(SETTINGS.link("value", f"ROW({check.edit})"), SETTINGS.address("value", row))
    if check.edit:
        return to_input(check.edit, inputs)
    at_fault = [district for district in inputs.districts if district.source == check.source]
    return (
        _to_district(at_fault[0], inputs.districts) if check.code == Code.BAD_DISTRICT and at_fault else None
    )


def _to_district(district: District, districts: Sequence[District]) -> Link:
    """By its name, wherever a sort puts it. Its country may be wrong, so that only parts namesakes."""
    names = {"district": district.name}
    if not district.name or sum(other.name.lower() == district.name.lower() for other in districts) > 1:
        names["country"] = district.country
    # MATCH would take a * or ? in a name for a wildcard.
    tests = [
        f"(LEFT({DELAY.data(key, len(districts) + SPARE_ROWS)},{_COMPARED})={_quoted(name[:_COMPARED])})"
        for key, name in names.items()
    ]
    row = f"SUMPRODUCT(MAX({'*'.join(tests)}*ROW({DELAY.data('r0', len(districts) + SPARE_ROWS)})))"
    address = f"'{DELAY.sheet}'!{DELAY.letter('r0')}{DELAY.first + districts.index(district)}"
    return Link(DELAY.link("r0", row), address)


def _quoted(text: str) -> str:
    return '"' + sound(text).replace('"', '""') + '"'


def write(book: Book, grid: Grid, links: Sequence[Link | None]) -> None:
    for row, link in enumerate(links, start=grid.first):
        if link:
            book.link(grid.sheet, row, grid.index["edit"], link.formula, link.address, "top ruled")
