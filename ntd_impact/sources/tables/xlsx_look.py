"""What the sheets of an .xlsx file show. openpyxl is loaded only for a sheet whose bytes call for it."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from functools import cached_property
from typing import Any
from xml.etree import ElementTree

from ntd_impact.sources.tables.files import ZIP_FAULTS
from ntd_impact.sources.tables.look import Look, Looks, Part, Run, footnoted_number

_STYLES, _STRINGS = "xl/styles.xml", "xl/sharedStrings.xml"
_BUILT_IN_PERCENT = {"9": "0%", "10": "0.00%"}
_LITERAL = re.compile(r'"[^"]*"|\\.')
_UNSHOWN = re.compile(r"[_*].|\[[^\]]*\]")  # padding, colours and conditions
_HIDDEN = re.compile(rb"""hidden\s*=\s*["'][1t]""")
_FLAT = (b' ht="0"', b' width="0"')
_RAISED = b"superscript"
# openpyxl does not know the names in a file saved as "Strict Open XML".
_STRICT, _USUAL = b"purl.oclc.org/ooxml/spreadsheetml/", b"schemas.openxmlformats.org/spreadsheetml/2006/"


class Book:
    """What a file's sheets share."""

    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self.whole = True

    def xml(self, part: str) -> bytes:
        try:
            return self._archive.read(part) if part in self._archive.namelist() else b""
        except ZIP_FAULTS:
            self.whole = False
            return b""

    @cached_property
    def percent_styles(self) -> dict[int, Part]:
        """Not by openpyxl, which gives up on all of a file's styles for one odd fill or font."""
        try:
            styles = ElementTree.fromstring(self.xml(_STYLES) or b"<none/>")
        except (ElementTree.ParseError, LookupError, ValueError):
            self.whole = False
            return {}
        codes = _BUILT_IN_PERCENT | {
            code.get("numFmtId", ""): code.get("formatCode", "") for code in styles.iterfind("{*}numFmts/*")
        }
        found: dict[int, Part] = {}
        for number, style in enumerate(styles.iterfind("{*}cellXfs/*")):
            code = _UNSHOWN.sub("", codes.get(style.get("numFmtId", ""), ""))
            if "%" in code:
                # A percent sign in quotes is only a label: it does not multiply by 100.
                found[number] = "percent" if "%" in _LITERAL.sub("", code) else "labelled"
        return found

    @cached_property
    def footnoted_strings(self) -> dict[int, Any]:
        """The shared texts that are numbers with raised marks."""
        if _RAISED not in (xml := self.xml(_STRINGS)):
            return {}
        from openpyxl.reader.strings import read_rich_text

        try:
            texts = read_rich_text(io.BytesIO(xml.replace(_STRICT, _USUAL)))
        except Exception:  # openpyxl raises errors of every kind
            self.whole = False
            return {}
        return {number: text for number, text in enumerate(texts) if _footnoted(text)}


class SheetLooks(Looks):
    def __init__(self, book: Book, part: str, xml: bytes) -> None:
        self._book, self._part, self._raised = book, part, _RAISED in xml

    def _may_have(self, part: Part) -> bool:
        if part == "footnoted":
            return self._raised or bool(self._book.footnoted_strings)
        if part == "hidden":
            xml = self._book.xml(self._part)
            return bool(_HIDDEN.search(xml)) or any(mark in xml for mark in _FLAT) or not self._book.whole
        return part != "merges" and part in self._book.percent_styles.values()

    def _fetch(self) -> Look:
        # `load_workbook` would read every sheet and chart, and make a cell for each place in a merged range.
        from openpyxl.worksheet._reader import WorkSheetParser

        xml = io.BytesIO(self._book.xml(self._part).replace(_STRICT, _USUAL))
        strings = defaultdict(str, self._book.footnoted_strings)
        parser, look = WorkSheetParser(xml, strings, data_only=True, rich_text=True), Look()
        try:
            with warnings.catch_warnings(action="ignore"):  # of what would be lost on saving
                for _, cells in parser.parse():
                    for cell in cells:
                        self._note(cell, look)
            look.whole = self._book.whole
        except Exception:  # openpyxl raises errors of every kind
            look.whole = False
        for row, given in parser.row_dimensions.items():
            if _is_hidden(given, "ht"):
                look.hidden_rows.append(range(int(row) - 1, int(row)))
        for given in parser.column_dimensions.values():
            if _is_hidden(given, "width") and given.get("max", "").isdecimal():
                look.hidden_columns.append(range(int(given["min"]) - 1, int(given["max"])))
        return look

    def _note(self, cell: dict[str, Any], look: Look) -> None:
        position = cell["row"] - 1, cell["column"] - 1
        if number := _footnoted(cell["value"]):
            look.footnoted[position] = number
        elif cell["value"] is not None and (kind := self._book.percent_styles.get(cell["style_id"])):
            (look.percent if kind == "percent" else look.labelled).add(position)


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return attributes.get("hidden") in ("1", "true") or attributes.get(size) == "0"


def _footnoted(value: object) -> str | None:
    if not isinstance(value, list):  # as rich text is
        return None
    return footnoted_number(
        Run(run, False) if isinstance(run, str) else Run(run.text, run.font.vertAlign == "superscript")
        for run in value
    )
