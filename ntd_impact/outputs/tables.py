"""A result as plain tables, for CSV files and DataFrames alike."""

import csv
import io
import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import asdict
from typing import NamedTuple

import numpy as np

from ntd_impact.errors import InputError
from ntd_impact.model import formula, people
from ntd_impact.model.catalog import ALL_SERIES, DRUGS, SERIES, Series
from ntd_impact.model.credit import company_shares
from ntd_impact.model.scores import Scores
from ntd_impact.outputs.score_row import SCORE_ROW
from ntd_impact.review import reach
from ntd_impact.review.audit import Audit
from ntd_impact.review.districts import Delay
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.review.run import Run
from ntd_impact.review.trend import Trend
from ntd_impact.sources.records import Check
from ntd_impact.version import __version__
from ntd_impact.workbook.layout import DELAY, INPUT_GRIDS

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Rows(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]

    def csv(self) -> bytes:
        """UTF-8, with an apostrophe before any text that a spreadsheet would run as a formula."""
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(
            [
                f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
                for cell in row
            ]
            for row in (self.columns, *self.rows)
        )
        return text.getvalue().encode()


def table(columns: str, rows: Iterable[Sequence[object]]) -> Rows:
    return Rows(columns.split(), list(rows))


def scores_table(scores: Scores) -> Rows:
    rows = [[column.value(scores, cell) for column in SCORE_ROW.values()] for cell in scores.cells()]
    return Rows(list(SCORE_ROW), rows)


def companies_table(scores: Scores) -> Rows:
    rows = []
    for company in scores.by_company:
        for drug, share in scores.company_drugs[company].items():
            diseases: dict[str, float] = {}
            for treatment, total in scores.by_treatment.items():
                if part := treatment.drug_shares.get(drug):
                    diseases[treatment.disease] = diseases.get(treatment.disease, 0) + total * part * share
            rows += [(scores.inputs.year, company, drug, *item) for item in diseases.items()]
    return table("year company drug disease impact", rows)


def people_table(scores: Scores) -> Rows:
    inputs, rows = scores.inputs, []
    reached = {coverage: people.reached(scores, coverage) for coverage in SERIES["coverage"]}
    in_need = {coverage: people.requiring(scores, coverage).tolist() for coverage in SERIES["coverage"]}
    for row, country in enumerate(inputs.countries):
        for coverage in SERIES["coverage"]:
            if requiring := in_need[coverage][row]:
                own = float(inputs.own[coverage][row])
                reported = (None, None) if np.isnan(own) else (min(own, 1.0), float(reached[coverage][row]))
                rows.append(
                    (inputs.year, country.iso3, coverage.disease, coverage.age_group, requiring, *reported)
                )
    return table("year iso3 disease age_group requiring coverage reached", rows)


def reach_table(scores: Scores, index: str) -> Rows:
    """A row for each programme, and for each drug, company or country unless the index is "disease"."""
    slices: dict[str, Iterable[tuple[tuple[str, ...], Portfolio]]] = {
        "disease": [((), Portfolio(scores))],
        "drug": (((drug,), Portfolio(scores, drug=drug)) for drug in DRUGS),
        "company": (
            ((company,), Portfolio(scores, company))
            for company in company_shares(scores.inputs.credit, scores.settings.credit)
        ),
        "country": (((c.name,), Portfolio(scores, iso3=c.iso3)) for c in scores.inputs.countries),
    }
    if index not in slices:
        raise InputError(f"There are no people by '{index}'. Choose from {', '.join(slices)}.")
    rows = [
        (*name, programme, found.requiring, found.reached, found.in_need, found.averted, found.per_thousand)
        for name, portfolio in slices[index]
        for programme, found in reach.by_programme(portfolio).items()
    ]
    return Rows(
        [*dict.fromkeys([index, "disease"]), "requiring", "reached", "in_need", "impact", "per_1000"], rows
    )


def trend_table(trend: Trend) -> Rows:
    years = [companies_table(run.scores) for run in trend.runs.values()]
    disease = years[0].columns.index("disease")
    return Rows(
        years[0].columns, [row for year in years for row in year.rows if row[disease] in trend.diseases]
    )


def trend_details_table(trend: Trend) -> Rows:
    """The rows of `trend_table`, by country and regimen. Those that avert nothing are left out."""
    rows = [row for run in trend.runs.values() for row in _details(run.scores, trend.diseases)]
    return table("year iso3 country region disease regimen drug company impact", rows)


