"""IHME's and WHO's burdens come in parts, by age and sex, which merging adds up."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ntd_impact.model.catalog import Series
from ntd_impact.model.inputs import Observation
from ntd_impact.model.source import Source
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.reading import Reading, bounded
from ntd_impact.sources.layouts.rows import NO_VALUE, Rows
from ntd_impact.sources.period import Period
from ntd_impact.sources.records import Check
from ntd_impact.sources.tables.columns import Columns
from ntd_impact.sources.tables.numbers import Word
from ntd_impact.sources.tables.table import Cell, Table

AnyFigure = Any  # what a value is about, in its publisher's codes. Each has a place, year and sex


class Found(NamedTuple):
    figure: AnyFigure
    observation: Observation
    row: tuple[str, int]  # its sheet and number. A row of WHO's workbook has a value for each country


class Figures(NamedTuple):
    """What a file has for one period."""

    found: list[Found]
    checks: list[Check]
    rows: Rows  # the account of all its rows but those in `found`


class Parts(Reading):
    def figures(self, period: Period) -> Figures:
        raise NotImplementedError


class Sifting(Reading):
    """What a long table's rows give for one period. The file's own reading may be merged again."""

    def __init__(self, whole: Reading) -> None:
        super().__init__(whole.request, whole.layout, whole.rank, rows=whole.rows.copy())
        self._about: dict[int, tuple[AnyFigure, Series]] = {}  # by row
        self._cells: dict[int, Mapping[int, Cell]] = {}

    def keep(self, row: int, figure: AnyFigure, series: Series, cells: Mapping[int, Cell]) -> None:
        self._about[row], self._cells[row] = (figure, series), cells

    def _report_row(self, row: int, code: Code, message: str, where: Source) -> None:
        figure, series = self._about[row]
        self.report(code, message, where, iso3=figure.place, disease=series.disease)

    def figures(self, whole: Table, values: Sequence[int], blanks_named: int = 0) -> Figures:
        """`values` are the columns of the value and of any bounds. So many blank values get a check."""
        table, (value, *bounds) = whole.only(self._cells), values
        columns = Columns(table, list(self._cells), self._report_row)
        numbers = columns.amounts(columns.cells(value))
        # Lower bounds now and then dip below 0.
        limits = columns.amounts(columns.cells(*bounds), negative_is_zero=True)
        lacking = [row for row in self._cells if (row, value) not in numbers]
        self.rows.settle(NO_VALUE, len(lacking))
        # A malformed number has its own check.
        for row in [row for row in lacking if columns.parsed(row, value) is Word.MISSING][:blanks_named]:
            message = f"Row {row + 1} has no value, so it is left out. Download the file again."
            self._report_row(row, Code.NO_VALUE, message, table.where(row, value))
        found = []
        for (row, _), number in numbers.items():
            figure, series = self._about[row]
            observation = Observation(figure.place, figure.year, series, number, table.where(row, value))
            lower, upper = [limits.get((row, column)) for column in bounds] or (None, None)
            found.append(Found(figure, bounded(observation, lower, upper, self), (table.sheet, row)))
        return Figures(found, [check for checks in self.checks.values() for check in checks], self.rows)
