"""The command that fetches WHO's tables."""

import os
import shlex
import subprocess
from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()
SOME_FAILED, ALL_FAILED, INTERRUPTED = 1, 2, 130


@app.command(epilog="Example: ntd-impact download data, and then: ntd-impact report data")
def download(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to save in.")] = Path("data"),
    mirror: Annotated[
        str | None,
        typer.Option("--mirror", metavar="URL", help="A scheme and host to ask in place of WHO's."),
    ] = None,
) -> None:
    """Fetch WHO's DALYs and treatment figures. It needs no account.

    A file that you have changed is kept. Exit status 1: some tables failed; 2: all did.
    """
    from ntd_impact.cli import terminal
    from ntd_impact.download import TABLES, Status, fetch

    try:
        with terminal.progress("Connecting") as move:
            fetched = fetch(
                folder, mirror, lambda p: move(f"{p.place} of {len(TABLES)}: {p.table}", p.done, p.total)
            )
    except KeyboardInterrupt:
        terminal.say(f"Stopped. Every file in {folder} is whole. Download again for the rest.")
        raise typer.Exit(INTERRUPTED) from None
    for one in fetched:
        terminal.item(f"{one.status:<9}", f"{one.table.file}: {one.table}. {one.message}".rstrip())
    failed = sum(one.status is Status.FAILED for one in fetched)
    terminal.say()
    if failed == len(fetched):
        terminal.say("Nothing was downloaded.")
        raise typer.Exit(ALL_FAILED)
    if failed:
        terminal.say(f"{failed} of {len(fetched)} tables failed. Any earlier copy is as it was.")
    terminal.say("The data is WHO's. Read its terms before a company uses a report.")
    terminal.say(f"Next: ntd-impact report {_as_typed(folder)}")
    raise typer.Exit(SOME_FAILED if failed else 0)


def _as_typed(folder: Path) -> str:
    name = f".{os.sep}{folder}" if str(folder).startswith("-") else str(folder)
    return subprocess.list2cmdline([name]) if os.name == "nt" else shlex.quote(name)
