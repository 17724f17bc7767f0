"""Why scores differ between two results: each change, split among five factors by Shapley values."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from ntd_impact.model import formula
from ntd_impact.model.catalog import SERIES, TREATMENTS, Series, Term, Treatment
from ntd_impact.model.credit import company_shares, part_of
from ntd_impact.model.inputs import Array
from ntd_impact.model.scores import Scores
from ntd_impact.review.run import Run
from ntd_impact.review.shapley import Blend, Change, blends, shapley

FACTORS = (*Term._fields, "plan")
_BLENDS = blends(len(FACTORS))
_COVERAGE = FACTORS.index("coverage")


class Comparison(NamedTuple):
    old: Run
    new: Run
    companies: Mapping[str, Change]
    countries: Mapping[str, Mapping[str, Change]]  # by company, the largest move first
    unscored: int  # credited cells that are unscored on a side, or in some blend of the two

    def moved_most(self, company: str, most: int) -> list[tuple[str, Change]]:
        """Without those whose move rounds to 0."""
        return [(iso3, move) for iso3, move in self.countries[company].items() if move.visible][:most]


class _Side:
    """A result's inputs over both sides' countries. One that it lacks differs only in having no DALYs."""

    def __init__(self, own: Scores, other: Scores, codes: list[str]) -> None:
        def aligned(values: Array, others: Array) -> Array:
            here, there = own.inputs.position, other.inputs.position
            return np.array([values[here[code]] if code in here else others[there[code]] for code in codes])

        self.values: dict[Series, Array] = {
            series: aligned(own.used[series], other.used[series] * (measure != "dalys"))
            for measure in (*Term._fields, "mix", "requiring")
            for series in SERIES[measure]
        }
        # A disease that is left out keeps its plan, so that its change goes to the measure that it lacks.
        self.shares = {
            t: aligned(*(formula.share(t, side.plans, side.used, side.settings) for side in (own, other)))
            for t in TREATMENTS
        }
        self.reported = {
            series: aligned(*(np.array(side.filled[series].basis) == "country" for side in (own, other)))
            for series in SERIES["coverage"]
        }

    def with_reports_of(self, other: "_Side") -> "_Side":
        """With the other's coverage wherever just one of the two has the country's own."""
        changed = copy(self)
        changed.values = self.values | {
            series: np.where(reported == other.reported[series], self.values[series], other.values[series])
            for series, reported in self.reported.items()
        }
        return changed


def _choose(sides: tuple[_Side, _Side], blend: Blend) -> dict[str, _Side]:
    return {factor: sides[side] for factor, side in zip(FACTORS, blend, strict=True)}


def _impact(treatment: Treatment, factors: Mapping[str, _Side], scores: Scores) -> Array:
    chosen = dict(factors)
    chosen["mix"] = chosen["plan"]
    chosen["requiring"] = chosen["dalys"]  # together they are the burden within reach
    values = {
        series: chosen[series.measure].values[series] for series in formula.inputs_of(treatment.disease)
    }
    return formula.impact(treatment, chosen["plan"].shares[treatment], values, scores.settings)


class Blends:
    """Some treatments' cells under every blend of two results, which have the same settings and credit."""

    def __init__(self, old: Scores, new: Scores, treatments: Sequence[Treatment] = TREATMENTS) -> None:
        self._treatments = treatments
        self._codes = sorted(old.inputs.position.keys() | new.inputs.position.keys())
        sides = _Side(old, new, self._codes), _Side(new, old, self._codes)

        def cells(factors: Mapping[str, _Side]) -> Array:
            return np.array([_impact(treatment, factors, new) for treatment in treatments])

        self._cells = {blend: cells(_choose(sides, blend)) for blend in _BLENDS}
        # The same blends, if coverage changed only where a report went missing or resumed.
        halfway = {"coverage": sides[0].with_reports_of(sides[1])}
        self._reports_only = self._cells | {
            blend: cells(_choose(sides, blend) | halfway) for blend in _BLENDS if blend[_COVERAGE]
        }

    @property
    def unscored(self) -> int:
        return int(np.isnan(list(self._cells.values())).any(axis=0).sum())

    def split(self, parts: Mapping[Treatment, float]) -> tuple[Change, dict[str, Change]]:
        """The change in these parts of the treatments: in all, and by country, the largest first."""
        weights = np.array([parts.get(treatment, 0.0) for treatment in self._treatments])
        outcomes, reports_only = (
            {blend: weights @ np.nan_to_num(impact) for blend, impact in cells.items()}
            for cells in (self._cells, self._reports_only)
        )
        reports = shapley(reports_only)[_COVERAGE]
        columns = np.array([outcomes[_BLENDS[0]], outcomes[_BLENDS[-1]], *shapley(outcomes), reports])
        changes = zip(self._codes, map(_change, columns.T.tolist()), strict=True)
        moved = [(code, change) for code, change in changes if change.difference]
        moved.sort(key=lambda move: -abs(move[1].difference))
        return _change(columns.sum(axis=1).tolist()), dict(moved)


def _change(numbers: Sequence[float]) -> Change:
    old, new, *effects, reports = numbers
    return Change(old, new, dict(zip(FACTORS, effects, strict=True)), reports)


def compare(old_run: Run, new_run: Run) -> Comparison:
    """Both sides must have been scored with the same settings and credit."""
    old, new = old_run.scores, new_run.scores
    blended = Blends(old, new)
    companies, countries = {}, {}
    for company in dict.fromkeys([*new.by_company, *old.by_company]):
        drugs = company_shares(new.inputs.credit, new.settings.credit)[company]
        change, countries[company] = blended.split({t: part_of(t, drugs) for t in TREATMENTS})
        companies[company] = change._replace(
            old=old.by_company.get(company, 0.0), new=new.by_company.get(company, 0.0)
        )
    return Comparison(old_run, new_run, companies, countries, blended.unscored)
