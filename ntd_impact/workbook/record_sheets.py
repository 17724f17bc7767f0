"""The sheets that record a run: Checks, and Sources."""

from collections.abc import Sequence

import numpy as np

from ntd_impact.model.catalog import DISEASES, Series, coverages_of, disease_name, series_of
from ntd_impact.model.inputs import Inputs
from ntd_impact.model.scores import Scores
from ntd_impact.sources.countries import place_name
from ntd_impact.sources.merging import gaps
from ntd_impact.sources.records import Check, Loaded
from ntd_impact.text import sentence
from ntd_impact.workbook import links
from ntd_impact.workbook.book import Book, Fill, Fills
from ntd_impact.workbook.layout import (
    AVERAGES,
    CHECKS,
    COMPLETENESS,
    DALYS,
    FILES,
    INPUT_GRIDS,
    LEFT_OUT,
    NO,
    NOTHING,
    PARTIAL,
    YES,
    listed_name,
)
from ntd_impact.workbook.settings_sheet import prevalence_switch


def write_checks(book: Book, checks: Sequence[Check], note: str, inputs: Loaded | None = None) -> None:
    """With the workbook's `inputs`, each check that an edit could settle links to its cell."""
    book.open_sheet(
        "Checks",
        "Checks",
        "What looked wrong when this workbook was written, by kind, with the weightiest of each first. A "
        "check never changes a number.",
        note,
    )
    fills: Fills = {
        "severity": Fill([check.severity for check in checks], "top", 11),
        "code": Fill([check.code.value for check in checks], "top", 28),
        "country": Fill([place_name(check.iso3) for check in checks], "wrap", 22),
        "disease": Fill([check.disease and disease_name(check.disease) for check in checks], "top", 19),
        "impact": Fill([round(check.impact, 6) or None for check in checks], "amount top", 15),
        "message": Fill([check.message for check in checks], "wrap", 85),
        "source": Fill([str(check.source) for check in checks], "wrap note", 38),
    }
    if inputs:
        fills["edit"] = Fill([None] * len(checks), "top", 20)
    book.long_table(CHECKS, fills, frozen=0, printed=list(fills)[-1], header_lines=1)
    book.fit_rows(CHECKS, fills)
    if inputs:
        links.write(book, CHECKS, [links.to_edit(check, inputs) for check in checks])


def _overrides(coverage: Series) -> str:
    subject = INPUT_GRIDS["coverage"].fixed(("own", coverage), -2)
    return f'COUNTIFS({AVERAGES.whole("subject")},{subject},{AVERAGES.whole("override")},">=0")'


def _given(inputs: Inputs, wanted: Sequence[Series]) -> tuple[int, str]:
    """How many values the inputs give, and the formula that counts them."""
    grid, rows = INPUT_GRIDS[wanted[0].measure], len(inputs.countries)
    number = sum(int(np.isfinite(inputs.own[s]).sum()) + len(inputs.overrides(s)) for s in wanted)
    parts = [f"COUNT({','.join(grid.data(('own', series), rows) for series in wanted)})"]
    parts += [_overrides(series) for series in wanted if series.measure == "coverage"]
    return number, "=" + "+".join(parts)


def _listed_share(inputs: Loaded, disease: str) -> tuple[float | str, str]:
    """The share of its DALYs in the countries that its coverage was given for, and the formula."""
    programme, rows = DISEASES[disease].programme, len(inputs.countries)
    if programme not in inputs.listed:
        return 1.0, ""
    columns = [DALYS.data(("own", series), rows) for series in series_of(disease, "dalys")]
    is_listed = f"--ISNUMBER(FIND({DALYS.data('iso3', rows)},{listed_name(programme)}))"
    parts = "+".join(f"SUMPRODUCT({is_listed},{column})" for column in columns)
    share = inputs.listed_share(disease)
    return NOTHING if share is None else share, f'=IFERROR(({parts})/SUM({",".join(columns)}),"{NOTHING}")'


def _status_formula(disease: str) -> str:
    dalys, prevalence, coverage, listed = map(
        COMPLETENESS.here, ("dalys", "prevalence", "coverage", "listed")
    )
    overrides = "+".join(map(_overrides, coverages_of(disease)))
    scored = f'IF(AND({listed}<partial_below,{overrides}=0),"{PARTIAL}","complete")'
    fewest = f"MIN({dalys},IF({prevalence_switch(disease)},{prevalence},1),{coverage})"
    return f'=IF({fewest}>0,{scored},"{LEFT_OUT}")'


def _status(inputs: Loaded, scores: Scores, disease: str) -> str:
    if disease in scores.left_out:
        return LEFT_OUT
    return PARTIAL if disease in inputs.partial else "complete"


def _gap(inputs: Loaded, scores: Scores, disease: str) -> str:
    if _status(inputs, scores, disease) == PARTIAL:
        return "Coverage for the other countries, or a regional or global value on Averages"
    return sentence(gaps.remedy(disease, scores.left_out.get(disease, ()), inputs))


def _completeness(inputs: Loaded, scores: Scores) -> Fills:
    fills: Fills = {"disease": Fill([sentence(disease_name(key)) for key in DISEASES], "wrap", 32)}
    for measure, width in (("dalys", 26), ("prevalence", 12), ("coverage", 12)):
        wanted = (series_of(key, measure) for key in DISEASES)
        numbers, formulas = zip(*(_given(scores.inputs, series) for series in wanted), strict=True)
        fills[measure] = Fill(numbers, "count centre top", width, formulas)
    statuses = [_status(inputs, scores, key) for key in DISEASES]
    fills["status"] = Fill(statuses, "top bold", 46, list(map(_status_formula, DISEASES)))
    fills["gap"] = Fill([_gap(inputs, scores, key) for key in DISEASES], "wrap", 68)
    shares, formulas = zip(*(_listed_share(inputs, key) for key in DISEASES), strict=True)
    fills["listed"] = Fill(shares, "percent top", 22, formulas)
    return fills


def _files(inputs: Loaded) -> Fills:
    """Its first columns are as wide as those of the table above."""
    files = [*inputs.files, *inputs.earlier_files]
    runs = ["this run"] * len(inputs.files) + ["an earlier run"] * len(inputs.earlier_files)
    return {
        "name": Fill([file.name for file in files], "wrap", 32),
        "layout": Fill([file.layout for file in files], "wrap", 26),
        "years": Fill([file.years for file in files], "centre top"),
        "countries": Fill([file.countries for file in files], "count centre top"),
        "outcome": Fill([file.outcome for file in files], "wrap", 46),
        "sha256": Fill([file.sha256 for file in files], "note top"),
        "downloaded": Fill([file.downloaded and file.downloaded.isoformat() for file in files], "centre top"),
        "left_out": Fill([NO if file.used else YES for file in files], "centre top", 9),
        "run": Fill(runs, "top", 15),
    }


def write_sources(book: Book, inputs: Loaded, scores: Scores) -> None:
    book.open_sheet(
        "Sources",
        "Sources",
        "A disease with no DALYs or coverage at all is left out, and never shown as 0. So is one with no "
        "prevalence, except by the delivered method.",
        "One is partial, though scored, if its coverage comes from inputs that list countries with under "
        "half of its DALYs. Each value's own source stands beside it on the input sheets.",
    )
    for grid, fills in ((COMPLETENESS, _completeness(inputs, scores)), (FILES, _files(inputs))):
        book.table(grid, fills)
        book.fit_rows(grid, fills)
    book.sheets["Sources"].ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
