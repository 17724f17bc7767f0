"""The live table and chart of control delay by R0 and programme delay, beside the districts."""

import numpy as np

from ntd_impact.model.settings import Settings
from ntd_impact.trachoma import delay
from ntd_impact.workbook import charts
from ntd_impact.workbook.book import ACCENT, INK, Book, Fill, Fills
from ntd_impact.workbook.layout import DELAY, DELAY_TABLE_BAND, NOTHING, Column, Grid

# Each programme delay, in years, and its line.
_LINES = {
    0.5: ("#56B4E9", "round_dot"),
    1.0: (ACCENT, "solid"),
    2.0: ("#E69F00", "dash"),
    3.0: (INK, "dash_dot"),
}
_STEPS = np.linspace(-0.6, 0.9, 16)  # R0's place between 1 and the critical R0
_GRID = Grid(
    DELAY.sheet,
    [
        Column("step", DELAY_TABLE_BAND, "Part of the way from 1 to critical"),
        Column("r0", DELAY_TABLE_BAND, "R0"),
        *(Column(years, DELAY_TABLE_BAND, "") for years in _LINES),
    ],
    left=len(DELAY.columns) + 1,
)


def write(book: Book, settings: Settings) -> str:
    """Returns the table's first cell. Its R0s stay below the critical one, so that every cell has a delay."""
    treatment = {
        "coverage": settings.delay_coverage,
        "efficacy": settings.delay_efficacy,
        "duration": settings.infection_years,
        "interval": settings.years_between_rounds,
    }
    critical = float(delay.critical_r0(**treatment))
    steps, r0, top = _STEPS.round(2), _GRID.here("r0"), _GRID.first - 3
    limit = f"${_GRID.letter('r0')}${top}"
    formula = "1-LN(1-delay_coverage*delay_efficacy)*infection_years/years_between_rounds"
    book.put(DELAY.sheet, top, _GRID.index["step"], "Critical R0", "bold")
    book.put(DELAY.sheet, top, _GRID.index["r0"], critical, "amount bold", f'=IFERROR({formula},"{NOTHING}")')
    values = np.maximum(1 + steps * (critical - 1), 0)
    fills: Fills = {
        "step": Fill(steps.tolist(), "fixed share", 16),
        "r0": Fill(
            values.tolist(), "amount", 12, f'=IFERROR(MAX(1+{_GRID.here("step")}*({limit}-1),0),"{NOTHING}")'
        ),
    }
    for years in _LINES:
        header = f"{_GRID.letter(years)}${_GRID.first - 1}"
        fills[years] = Fill(
            delay.control_delay(values, years, **treatment).tolist(),
            "amount",
            14,
            f'=IFERROR({header}*({limit}-1)/({limit}-{r0}),"{NOTHING}")',
        )
    book.table(_GRID, fills, header_lines=3)
    for years in _LINES:
        book.put(DELAY.sheet, _GRID.first - 1, _GRID.index[years], years, "header missed")
    _chart(book)
    return f"{_GRID.letter('step')}{_GRID.first - 2}"


def _chart(book: Book) -> None:
    title, font = "Control delay rises steeply as R0 nears the critical R0", charts.FONT
    chart = charts.new(book, {"type": "scatter", "subtype": "straight"}, title, 600, 320)
    for years, (colour, dashes) in _LINES.items():
        look = {"name": f"{years:g} yr missed", "line": {"color": colour, "dash_type": dashes, "width": 2}}
        chart.add_series(charts.series(_GRID, "r0", years, len(_STEPS)) | look)
    chart.set_x_axis({"name": "R0", "name_font": font, "num_font": font, "num_format": "0.0"})
    chart.set_y_axis(
        {**charts.VALUE_AXIS, "name": "Control delay, years", "name_font": font, "num_format": "0"}
    )
    chart.show_hidden_data()  # filtering the districts hides rows of its table too
    described = {"description": "Line chart of control delay by R0, from the table above it."}
    page, below = book.sheets[DELAY.sheet], _GRID.first + len(_STEPS)
    page.insert_chart(below, _GRID.left, chart, {**described, "object_position": 3})
