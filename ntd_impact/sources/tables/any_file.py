"""Any file to its tables, by its content."""

import re

from ntd_impact.errors import NothingToRead
from ntd_impact.sources.tables import delimited, json_rows, spreadsheets
from ntd_impact.sources.tables.files import SourceFile, too_large
from ntd_impact.sources.tables.limits import MAX_SPREADSHEET_BYTES, MAX_TEXT_BYTES, MEGABYTE
from ntd_impact.sources.tables.table import SYNTHETIC, Table

STREAM_FROM = MEGABYTE
# After any byte order mark. Many a site's "Excel download" is such a file, named .xls.
_MARKUP = re.compile(
    rb"[\xef\xbb\xbf\xff\xfe\s]*(?:<(?:[?!]|(?:html|head|body|meta|style|table|div)[\s>])|MIME-Version:)",
    re.I,
)


def tables(file: SourceFile) -> list[Table]:
    head = file.read(delimited.SAMPLE)
    if spreadsheets.is_spreadsheet_data(head):
        found = spreadsheets.read(file.name, _whole(file, MAX_SPREADSHEET_BYTES))
    elif _MARKUP.match(head.replace(b"\0", b"")):
        raise NothingToRead(
            f"{file.name} is a web page or XML, whatever its name says. If Excel shows a table in it, save "
            "that as .xlsx. If not, download the file again."
        )
    elif json_rows.is_json(head):
        # Before the limits, so that a map or other large JSON in a folder does not stop the run.
        json_rows.require_rows(file.name, head)
        found = [json_rows.read(file.name, _whole(file, MAX_TEXT_BYTES))]
    else:
        found = [delimited.read(file.name, _whole(file, MAX_TEXT_BYTES))]
    if not any(cell != "" for table in found for row in table.rows for cell in row):
        raise NothingToRead(f"{file.name} is empty. Download or save it again.")
    return found


def _whole(file: SourceFile, limit: int) -> bytes:
    if file.size > limit:
        raise too_large(file.name, f"{limit // MEGABYTE} MB for a file of its kind")
    return file.read()


def beginning(file: SourceFile) -> Table | None:
    """The first rows of a delimited file that is large enough to be worth streaming."""
    if file.size < STREAM_FROM:
        return None
    head = file.read(delimited.SAMPLE)
    if spreadsheets.is_spreadsheet_data(head) or json_rows.is_json(head):
        return None
    return delimited.read(file.name, head, whole=False)


def is_synthetic(table: Table) -> bool:
    """Made-up data says so in a cell of its own near the top, such as a column's header."""
    return any(header.has(SYNTHETIC) for header in table.headers())
