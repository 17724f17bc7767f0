"""The commands. Each imports what it needs when it runs, so that --help is quick."""

from pathlib import Path
from typing import Annotated

import typer

from ntd_impact.cli import brief, download, options, reporting, trachoma
from ntd_impact.cli.options import (
    RESULTS,
    CarryBurden,
    CarryForward,
    Changes,
    Method,
    Out,
    Paths,
    Seed,
    Strict,
    Year,
)
from ntd_impact.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.add_typer(download.app)
app.add_typer(reporting.app)
app.add_typer(brief.app)
app.add_typer(trachoma.app, name="trachoma")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"ntd-impact {__version__}")
        raise typer.Exit


@app.callback(epilog="Example: ntd-impact run data/")
def _ntd_impact(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """DALYs averted by the drugs for neglected tropical diseases, by drug, disease, company and country."""


@app.command(epilog="Example: ntd-impact run ntd_2010.csv --method conservative --out results")
def run(
    paths: Paths = None,
    out: Out = RESULTS,
    year: Year = None,
    method: Method = None,
    changes: Changes = None,
    carry_forward: CarryForward = False,
    carry_burden: CarryBurden = False,
    strict: Strict = False,
    verbose: Annotated[
        bool, typer.Option("--verbose", help="Also print both methods, each file, and every kind of check.")
    ] = False,
) -> None:
    """Score the inputs, and write the workbook and tables."""
    from ntd_impact.cli import show, show_answer, terminal
    from ntd_impact.outputs.results import write_results

    with terminal.working("Scoring"):
        scored = options.score(
            paths, year, method, changes, carry_forward, carry_burden, districts_will_do=True
        )
        saved = write_results(scored, out)
    show_answer.run(scored, verbose)
    show.saved(saved)
    options.finish(scored, strict)


@app.command(epilog="Example: ntd-impact explain Angola PZQ")
def explain(
    country: Annotated[str, typer.Argument(metavar="COUNTRY", help="A name or an ISO3 code.")],
    subject: Annotated[
        str,
        typer.Argument(metavar="DRUG_OR_DISEASE", help="Such as PZQ, albendazole, IVM+ALB, lf or hookworm."),
    ],
    paths: Paths = None,
    year: Year = None,
    method: Method = None,
    changes: Changes = None,
    carry_forward: CarryForward = False,
    carry_burden: CarryBurden = False,
    strict: Strict = False,
) -> None:
    """Show one score step by step, down to its source cells."""
    from ntd_impact.cli import show
    from ntd_impact.review import explain
    from ntd_impact.review.corrections import listed

    scored = options.score(paths, year, method, changes, carry_forward, carry_burden)
    show.explanation(explain.explain(scored.scores, scored.checks, country, subject, listed(scored.inputs)))
    options.finish(scored, strict)


@app.command(epilog="Example: ntd-impact audit ntd_2013.csv")
def audit(
    paths: Paths = None,
    out: Out = RESULTS,
    year: Year = None,
    method: Method = None,
    changes: Changes = None,
    carry_forward: CarryForward = False,
    carry_burden: CarryBurden = False,
    strict: Strict = False,
) -> None:
    """Recompute a sheet, and list the cells that differ.

    With no file, recompute the published Angola and Comoros examples. Exit status 1: something differs.
    """
    from ntd_impact.cli import show, show_audit
    from ntd_impact.outputs import saving, tables
    from ntd_impact.review import audit, worked_example

    scored = options.score(paths, year, method, changes, carry_forward, carry_burden)
    if paths:
        found = audit.audit(scored.inputs, scored.scores, scored.inputs.printed)
        agrees = show_audit.sheet(scored.scores, found)
    else:
        found = audit.audit(scored.inputs, scored.scores, [worked_example.PUBLISHED])
        agrees = show_audit.example(scored.scores, worked_example.compare(scored.scores, found))
    show.saved(saving.save(out, tables.audit_files(found), scored.input_paths))
    options.finish(scored, strict, failed=not agrees)


@app.command(epilog="Example: ntd-impact example demo, and then: ntd-impact run demo")
def example(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write to.")],
    seed: Seed = 0,
    ghe: Annotated[
        bool, typer.Option("--ghe", help="Write the burden as WHO's Global Health Estimates, not as IHME's.")
    ] = False,
) -> None:
    """Write a full-size set of synthetic downloads, to try things on."""
    from ntd_impact.cli import show
    from ntd_impact.example.districts import SURVEYS, district_tables
    from ntd_impact.example.downloads import downloads
    from ntd_impact.outputs import saving

    show.saved(saving.save(folder, downloads(seed, ghe) | district_tables()))
    print(f"Every number in them is synthetic. Next: ntd-impact run {folder}")
    print(f"For trachoma: ntd-impact trachoma forecast {folder / SURVEYS}")


@app.command(epilog="Example: ntd-impact serve --port 8800")
def serve(
    port: Annotated[
        int, typer.Option("--port", metavar="N", min=0, max=65535, help="0 takes any free one.")
    ] = 8765,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open the page.")] = False,
    mirror: Annotated[
        str | None,
        typer.Option("--mirror", metavar="URL", help="For tests: where the page's button downloads from."),
    ] = None,
) -> None:
    """Open a page on this computer, to score files and read the reports in a browser."""
    from ntd_impact.web.server import serve

    serve(port, open_browser=not no_browser, mirror=mirror)


@app.command(epilog="Example: ntd-impact template --out blank")
def template(out: Out = RESULTS) -> None:
    """Write the blank workbook and tables."""
    from ntd_impact.cli import show
    from ntd_impact.outputs import saving, templates

    show.saved(saving.save(out, templates.templates()))
