"""XlsxWriter's worksheet, with a short cut for the tens of thousands of formulas in a workbook."""

import io
import math
import re
import zipfile
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from xlsxwriter import Workbook, worksheet

from ntd_impact.text import column_letter
from ntd_impact.workbook.layout import ROW

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
MOST_CHARACTERS = 32_767  # in a cell


def sound(text: str) -> str:
    """Text that a cell can hold: without the characters that XML forbids, and not too long."""
    return (text if text.isprintable() else _NOT_XML.sub(" ", text))[:MOST_CHARACTERS]


def literal(text: str) -> str:
    """XlsxWriter takes text that opens with <r> for its own markup."""
    return sound(f" {text}" if text.startswith("<r>") else text)


class _Written(NamedTuple):
    """Cells that are XML already."""

    xml: str


class PlainWorksheet(worksheet.Worksheet):  # type: ignore[misc]
    """Formulas with their results, by XlsxWriter's public methods alone."""

    def store_formula(self, row: int, column: int, formula: str, style: Any, value: object) -> None:
        if isinstance(value, float) and not math.isfinite(value):
            value = "#NUM!"
        self.write_formula(row, column, formula, style, sound(value) if isinstance(value, str) else value)

    def store_formulas(
        self, top: int, column: int, formula: str, style: Any, values: Sequence[object]
    ) -> None:
        """One formula down a column, with its result in each row."""
        for row, value in enumerate(values, start=top):
            self.store_formula(row, column, formula.replace(ROW, str(row + 1)), style, value)

    def store_rows(self, top: int, rows: Sequence[Sequence[object]], styles: Sequence[Any]) -> None:
        """Text, finite numbers and None, with a style for each column. Text is never taken for a formula."""
        for row, values in enumerate(rows, start=top):
            for column, (value, style) in enumerate(zip(values, styles, strict=True)):
                if isinstance(value, str):
                    self.write_string(row, column, literal(value), style)
                elif value is not None:
                    self.write_number(row, column, value, style)


class QuickWorksheet(PlainWorksheet):
    """XlsxWriter searches each formula for newer functions and escapes every attribute: a third of a run."""

    def store_formula(self, row: int, column: int, formula: str, style: Any, value: object) -> None:
        self._check_dimensions(row, column)
        self.table[row][column] = worksheet.CellFormulaTuple(formula.removeprefix("="), style, value)

    def store_rows(self, top: int, rows: Sequence[Sequence[object]], styles: Sequence[Any]) -> None:
        """A row at a time, as a trend has hundreds of thousands of cells."""
        last, strings = len(styles) - 1, self.str_table
        columns = [(column_letter(place), style._get_xf_index()) for place, style in enumerate(styles)]
        shared = cache(lambda text: strings._get_shared_string_index(literal(text)))
        for row, values in enumerate(rows, start=top + 1):
            cells = [
                f'<c r="{letter}{row}" s="{style}" t="s"><v>{shared(value)}</v></c>'
                if isinstance(value, str)
                else f'<c r="{letter}{row}" s="{style}"><v>{value:.16G}</v></c>'
                for (letter, style), value in zip(columns, values, strict=True)
                if value is not None
            ]
            self.table[row - 1] = {last: _Written(""), 0: _Written("".join(cells))}
        self._check_dimensions(top, 0)
        self._check_dimensions(top + len(rows) - 1, last)

    def _escape_attributes(self, attribute: object) -> object:
        plain = not isinstance(attribute, str) or attribute.isalnum()
        return attribute if plain else super()._escape_attributes(attribute)

    def _get_range_data(self, *corners: int) -> list[object]:
        """The values that a chart stores for previews, which must be numbers that a cell can hold."""
        values = super()._get_range_data(*corners)
        return ["" if isinstance(value, float) and not math.isfinite(value) else value for value in values]

    def _write_cell(self, row: int, column: int, cell: Any) -> None:
        if isinstance(cell, _Written):
            self.fh.write(cell.xml)
            return
        if not isinstance(cell, worksheet.CellFormulaTuple):
            super()._write_cell(row, column, cell)
            return
        kind, stored = _stored(cell.value)
        place = f'r="{column_letter(column)}{row + 1}" s="{cell.format._get_xf_index()}"'
        self.fh.write(f"<c {place}{kind}><f>{_escaped(cell.formula)}</f><v>{stored}</v></c>")


@cache
def worksheet_class() -> type[PlainWorksheet]:
    """The short cut rests on XlsxWriter's private methods, so it is taken only if a trial comes out right."""
    try:
        same = _trial(QuickWorksheet) == _trial(PlainWorksheet)
    except Exception:  # a changed method may fail in any way
        same = False
    return QuickWorksheet if same else PlainWorksheet


def _trial(kind: type[PlainWorksheet]) -> bytes:
    """A sheet with each kind of result, and a chart that draws on them."""
    stream = io.BytesIO()
    book = Workbook(stream, {"in_memory": True})
    page, chart = book.add_worksheet("Trial", kind), book.add_chart({"type": "bar"})
    style = book.add_format({"bold": True})
    page.store_formulas(0, 1, f'=IF(A{ROW}<1,"a"&"b",2)', style, [0.5, math.nan, "a<b", True])
    page.store_rows(4, [("=a", None, 1 / 3), (2, "<r>", "=a")], [style] * 3)
    page.write_url(0, 0, "internal:Trial!B1", style, "a & b")
    chart.add_series({"values": "=Trial!$B$1:$B$2"})
    page.insert_chart(0, 2, chart)
    book.close()
    with zipfile.ZipFile(stream) as archive:
        return archive.read("xl/worksheets/sheet1.xml")


def _stored(value: object) -> tuple[str, object]:
    """A formula's type attribute, and its result."""
    if isinstance(value, str):
        return ' t="str"', _escaped(sound(value))
    if isinstance(value, float) and not math.isfinite(value):
        return ' t="e"', "#NUM!"
    return (' t="b"', int(value)) if isinstance(value, bool) else ("", value)


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
