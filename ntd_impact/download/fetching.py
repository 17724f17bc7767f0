"""Fetch each table in turn. One that fails does not stop the others."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Literal, NamedTuple

from ntd_impact.download import services
from ntd_impact.download.client import Client, Failure, Unreachable, checked_mirror
from ntd_impact.download.folder import Status, prepare, put
from ntd_impact.download.tables import TABLES, Table
from ntd_impact.errors import InputError

__all__ = ["Fetched", "NoNetwork", "Progress", "Status", "fetch"]
_SERVICES = {"pct": services.workbook, "observatory": services.observatory, "ghe": services.ghe}


class Progress(NamedTuple):
    table: Table
    place: int  # among TABLES, from 1
    done: int
    total: int | None  # None until it is known
    unit: Literal["rows", "bytes"]


class Fetched(NamedTuple):
    table: Table
    path: Path
    status: Status
    message: str = ""  # for one that failed or was kept: why, and what to do


class NoNetwork(InputError):
    """No host could be reached."""


def fetch(
    folder: Path, mirror: str | None = None, progress: Callable[[Progress], None] | None = None
) -> list[Fetched]:
    """What became of each of TABLES.

    Raises InputError, with one line, if there is no network, or the folder, mirror or proxy cannot be used.
    """
    mirror = None if mirror is None else checked_mirror(mirror)
    prepare(folder)
    fetched, unreachable = [], []
    with ExitStack() as stack:
        clients: dict[str, Client] = {}
        for place, table in enumerate(TABLES, 1):
            if table.service not in clients:
                clients[table.service] = stack.enter_context(closing(Client(table.address, mirror)))
            try:
                fetched.append(_fetch(folder, table, place, clients[table.service], progress))
            except Failure as why:
                message = f"{why} Try again later, or fetch it by hand from {table.page}"
                fetched.append(Fetched(table, folder / table.file, Status.FAILED, message))
                if isinstance(why, Unreachable):
                    unreachable.append(why)
    if len(unreachable) == len(TABLES):
        raise NoNetwork(
            f"Nothing was downloaded. {unreachable[0]} Check the network and proxy, and try again."
        )
    return fetched


def _fetch(
    folder: Path, table: Table, place: int, client: Client, progress: Callable[[Progress], None] | None
) -> Fetched:
    def told(done: int, total: int | None) -> None:
        if progress:
            progress(Progress(table, place, done, total, "bytes" if table.service == "pct" else "rows"))

    told(0, None)
    address = client.address(table.address)
    status = put(folder, table, address, _SERVICES[table.service](client, address, told))
    message = ""
    if status is Status.KEPT:
        message = "It was edited, or is not from a download. For WHO's, move it away and download again."
    return Fetched(table, folder / table.file, status, message)
