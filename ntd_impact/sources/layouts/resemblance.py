"""A tab that is passed over, beside one that is read. Alone, it would be refused."""

from ntd_impact.errors import InputError, OnlyResembles
from ntd_impact.sources.codes import Code
from ntd_impact.sources.records import Check
from ntd_impact.sources.tables.numbers import Number, parse
from ntd_impact.sources.tables.table import Table, as_text


def tab_not_used(table: Table, why: InputError | None) -> Check:
    tab = f"The tab '{table.sheet}' of {table.file}"
    # A tab of words is somebody's notes, but one with figures may be data that has lost a header.
    if isinstance(why, OnlyResembles) and _has_figures(table):
        return Check(Code.TAB_NOT_USED, f"{tab} is not read. {why}", source=table.source)
    message = f"{tab} holds nothing that ntd-impact can use."
    if isinstance(why, OnlyResembles):
        message += " It has some of a known layout's headers, but no figures."
    elif why:
        message += f" {why}"
    return Check(Code.TAB_NOT_USED, message, source=table.source, mild=True)


def _has_figures(table: Table) -> bool:
    return any(isinstance(parse(as_text(cell)), Number) for row in table.rows for cell in row)
