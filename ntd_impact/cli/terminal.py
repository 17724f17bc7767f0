"""Lines and tables on the terminal. Text from an input is never taken for markup."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from ntd_impact.text import printable

PIPED_WIDTH = 160


def _console() -> Console:
    return Console(highlight=False, width=None if sys.stdout.isatty() else PIPED_WIDTH)


def say(text: str = "", style: str = "") -> None:
    _console().print(Text(printable(text), style), soft_wrap=True)


def heading(text: str) -> None:
    say()
    say(text, "bold")


def table(rows: Sequence[Sequence[str]], aligned: str, header: Sequence[str] = ()) -> None:
    """`aligned` has a letter a column: l (left), r (right), w (left, wrapped) or c (cut to one line)."""
    console = _console()
    grid = Table(box=None, show_header=bool(header), header_style="dim", pad_edge=False, expand=False)
    widths = [max(len(row[column]) for row in (*rows, header or rows[0])) for column in range(len(aligned))]
    for column, kind in enumerate(aligned):
        room = max(console.width - sum(widths[:column]) - 2 * len(aligned), 20)
        grid.add_column(
            header[column] if header else "",
            justify="right" if kind == "r" else "left",
            no_wrap=kind != "w",
            overflow="ellipsis" if kind == "c" else "fold",
            max_width=room if kind == "c" else None,
        )
    for row in rows:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    with console.capture() as captured:
        console.print(Padding.indent(grid, 2))
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


@contextmanager
def working(task: str) -> Iterator[None]:
    """A spinner, on a terminal only."""
    if sys.stderr.isatty() and sys.stdout.isatty():
        with Console(stderr=True).status(task):
            yield
    else:
        yield
