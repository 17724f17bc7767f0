"""Excel's own charts, with one look in every workbook."""

from collections.abc import Hashable
from typing import Any

from ntd_impact.workbook.book import ACCENT, GREY, INK, RULE, Book
from ntd_impact.workbook.layout import Grid

FONT = {"size": 9, "color": GREY, "bold": False}
VALUE_AXIS = {"num_font": FONT, "major_gridlines": {"visible": True, "line": {"color": RULE}}}


def new(book: Book, kind: dict[str, str], title: str, width: int, height: int) -> Any:
    """Its size is in pixels."""
    chart = book.file.add_chart(kind)
    name = f"{title} (synthetic)" if book.synthetic else title
    chart.set_title({"name": name, "name_font": {"size": 10, "color": INK}})
    chart.set_legend({"position": "bottom", "font": FONT})
    chart.set_size({"width": width, "height": height})
    return chart


def series(grid: Grid, categories: Hashable, values: Hashable, rows: int) -> dict[str, Any]:
    return {"categories": "=" + grid.data(categories, rows), "values": "=" + grid.data(values, rows)}


def bars(book: Book, grid: Grid, drawn: dict[str, Any], title: str, height: int, labels: str) -> None:
    """One series, beside its table. `labels` is the number format of the bars' labels."""
    chart = new(book, {"type": "bar"}, title, 560, height)
    shown = {"value": True, "num_format": labels, "font": FONT}
    chart.add_series(
        {**drawn, "name": "DALYs averted", "fill": {"color": ACCENT}, "gap": 50, "data_labels": shown}
    )
    chart.set_legend({"none": True})
    chart.set_y_axis({"reverse": True, "num_font": FONT, "interval_unit": 1, "major_tick_mark": "none"})
    chart.set_x_axis({"visible": False, "min": 0, "major_gridlines": {"visible": False}})
    chart.set_chartarea({"border": {"none": True}})
    options = {"description": f"Bar chart of {title}, from the table beside it."}
    book.sheets[grid.sheet].insert_chart(grid.first - 2, len(grid.columns) + 1, chart, options)
