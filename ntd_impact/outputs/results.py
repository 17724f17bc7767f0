"""The files of `ntd-impact run`."""

import hashlib
from pathlib import Path

from ntd_impact.model.catalog import ALL_SERIES
from ntd_impact.outputs import tables
from ntd_impact.outputs.saving import Edition, Saved, save
from ntd_impact.review.corrections import listed
from ntd_impact.review.run import Run
from ntd_impact.review.trend import Trend
from ntd_impact.sources.records import Loaded
from ntd_impact.sources.tables.files import RUN_RECORD
from ntd_impact.workbook.writer import workbook

WORKBOOK, DELAYS = "impact.xlsx", "trachoma_delay.csv"


def result_files(run: Run) -> dict[str, bytes]:
    files = {
        WORKBOOK: workbook(run),
        "scores.csv": tables.scores_table(run.scores).csv(),
        "companies.csv": tables.companies_table(run.scores).csv(),
        "people.csv": tables.people_table(run.scores).csv(),
        "inputs.csv": tables.inputs_table(run.scores).csv(),
        "checks.csv": tables.checks_table(run.checks).csv(),
    }
    if run.delays:
        files[DELAYS] = tables.delay_table(run.delays).csv()
    return files | {RUN_RECORD: tables.run_record(run)}


def write_results(run: Run, folder: Path) -> Saved:
    work = {WORKBOOK: _analysts_work(run.inputs)}
    return save(folder, result_files(run), run.input_paths, edition(run), [DELAYS], work)


def _analysts_work(inputs: Loaded) -> list[str]:
    """Where the corrections and notes are. To change one is not to lose it, so their values are left out."""
    notes, comments = inputs.annotations
    places = [
        *(
            ("correction", inputs.year, found.first.place, *found.first.series)
            for found in inputs.corrections
        ),
        *(("region", move.iso3) for move in inputs.moves),
        *(("reason", found.place, found.input) for found in listed(inputs) if found.reason),
        *(("note", sheet, *row) for sheet, row in notes),
        *(("comment", comment.sheet, *(comment.row or ())) for comment in comments),
    ]
    return [" ".join(map(str, place)) for place in places]


def edition(run: Run) -> Edition:
    """The same for any two runs with the same values and settings, from whichever files they come."""
    scores = run.scores
    # A workbook keeps a value to 15 digits, and works its averages out again.
    values = [
        [f"{value:.6g}" for value in scores.used[series].tolist()]
        for series in ALL_SERIES
        if series in scores.used
    ]
    facts = (
        scores.inputs.year,
        scores.inputs.countries,
        scores.inputs.credit,
        scores.settings,
        scores.left_out,
        values,
    )
    digest = hashlib.sha256(repr(facts).encode()).hexdigest()
    return Edition("scores", digest, {str(scores.inputs.year): digest} | _inputs_digest(run))


def _inputs_digest(run: Run) -> dict[str, str]:
    inputs = run.inputs
    values = [[f"{value:.6g}" for value in own.tolist()] for own in inputs.own.values()]
    facts = repr((inputs.countries, inputs.credit, values))
    return {f"{inputs.year} inputs": hashlib.sha256(facts.encode()).hexdigest()}


def brief_edition(stem: str, trend: Trend) -> Edition:
    """A brief has settings of its own, so only other inputs put it at odds with a report."""
    years = {key: digest for run in trend.runs.values() for key, digest in _inputs_digest(run).items()}
    return Edition(stem, hashlib.sha256(repr((years, trend.settings)).encode()).hexdigest(), years)


def trend_edition(trend: Trend) -> Edition:
    years = {key: digest for run in trend.runs.values() for key, digest in edition(run).years.items()}
    return Edition("trend", hashlib.sha256(repr(years).encode()).hexdigest(), years)
