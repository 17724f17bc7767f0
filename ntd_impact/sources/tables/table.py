"""A grid of cells that remembers where each one stands in its file."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

from ntd_impact.errors import InputError, OnlyResembles
from ntd_impact.model.source import Source
from ntd_impact.sources.tables.look import Looks
from ntd_impact.sources.tables.look import Position as Position
from ntd_impact.sources.tables.units import Stated
from ntd_impact.text import column_letter, words

_NOTE = re.compile(
    r"\*|(data )?(source|note|footnote|citation|downloaded|last updated)[\w ]*:|(grand )?totals?$", re.I
)
_YEAR = re.compile(r"(\d{4})( 0+| ?yr ?\d{4})?")  # 2013, 2013.0 or 2013 [YR2013]
SYNTHETIC = "synthetic"
HEADER_ROWS = 50  # how far down a header is looked for


class Formula(Enum):
    UNCALCULATED = "a formula with no stored value"


Cell = str | float | bool | Formula  # text is stripped, and "" is blank


@dataclass(eq=False)
class Table:
    file: str
    sheet: str  # "" for a text file
    rows: Sequence[Sequence[Cell]]
    delimiter: str = ""
    looks: Looks = field(default_factory=Looks)
    hidden: bool = False  # a tab that a spreadsheet program does not show
    # The cells that repeat a merged cell above them, each with that cell's row.
    merged_down: Mapping[Position, int] = field(default_factory=dict)
    merged_across: Sequence[Position] = ()  # the first cell of each merge of several columns
    stated_rows: int = 0  # how many rows of data a service says that the whole table has

    def only(self, cells: Mapping[int, Mapping[int, Cell]]) -> "Table":
        """A table of some cells of a file that is too large to hold, each in its own row and column."""
        return _Sparse(self.file, self.sheet, (), self.delimiter, cells=cells)

    def row(self, row: int) -> Iterable[Cell]:
        return self.rows[row]

    @property
    def name(self) -> str:
        return str(self.source)

    def cell(self, row: int, column: int | None) -> Cell:
        try:
            return "" if column is None else self.rows[row][column]
        except IndexError:
            return ""

    def calculated(self, row: int, column: int | None) -> str | float | bool:
        cell = self.cell(row, column)
        if isinstance(cell, Formula):
            raise InputError(
                f"{self.where(row, column or 0)} holds {cell.value}. "
                "Open the file in Excel or LibreOffice and save it. In LibreOffice press Ctrl+Shift+F9 "
                "first, or it may save a wrong 0."
            )
        return cell

    def text(self, row: int, column: int | None) -> str:
        cell = self.cell(row, column)
        return cell if isinstance(cell, str) else as_text(self.calculated(row, column))

    def labels(self, row: int) -> list[str]:
        """A row as header text, in which a merged cell counts once."""
        return [as_text(cell) for cell in self.own_cells(row, row)] if row < len(self.rows) else []

    def own_cells(self, row: int, top: int) -> Sequence[Cell]:
        """A row, without what is merged into it from above the row `top`."""
        if not self.merged_down:
            return self.rows[row]
        cells = enumerate(self.rows[row])
        return [cell if self.merged_down.get((row, column), row) >= top else "" for column, cell in cells]

    def stated_unit(self, header: int, *columns: int | None) -> Stated:
        """What the headers of some columns say of their unit."""
        return "percent" if any("%" in self.text(header, column) for column in columns) else ""

    @property
    def source(self) -> Source:
        return Source(self.file, self.sheet)

    def where(self, row: int, column: int) -> Source:
        return Source(self.file, self.sheet, f"{column_letter(column)}{row + 1}")

    def require_even(self, header: int, rows: Sequence[int]) -> None:
        """Stop at a line of text that has more cells than its header: its values are out of line."""
        width = len(self.rows[header])
        longer = [row for row in rows if len(self.rows[row]) > width] if self.delimiter else []
        for row in longer:
            if any(self.rows[row][width:]) or 2 * len(longer) <= len(rows):
                raise InputError(
                    f"{self.name}, row {row + 1} has more cells than the header. If a value holds a "
                    f"'{self.delimiter}', put it in quotation marks."
                )

    def headers(self) -> Iterator["Header"]:
        """Each row that could be the header."""
        for row in range(min(len(self.rows), HEADER_ROWS)):
            yield Header(self, row, [words(as_text(cell)) for cell in self.rows[row]])


@dataclass(eq=False)
class _Sparse(Table):
    cells: Mapping[int, Mapping[int, Cell]] = field(default_factory=dict)

    def row(self, row: int) -> Iterable[Cell]:
        return self.cells[row].values()

    def cell(self, row: int, column: int | None) -> Cell:
        return "" if column is None else self.cells[row][column]


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if isinstance(cell, Formula) else str(cell).strip()


def header_key(text: str) -> str:
    """What is left of a header without case, accents, spaces and punctuation."""
    return words(text).replace(" ", "")


@dataclass
class Header:
    """A header row, matched whatever its letter case, spaces and punctuation."""

    table: Table
    row: int
    names: list[str]  # as lower-case words

    @cached_property
    def keys(self) -> list[str]:
        return [name.replace(" ", "") for name in self.names]

    def years(self) -> dict[int, int]:
        """The columns that are headed by a year, each with its year."""
        found = enumerate(map(_YEAR.fullmatch, self.names))
        return {column: int(year[1]) for column, year in found if year}

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that is there."""
        for name in names:
            key = header_key(name)
            columns = [column for column, found in enumerate(self.keys) if found == key]
            if len(columns) > 1:
                first, second = (self.table.where(self.row, column) for column in columns[:2])
                raise InputError(f"{first} and {second} are both headed '{name}'. Delete one of them.")
            if columns:
                return columns[0]
        return None

    def has(self, *names: str) -> bool:
        return any(header_key(name) in self.keys for name in names)

    def require(self, layout: str, *names: str) -> int:
        column = self.find(*names)
        if column is None:
            raise missing_column(self.table, layout, names[0])
        return column

    def columns(self, names: Mapping[str, Sequence[str]]) -> dict[str, int | None]:
        return {key: self.find(*spellings) for key, spellings in names.items()}

    def unread(self, read: Mapping[str, int | None]) -> list[int]:
        """The headed columns that are not among `read`, other than the mark of synthetic data."""
        return [
            c for c, name in enumerate(self.names) if name not in ("", SYNTHETIC) and c not in read.values()
        ]

    def body(self) -> list[int]:
        """The rows below, without empty ones, repeats of the header, notes and totals."""
        rows, top = self.table.rows, self.row + 1
        found = [
            row
            for row in range(top, len(rows))
            if not is_note(self.table.own_cells(row, top)) and rows[row] != rows[self.row]
        ]
        self.table.require_even(self.row, found)
        return found


def is_note(row: Sequence[Cell]) -> bool:
    """One cell, or text that commas have parted, as in "Source: WHO, 2024"."""
    filled = [cell for cell in row if cell != ""]
    return len(filled) < 2 or (len(filled) == 2 and ":" in str(filled[0])) or is_marked_note(str(filled[0]))


def is_marked_note(text: str) -> bool:
    return bool(_NOTE.match(text))


def missing_column(table: Table, layout: str, name: str) -> OnlyResembles:
    return OnlyResembles(
        f"{table.name} looks like {layout}, but has no column '{name}'. Put the column back, or use the "
        "file as it was published."
    )
