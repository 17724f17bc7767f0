"""Columns of a table to numbers, with one way of writing and one unit for each column."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property

from ntd_impact.constants import FIRST_YEAR, LAST_YEAR
from ntd_impact.errors import InputError
from ntd_impact.messages import Advice, Message
from ntd_impact.model.catalog import PROGRAMMES, PROPORTIONS, Series
from ntd_impact.model.source import Source
from ntd_impact.sources.codes import Code
from ntd_impact.sources.tables import units
from ntd_impact.sources.tables.numbers import Number, Word, is_plain, parse, votes
from ntd_impact.sources.tables.table import Position, Table, as_text
from ntd_impact.text import amount

Report = Callable[[int, Code, str, Source], None]  # a row, a check's code, its message, and the cell

_SUMMABLE = 1e100  # far beyond any real figure, and far from overflowing when many are added
MOST_DALYS = 100_000_000  # of one disease in one country; the publishers' largest is 1.5 million
_MANY = 1_000  # cells, from which a quicker way is worth trying
_NO_YEAR = {"", "NA", "<NA>", "NaN", "NULL", "."}  # a blank, as R, pandas, databases and Stata write it


class Columns:
    """Reads the numbers in some rows of a table, and reports the cells that are not numbers."""

    def __init__(self, table: Table, rows: Sequence[int], report: Report) -> None:
        self.table, self.rows, self.report = table, rows, report
        self.scales: dict[int, int] = {}  # of the columns of proportions that have no percent signs
        self._decimals: dict[int, str] = {}
        self._formatted: set[Position] = set()  # found to be fractions that are shown as percentages
        self._doubted: set[int] = set()  # the columns whose points may part thousands

    @cached_property
    def _labelled(self) -> set[Position]:
        return self.table.looks.at("labelled").labelled

    @cached_property
    def _table_votes(self) -> Counter[str]:
        return votes(cell for row in self.rows for cell in self.table.row(row))

    def decimal(self, column: int) -> str:
        if column not in self._decimals:
            self._decimals[column] = self._find_decimal(column)
        return self._decimals[column]

    def _find_decimal(self, column: int) -> str:
        texts = [cell for row in self.rows if isinstance(cell := self.table.cell(row, column), str)]
        if not any("," in text for text in texts) and votes(texts[:50])["."] >= 3:
            return "."  # the same answer as below, sooner
        own = votes(texts)
        # A column that is all of one style keeps it. Otherwise the table decides, so that one
        # damaged cell cannot pass as a style.
        if not own or (own["."] >= 3 and not own[","]):
            return "."
        if own[","] >= 3 and own.keys() == {","}:
            return ","
        point, comma = self._table_votes["."], self._table_votes[","]
        # A few decimal commas among many "28,347" may be damaged cells, and so the other way round.
        semicolons, either = self.table.delimiter == ";", self._table_votes["?"] if own["?"] else 0
        unusual = (comma > point and not semicolons) or (3 > point > comma and semicolons)
        if (point == comma and (point or semicolons)) or (unusual and either > max(point, comma)):
            row = next(row for row in self.rows if votes([self.table.cell(row, column)]))
            raise InputError(
                f"{self.table.where(row, column)}: cannot tell whether '{self.table.text(row, column)}' "
                "is written with a decimal point or a decimal comma. Save the file as .xlsx, or write all "
                "its numbers one way, without thousands separators."
            )
        return "," if comma > point else "."

    def parsed(self, row: int, column: int) -> Number | Word:
        cell = self.table.calculated(row, column)
        if isinstance(cell, float) and isinstance(number := parse(cell), Number):
            if (row, column) in self._labelled:
                return Number(_scaled(cell, 100), percent=True)
            return Number(cell, percent=True) if (row, column) in self._formatted else number
        # Only text needs the column's way of writing decimals, which takes a look at all its cells.
        return parse(cell, self.decimal(column)) if cell and isinstance(cell, str) else parse(cell)

    def read_as_missing(self, row: int, column: int, code: Code, fault: str) -> None:
        self.report(row, code, f"{fault}, so it is read as missing.", self.table.where(row, column))

    def _malformed(self, row: int, column: int, why: str) -> None:
        fault = f"'{self.table.text(row, column)[:40]}' {why}"
        self.read_as_missing(row, column, Code.MALFORMED_NUMBER, fault)

    def report_false(self, row: int, column: int) -> None:
        """FALSE is what a spreadsheet's IF leaves when none of its cases fits."""
        if (cell := self.table.cell(row, column)) != "" and as_text(cell).upper() == "FALSE":
            self.read_as_missing(row, column, Code.FALSE_IN_NUMBER_CELL, "FALSE stands where a number should")

    def _numbers(self, cells: Iterable[Position], negative_is_zero: bool = False) -> dict[Position, Number]:
        found = {}
        for row, column in cells:
            number = self.parsed(row, column)
            if isinstance(number, Number):
                if number.value < 0 and not negative_is_zero:
                    raise InputError(
                        f"{self.table.where(row, column)} is negative ({self.table.text(row, column)}). "
                        "Correct it, or leave it empty."
                    )
                if number.value > _SUMMABLE:
                    raise InputError(
                        f"{self.table.where(row, column)} is too large ({number.value:g}). Correct it."
                    )
                found[row, column] = number if number.value >= 0 else Number(0.0)
            elif number is Word.MALFORMED:
                self._malformed(row, column, "is not a number as its column writes them")
            else:
                self.report_false(row, column)
        return found

    def cells(self, *columns: int | None) -> list[Position]:
        return [(row, column) for column in columns if column is not None for row in self.rows]

    def amounts(self, cells: Iterable[Position], negative_is_zero: bool = False) -> dict[Position, float]:
        cells = list(cells)
        if (plain := self._all_plain(cells)) is not None:
            return plain
        numbers = self._numbers(cells, negative_is_zero)
        for position in [position for position, number in numbers.items() if number.percent]:
            if numbers[position].value:
                self._malformed(*position, "is a percentage where an amount should be")
                del numbers[position]
        self._report_points(numbers)
        return {position: number.value for position, number in numbers.items()}

    def _all_plain(self, cells: Sequence[Position]) -> dict[Position, float] | None:
        """What `amounts` gives, but sooner, for cells of a CSV file that are all digits and points."""
        if self.table.delimiter != "," or len(cells) < _MANY:
            return None
        texts = {position: cell for position in cells if (cell := self.table.cell(*position)) != ""}
        if not all(isinstance(text, str) and is_plain(text) for text in texts.values()):
            return None
        if any(self.decimal(column) != "." for column in {column for _, column in texts}):
            return None
        return {position: float(str(text)) for position, text in texts.items()}

    def _report_points(self, cells: Iterable[Position]) -> None:
        """'11.000' may be eleven thousand, unless the file is JSON, or commas or other numbers settle it."""
        if self.table.delimiter == "," or not (self.table.delimiter or self.table.sheet):
            return
        for row, column in cells:
            text = self.table.cell(row, column)
            if not isinstance(text, str) or "." not in text or column in self._doubted:
                continue
            if votes([text])["?"] and self.decimal(column) == "." and not self._table_votes["."]:
                self._doubted.add(column)
                message = Message(
                    f"'{text}' and any like it in its column are read with a decimal point, but the point "
                    "may part thousands.",
                    Advice("If it does, write the numbers without thousands separators."),
                )
                self.report(row, Code.AMBIGUOUS_NUMBER, message, self.table.where(row, column))

    def proportions(
        self,
        cells: Iterable[Position],
        stated: units.Stated = "",
        evidence: Callable[[], int | None] = lambda: None,
    ) -> dict[Position, float]:
        """Fractions, from cells of one unit. `evidence` gives the scale of a short or doubtful column."""
        numbers = self._numbers(cells)
        bare = {position: n.value for position, n in numbers.items() if n.value and not n.percent}
        values = {position: number.value for position, number in numbers.items()}
        scale = _scale(bare, stated, evidence)
        # Among percentages, a cell with a label is no sign that the others lack one.
        signs = sum(n.percent and not (scale == 100 and p in self._labelled) for p, n in numbers.items())
        mostly_signed = stated != "fraction" and signs >= len(bare)
        formatted = set() if mostly_signed or scale == 1 else self._shown_as_percent(bare, scale)
        if mostly_signed:
            misfits = list(bare)
        elif scale is None and 2 * len(formatted) >= len(bare):
            misfits = [p for p, value in bare.items() if value > 1 and p not in formatted]
        else:
            if formatted:
                bare = {p: value for p, value in bare.items() if p not in formatted}
                scale = scale or _scale(bare, stated, evidence)
            if scale is None:
                raise self.unit_in_doubt(bare)
            self.scales |= dict.fromkeys((column for _, column in bare), scale)
            return values | {p: _scaled(value, scale) for p, value in bare.items()}
        for position in misfits:
            self._malformed(*position, "has no percent sign where the rest of its column does")
            del values[position]
        return values

    def _shown_as_percent(self, bare: Mapping[Position, float], scale: int | None = None) -> set[Position]:
        """The numbers that a format makes fractions. Among percentages, 65 shown as 6500% is a slip."""
        cells = {
            position
            for position, value in bare.items()
            if isinstance(self.table.cell(*position), float)
            and (not scale or value <= units.HIGHEST_FRACTION)
        }
        found = cells & self.table.looks.at("percent").percent if cells else set()
        self._formatted |= found
        return found

    def shares(self, cells: Iterable[Position]) -> dict[Position, float]:
        """The shares of one mix. They are scaled to add up to 1, so any one unit will do."""
        numbers = self._numbers(cells)
        given = {position: number.value for position, number in numbers.items() if number.value > 0}
        if any(number.value > 1 for number in numbers.values()):
            numbers |= {p: Number(given[p], percent=True) for p in self._shown_as_percent(given)}
        if any(number.percent for number in numbers.values()):
            for position in (p for p, number in numbers.items() if number.value > 1 and not number.percent):
                raise InputError(
                    f"{self.table.where(*position)} has no percent sign, where other shares of its mix do. "
                    "Write them all one way."
                )
        return {position: number.value for position, number in numbers.items()}

    def unit_in_doubt(self, bare: Mapping[Position, float]) -> InputError:
        highest = max(bare, key=bare.__getitem__)
        return InputError(
            f"{self.table.where(*highest)}: cannot tell whether this column holds fractions (0-1) or "
            f"percentages (0-100), as its values run from {min(bare.values()):g} to {bare[highest]:g}. "
            "Write them with a percent sign, or format the cells as percentages."
        )

    def values(
        self, series: Series, cells: Iterable[Position], stated: units.Stated = ""
    ) -> dict[Position, float]:
        """The values of one kind of input, each within what that kind allows."""
        cells = list(cells)
        found = self.proportions(cells, stated) if series.measure in PROPORTIONS else self.amounts(cells)
        if series.measure == "endemic":
            found |= {cell: 0.0 for cell in cells if self.parsed(*cell) is Word.NOBODY}
        for position, value in found.items():
            require_valid(series, value, self.table.where(*position))
        return found

    def year(self, row: int, column: int | None) -> int | None:
        if column is None or (cell := self.table.calculated(row, column)) in _NO_YEAR:
            return None
        for decimal in ".,":
            number = parse(cell, decimal)
            if (
                isinstance(number, Number)
                and FIRST_YEAR <= number.value <= LAST_YEAR
                and number.value.is_integer()
            ):
                return int(number.value)
        raise InputError(
            f"{self.table.where(row, column)}: '{self.table.text(row, column)[:40]}' is not a year. "
            "Write it with four digits."
        )

    def required_year(self, row: int, column: int) -> int:
        if (year := self.year(row, column)) is None:
            raise InputError(
                f"{self.table.where(row, column)}: the year is missing. Fill it in, or delete the row."
            )
        return year


