"""What the tables of surveys and of schedules share."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ntd_impact.errors import InputError
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts import unheaded
from ntd_impact.sources.tables import any_file, files, unseen
from ntd_impact.sources.tables.columns import Columns
from ntd_impact.sources.tables.files import SourceFile
from ntd_impact.sources.tables.table import Header
from ntd_impact.text import listing


def row_to_type(columns: Iterable[str], row: str) -> str:
    return f"Under the header {','.join(columns)} type a row such as '{row}'."


class _StrictColumns(Columns):
    def read_as_missing(self, row: int, column: int, code: Code, fault: str) -> None:
        raise InputError(f"{self.table.where(row, column)}: {fault}. Correct it.")


class StrictTable:
    """A small table of the analyst's own, in which any fault stops the run."""

    def __init__(
        self, file: Path | SourceFile, names: Mapping[str, Sequence[str]], required: Sequence[str], hint: str
    ) -> None:
        if isinstance(file, Path) and file.is_dir():
            raise InputError(f"{file} is a folder. Give the table itself.")
        tables = any_file.tables(files.find([file])[0] if isinstance(file, Path) else file)
        headers = (
            h for table in tables for h in table.headers() if all(h.has(*names[name]) for name in required)
        )
        found: Header | None = next(headers, None)
        if found is None:
            raise InputError(f"{file.name} needs the columns {listing(required)}. {hint}")
        if not found.body():
            raise InputError(f"{file.name} has no rows. {hint}")
        self.header, self.table, self.at, self.rows = found, found.table, found.columns(names), found.body()
        self.synthetic = any_file.is_synthetic(self.table)
        # All that is left to report is a point that may part thousands, and no number here is so large.
        self.columns = _StrictColumns(self.table, self.rows, lambda *_: None)

    def warnings(self) -> list[str]:
        """To be asked once the table is read."""
        unread = [self.table.text(self.header.row, column) for column in self.header.unread(self.at)]
        unread += unheaded.labels(self.header, self.rows)
        return [
            *(f"the column {column!r} is not read." for column in unread),
            *(f"{doubt.source}: {doubt.message}" for doubt in unseen.doubts(self.table)),
        ]

    def texts(self, name: str) -> list[str]:
        return [self.table.text(row, self.at[name]) for row in self.rows]

    def numbers(
        self, name: str, highest: float, default: float | None = None, whole: bool = False
    ) -> list[float]:
        """With a `highest` of 1, they are proportions."""
        column, places = self.at[name], self.columns.cells(self.at[name])
        stated = self.table.stated_unit(self.header.row, column)
        found = self.columns.proportions(places, stated) if highest == 1 else self.columns.amounts(places)
        values = []
        for row in self.rows:
            value = found.get((row, column), default) if column is not None else default
            if value is None or value > highest or (whole and value != int(value)):
                kind = "whole number" if whole else "number"
                limit = "a share from 0% to 100%" if highest == 1 else f"a {kind} from 0 to {highest:g}"
                raise InputError(f"{self.table.where(row, column or 0)}: {name} must be {limit}.")
            values.append(value)
        return values
