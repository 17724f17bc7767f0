"""A brief as one 16:9 slide, with PowerPoint's own charts."""

import io
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from pptx import Presentation
from pptx.chart.data import CategoryChartData
from pptx.dml.color import RGBColor
from pptx.enum.chart import XL_CHART_TYPE, XL_LEGEND_POSITION, XL_TICK_MARK
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Inches, Pt

from ntd_impact.reports.brief.charts import NEED, Chart
from ntd_impact.reports.brief.content import Brief
from ntd_impact.text import SYNTHETIC_WARNING, printable
from ntd_impact.version import __version__

_INK, _GREY, _RULE = "#1F3A5F", "#5C6670", "#D5DBE1"
_WIDTH, _HEIGHT, _MARGIN = 13.333, 7.5, 0.5  # inches
_TITLE_ONLY = 5  # among the default layouts
_FONT = "Arial"


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def measures(self) -> list[Any]:
        return [Inches(length) for length in self]

    def cells(self, number: int, across: int, gap: float = 0.25) -> list["Box"]:
        width, height = (self.width + gap) / across, self.height / math.ceil(number / across)
        return [
            Box(self.left + place % across * width, self.top + place // across * height, width - gap, height)
            for place in range(number)
        ]


class Words(NamedTuple):
    text: str
    size: float
    colour: str = _GREY
    bold: bool = False


def _band(top: float, height: float) -> Box:
    return Box(_MARGIN, top, _WIDTH - 2 * _MARGIN, height)


def slide(brief: Brief) -> bytes:
    deck = _wide_deck()
    page = deck.slides.add_slide(deck.slide_layouts[_TITLE_ONLY])
    eyebrow = f"{SYNTHETIC_WARNING} {brief.eyebrow}" if brief.synthetic else brief.eyebrow
    _text(page, _band(0.25, 0.3), [[Words(eyebrow, 12, bold=brief.synthetic)]])
    title = page.shapes.title
    title.left, title.top, title.width, title.height = _band(0.52, 0.55).measures
    _fill(title.text_frame, [[Words(brief.title, min(24, 1650 // len(brief.title)), _INK, True)]])
    for box, (number, meaning) in zip(_band(1.1, 1.05).cells(3, 3), brief.figures, strict=False):
        _text(page, box, [[Words(number, 24, _INK, True)], [Words(meaning, 11)]])
    _charts(page, brief)
    _text(page, _band(6.3, 0.65), [[Words(f"• {said}", 11, _INK)] for said in brief.cautions])
    _text(page, _band(6.98, 0.4), [[Words(f"{brief.method} {brief.sources}", 8)]])
    notes = [brief.method, brief.sources, *brief.terms, f"Made with ntd-impact {__version__}."]
    page.notes_slide.notes_text_frame.text = "\n".join(map(printable, notes))
    about = deck.core_properties
    about.title = printable(brief.title)[:255]
    about.last_modified_by = about.author = about.comments = ""
    stream = io.BytesIO()
    deck.save(stream)
    return stream.getvalue()


def _wide_deck() -> Any:
    """The library's template is 4:3. Its layouts are widened too, for the slides that an analyst adds."""
    deck: Any = Presentation()
    wider = Inches(_WIDTH) / deck.slide_width
    deck.slide_width, deck.slide_height = Inches(_WIDTH), Inches(_HEIGHT)
    shapes = [shape for layout in (deck.slide_master, *deck.slide_layouts) for shape in layout.placeholders]
    for shape, left, top, width, height in [(s, s.left, s.top, s.width, s.height) for s in shapes]:
        shape.left, shape.top, shape.width, shape.height = int(left * wider), top, int(width * wider), height
    return deck


def _charts(page: Any, brief: Brief) -> None:
    charts, small = brief.charts, bool(brief.about.iso3)
    if not charts:
        return
    if small:
        legend = [Words("People in need:  ", 11)]
        for name, colour in NEED.items():
            legend += [Words("■ ", 11, colour), Words(f"{name}    ", 11)]
        if any(chart.no_data for chart in charts):
            legend.append(Words("No bar: no data", 11))
        _text(page, _band(2.0, 0.25), [legend])
    boxes = _band(2.3, 3.95).cells(len(charts), min(len(charts), 3 if len(charts) > 4 else 2))
    for chart, (left, top, width, height) in zip(charts, boxes, strict=True):
        heading = [[Words(chart.title, 12 if small else 14, _INK, True)], [Words(chart.note, 10)]]
        _text(page, Box(left, top, width, 0.42), heading)
        _chart(page, Box(left, top + 0.4, width, height - 0.4), chart, small)


def _chart(page: Any, box: Box, chart: Chart, small: bool) -> None:
    data: Any = CategoryChartData(number_format="#,##0")
    data.categories = chart.categories
    for layer in chart.layers:
        # A bar is labelled with its value, which has no more digits than on the page.
        shown = [float(f"{value:.2g}") for value in layer.values] if chart.sideways else layer.values
        pairs = zip(chart.categories, shown, strict=True)
        data.add_series(layer.name, [None if name in chart.no_data else value for name, value in pairs])
    kind = XL_CHART_TYPE.BAR_CLUSTERED if chart.sideways else XL_CHART_TYPE.COLUMN_STACKED
    frame = page.shapes.add_chart(kind, *box.measures, data)
    frame.name, drawn = chart.title, frame.chart
    drawn.has_title, drawn.has_legend = False, not (small or chart.sideways)
    drawn.font.size, drawn.font.color.rgb = Pt(8 if small else 11), _rgb(_GREY)
    drawn.font.name = _FONT
    if drawn.has_legend:
        drawn.legend.position, drawn.legend.include_in_layout = XL_LEGEND_POSITION.BOTTOM, False
    plot, names, values = drawn.plots[0], drawn.category_axis, drawn.value_axis
    plot.gap_width, plot.vary_by_categories = 35, False
    for series, layer in zip(plot.series, chart.layers, strict=True):
        series.format.fill.solid()
        series.format.fill.fore_color.rgb = _rgb(layer.colour)
    names.format.line.color.rgb, names.major_tick_mark = _rgb(_RULE), XL_TICK_MARK.NONE
    values.minimum_scale, values.major_tick_mark = 0, XL_TICK_MARK.NONE
    if chart.sideways:
        names.reverse_order, values.visible, values.has_major_gridlines = True, False, False
        plot.has_data_labels = True
        plot.data_labels.show_value = True
    else:
        values.format.line.fill.background()
        values.major_gridlines.format.line.color.rgb = _rgb(_RULE)
        values.major_unit = chart.columns.top / (len(chart.columns.lines) - 1)
        values.tick_labels.number_format = '0,,"m"' if values.major_unit % 1e6 == 0 else "#,##0"
        values.tick_labels.number_format_is_linked = False


def _text(page: Any, box: Box, paragraphs: Sequence[Sequence[Words]]) -> None:
    if paragraphs:
        _fill(page.shapes.add_textbox(*box.measures).text_frame, paragraphs)


def _fill(frame: Any, paragraphs: Sequence[Sequence[Words]]) -> None:
    frame.word_wrap, frame.vertical_anchor = True, MSO_ANCHOR.TOP
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    for place, runs in enumerate(paragraphs):
        paragraph = frame.add_paragraph() if place else frame.paragraphs[0]
        paragraph.alignment = PP_ALIGN.LEFT
        for text, size, colour, bold in runs:
            run = paragraph.add_run()
            run.text, run.font.size, run.font.bold = printable(text), Pt(size), bold
            run.font.name, run.font.color.rgb = _FONT, _rgb(colour)


def _rgb(colour: str) -> Any:
    return RGBColor.from_string(colour.lstrip("#"))