def _scale(
    bare: Mapping[Position, float], stated: units.Stated, evidence: Callable[[], int | None]
) -> int | None:
    scale = units.scale(list(bare.values()), stated)
    return (evidence() or scale) if scale is None or len(bare) < units.MANY else scale


def _scaled(value: float, scale: int) -> float:
    return float(Decimal(repr(value)) / scale)


def require_valid(series: Series, value: float, where: Source) -> None:
    if series.measure in ("prevalence", "efficacy") and value > 1:
        raise InputError(f"{where}: {series.measure} is {amount(value * 100)}%, and cannot pass 100%.")
    if series.measure == "endemic":
        flagged = PROGRAMMES[series.disease].flagged
        if value not in ((0, 1) if flagged else (0, 1, 2)):
            allowed = "0 or 1" if flagged else "0, 1 (low) or 2 (high)"
            raise InputError(f"{where}: {series.label} is {value:g}. Make it {allowed}.")
    if series.measure == "dalys" and value > MOST_DALYS:
        raise InputError(
            f"{where}: {value:,.15g} is too large to be {series.label}, which cannot pass {MOST_DALYS:,}. "
            "A decimal point may have been lost: correct it, or use the file as it was downloaded."
        )
    if value > 1e15:
        raise InputError(f"{where}: {value:g} is too large to be {series.label}. Correct it.")
