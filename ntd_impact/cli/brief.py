"""The command that writes one page and one slide."""

from typing import Annotated, Any

import typer

from ntd_impact.cli import options
from ntd_impact.cli.options import RESULTS, CarryBurden, CarryForward, Changes, Out, Paths, Strict

app = typer.Typer()


def _name(option: str, meaning: str) -> Any:
    return typer.Option(option, metavar="NAME", help=meaning)


@app.command(epilog="Example: ntd-impact brief data --company GSK --from 2012")
def brief(
    paths: Paths = None,
    company: Annotated[str | None, _name("--company", "A company, such as GSK, J&J or MSD.")] = None,
    drug: Annotated[str | None, _name("--drug", "A drug, such as mebendazole or MBD.")] = None,
    country: Annotated[str | None, _name("--country", "A country, for its ministry.")] = None,
    first: Annotated[int | None, options.year_option("--from", "The first year.")] = None,
    last: Annotated[int | None, options.year_option("--to", "The last year.")] = None,
    out: Out = RESULTS,
    method: Annotated[
        str | None, _name("--method", "delivered (the default), published or conservative.")
    ] = None,
    changes: Changes = None,
    carry_forward: CarryForward = False,
    carry_burden: CarryBurden = False,
    strict: Strict = False,
) -> None:
    """Write one page and one slide on a company, a drug, a country or the world.

    It credits today's donors, unless you add --set credit=originator.
    """
    from ntd_impact.cli import show, terminal
    from ntd_impact.messages import with_options
    from ntd_impact.outputs.results import brief_edition
    from ntd_impact.outputs.saving import save
    from ntd_impact.reports.brief import subject
    from ntd_impact.reports.brief.content import Brief
    from ntd_impact.reports.brief.files import brief_files
    from ntd_impact.review.trend import Trend, own_settings

    with terminal.working("Writing the brief"):
        request = options.Request(paths, method, changes, carry_forward, carry_burden)
        timeline = request.read(None).timeline
        own = own_settings(timeline, first, last, carry_forward, carry_burden)
        settings = subject.settings_for(own, method, options.pairs("--set", changes, "credit=originator"))
        trend = Trend(timeline, settings, first, last, carry_forward, carry_burden)
        found = Brief(subject.find(trend, company, drug, country))
        edition = brief_edition(found.stem, trend)
        saved = save(out, brief_files(found), trend.last.input_paths, edition)
    request.say_if_not_real(found.synthetic)
    terminal.say(f"{found.title}.", "bold")
    for number, meaning in found.figures:
        terminal.item(number, f"{meaning}.")
    for said in (*found.cautions, found.method, *found.terms):
        terminal.item("-", said)
    if len(trend.years) == 1 and not (first and last):
        for advice in trend.more_years():
            terminal.say(with_options(advice))
    show.saved(saved)
    options.finish(trend, strict)
