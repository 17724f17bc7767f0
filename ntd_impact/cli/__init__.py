"""The `ntd-impact` command: parse, call, show."""

import gc
import io
import sys

from ntd_impact.cli.commands import app
from ntd_impact.errors import InputError
from ntd_impact.text import printable

BAD_INPUT = 2


def main() -> None:
    gc.set_threshold(100_000)  # a workbook is many small objects, none of them garbage
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # Windows' code pages have no θ
    try:
        app(prog_name="ntd-impact")
    except InputError as error:
        print(f"Error: {printable(str(error))}", file=sys.stderr)
        sys.exit(BAD_INPUT)
