"""Every reader of a single table. Each returns None for a table of another layout."""

from collections.abc import Callable
from functools import partial

from ntd_impact.sources.layouts import districts, ghi, observatory, pct, plain, worldbank
from ntd_impact.sources.layouts.gbd import export
from ntd_impact.sources.layouts.ghe import service, workbook
from ntd_impact.sources.layouts.reading import Reading, Request
from ntd_impact.sources.records import Check
from ntd_impact.sources.tables import any_file, unseen
from ntd_impact.sources.tables.table import Table

READERS: tuple[Callable[[Table, Request], Reading | None], ...] = (
    workbook.read,
    ghi.read,
    pct.read,
    observatory.read,
    export.read,
    service.read,
    worldbank.read,
    districts.read,
    plain.read,
)
_STREAMED = ((export.find_header, export.read_stream), (service.find_header, service.read_stream))


def streamed(head: Table) -> Callable[[Request], Reading] | None:
    """The reader of a large CSV file that begins so, if its layout is one that is streamed."""
    for find_header, read_stream in _STREAMED:
        if header := find_header(head):
            return partial(read_stream, header)
    return None


def read(table: Table, request: Request) -> Reading | None:
    """What the first reader that knows the table makes of it."""
    for reader in READERS:
        if reading := reader(table, request):
            reading.synthetic = any_file.is_synthetic(table)
            for code, message, where in unseen.doubts(table):
                reading.add_check(Check("warning", code, message, source=where))
            return reading
    return None
