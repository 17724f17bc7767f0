"""Every reader of a single table. Each returns None for a table of another layout."""

from collections.abc import Callable
from functools import partial

from ntd_impact.sources.layouts import districts, ghi, observatory, pct, plain, worldbank
from ntd_impact.sources.layouts.gbd import export
from ntd_impact.sources.layouts.ghe import service, workbook
from ntd_impact.sources.layouts.reading import Reading, Request
from ntd_impact.sources.tables import any_file, unseen
from ntd_impact.sources.tables.table import Header, Table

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
_STREAMED = ((export.find_header, export.Export), (service.find_header, service.Service))


def streamed(head: Table) -> Callable[[Request], Reading] | None:
    """The reader of a large CSV file that begins so, if its layout is one that is streamed."""
    for find_header, layout in _STREAMED:
        if header := find_header(head):
            return partial(_read_stream, layout, header)
    return None


def _read_stream(layout: type[export.Export | service.Service], header: Header, request: Request) -> Reading:
    """A large CSV file, of which `header` has the first lines."""
    from ntd_impact.sources.layouts.gbd import stream

    reading = layout(header, request, stream.batches)
    reading.synthetic = any_file.is_synthetic(header.table)
    return reading


def read(table: Table, request: Request) -> Reading | None:
    """What the first reader that knows the table makes of it."""
    for reader in READERS:
        if reading := reader(table, request):
            reading.synthetic = any_file.is_synthetic(table)
            reading.checks[None] += unseen.doubts(table)
            return reading
    return None
