"""For a file that no reader knows: what it seems to be, and what to bring in its place."""

from collections.abc import Sequence
from typing import NamedTuple

from ntd_impact.errors import NothingToRead
from ntd_impact.sources.layouts import ghe, observatory
from ntd_impact.sources.layouts.ghe.estimates import WHAT_TO_GET
from ntd_impact.sources.tables.table import Header, Table
from ntd_impact.text import listing


class _NearMiss(NamedTuple):
    columns: tuple[str, ...]  # it has all of these; "a|b" is either
    advice: str


_RESULTS = "from IHME's GBD Results tool (vizhub.healthdata.org/gbd-results)"
_INDICATORS = f"{listing(observatory.INDICATORS, joiner='or')} from {observatory.LAYOUT}"
# The most telling first.
_KNOWN = (
    _NearMiss(
        ("ghe code|ghe cause",),
        f"looks like a summary of {ghe.LAYOUT}, for regions or the world. {WHAT_TO_GET}",
    ),
    _NearMiss(
        ("location", "cause of death or injury"),
        f"is a chart's data from GBD Compare. Download DALYs and prevalence {_RESULTS}.",
    ),
    _NearMiss(
        ("val", "upper|lower"),
        f"looks like a GBD export that has lost columns. Use it as it came {_RESULTS}.",
    ),
    _NearMiss(
        ("entity", "year"),
        f"looks like a chart's data from Our World in Data. Use the source's own file: DALYs {_RESULTS}, "
        "and coverage from WHO.",
    ),
    _NearMiss(
        ("admin0|admin0 iso3", "iu id|ius name|iu name"),
        "looks like ESPEN's data by implementation unit. Download national coverage from WHO's PCT databank.",
    ),
    _NearMiss(
        ("ind code|ind id", "dim time"),
        f"is from data.who.int, whose layout is not read. Download {_INDICATORS}.",
    ),
    _NearMiss(
        ("spatial dim|spatial dim value code", "time dim|period"),
        f"looks like a download that has lost its column 'IndicatorCode'. Download {_INDICATORS}.",
    ),
    _NearMiss(
        ("country code", "income group"),
        "is the World Bank's notes on countries. Use the file beside it whose name begins API_SP.POP.TOTL.",
    ),
    _NearMiss(
        ("national coverage|national coverage sac|national coverage pre sac", "year"),
        "looks like WHO's PCT databank, but has no column 'Population requiring PC for' LF, SCH or STH. "
        "Use the file as it was published.",
    ),
    _NearMiss(
        ("district", "country"),
        "looks like a table of trachoma districts, but has neither r0 nor prevalence_before and "
        "prevalence_after. Add them.",
    ),
    _NearMiss(
        ("country|iso3|location", "measure|disease|value|coverage|efficacy|dalys|prevalence"),
        "is not a layout that ntd-impact knows. As a plain table, it needs one value a row, under the "
        "columns country, measure, disease and value.",
    ),
)
_UNKNOWN = (
    "is not a layout that ntd-impact knows. It reads GHI's sheets, WHO's PCT databank, Global Health "
    "Observatory and Global Health Estimates, IHME's GBD Results, World Bank population, its own workbook, "
    "district tables and plain tables (start from a template)."
)


def _advice(header: Header) -> str | None:
    for columns, advice in _KNOWN:
        if all(header.has(*names.split("|")) for names in columns):
            return advice
    if header.has("country") and header.years():
        return (
            "has years as columns, but no title above them that ntd-impact knows. Download "
            f"{_INDICATORS}, or write it as a plain table, one value a row."
        )
    return None


def _in_one_cell(table: Table) -> bool:
    """What a spreadsheet program makes of a text table whose delimiter it does not expect."""
    lines = [filled for header in table.headers() if (filled := [*filter(None, table.labels(header.row))])]
    if len(lines) < 2 or any(len(cells) > 1 for cells in lines):
        return False
    return any(2 * sum(line.count(mark) > 1 for (line,) in lines) > len(lines) for mark in ",;\t|")


def refusal(name: str, tables: Sequence[Table]) -> NothingToRead:
    if any(table.sheet and _in_one_cell(table) for table in tables):
        return NothingToRead(
            f"{name} has each line of its table in one cell. Use the file that it was made from, or split "
            "the cells with Data > Text to Columns."
        )
    found = (_advice(header) for table in tables for header in table.headers())
    return NothingToRead(f"{name} {next(filter(None, found), _UNKNOWN)}")
