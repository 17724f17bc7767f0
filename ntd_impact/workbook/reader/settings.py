"""The settings of a workbook: each is the value typed, or else that of the method chosen from the list."""

from collections.abc import Mapping

from ntd_impact.errors import InputError
from ntd_impact.model.settings import PRESETS, RULES, Settings, changed, spelled
from ntd_impact.sources.codes import Code
from ntd_impact.sources.tables.table import Formula
from ntd_impact.text import listing
from ntd_impact.workbook.layout import METHOD
from ntd_impact.workbook.reader.found import Found


def read(found: Found, rows: Mapping[str, int], has_list: bool) -> Settings:
    """`rows` has the row of each setting. `has_list` tells that the workbook was written with the list."""
    method, settings = _method(found, has_list), Settings()
    for name, row in rows.items():
        # The method's column is read, as the formulas read it: a later release may define the method anew.
        column = method if method and not found.text(row, "value") else "value"
        text = _spelling(name, found.text(row, column))
        try:
            settings = changed(settings, {name: text})
        except InputError as error:
            raise InputError(f"{found.where(row, column)}: {error}") from error
        if method:
            _check_used(found, row, name, getattr(settings, name))
    return settings


def _method(found: Found, has_list: bool) -> str | None:
    row = next((row for row in range(found.top) if found.shown(row, "name").lower() == METHOD), None)
    if row is None or found.find("used") is None:
        if has_list:
            lost = f"row '{METHOD}'" if row is None else "column 'Used'"
            raise InputError(f"{found.table.name} has no {lost}. Put it back.")
        return None
    if (method := found.text(row, "value").lower()) not in PRESETS:
        raise InputError(
            f"{found.where(row, 'value')}: There is no method '{method}'. "
            f"Choose {listing(PRESETS, joiner='or')}."
        )
    return method


def _spelling(name: str, text: str) -> str:
    if RULES[name].is_switch:
        # Some programs save TRUE and FALSE as numbers.
        text = {"0": "false", "1": "true"}.get(text, text)
    return text or "none"


def _check_used(found: Found, row: int, name: str, value: object) -> None:
    if isinstance(found.table.cell(row, found.require("used")), Formula):
        return
    shown = found.shown(row, "used")
    try:
        agrees = spelled(RULES[name].parse(name, _spelling(name, shown))) == spelled(value)
    except InputError:
        agrees = False
    if not agrees:
        message = (
            f"Used shows '{shown}' for {name}, but the method and Value give {spelled(value)}, which is what "
            "counts. To change a setting, type it under Value."
        )
        found.warn(Code.WORKBOOK_DISAGREES, message, where=found.where(row, "used"))
