"""The commands that write pages: `report`, `trend` and `compare`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ntd_impact.cli import options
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
from ntd_impact.constants import DRAWS

app = typer.Typer()


@app.command(epilog="Example: ntd-impact report ntd_2010.csv --company GSK --set coverage_target=90%")
def report(
    paths: Paths = None,
    company: Annotated[
        str | None,
        typer.Option("--company", metavar="NAME", help="Only this company, such as GSK, J&J or Bayer."),
    ] = None,
    out: Out = RESULTS,
    year: Year = None,
    method: Method = None,
    changes: Changes = None,
    carry_forward: CarryForward = False,
    carry_burden: CarryBurden = False,
    strict: Strict = False,
    draws: Annotated[
        int, typer.Option("--draws", metavar="N", min=100, max=1_000_000, help="Monte Carlo draws.")
    ] = DRAWS,
    seed: Seed = 0,
    countries: Annotated[
        list[str] | None,
        typer.Option(
            "--country", metavar="NAME", help="This country's page, in place of the companies'; repeatable."
        ),
    ] = None,
    first: Annotated[
        int | None,
        options.year_option("--from", "Add the trend since this year to the overview and companies."),
    ] = None,
) -> None:
    """Write the overview, and a report and a workbook for each company."""
    from ntd_impact.cli import show, show_reports, terminal
    from ntd_impact.outputs.results import edition
    from ntd_impact.outputs.saving import save
    from ntd_impact.reports.company_names import find_company
    from ntd_impact.reports.findings import Findings
    from ntd_impact.reports.report import all_companies, report_files
    from ntd_impact.review.explain import country_row
    from ntd_impact.review.trend import Trend

    with terminal.working("Writing the reports"):
        request = options.Request(paths, method, changes, carry_forward, carry_burden)
        run = request.run(batch := request.read(year), year)
        rows = [country_row(run.scores, name) for name in countries or ()]
        if company is not None:
            companies = [find_company(company, all_companies(run.scores))]
        else:
            companies = [] if countries else list(run.scores.by_company)
        years = first, run.inputs.year, carry_forward, carry_burden
        findings = Findings(
            run, draws, seed, Trend(batch.timeline, run.scores.settings, *years) if first else None
        )
        saved = save(out, report_files(findings, companies, rows), run.input_paths, edition(run))
    show_reports.report(findings)
    show.saved(saved)
    options.finish(run, strict)


@app.command(epilog="Example: ntd-impact trend data --method delivered --from 2012")
def trend(
    paths: Paths = None,
    first: Annotated[int | None, options.year_option("--from", "The first year.")] = None,
    last: Annotated[int | None, options.year_option("--to", "The last year.")] = None,
    out: Out = RESULTS,
    method: Method = None,
    changes: Changes = None,
    carry_forward: CarryForward = False,
    carry_burden: CarryBurden = False,
    strict: Strict = False,
) -> None:
    """Write the yearly and cumulative DALYs averted, by company and disease.

    By default it covers the years in which the most diseases can be scored. Only those that can be scored
    in every year are added up.
    """
    from ntd_impact.cli import show, show_reports, terminal
    from ntd_impact.outputs.results import trend_edition
    from ntd_impact.outputs.saving import save
    from ntd_impact.reports.trend.files import trend_files
    from ntd_impact.reports.trend.story import TrendStory

    with terminal.working("Scoring each year"):
        request = options.Request(paths, method, changes, carry_forward, carry_burden)
        found = request.trend(request.read(None), first, last)
        story = TrendStory(found)
        saved = save(out, trend_files(story), found.last.input_paths, trend_edition(found))
    request.say_if_not_real(found.synthetic)
    request.say_why(found.why_method)
    show_reports.trend(story)
    show.saved(saved)
    options.finish(found, strict)


@app.command(epilog="Example: ntd-impact compare data data --old-year 2019 --new-year 2021")
def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A file or a folder.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="A file or a folder. It may be the same one.")],
    out: Out = RESULTS,
    old_year: Annotated[int | None, options.year_option("--old-year", "The year to score in OLD.")] = None,
    new_year: Annotated[int | None, options.year_option("--new-year", "The year to score in NEW.")] = None,
    year: Annotated[int | None, options.year_option("--year", "The year to score in both.")] = None,
    method: Method = None,
    changes: Changes = None,
    carry_forward: CarryForward = False,
    carry_burden: CarryBurden = False,
    strict: Strict = False,
) -> None:
    """Split each company's change into DALYs, prevalence, coverage, efficacy and treatment plan.

    Both sides are scored with the settings and companies of NEW, or by the delivered method if OLD needs it.
    """
    from ntd_impact import api
    from ntd_impact.cli import show, show_reports, terminal
    from ntd_impact.outputs.results import edition
    from ntd_impact.outputs.saving import save
    from ntd_impact.reports.changes import change_files
    from ntd_impact.review.compare import compare
    from ntd_impact.review.run import Run

    with terminal.working("Comparing"):
        after = options.score([new], new_year or year, method, changes, carry_forward, carry_burden)
        inputs = api.load(old, year=old_year or year, carry_forward=carry_forward, carry_burden=carry_burden)
        if (
            method is None
            and inputs.why_delivered
            and not (after.inputs.why_delivered or after.inputs.made_from)
        ):
            print(f"For OLD: {inputs.why_delivered}\n")
            after = Run(after.inputs, options.settings(inputs.settings, None, changes))
        before = Run(replace(inputs, credit=after.inputs.credit), after.scores.settings)
        comparison = compare(before.require_scores(districts_will_do=True), after)
        saved = save(out, change_files(comparison), before.input_paths + after.input_paths, edition(after))
    show_reports.changes(comparison)
    show.saved(saved)
    for run in (before, after):
        options.finish(run, strict)
