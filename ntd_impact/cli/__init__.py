"""The `ntd-impact` command: parse, call, show."""

import atexit
import gc
import sys

from ntd_impact.cli.code_pages import spell_what_streams_lack
from ntd_impact.cli.commands import app
from ntd_impact.errors import InputError
from ntd_impact.messages import with_options
from ntd_impact.text import printable

BAD_INPUT = 2


def main() -> None:
    # A run is many small objects, few of them garbage. Searching them, also at exit, takes a tenth of it.
    gc.set_threshold(300_000)
    atexit.register(gc.freeze)
    spell_what_streams_lack()
    try:
        app(prog_name="ntd-impact")
    except InputError as error:
        print(f"Error: {printable(with_options(error.message))}", file=sys.stderr)
        sys.exit(BAD_INPUT)