def _details(scores: Scores, diseases: Collection[str]) -> Iterator[Sequence[object]]:
    credited = [
        ((treatment.disease, treatment.regimen, drug, company), (impact * part * share).tolist())
        for treatment, impact in scores.impact.items()
        if treatment.disease in diseases
        for drug, part in treatment.drug_shares.items()
        for company in scores.by_company
        if (share := scores.company_drugs[company].get(drug))
    ]
    for row, country in enumerate(scores.inputs.countries):
        place = (scores.inputs.year, country.iso3, country.name, country.region)
        # An unscored cell is NaN, which is not above 0.
        yield from ((*place, *names, impact[row]) for names, impact in credited if impact[row] > 0)


def trend_people_table(trend: Trend) -> Rows:
    rows = []
    for run in trend.runs.values():
        year, places = people_table(run.scores), {c.iso3: (c.name, c.region) for c in run.inputs.countries}
        iso3 = year.columns.index("iso3")
        rows += [(*row, *places[str(row[iso3])]) for row in year.rows]
    return Rows([*year.columns, "country", "region"], rows)


def inputs_table(scores: Scores) -> Rows:
    inputs = scores.inputs
    # A disease that is left out has no value "as used", and must not seem to have a 0.
    present = [
        s for s in ALL_SERIES if s.measure in ("efficacy", "endemic") or inputs.has(s) or _scored(scores, s)
    ]
    rows = []
    for row, country in enumerate(inputs.countries):
        for series in present:
            values = inputs.own if series.measure in ("population", "requiring") else scores.used
            value = values[series][row]
            if np.isnan(value):
                continue
            basis = scores.basis(row, series)
            if series.measure == "mix" and basis != "country" and scores.settings.regimens == "algorithm":
                continue  # the assumed mix is not used
            own = inputs.given[country.iso3, series] if basis == "country" else None
            bounds = (own.lower, own.upper) if own else (None, None)
            number = int(value) if series.measure == "endemic" else float(value)
            cell = INPUT_GRIDS[series.measure].address(("own", series), row)
            source = str(scores.source(row, series))
            rows.append((inputs.year, country.iso3, *series, number, *bounds, basis, source, cell))
    columns = "year iso3 measure disease age_group regimen value lower upper basis source workbook_cell"
    return table(columns, rows)


def _scored(scores: Scores, series: Series) -> bool:
    if series.measure == "prevalence" and not scores.settings.weight_by_prevalence:
        return False
    return any(series in formula.inputs_of(disease) for disease in scores.by_disease)


def delay_table(delays: Iterable[Delay]) -> Rows:
    rows = []
    for row, found in enumerate(delays):
        rates = (
            rate.value if isinstance(rate.value, float) else None for rate in (found.coverage, found.efficacy)
        )
        district, cell = found.district, DELAY.address("years", row)
        rows.append((district.iso3, district.name, found.r0, *rates, found.category, found.years, cell))
    return table("iso3 district r0 coverage efficacy category control_delay_years workbook_cell", rows)


def checks_table(checks: Iterable[Check]) -> Rows:
    return table(
        "severity code iso3 disease message source",
        ((c.severity, c.code.value, c.iso3, c.disease, str(c.message), str(c.source)) for c in checks),
    )


def run_record(run: Run) -> bytes:
    inputs = run.inputs
    record = {
        "version": __version__,
        "year": inputs.year,
        "settings": asdict(run.scores.settings),
        "synthetic": inputs.synthetic,
        "inputs": [
            {
                "name": file.name,
                "layout": file.layout,
                "sha256": file.sha256,
                "downloaded": file.downloaded and file.downloaded.isoformat(),
            }
            for file in inputs.files
        ],
    }
    return (json.dumps(record, indent=2, ensure_ascii=False) + "\n").encode()


def audit_files(audit: Audit) -> dict[str, bytes]:
    cells = ((c.iso3, *c.treatment, c.sheet, c.computed, c.cause) for c in audit.cells)
    totals = (
        (*t.treatment, t.sheet, t.computed, "agrees" if t.agrees else "differs", t.cause)
        for t in audit.totals
    )
    return {
        "audit.csv": table("iso3 disease regimen sheet computed cause", cells).csv(),
        "audit_totals.csv": table("disease regimen sheet computed status cause", totals).csv(),
    }
