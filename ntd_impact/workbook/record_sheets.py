"""The sheets that record a run: Checks, and Sources."""

from collections.abc import Sequence

import numpy as np

from ntd_impact.model.catalog import DISEASES, Series, disease_name, treatments_of
from ntd_impact.model.inputs import Inputs
from ntd_impact.model.scores import Scores
from ntd_impact.sources.countries import place_name
from ntd_impact.sources.merging import gaps
from ntd_impact.sources.records import Check, FileRecord, Loaded
from ntd_impact.text import sentence
from ntd_impact.workbook import links
from ntd_impact.workbook.book import Book, Fill, Fills
from ntd_impact.workbook.layout import (
    AVERAGES,
    CHECKS,
    COMPLETENESS,
    FILES,
    INPUT_GRIDS,
    LEFT_OUT,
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


def _given(inputs: Inputs, wanted: Sequence[Series]) -> tuple[int, str]:
    """How many values the inputs give, and the formula that counts them."""
    grid, rows = INPUT_GRIDS[wanted[0].measure], len(inputs.countries)
    number = sum(int(np.isfinite(inputs.own[s]).sum()) + len(inputs.overrides(s)) for s in wanted)
    parts = [f"COUNT({','.join(grid.data(('own', series), rows) for series in wanted)})"]
    subjects, overrides = AVERAGES.whole("subject"), AVERAGES.whole("override")
    parts += [
        f'COUNTIFS({subjects},{grid.fixed(("own", s), -2)},{overrides},">=0")'
        for s in wanted
        if s.measure == "coverage"
    ]
    return number, "=" + "+".join(parts)


def _completeness(scores: Scores) -> Fills:
    fills: Fills = {"disease": Fill([sentence(disease_name(key)) for key in DISEASES], "wrap", 32)}
    for measure, width in (("dalys", 26), ("prevalence", 12), ("coverage", 12)):
        wanted = ([getattr(term, measure) for term in treatments_of(key)[0].terms] for key in DISEASES)
        numbers, formulas = zip(*(_given(scores.inputs, series) for series in wanted), strict=True)
        fills[measure] = Fill(numbers, "count centre top", width, formulas)
    dalys, prevalence, coverage = map(COMPLETENESS.here, ("dalys", "prevalence", "coverage"))
    statuses = [
        f'=IF(MIN({dalys},IF({prevalence_switch(key)},{prevalence},1),{coverage})>0,"complete","{LEFT_OUT}")'
        for key in DISEASES
    ]
    missing = scores.left_out
    fills["status"] = Fill(
        [LEFT_OUT if key in missing else "complete" for key in DISEASES], "top bold", 46, statuses
    )
    fills["gap"] = Fill([sentence(gaps.remedy(key, missing.get(key, ()))) for key in DISEASES], "wrap", 68)
    return fills


def write_sources(book: Book, scores: Scores, files: Sequence[FileRecord]) -> None:
    book.open_sheet(
        "Sources",
        "Sources",
        "A disease with no DALYs or coverage at all is left out, and never shown as 0. So is one with no "
        "prevalence, except by the delivered method.",
        "Each value's own file and cell stand beside it, under Source on the input sheets.",
    )
    completeness = _completeness(scores)
    book.table(COMPLETENESS, completeness)
    book.fit_rows(COMPLETENESS, completeness)
    styles = {"countries": "count centre top", "years": "centre top", "sha256": "note top"}
    widths = dict(zip(FILES.columns, (fill.width for fill in completeness.values()), strict=True))
    fills: Fills = {
        key: Fill([getattr(file, str(key)) for file in files], styles.get(str(key), "wrap"), widths[key])
        for key in FILES.columns
    }
    book.table(FILES, fills)
    book.fit_rows(FILES, fills)
    book.sheets["Sources"].ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
