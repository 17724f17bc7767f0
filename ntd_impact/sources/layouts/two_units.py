"""A column in which fractions and percentages are stacked, as when WHO's older and newer files are joined."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Mapping

from ntd_impact.errors import InputError
from ntd_impact.messages import Advice, Message
from ntd_impact.sources.codes import Code
from ntd_impact.sources.records import Check
from ntd_impact.sources.tables.columns import Columns
from ntd_impact.sources.tables.numbers import Number
from ntd_impact.sources.tables.table import Table
from ntd_impact.sources.tables.units import HIGHEST_FRACTION
from ntd_impact.text import listing

_TELLING = 3  # so many coverages of one year, none above 1, are unlikely to be percentages


def bare(columns: Columns, column: int, years: Mapping[int, int | None]) -> dict[int, float]:
    """By row, the numbers that need a unit: those with no percent sign, other than 0."""
    parsed = {row: columns.parsed(row, column) for row in years}
    return {row: n.value for row, n in parsed.items() if isinstance(n, Number) and n.value and not n.percent}


def _named(rows: list[int]) -> str:
    return f"row{'s' if len(rows) > 1 else ''} {listing([str(row + 1) for row in sorted(rows)], most=10)}"


def scales(
    table: Table, column: int, values: Mapping[int, float], shown: Mapping[int, int], years: Mapping[int, int]
) -> dict[int, int]:
    """Each row's scale: the one `shown` by its counts, else by its year's rows, else by its neighbours."""
    of_year = defaultdict(set)
    for row, scale in shown.items():
        of_year[years[row]].add(scale)
    found, ordered, unclear = dict(shown), sorted(shown), []
    for row in values.keys() - shown.keys():
        options = of_year[years[row]]
        if len(options) != 1:
            place = bisect(ordered, row)
            options = {shown[neighbour] for neighbour in ordered[max(place - 1, 0) : place + 1]}
        if options == {100} or (options == {1} and values[row] <= HIGHEST_FRACTION):
            (found[row],) = options
        else:
            unclear.append(row)
    if unclear:
        raise InputError(
            f"{table.where(min(unclear), column)}: this column has both fractions (0-1) and percentages "
            f"(0-100), and nothing tells the unit of {_named(unclear)}. Write those with a percent sign."
        )
    return found


def mixed(table: Table, column: int, found: Mapping[int, int]) -> Check:
    fractions, percentages = ([row for row in found if found[row] == scale] for scale in (1, 100))
    message = (
        f"By the numbers treated and requiring, coverage is read as a fraction in {_named(fractions)}, and "
        f"as a percentage in {_named(percentages)}."
    )
    return Check(Code.TWO_UNITS, message, source=table.where(min(percentages), column))


def doubts(
    columns: Columns, column: int, years: Mapping[int, int | None]
) -> Iterator[tuple[Check, int | None]]:
    """Where nothing shows each row's unit: a check on each year of small values among percentages."""
    if columns.scales.get(column) != 100:
        return
    values, of_year = bare(columns, column, years), defaultdict(list)
    for row in values:
        of_year[years[row]].append(row)
    for year, rows in of_year.items():
        if len(rows) >= _TELLING and all(values[row] <= 1 for row in rows):
            message = Message(
                f"The column is read as percentages, so the values in {_named(rows)} are 1% or less.",
                Advice("If they are fractions, write them with a percent sign."),
            )
            yield Check(Code.TWO_UNITS, message, source=columns.table.where(rows[0], column)), year
