"""Every reader of a single table. Each returns None for a table of another layout."""

from collections.abc import Callable

from ntd_impact.sources.layouts import districts, ghi, observatory, pct, plain, worldbank
from ntd_impact.sources.layouts.gbd import export
from ntd_impact.sources.layouts.reading import Reading, Request
from ntd_impact.sources.records import Check
from ntd_impact.sources.tables import any_file, unseen
from ntd_impact.sources.tables.table import Table

READERS: tuple[Callable[[Table, Request], Reading | None], ...] = (
    ghi.read,
    pct.read,
    observatory.read,
    export.read,
    worldbank.read,
    districts.read,
    plain.read,
)


def read(table: Table, request: Request) -> Reading | None:
    """What the first reader that knows the table makes of it."""
    for reader in READERS:
        if reading := reader(table, request):
            reading.synthetic = any_file.is_synthetic(table)
            for code, message, where in unseen.doubts(table):
                reading.add_check(Check("warning", code, message, source=where))
            return reading
    return None
