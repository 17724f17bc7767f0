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
    from ntd_impact.download import TABLES, Progress, Status, fetch

    try:
        with terminal.progress("Connecting") as move:

            def show(step: Progress) -> None:
                done, total = (step.done, step.total) if step.total else (0, 1)
                move(f"{step.place} of {len(TABLES)}: {step.table}", done, total)

            fetched = fetch(folder, mirror, show)
    except KeyboardInterrupt:
        terminal.say(f"Stopped. Every file in {folder} is whole. Download again for the rest.")
        raise typer.Exit(INTERRUPTED) from None
    for one in fetched:
        # Not a table, whose wrapping would break an address.
        terminal.say(f"{one.status:<10} {one.table.file:<18} {one.table}")
        if one.message:
            terminal.say(f"  {one.message}")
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
