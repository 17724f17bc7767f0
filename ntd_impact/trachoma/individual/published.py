"""The paper's tables beside ours. None stands for 'not within the run'."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ntd_impact.trachoma.individual.parameters import Parameters
from ntd_impact.trachoma.individual.studies import CALENDAR, RHOS, Study
from ntd_impact.trachoma.individual.summaries import CENTILES
from ntd_impact.trachoma.individual.table_s2 import BANDS, Row

_TIMES = ("mean years", "median years", "lower years", "upper years")
_TF = ("percent below 5%", "mean TF", "median TF", "lower TF", "upper TF")
_TABLE_1 = {
    ("Setting 1", "I"): (4.4, 4.2, 2.4, 11.5, 88.1, 1.7, 0, 0, 12.9),
    ("Setting 1", "II"): (7.1, 6.3, 2.4, None, 69.9, 4.1, 1.5, 0, 19.9),
    ("Setting 1", "M1"): (5.3, 5.2, 2.4, None, 81.6, 2.1, 0, 0, 12.8),
    ("Setting 1", "M2"): (5.4, 5.3, 2.4, None, 77.9, 2.8, 0.42, 0, 15.2),
    ("Setting 2", "I"): (2.7, 2.6, 1.8, 4.6, 98.7, 0.9, 0.4, 0, 4.2),
    ("Setting 2", "II"): (4.0, 3.9, 1.8, 5.7, 97.1, 0.9, 1.6, 0, 5.2),
    ("Setting 2", "M1"): (3.8, 3.8, 1.8, 4.6, 99.2, 0.5, 0, 0, 5.8),
    ("Setting 2", "M2"): (3.9, 3.8, 1.8, 4.9, 99.2, 0.5, 0, 0, 5.8),
}
_TABLE_2 = {  # for each of RHOS
    "I": ((4.9, 33.6, 34.5, 0, 57.7), (1.9, 36.4, 36.9, 10.6, 59.0), (0.9, 35.2, 35.2, 14.4, 56.8)),
    "II": ((5.6, 31.2, 32.4, 0, 56.3), (2.6, 33.8, 34.2, 4.5, 55.3), (1.3, 33.4, 33.6, 10.5, 55)),
    "MA1": ((57.4, 10.0, 0, 0, 44.4), (32.9, 17.1, 15.9, 0, 48.7), (12.9, 22.6, 22.7, 0, 49.6)),
    "MA2": ((90.3, 1.6, 0, 0, 16.7), (67.9, 4.7, 0, 0, 24.5), (38.9, 8.9, 7.4, 0, 28.0)),
}
_GETS_THERE = {"MA1": (2027, 21), "MA2": (2024, 14)}  # in the text, for ρ = 0
_TABLE_S3 = ((43.2, 6.1, 43.5, 31.0, 54.5), (43.1, 6.32, 43.3, 30.6, 54.6), (42.9, 6.34, 42.0, 30.1, 54.7))
_S2_FIGURES = ("median years", "mean years", "median years, one missed", "mean years, one missed")
_TABLE_S2 = {  # a row that is not here is all past 16 years
    (0, "5-9.9"): (1.98, 2.04, 2.96, 3.0),
    (0, "10-14.9"): (2.15, 2.19, 3.17, 3.21),
    (0, "15-19.9"): (2.39, 2.44, 3.48, 3.62),
    (0, "20-24.9"): (2.77, 2.89, 4.06, 4.19),
    (0, "25-29.9"): (3.06, 3.23, 4.37, 4.52),
    (0, "30-39.9"): (3.62, 4.1, 5.33, 6.31),
    (0, "40+"): (4.6, 5.31, 7.15, None),
    (3, "5-9.9"): (4.6, 4.77, 7.06, None),
    (3, "10-14.9"): (6.75, None, None, None),
    (5, "5-9.9"): (7.31, None, None, None),
}
_TOLERANCES_1 = {"mean years": 0.4, "median years": 0.4, "percent below 5%": 8, "mean TF": 1}
_WIDER = {("Setting 1", "II"): {"mean years": 0.9, "median years": 0.6}}
_TOLERANCES_2 = {"percent below 5%": 10, "mean TF": 3}


class Cell(NamedTuple):
    table: str
    row: str
    figure: str
    paper: float | None
    ours: float | None
    tolerance: float | None  # for 1,000 kept runs. None: no agreement is claimed

    @property
    def agrees(self) -> bool | None:
        if self.tolerance is None:
            return None
        return (
            self.paper is not None and self.ours is not None and abs(self.ours - self.paper) <= self.tolerance
        )


def _cells(
    table: str,
    row: str,
    figures: Iterable[str],
    paper: Iterable[float | None],
    ours: Iterable[float | None],
    tolerances: Mapping[str, float],
) -> Iterator[Cell]:
    for figure, theirs, own in zip(figures, paper, ours, strict=True):
        yield Cell(table, row, figure, theirs, own, tolerances.get(figure))


def of_study(study: Study) -> Iterator[Cell]:
    """Nothing where the study is not one of the paper's."""
    name, rho = study.setting.name, study.parameters.rho
    if study.parameters != Parameters(rho=rho) or rho not in (RHOS if name == "Setting 3" else RHOS[:1]):
        return
    for scenario, (summary, _, rounds, *_) in study.outcomes.items():
        tf, years = (summary.percent_below, summary.mean_tf, *summary.tf), summary.curve_years.median
        if (key := (name, scenario)) in _TABLE_1:
            ours = (summary.mean_years, *summary.curve_years, *tf)
            yield from _cells(
                "1", ", ".join(key), _TIMES + _TF, _TABLE_1[key], ours, _TOLERANCES_1 | _WIDER.get(key, {})
            )
        elif name == "Setting 3" and scenario in _TABLE_2:
            yield from _cells(
                "2", f"{scenario}, ρ {rho:g}", _TF, _TABLE_2[scenario][RHOS.index(rho)], tf, _TOLERANCES_2
            )
            if not rho and scenario in _GETS_THERE:
                yield from _cells(
                    "text",
                    scenario,
                    ("median year", "rounds"),
                    _GETS_THERE[scenario],
                    (years and CALENDAR + int(years), rounds),
                    {},
                )
    if name == "Setting 3":
        baseline = 100 * study.baseline
        found = (baseline.mean(), baseline.std(), *np.quantile(baseline, CENTILES))
        figures = ("mean TF", "standard deviation", *_TF[2:])
        yield from _cells(
            "S3", f"ρ {rho:g}", figures, _TABLE_S3[RHOS.index(rho)], map(float, found), {"mean TF": 1.5}
        )


def of_table_s2(rows: Iterable[Row]) -> Iterator[Cell]:
    for row in rows:
        if row.runs:
            rounds, band, ours = row.rounds, row.band, row.years
            tolerances = dict.fromkeys(_S2_FIGURES[::2], 0.25) if not rounds and BANDS[band][1] <= 0.3 else {}
            paper = _TABLE_S2.get((rounds, band), (None,) * len(ours))
            yield from _cells("S2", f"{band}% after {rounds} rounds", _S2_FIGURES, paper, ours, tolerances)
