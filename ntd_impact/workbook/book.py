"""The workbook's look, and how a table of values and formulas is put on a sheet."""

import io
import math
from collections.abc import Hashable, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import xlsxwriter

from ntd_impact.sources.records import Annotations
from ntd_impact.workbook.layout import COPIED, FIRST_ROW, ROW, SHEETS, TYPED_GRIDS, Grid, plain, role_of
from ntd_impact.workbook.source_notes import copy_of
from ntd_impact.workbook.worksheet import literal, sound, worksheet_class

INK, ACCENT, PALE, GREY, RULE = "#1F3A5F", "#0072B2", "#E3ECF4", "#66707A", "#D5DBE1"
# A style is one or more of these names, parted by spaces.
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": INK},
    "heading": {"bold": True, "font_size": 12, "font_color": INK},
    "note": {"font_color": GREY},
    "band": {"bold": True, "bg_color": PALE, "font_color": INK},
    "header": {"bold": True, "bg_color": INK, "font_color": "white", "text_wrap": True, "valign": "vcenter"},
    "typed": {"font_color": "#0000CC", "bg_color": "#FFFBE6"},
    "fixed": {"bg_color": "#F2F2F2"},
    "borrowed": {"italic": True, "font_color": "#9A5B00"},
    "alarm": {"bold": True, "font_color": "#B3261E"},
    "faint": {"font_color": RULE},
    "link": {"font_color": ACCENT, "underline": 1},
    "bold": {"bold": True},
    "wrap": {"text_wrap": True, "valign": "top"},
    "top": {"valign": "top"},
    "indented": {"align": "left", "indent": 1},
    "centre": {"align": "center", "indent": 0},
    "right": {"align": "right", "indent": 1},
    "text": {"num_format": "@"},
    "count": {"num_format": "#,##0", "align": "right", "indent": 1},
    "people": {"num_format": '#,##0;;"–"', "align": "right", "indent": 1},
    "digit": {"num_format": "0", "align": "center"},
    "amount": {"num_format": "#,##0.00", "align": "right", "indent": 1},
    "percent": {"num_format": "0.00%", "align": "right", "indent": 1},
    "portion": {"num_format": '0.00%;;"–"', "align": "right", "indent": 1},
    "fine": {"num_format": "0.0000%", "align": "right", "indent": 1},
    "share": {"num_format": "General", "align": "center"},
    "missed": {"num_format": 'General" yr missed"', "align": "center"},
    "ruled": {"bottom": 1, "bottom_color": RULE},
    "edge": {"left": 1, "left_color": GREY},
}
_TABS = {
    ACCENT: ("Summary", "Checks", "Corrections", "Impact", "Companies", "People totals", "Trachoma delay"),
    "#E6B400": ("Settings", *(grid.sheet for grid in TYPED_GRIDS)),
}
LINE_HEIGHT = 15
_TEXT_WIDTH = 88
# "Used" stands beside "Own", and is the easiest cell to take for it.
_WORKED_OUT = {
    "validate": "custom",
    "value": "=FALSE",
    "error_type": "warning",
    "error_message": "This cell is worked out, and ntd-impact does not read it. Type in the yellow cell.",
}


class Fill(NamedTuple):
    """A column's content. Where there is a formula, `values` are its stored results."""

    values: Sequence[object]
    style: str = ""
    width: float = 0
    formula: str | Sequence[str] = ""
    validation: Mapping[str, Any] | None = None


Fills = dict[Hashable, Fill]
Heading = tuple[str, str, float]  # a column's header, style and width
Row = Sequence[object]


def row_keys(grid: Grid, fills: Fills) -> list[tuple[str, ...]]:
    columns = (fills[key].values for key in grid.keys)
    return [tuple(str(value or "") for value in row) for row in zip(*columns, strict=True)]


def _copies(grid: Grid, fills: Fills, unseen: Mapping[str, Sequence[object]]) -> Fill:
    copied = {grid.columns[key].header: fills[key].values for key in fills if role_of(key) in COPIED}
    copied |= unseen
    return Fill(
        [
            copy_of(key, {header: sound(str(notes[row])) for header, notes in copied.items() if notes[row]})
            for row, key in enumerate(row_keys(grid, fills))
        ],
        "note",
    )


def _header(style: str) -> str:
    """The style of the header over a column of that style."""
    numeric = any(_STYLES[name].get("align") in ("right", "center") for name in style.split())
    return "header centre" if numeric else "header"


def between(lowest: float, highest: float, message: str, kind: str = "decimal") -> dict[str, Any]:
    limits = {"criteria": "between", "minimum": lowest, "maximum": highest}
    return {"validate": kind, **limits, "error_message": message}


def one_of(choices: Sequence[object]) -> dict[str, Any]:
    return {"validate": "list", "source": list(choices), "error_message": "Choose from the list."}


