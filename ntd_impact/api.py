"""The Python interface: load inputs, score them, and read or write the result."""

from __future__ import annotations

import warnings
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from ntd_impact import loading
from ntd_impact.errors import InputError
from ntd_impact.model.scores import ranked
from ntd_impact.model.settings import Settings
from ntd_impact.outputs import tables
from ntd_impact.outputs.results import write_results
from ntd_impact.outputs.saving import outdated_notice, stranded_notice
from ntd_impact.reports.trend.story import TrendStory
from ntd_impact.review.run import Run
from ntd_impact.review.trend import Trend, own_settings
from ntd_impact.sources.records import Loaded

if TYPE_CHECKING:
    import pandas as pd

_MAY_BE_EMPTY = ("impact", "value", "lower", "upper", "coverage", "reached", "per_1000")  # numbers


def load(
    *paths: str | PathLike[str],
    year: int | None = None,
    carry_forward: bool = False,
    carry_burden: bool = False,
) -> Loaded:
    """Read files and folders into the inputs for one year. With no path, read the worked example."""
    return loading.read([Path(path) for path in paths], year).inputs(year, carry_forward, carry_burden)


def score(inputs: Loaded, settings: Settings | None = None) -> Result:
    """Score the inputs. The settings default to a loaded workbook's own, else to the published method.

    For DALYs with no prevalence, such as WHO's, the default is the delivered method: see `Result.why_method`.
    """
    return Result(Run(inputs, settings or inputs.settings).require_scores(districts_will_do=True))


def trend(
    *paths: str | PathLike[str],
    first_year: int | None = None,
    last_year: int | None = None,
    settings: Settings | None = None,
    carry_forward: bool = False,
    carry_burden: bool = False,
) -> pd.DataFrame:
    """A row for each year, company, drug and disease, as in trend.csv.

    It holds only the diseases that can be scored in every year. `attrs["cautions"]` names the others.
    """
    timeline = loading.read([Path(path) for path in paths], None).timeline
    asked = first_year, last_year, carry_forward, carry_burden
    found = Trend(timeline, settings or own_settings(timeline, *asked), *asked)
    frame = _frame(tables.trend_table(found))
    frame.attrs["cautions"] = list(map(str, TrendStory(found).cautions))  # plain, as pandas copies them
    frame.attrs["why_method"] = found.why_method
    return frame


def _frame(rows: tables.Rows) -> pd.DataFrame:
    import pandas as pd

    frame = pd.DataFrame(list(rows.rows), columns=list(rows.columns))
    return frame.astype({name: float for name in _MAY_BE_EMPTY if name in frame})


class Result:
    """One year's scores. Each table is a new pandas DataFrame, with impact in DALYs averted."""

    def __init__(self, run: Run) -> None:
        self._run, self._scores = run, run.scores

    def __repr__(self) -> str:
        return f"<Result for {self._scores.inputs.year}: {self.total:,.2f} DALYs averted>"

    @property
    def total(self) -> float:
        return self._scores.total

    @property
    def why_method(self) -> str:
        """Why the delivered method is the default for these inputs; otherwise empty."""
        return self._run.why_method

    @property
    def scores(self) -> pd.DataFrame:
        """A row for each credited regimen in each country, as in scores.csv."""
        return _frame(tables.scores_table(self._scores))

    @property
    def companies(self) -> pd.DataFrame:
        """A row for each company, drug and disease, as in companies.csv."""
        return _frame(tables.companies_table(self._scores))

    @property
    def people(self) -> pd.DataFrame:
        """A row for each country, programme and age group that requires treatment, as in people.csv."""
        return _frame(tables.people_table(self._scores))

    def people_by(self, index: str) -> pd.DataFrame:
        """People reached and in need by "disease", "drug", "company" or "country". Do not add diseases."""
        return _frame(tables.reach_table(self._scores, index))

    @property
    def inputs(self) -> pd.DataFrame:
        """Every value as used, with its basis and source, as in inputs.csv."""
        return _frame(tables.inputs_table(self._scores))

    @property
    def checks(self) -> pd.DataFrame:
        """What looks wrong, the weightiest first, as in checks.csv."""
        return _frame(tables.checks_table(self._run.checks))

    @property
    def trachoma_delay(self) -> pd.DataFrame:
        """A row for each district, as in trachoma_delay.csv."""
        return _frame(tables.delay_table(self._run.delays))

    def by(self, index: str) -> pd.DataFrame:
        """The totals by "company", "drug", "disease", "country" or "region", highest first."""
        scores = self._scores
        names = [country.name for country in scores.inputs.countries]
        indexes = {
            "company": scores.by_company,
            "drug": scores.by_drug,
            "disease": scores.by_disease,
            "country": dict(zip(names, scores.by_country().tolist(), strict=True)),
            "region": scores.by_region,
        }
        if index not in indexes:
            raise InputError(f"There are no totals by '{index}'. Choose from {', '.join(indexes)}.")
        return _frame(tables.table(f"{index} impact", ranked(indexes[index]).items()))

    def write(self, folder: str | PathLike[str]) -> list[Path]:
        """Write the workbook and tables, as `ntd-impact run` does, and return their paths."""
        saved = write_results(self._run, Path(folder))
        for old, new in saved.kept.items():
            warnings.warn(
                f"{old} had edits that the new one may lack. It is kept as {new.name}.", stacklevel=2
            )
        for stranded in saved.stranded:
            warnings.warn(stranded_notice(stranded), stacklevel=2)
        if saved.outdated:
            warnings.warn(outdated_notice(saved.outdated), stacklevel=2)
        return saved.written
