"""What the sheets of an OpenDocument file show. openpyxl does not read these."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import product
from xml.etree.ElementTree import Element, ParseError, fromstring

from ntd_impact.sources.tables.look import Look, Looks, Part, Position, Run, footnoted_number

_TABLE, _OFFICE, _STYLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "style", "text")
)
_SIGNS: dict[Part, re.Pattern[bytes]] = {
    "percent": re.compile(rb'value-type="percentage"'),
    "labelled": re.compile(rb'value-type="float"[^>]*>\s*<text:p>[^<]*%'),
    "footnoted": re.compile(rb'text-position="(?:super|[1-9])'),
    "hidden": re.compile(rb'table:visibility="(?:collapse|filter)'),
    "merges": re.compile(rb'-spanned="(?!1")'),
}
_RAISED = re.compile("super|[1-9]").match  # or by how many percent


class Book:
    """What a file's sheets share."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        self._signs: dict[Part, bool] = {}

    def may_have(self, part: Part) -> bool:
        if part not in self._signs:
            self._signs[part] = bool(_SIGNS[part].search(self._content))
        return self._signs[part]

    @cached_property
    def looks(self) -> dict[str, Look]:
        try:
            root = fromstring(self._content)
            raised = {
                style.get(f"{_STYLE}name", "")
                for style in root.iter(f"{_STYLE}style")
                if any(_RAISED(font.get(f"{_STYLE}text-position", "")) for font in style)
            }
            return {s.get(f"{_TABLE}name", ""): _look(s, raised) for s in root.iter(f"{_TABLE}table")}
        except (ParseError, LookupError, ValueError):
            return {}


class SheetLooks(Looks):
    def __init__(self, book: Book, sheet: str) -> None:
        self._book, self._sheet = book, sheet

    def _may_have(self, part: Part) -> bool:
        return self._book.may_have(part)

    def _fetch(self) -> Look:
        return self._book.looks.get(self._sheet, Look(whole=False))


def _placed(elements: Iterator[Element], kind: str) -> Iterator[tuple[range, Element]]:
    """Each element with the rows or columns that it stands for."""
    start = 0
    for element in elements:
        end = start + int(element.get(f"{_TABLE}number-{kind}-repeated", 1))
        yield range(start, end), element
        start = end


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _look(sheet: Element, raised: set[str]) -> Look:
    look = Look()
    for columns, column in _placed(sheet.iter(f"{_TABLE}table-column"), "columns"):
        if _is_hidden(column):
            look.hidden_columns.append(columns)
    for rows, row in _placed(sheet.iter(f"{_TABLE}table-row"), "rows"):
        if _is_hidden(row):
            look.hidden_rows.append(rows)
        for columns, cell in _placed(iter(row), "columns"):
            if cell.get(f"{_OFFICE}value-type"):
                for position in product(rows, columns):
                    _note(cell, position, raised, look)
    return look


def _note(cell: Element, position: Position, raised: set[str], look: Look) -> None:
    height, width = (int(cell.get(f"{_TABLE}number-{kind}-spanned", 1)) for kind in ("rows", "columns"))
    if height * width > 1:
        look.merges.append((position, (position[0] + height - 1, position[1] + width - 1)))
    runs = [run for paragraph in cell.iterfind(f"{_TEXT}p") for run in _runs(paragraph, raised)]
    kind = cell.get(f"{_OFFICE}value-type")
    if kind == "percentage":
        look.percent.add(position)
    elif kind == "float" and any("%" in run.text for run in runs):
        look.labelled.add(position)
    elif kind == "string" and (number := footnoted_number(runs)):
        look.footnoted[position] = number


def _runs(paragraph: Element, raised: set[str]) -> Iterator[Run]:
    yield Run(paragraph.text or "", False)
    for span in paragraph:
        yield Run("".join(span.itertext()), span.get(f"{_TEXT}style-name") in raised)
        yield Run(span.tail or "", False)
