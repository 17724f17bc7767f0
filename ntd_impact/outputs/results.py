"""The files of `ntd-impact run`."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from ntd_impact.model.catalog import ALL_SERIES
from ntd_impact.model.inputs import Array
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


def _digest(facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def _rounded(columns: Iterable[Array]) -> list[list[str]]:
    """A workbook keeps a value to 15 digits, and works its averages out again."""
    return [[f"{value:.6g}" for value in column.tolist()] for column in columns]


def edition(run: Run) -> Edition:
    """The same for any two runs with the same values and settings, from whichever files they come."""
    scores, inputs = run.scores, run.inputs
    values = _rounded(scores.used[series] for series in ALL_SERIES if series in scores.used)
    digest = _digest((inputs.year, inputs.countries, inputs.credit, scores.settings, scores.left_out, values))
    return Edition("scores", digest, {str(inputs.year): digest} | _inputs_digest(inputs))


def _inputs_digest(inputs: Loaded) -> dict[str, str]:
    return {
        f"{inputs.year} inputs": _digest((inputs.countries, inputs.credit, _rounded(inputs.own.values())))
    }


def brief_edition(stem: str, trend: Trend) -> Edition:
    """A brief has settings of its own, so only other inputs put it at odds with a report."""
    years = {key: digest for run in trend.runs.values() for key, digest in _inputs_digest(run.inputs).items()}
    return Edition(stem, _digest((years, trend.settings)), years)


def trend_edition(trend: Trend) -> Edition:
    years = {key: digest for run in trend.runs.values() for key, digest in edition(run).years.items()}
    return Edition("trend", _digest(years), years)
