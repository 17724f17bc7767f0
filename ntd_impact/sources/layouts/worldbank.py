"""The World Bank's population table, with years as columns."""

from collections import defaultdict

from ntd_impact.errors import NothingToRead, OnlyResembles
from ntd_impact.model.catalog import POPULATION
from ntd_impact.model.inputs import Observation
from ntd_impact.model.source import Source
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.reading import Rank, Reading, Request, require_once
from ntd_impact.sources.layouts.rows import OTHER_INDICATORS
from ntd_impact.sources.records import Check
from ntd_impact.sources.tables.columns import Columns
from ntd_impact.sources.tables.table import Header, Table
from ntd_impact.text import listing

LAYOUT = "World Bank population"
INDICATOR = "SP.POP.TOTL"
_INDICATOR_COLUMN = ("indicator code", "series code")


def read(table: Table, request: Request) -> Reading | None:
    for header in table.headers():
        if header.has("country code") and header.has(*_INDICATOR_COLUMN):
            return _read(header, Reading(request, LAYOUT, Rank.DOWNLOAD))
    return None


def _read(header: Header, reading: Reading) -> Reading:
    table, name, code = header.table, header.find("country name"), header.require(LAYOUT, "country code")
    indicator = header.require(LAYOUT, *_INDICATOR_COLUMN)
    held = {row: table.text(row, indicator).upper() for row in reading.body(header)}
    if INDICATOR not in held.values():
        raise NothingToRead(
            f"{table.name} is from the World Bank, but holds "
            f"{listing(sorted(set(held.values())), most=3) or 'no rows'}. Download 'Population, total' "
            f"({INDICATOR})."
        )
    # The World Bank's tabs of footnotes name countries and indicators too.
    if not (years := header.years()):
        raise OnlyResembles(
            f"{table.name} looks like {LAYOUT}, but has no years as columns. Use the file as published."
        )
    places = {}
    for row in held:
        if held[row] != INDICATOR:
            reading.rows.settle(OTHER_INDICATORS)
        elif iso3 := reading.country(table.text(row, name), table.text(row, code), table.where(row, code)):
            places[row] = iso3
    require_once((iso3, table.where(row, code)) for row, iso3 in places.items())

    def report(row: int, fault: Code, message: str, where: Source) -> None:
        reading.add_check(Check.on((places[row], POPULATION), fault, message, where))

    columns = Columns(table, list(places), report)
    reading.observations = [
        Observation(places[row], years[column], POPULATION, value, table.where(row, column))
        for (row, column), value in columns.amounts(columns.cells(*years)).items()
    ]
    given = defaultdict(list)
    for found in reading.observations:
        given[found.place].append(found.year)
    for iso3 in places.values():
        reading.rows.gives(iso3, given[iso3])
    return reading
