"""What an analyst wrote in a workbook besides values: carried on where it can be, and else named."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import product

from ntd_impact.errors import InputError
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.reading import WorkbookReading
from ntd_impact.sources.records import Annotations, Comment
from ntd_impact.sources.tables import comments
from ntd_impact.sources.tables.table import Position, Table, as_text
from ntd_impact.text import words
from ntd_impact.workbook import layout
from ntd_impact.workbook.reader.found import Found, not_carried

_WIDTHS = {"About": 3, "Summary": 6, "People totals": len(layout.HOLDERS)}  # of the sheets that are no table
_OLD_SUMMARY_FIRST = 8  # the first company's row, in formats 1 to 3
_ONE_TABLE = (*layout.TYPED_GRIDS, layout.IMPACT, layout.CHECKS, layout.CORRECTIONS)  # none stands below it
_COLUMN = "Your column {}"
_UNHEADED = "Your text {}, with any below it,"
_ROW = "Your text {}, with any beside it,"


def read(
    sheets: Mapping[str, Table],
    tables: Mapping[str, Found],
    own_sheets: Sequence[Table],
    reading: WorkbookReading,
) -> Annotations:
    """`sheets` and their `tables` are ours, by the layout's names, and `own_sheets` the analyst's."""
    for table in own_sheets:
        if any(table.rows):
            reading.add_check(not_carried(f"Your sheet '{table.sheet}'", table.source))
    for name, table in sheets.items():
        own = _own_text(tables[name]) if name in tables else _beyond(table, _WIDTHS.get(name))
        for what, (row, column) in own:
            named = what.format(f"'{as_text(table.cell(row, column))[:40]}'")
            reading.add_check(not_carried(named, table.where(row, column)))
    notes = {
        (name, key): note
        for name, found in tables.items()
        if found.grid is not layout.CORRECTIONS
        for key, note in _notes(found)
    }
    return Annotations(notes, tuple(_comments(sheets, tables, reading)))


def _notes(found: Found) -> Iterator[tuple[tuple[str, ...], str]]:
    column = found.find("notes")
    for row in found.rows:
        if (note := as_text(found.table.cell(row, column))) and any(found.row_key(row)):
            yield found.row_key(row), note


def _own_text(found: Found) -> Iterator[tuple[str, Position]]:
    """The first cell of each column and row that is the analyst's, with the wording that names it."""
    main = sorted(found.keys)
    if found.grid is layout.IMPACT and found.reading.version < layout.SINCE["Mix"]:
        # Its steps stood under other bands.
        ours = {words(column.header) for column in found.grid.columns.values()}
        main = [c for c, header in enumerate(found.table.labels(found.top)) if words(header) in ours]
    known = {*main, *found.side}
    lower = _lower_table(found)
    for row, column in _first_filled(found.table, found.top, lambda column: column not in known, lower):
        below = next(_first_filled(found.table, row + 1, column.__eq__), None) if row == found.top else None
        if below:
            text = as_text(found.table.cell(*below))[:40].replace("{", "{{").replace("}", "}}")
            yield f"{_COLUMN}, which begins '{text}',", (row, column)
        else:
            yield _COLUMN if row == found.top else _UNHEADED, (row, column)
    if found.grid in layout.TYPED_GRIDS:
        yield from (("Your text {}", (found.top - 1, column)) for column in found.titles if column in known)
    if found.grid in _ONE_TABLE:
        yield from ((_ROW, position) for position in _own_rows(found, main))


def _lower_table(found: Found) -> set[Position]:
    """The cells of our table at the foot of the sheet, if it has one that may be wider than the first."""
    grid = next((grid for grid in layout.LOWER_GRIDS if grid.sheet == found.grid.sheet), None)
    if grid is None:
        return set()
    try:
        lower = Found(found.table, grid, found.reading)
        rows = lower.top - 1, lower.top, *lower.filled(next(iter(grid.columns)))
        return set(product(rows, lower.keys))
    except InputError:  # it has lost its header
        return set()


def _own_rows(found: Found, columns: Sequence[int]) -> Iterator[Position]:
    """Text beside the title and its notes, and in rows of the table that are for nothing of ours."""
    for row in range(found.top - 1) if found.grid in layout.TYPED_GRIDS else ():
        filled = [column for column, cell in enumerate(found.table.rows[row]) if cell != ""]
        yield from ((row, column) for column in filled[1:2])
    for row in found.rows:
        if not any(found.row_key(row)):
            filled = [column for column in columns if found.table.cell(row, column) != ""]
            yield from ((row, column) for column in filled[:1])


def _beyond(table: Table, width: int | None) -> Iterator[tuple[str, Position]]:
    for position in _first_filled(table, 0, lambda column: width is not None and column >= width):
        yield _UNHEADED, position


def _first_filled(
    table: Table, top: int, wanted: Callable[[int], bool], ours: Collection[Position] = ()
) -> Iterator[Position]:
    for column in filter(wanted, range(max(map(len, table.rows), default=0))):
        rows = (row for row in range(top, len(table.rows)) if table.cell(row, column) != "")
        if (row := next((row for row in rows if (row, column) not in ours), None)) is not None:
            yield row, column


def _comments(
    sheets: Mapping[str, Table], tables: Mapping[str, Found], reading: WorkbookReading
) -> Iterator[Comment]:
    found = comments.read(reading.request.file)
    if found is None:
        message = (
            f"Comments are read only from an .xlsx file. If {reading.name} has any, they are not carried "
            "into the new workbook, and the original still has them."
        )
        reading.report(Code.NOT_CARRIED, message, reading.source)
    names = {table.sheet: name for name, table in sheets.items()}
    for sheet, position, text, author in found or ():
        if sheet in names:
            comment = Comment(names[sheet], _moved(names[sheet], position, reading.version), text, author)
            yield _anchored(comment, tables[comment.sheet]) if comment.sheet in tables else comment


def _moved(sheet: str, position: Position, version: int) -> Position:
    """Summary's scores moved down to make room for its table of people."""
    row, column = position
    if sheet == "Summary" and not layout.has(version, layout.PEOPLE.sheet) and row >= _OLD_SUMMARY_FIRST - 2:
        return row + layout.SUMMARY_FIRST + layout.SUMMARY_PEOPLE_ROWS - _OLD_SUMMARY_FIRST, column
    return position


def _anchored(comment: Comment, found: Found) -> Comment:
    row, column = comment.position
    key = found.keys.get(column)
    if row == found.top and key is not None:
        return comment._replace(row=(), column=key)
    if row > found.top and any(row_key := found.row_key(row)):
        # One in the analyst's own column moves to the start of its row.
        return comment._replace(row=row_key, column=key)
    return comment
