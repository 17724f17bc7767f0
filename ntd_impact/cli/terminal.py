"""Lines and tables on the terminal. Text from an input is never taken for markup."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console, JustifyMethod
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from ntd_impact.cli.code_pages import spelled
from ntd_impact.messages import with_options
from ntd_impact.text import printable

PIPED_WIDTH = 160


def _console() -> Console:
    return Console(highlight=False, width=None if sys.stdout.isatty() else PIPED_WIDTH)


def say(text: str = "", style: str = "") -> None:
    _console().print(Text(printable(text), style), soft_wrap=True)


def heading(text: str) -> None:
    say()
    say(text, "bold")


def item(label: str, text: str) -> None:
    """One entry of a list: a single line, which a terminal wraps under its label."""
    line = Text.assemble("  ", (printable(label), "bold"), f" {printable(with_options(text))}")
    if sys.stdout.isatty():
        wrapped = line.wrap(_console(), _console().width - 4)
        line = Text("\n    ").join(wrapped)
    _console().print(line, soft_wrap=True)


def bullets(title: str, sentences: Sequence[str]) -> None:
    if sentences:
        heading(title)
    for sentence in sentences:
        item("-", sentence)


def table(rows: Sequence[Sequence[str]], aligned: str, header: Sequence[str] = ()) -> None:
    """`aligned` has a letter a column: l (left) or r (right)."""
    console = _console()
    grid = Table(box=None, show_header=bool(header), header_style="dim", pad_edge=False)
    for column, kind in enumerate(aligned):
        justify: JustifyMethod = "right" if kind == "r" else "left"
        title = spelled(header[column], console.encoding) if header else ""
        grid.add_column(title, justify=justify, no_wrap=kind == "r", overflow="fold")
    for row in rows:
        grid.add_row(*(Text(spelled(printable(cell), console.encoding)) for cell in row))
    # Rich must do the printing: a legacy Windows console takes styles by calls, and not by escape codes.
    for segments in console.render_lines(Padding.indent(grid, 2), pad=False):
        line = Text.assemble(*((segment.text, segment.style or "") for segment in segments))
        line.rstrip()
        console.print(line, soft_wrap=True)


@contextmanager
def working(task: str) -> Iterator[None]:
    """A spinner, on a terminal only."""
    if sys.stderr.isatty() and sys.stdout.isatty():
        console = Console(stderr=True)
        # A legacy console's fonts lack the Braille dots.
        with console.status(task, spinner="line" if console.legacy_windows else "dots"):
            yield
    else:
        yield


@contextmanager
def progress(
    first: str = "Starting (the first use compiles the model)",
) -> Iterator[Callable[[str, int, int], None]]:
    """A progress bar, on a terminal only. It is moved by a task's name, how much is done, and of how much."""
    from rich.progress import Progress

    hidden = not sys.stderr.isatty()  # Rich 13 ends even a disabled bar with a blank line, unless quiet
    with Progress(console=Console(stderr=True, quiet=hidden), transient=True, disable=hidden) as bar:
        task = bar.add_task(first, total=None)
        yield lambda name, done, total: bar.update(task, description=name, completed=done, total=total)