def lines(text: object, width: float) -> int:
    """About how many lines a wrapped text takes."""
    return int(len(str(text or "")) // (width * 1.02)) + 1


class Book:
    def __init__(
        self, synthetic: bool, sheets: Sequence[str] = SHEETS, annotations: Annotations | None = None
    ) -> None:
        self._stream = io.BytesIO()
        self.file = xlsxwriter.Workbook(self._stream, {"in_memory": True})
        # With no time of writing in it, the same result gives the same bytes.
        self.file.set_properties({"created": datetime(2000, 1, 1)})
        self.synthetic = synthetic
        self.sheets = {name: self.file.add_worksheet(name, worksheet_class()) for name in sheets}
        self._formats: dict[str, Any] = {}
        self._notes = annotations.notes if annotations else {}
        self.tables: dict[Grid, Fills] = {}  # as they were written

    def finish(self) -> bytes:
        self.file.close()
        return self._stream.getvalue()

    def repeated(self, grid: Grid, key: Hashable, rows: int) -> Fill:
        """The first rows of a column that is written already, for another sheet to show."""
        fill = self.tables[grid][key]
        return Fill(fill.values[:rows], fill.style, 0, ["=" + grid.fixed(key, row) for row in range(rows)])

    def style(self, names: str) -> Any:
        if names not in self._formats:
            merged = {key: value for name in names.split() for key, value in _STYLES[name].items()}
            self._formats[names] = self.file.add_format(merged)
        return self._formats[names]

    def put(
        self, sheet: str, row: int, column: int, value: object, style: str = "", formula: str = ""
    ) -> None:
        """Write one cell, in `row` as a spreadsheet counts. Text is never taken for a formula."""
        page, look = self.sheets[sheet], self.style(style)
        if formula:
            page.store_formulas(row - 1, column, formula, look, [value])
        elif value is None or value == "":
            page.write_blank(row - 1, column, None, look)
        elif isinstance(value, float) and not math.isfinite(value):
            page.write_string(row - 1, column, str(value), look)
        elif isinstance(value, str):
            page.write_string(row - 1, column, literal(value), look)
        else:
            page.write_number(row - 1, column, value, look)

    def link(self, sheet: str, row: int, column: int, formula: str, shown: str, style: str = "") -> None:
        """Not through `put`, as a link's "#" is not a row number."""
        self.sheets[sheet].store_formula(row - 1, column, formula, self.style(f"link {style}"), shown)

    def signpost(self, sheet: str, row: int, column: int, text: str, to: str, cell: str = "A1") -> None:
        self.sheets[sheet].write_url(row - 1, column, f"internal:'{to}'!{cell}", self.style("link"), text)

    def open_sheet(self, name: str, title: str, *notes: str, portrait: bool = False) -> Any:
        page = self.sheets[name]
        page.hide_gridlines(2)
        page.set_row(0, 26)
        self.put(name, 1, 0, title + " (SYNTHETIC DATA)" * self.synthetic, "title")
        for row, note in enumerate(notes, start=2):
            self.put(name, row, 0, note, "note")
        for colour, names in _TABS.items():
            if name in names:
                page.set_tab_color(colour)
        page.set_paper(9)  # A4
        page.set_portrait() if portrait else page.set_landscape()
        page.fit_to_pages(1, 0)
        page.set_margins(0.5, 0.5, 0.6, 0.7)
        page.set_footer(f"&L&A{' (synthetic data)' * self.synthetic}&RPage &P of &N")
        return page

    def table(self, grid: Grid, fills: Fills, header_lines: int = 1) -> None:
        page, band = self.sheets[grid.sheet], ""
        self.tables[grid] = fills
        banded = any(column.band for column in grid.columns.values())
        page.set_row(grid.first - 2, LINE_HEIGHT * header_lines + 5)
        for key, column in grid.columns.items():
            if key not in fills:
                continue
            fill, place = fills[key], grid.index[key]
            edge, band = " edge" if column.band != band else "", column.band
            if banded:
                self.put(grid.sheet, grid.first - 2, place, band if edge else "", "band" + edge)
            self.put(grid.sheet, grid.first - 1, place, column.header, _header(fill.style) + edge)
            if fill.width:
                page.set_column(place, place, fill.width)
            self._column(grid, place, fill, f"{fill.style} ruled{edge}")
            if validation := (_WORKED_OUT if role_of(key) == "used" else fill.validation):
                last = grid.first + len(fill.values) - 2
                page.data_validation(grid.first - 1, place, last, place, dict(validation))

    def _column(self, grid: Grid, place: int, fill: Fill, style: str) -> None:
        if fill.formula and isinstance(fill.formula, str):
            page = self.sheets[grid.sheet]
            page.store_formulas(grid.first - 1, place, fill.formula, self.style(style), fill.values)
            return
        for row, value in enumerate(fill.values):
            if value is not None or "note" not in fill.style:
                formula = fill.formula[row] if fill.formula else ""
                self.put(grid.sheet, grid.first + row, place, value, style, formula)

    def long_table(
        self,
        grid: Grid,
        fills: Fills,
        frozen: int,
        printed: Hashable,
        header_lines: int = 2,
        unseen: Mapping[str, Sequence[object]] | None = None,
    ) -> None:
        """A sheet's main table: frozen and filtered, and printed as far as the column `printed`.

        `unseen` has what its rows keep in their hidden copies alone.
        """
        if "notes" in grid.columns and "notes" not in fills:
            notes = [self._notes.get((grid.sheet, key)) for key in row_keys(grid, fills)]
            fills = fills | {"notes": Fill(notes, "typed text", 32)}
        page, header = self.sheets[grid.sheet], grid.first - 2
        if "copy" in grid.columns:
            fills = fills | {"copy": _copies(grid, fills, unseen or {})}
            page.set_column(grid.index["copy"], grid.index["copy"], 20, None, {"hidden": True})
        self.table(grid, fills, header_lines + 1)
        last = header + len(next(iter(fills.values())).values)
        page.freeze_panes(header + 1, frozen)
        page.autofilter(header, 0, last, max(grid.index[key] for key in fills))
        page.repeat_rows(header - 1, header)
        page.print_area(0, 0, last, grid.index[printed])
        if sum(fill.width for key, fill in fills.items() if grid.index[key] <= grid.index[printed]) > 280:
            page.fit_to_pages(2, 0)
            page.repeat_columns(0, frozen - 1)

    def text_sheet(self, name: str, title: str, note: str, paragraphs: Sequence[str]) -> None:
        """A sheet of paragraphs, the first of them in bold."""
        page = self.open_sheet(name, title, note, portrait=True)
        page.set_column(0, 0, _TEXT_WIDTH)
        page.set_column(1, 1, 1)
        page.print_area(0, 0, 3 + len(paragraphs), 1)  # LibreOffice never shrinks a lone column to fit
        for row, text in enumerate(paragraphs, start=4):
            self.put(name, row, 0, text, "wrap bold" if row == 4 else "wrap")
            page.set_row(row - 1, LINE_HEIGHT * lines(text, _TEXT_WIDTH - 10) + 8)

    def simple_sheet(
        self, name: str, note: str, headings: Sequence[Heading], rows: Sequence[Row], formula: str = ""
    ) -> Grid:
        """A sheet of one table. `formula` is the last column's."""
        self.open_sheet(name, name, note)
        grid, last = Grid(name, plain(**{header: header for header, _, _ in headings})), headings[-1][0]
        fills: Fills = {
            header: Fill([row[place] for row in rows], style, width, formula if header == last else "")
            for place, (header, style, width) in enumerate(headings)
        }
        self.long_table(grid, fills, frozen=1, printed=last, header_lines=1)
        return grid

    def excel_table(self, name: str, note: str, headings: Sequence[Heading], rows: Sequence[Row]) -> None:
        """A sheet of plain values as an Excel Table of the same name, from which to make a PivotTable."""
        page, header = self.open_sheet(name, name, note), FIRST_ROW - 2
        columns = [
            {"header": text, "header_format": self.style(_header(style))} for text, style, _ in headings
        ]
        options = {"name": name, "columns": columns, "style": "Table Style Light 1"}
        # A Table must have a row, if only a blank one.
        page.add_table(header, 0, header + max(len(rows), 1), len(headings) - 1, options)
        page.store_rows(header + 1, rows, [self.style(style) for _, style, _ in headings])
        for place, (_, _, width) in enumerate(headings):
            page.set_column(place, place, width)
        page.freeze_panes(header + 1, 0)
        page.repeat_rows(header)

    def highlight(
        self, grid: Grid, first: Hashable, last: Hashable, rows: int, test: str, style: str
    ) -> None:
        """Style the cells for which `test`, a formula written for the first of them, is true."""
        rule = {
            "type": "formula",
            "criteria": test.replace(ROW, str(grid.first)),
            "format": self.style(style),
        }
        top = grid.first - 1
        self.sheets[grid.sheet].conditional_format(
            top, grid.index[first], top + rows - 1, grid.index[last], rule
        )

    def fit_rows(self, grid: Grid, fills: Fills) -> None:
        """Make each row as tall as its wrapped text, which previews do not do for themselves."""
        wrapped = [fill for fill in fills.values() if "wrap" in fill.style]
        for row in range(len(wrapped[0].values)):
            tallest = max(lines(fill.values[row], fill.width) for fill in wrapped)
            self.sheets[grid.sheet].set_row(grid.first - 1 + row, LINE_HEIGHT * min(tallest, 25) + 3)
