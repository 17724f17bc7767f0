"""`ntd-impact trachoma simulate` and `forecast`. Only these load Numba, and only --scheduler loads Dask."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from ntd_impact.cli import options
from ntd_impact.cli.options import RESULTS, Out, Seed, number, proportion
from ntd_impact.constants import FORECAST_CONFIDENCE, FORECAST_TARGET_YEAR
from ntd_impact.errors import InputError

app = typer.Typer()
_NARROW = 5  # columns of a study's table that fit a terminal

Rho = Annotated[float | None, proportion("--rho", "How far the same people miss every round, from 0 to 1.")]
Changes = Annotated[
    list[str] | None,
    number("--parameter", "Change a parameter, such as population; repeatable.", "NAME=VALUE"),
]
WorkerCount = Annotated[int | None, number("--workers", "How many cores to use. The default is all.", "N")]
Scheduler = Annotated[
    str | None, number("--scheduler", "Run on the Dask cluster at this address.", "ADDRESS")
]


def _changes(changes: list[str] | None, rho: float | None) -> dict[str, str]:
    return options.pairs("--parameter", changes, "population=2000") | (
        {} if rho is None else {"rho": repr(rho)}
    )


def _warn(warnings: list[str]) -> None:
    for warning in warnings:
        typer.echo(f"Warning: {warning}", err=True)


@app.command(epilog="Example: ntd-impact trachoma simulate --setting 1 --runs 1000")
def simulate(
    setting: Annotated[
        int | None, number("--setting", "The paper's setting: 1 (the default), 2 or 3.", "N")
    ] = None,
    table: Annotated[
        str | None, number("--table", "A whole table of the paper: 1, 2, s2, s3 or all.", "NAME")
    ] = None,
    beta: Annotated[float | None, number("--beta", "One transmission rate, with every run kept.")] = None,
    scenario: Annotated[
        list[str] | None, number("--scenario", "I, II, M1, M2, MA1 or MA2; repeatable.", "NAME")
    ] = None,
    schedule: Annotated[
        Path | None, number("--schedule", "A table of your own scenarios' rounds.", "FILE")
    ] = None,
    rho: Rho = None,
    changes: Changes = None,
    runs: Annotated[int, number("--runs", "How many runs to keep.", "N")] = 1000,
    seed: Seed = 0,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
    out: Out = RESULTS,
) -> None:
    """Compare catch-up strategies with the individual-based model."""
    from ntd_impact.cli import show, terminal
    from ntd_impact.outputs.saving import save
    from ntd_impact.reports.trachoma import conclusions, simulation
    from ntd_impact.sources.layouts.schedules import read_schedules
    from ntd_impact.trachoma.individual import studies, table_s2
    from ntd_impact.trachoma.individual.parameters import Parameters
    from ntd_impact.trachoma.individual.workers import require_runs, started

    if sum(choice is not None for choice in (setting, table, beta)) > 1:
        raise InputError("Give only one of --setting, --table and --beta.")
    if table and (scenario or schedule):
        raise InputError("--table runs the paper's own scenarios. Use --setting or --beta for others.")
    parameters = Parameters().changed(_changes(changes, rho))
    own, warnings = read_schedules(schedule) if schedule else ({}, [])
    _warn(warnings)
    named = [name.upper() for name in scenario or ()]
    chosen = (
        studies.of_table(table.lower(), parameters)
        if table
        else [(studies.chosen(setting, beta), parameters)]
    )
    plans = [(found, studies.experiment(found, values, seed, named, own)) for found, values in chosen]
    for _, plan in plans:
        require_runs(runs, plan)
    with terminal.progress() as advance, started(workers, scheduler, advance) as pool:
        done = [studies.conduct(found, plan, runs, pool) for found, plan in plans]
        s2 = list(table_s2.rows(parameters, runs, seed, pool)) if str(table).lower() in ("s2", "all") else []
    cells = simulation.compared(done, s2 if parameters == Parameters() else [])
    saved = save(out, simulation.simulation_files(done, s2, cells, seed), [schedule] if schedule else [])
    for said in conclusions.opening(done, s2):
        terminal.say(said, "bold")
    for study in done:
        terminal.say()
        terminal.say(conclusions.description(study))
        terminal.heading(simulation.caption(study))
        header, *rows = (row[:_NARROW] for row in (simulation.HEADER, *simulation.study_rows(study)))
        terminal.table(rows, "lrrrr", header)
        for sentence in conclusions.getting_there(study):
            terminal.say(f"  {sentence}")
    if s2:
        terminal.heading("Table S2: years until TF is below 5%")
        terminal.table(simulation.s2_rows(s2), "lrrrrrr", simulation.S2_HEADER)
    if judged := [cell for cell in cells if cell.tolerance]:
        agreeing = sum(bool(cell.agrees) for cell in judged)
        terminal.heading(
            f"Beside the paper: {agreeing} of {len(judged)} figures are within their tolerance for 1,000 runs"
        )
        terminal.table(simulation.comparison_rows(judged), "llrrrl", simulation.COMPARISON_HEADER)
    show.saved(saved)


@app.command(epilog="Example: ntd-impact trachoma forecast surveys.csv --start-year 2027 --target-year 2030")
def forecast(
    districts: Annotated[
        Path, typer.Argument(metavar="DISTRICTS", help="A table: district, tf, rounds, missed, coverage.")
    ],
    start_year: Annotated[
        int | None, options.year_option("--start-year", "When treatment restarts. The default is next year.")
    ] = None,
    target_year: Annotated[
        int, options.year_option("--target-year", "By when TF should be below 5%.")
    ] = FORECAST_TARGET_YEAR,
    confidence: Annotated[
        float, proportion("--confidence", "The chance at which a strategy gets there.")
    ] = FORECAST_CONFIDENCE,
    ideal: Annotated[
        bool,
        typer.Option("--ideal", help="Assume coverage as stated, constant transmission and exact surveys."),
    ] = False,
    rho: Rho = None,
    changes: Changes = None,
    runs: Annotated[int, number("--runs", "How many matching runs to keep for a district.", "N")] = 200,
    seed: Seed = 0,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
    out: Out = RESULTS,
) -> None:
    """Fit the model to each district's survey, and tell which strategy gets it below 5%."""
    from ntd_impact.cli import show, terminal
    from ntd_impact.outputs.saving import save
    from ntd_impact.reports.trachoma import advice, forecasts
    from ntd_impact.sources.layouts.surveys import read_surveys
    from ntd_impact.text import SYNTHETIC_WARNING
    from ntd_impact.trachoma.individual.forecast import run_forecast
    from ntd_impact.trachoma.individual.parameters import Parameters
    from ntd_impact.trachoma.individual.question import Question

    parameters = Parameters().changed(_changes(changes, rho))
    start_year = start_year or date.today().year + 1
    question = Question(start_year, target_year, confidence, runs, seed, parameters, ideal)
    surveys, warnings, synthetic = read_surveys(districts)
    _warn(warnings)
    with terminal.progress() as advance:
        found = run_forecast(surveys, question, advance, workers, scheduler)
    saved = save(out, forecasts.forecast_files(found, question, synthetic), [districts])
    if synthetic:
        terminal.say(SYNTHETIC_WARNING)
    terminal.say(advice.headline(found, question), "bold")
    terminal.say(advice.track_record(question))
    terminal.say()
    if len(found) <= advice.MOST_TOLD:
        for district in found:
            terminal.item(f"{advice.name(district)}:", advice.told(district, question))
    else:
        terminal.table(advice.overview(found), "lrlrr", ("District", "TF", "Strategy", "Rounds", "Chance"))
    for note in advice.notes(found):
        terminal.say()
        terminal.say(note)
    show.saved(saved)
