"""Drawn inputs, and the model's own formula on them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ntd_impact.model import formula
from ntd_impact.model.catalog import (
    DISEASES,
    PROGRAMMES,
    SERIES,
    TREATMENTS,
    WORMS,
    Series,
    Treatment,
    treatments_of,
)
from ntd_impact.model.inputs import Array
from ntd_impact.model.scores import Scores

TAILS = (0.025, 0.975)
_Z = NormalDist().inv_cdf(TAILS[1])
_LEVEL = Series("endemic", "sth")
_LEVEL_FROM = [Series("prevalence", worm, "5to14") for worm in WORMS]
_BURDEN = SERIES["dalys"] + SERIES["prevalence"]
Rows = NDArray[np.intp]


class Drawn(NamedTuple):
    """A treatment's impact in each draw, over the sampler's countries."""

    finite: Array
    unbounded: Array  # the burden in cells where eθ reaches 1, and the formula has no limit


def _spread(value: Array | float, lower: Array | float, upper: Array | float, z: Array) -> Array:
    """Two half-normals, with the value as median and the bounds as 2.5th and 97.5th percentiles."""
    return np.maximum(value + z / _Z * np.where(z > 0, upper - value, value - lower), 0)


class Sampler:
    def __init__(self, scores: Scores, seed: int, here: NDArray[np.bool_] | bool = True) -> None:
        """`here` picks the countries to add up."""
        self.scores, self.rng = scores, np.random.default_rng(seed)
        self.bounds = {series: self._bounds(series) for series in (*_BURDEN, *scores.filled)}
        # Where the STH level is inferred from a prevalence that is drawn, the plan is drawn with it.
        unsure = np.any([np.not_equal(*self.bounds[series]) for series in _LEVEL_FROM], axis=0)
        credited = np.any([scores.shares[treatment] for treatment in TREATMENTS], axis=0)
        self.rows = np.flatnonzero((credited | (unsure & np.isnan(scores.inputs.own[_LEVEL]))) & here)

    def _bounds(self, series: Series) -> tuple[Array, Array]:
        """Those of a country's own value. DALYs with none take their disease's."""
        scores, used = self.scores, self.scores.used[series]
        below, above = DISEASES[series.disease].bounds if series.measure == "dalys" else (1, 1)
        lower, upper = used * below, used * above
        for row, country in enumerate(scores.inputs.countries):
            found = scores.inputs.given.get((country.iso3, series))
            if found and found.lower is not None and scores.basis(row, series) == "country":
                lower[row], upper[row] = min(found.lower, used[row]), found.upper
        return lower, upper

    def _within_bounds(self, series: Series, rows: Rows, z: Array) -> Array:
        value, (lower, upper) = self.scores.used[series][rows], (bound[rows] for bound in self.bounds[series])
        if (lower == upper).all():
            return value
        drawn = _spread(value, lower, upper, z)
        return drawn if series.measure == "dalys" else np.minimum(drawn, 1)

    def _rate(self, series: Series, rows: Rows, draws: int) -> Array:
        """A country's own within its bounds, and a borrowed one as its area's value is known."""
        lower, upper = self.bounds[series]
        own = np.flatnonzero(lower[rows] < upper[rows])
        borrowed = list(self._borrowed(series, rows, draws))
        if not len(own) and not borrowed:
            return self.scores.used[series][rows]
        values = np.tile(self.scores.used[series][rows], (draws, 1))
        values[:, own] = self._within_bounds(series, rows[own], self.rng.standard_normal((draws, len(own))))
        for places, drawn in borrowed:
            values[:, places] = drawn
        return values

    def _borrowed(self, series: Series, rows: Rows, draws: int) -> Iterator[tuple[list[int], Array]]:
        """For each area whose value is unsure: the places in `rows` that borrow it, and their draws."""
        inputs, filled = self.scores.inputs, self.scores.filled[series]
        borrowers = defaultdict(list)
        for place, row in enumerate(rows.tolist()):
            if filled.basis[row] in ("regional", "global"):
                borrowers[filled.averages[inputs.countries[row].region].area].append(place)
        for area, places in borrowers.items():
            if (given := inputs.given.get((area, series))) is None:
                lent = np.sort(np.minimum(inputs.own[series][filled.averages[area].members], 1))
                if lent[0] < lent[-1]:
                    yield places, self._from_lenders(lent, len(places), draws)
            elif given.lower is not None and given.upper is not None:
                z, value = self.rng.standard_normal((draws, 1)), min(given.value, 1)
                yield places, np.minimum(_spread(value, min(given.lower, value), given.upper, z), 1)

    def _from_lenders(self, lent: Array, borrowers: int, draws: int) -> Array:
        """Rubin and Schenker's approximate Bayesian bootstrap.

        The countries of the mean are resampled once for all who borrow it, which is the error that they
        share. Each then takes one value of that sample, which is its own departure from the mean.
        """
        sample = lent[self.rng.integers(len(lent), size=(draws, len(lent)))]
        return np.take_along_axis(sample, self.rng.integers(len(lent), size=(draws, borrowers)), axis=1)

    def _shares(self, z: Mapping[tuple[str, str], Array]) -> dict[Treatment, Array]:
        """For the countries in `rows`, with the STH level as the drawn prevalence gives it."""
        scores, rows = self.scores, self.rows
        values = {series: used[rows] for series, used in scores.used.items()}
        prevalence = {series: self._within_bounds(series, rows, z[series.kind]) for series in _LEVEL_FROM}
        values[_LEVEL] = formula.endemicity(
            _LEVEL, scores.inputs.own[_LEVEL][rows], prevalence, scores.settings
        )
        plans = formula.plan_index(values)
        # A cell that is unscored adds nothing to the score, and so nothing to a draw.
        return {
            t: formula.share(t, plans, values, scores.settings) * ~np.isnan(scores.impact[t][rows])
            for t in scores.treatments
        }

    def impacts(self, draws: int, diseases: Collection[str] = DISEASES) -> Iterator[tuple[Treatment, Drawn]]:
        # One draw for a disease and measure serves all countries and ages: GBD's errors are largely common.
        z = {kind: self.rng.standard_normal((draws, 1)) for kind in dict.fromkeys(s.kind for s in _BURDEN)}
        shares = {t: share for t, share in self._shares(z).items() if t.disease in diseases}
        for programme in PROGRAMMES:
            credited = {t: shares[t] for t in treatments_of(programme) if t in shares and shares[t].any()}
            if not credited:
                continue
            places = np.flatnonzero(np.any([np.atleast_2d(s).any(axis=0) for s in credited.values()], axis=0))
            values = self._values(list(credited), self.rows[places], z, draws)
            for treatment, share in credited.items():
                yield treatment, self._impact(treatment, share[..., places], values)

    def _values(
        self, treatments: Sequence[Treatment], rows: Rows, z: Mapping[tuple[str, str], Array], draws: int
    ) -> dict[Series, Array]:
        needed = dict.fromkeys(series for t in treatments for series in formula.inputs_of(t.disease))
        credited = {term.efficacy for treatment in treatments for term in treatment.terms}
        values = {}
        for series in needed:
            if series in _BURDEN:
                values[series] = self._within_bounds(series, rows, z[series.kind])
            elif series.measure == "coverage" or series in credited:
                values[series] = self._rate(series, rows, draws)
            elif series.measure == "requiring" and self.scores.settings.limit_by_treated:
                # The limit is requiring × the DALYs of one case, which are as unsure as the disease's DALYs.
                one_case = _spread(1, *DISEASES[series.disease].bounds, z["dalys", series.disease])
                # The formula takes 0 for no limit.
                values[series] = self.scores.used[series][rows] * np.maximum(one_case, np.finfo(float).eps)
            else:
                values[series] = self.scores.used[series][rows]
        return values

    def _impact(self, treatment: Treatment, share: Array, values: formula.Values) -> Drawn:
        settings = self.scores.settings
        finite, unbounded = np.zeros(()), np.zeros(())
        for term in treatment.terms:
            averted = share * formula.averted(term, values, settings)
            if (no_limit := np.isnan(averted)).any():
                stake = (
                    share
                    * formula.weighted_burden(term, values, settings)
                    * formula.part(term, values, settings)
                )
                unbounded = unbounded + (stake * no_limit).sum(axis=-1)
                averted[no_limit] = 0
            finite = finite + averted.sum(axis=-1)
        return Drawn(finite, unbounded)
