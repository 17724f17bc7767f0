"""The files of `ntd-impact trachoma simulate`."""

from collections.abc import Iterator, Sequence

import numpy as np

from ntd_impact.outputs.tables import table
from ntd_impact.reports.pages import render
from ntd_impact.reports.trachoma import conclusions
from ntd_impact.reports.trachoma.drawings import COLOURS, Drawings, as_prevalence, lines
from ntd_impact.reports.trachoma.scenarios import NOT_REACHED
from ntd_impact.text import sentence
from ntd_impact.trachoma.individual import published
from ntd_impact.trachoma.individual.experiment import INFECTION, TF
from ntd_impact.trachoma.individual.parameters import YEAR
from ntd_impact.trachoma.individual.published import Cell
from ntd_impact.trachoma.individual.schedules import STRATEGIES, label
from ntd_impact.trachoma.individual.studies import CALENDAR, YEARS, Study
from ntd_impact.trachoma.individual.summaries import Spread
from ntd_impact.trachoma.individual.table_s2 import BANDS, Row

HEADER = (
    "Strategy",
    "Mean years",
    "Median years",
    "Runs below 5%",
    "Mean TF",
    "Read in year",
    "Years of single runs (95%)",
)
S2_HEADER = (
    "TF at the survey",
    "Runs",
    "Median years",
    "Mean years",
    "Median, one missed",
    "Mean, one missed",
    "Median delay",
)
COMPARISON_HEADER = ("Row", "Figure", "Paper", "Ours", "Tolerance", "Agrees")
_SUMMARY = (
    "scenario simulated_runs kept_runs mean_years median_years percent_below mean_tf setting rho read_year "
    "lower_years upper_years median_tf lower_tf upper_tf run_median_years run_lower_years run_upper_years "
    "rounds_to_median"
)


def years(value: float | None, digits: int = 1) -> str:
    return NOT_REACHED if value is None else f"{value:.{digits}f}"


def _with_interval(found: Spread) -> str:
    median, lower, upper = map(years, found)
    return median if found.lower is None else f"{median} ({lower} to {upper})"


def caption(study: Study) -> str:
    at_end = study.setting.rounds and any(o.read_year == study.setting.years for o in study.outcomes.values())
    fewer = ", or else at the end" if at_end else ""
    kept = f"{len(study.baseline):,} runs kept of {study.simulated:,}"
    return f"Years until TF is below 5%, and TF {study.setting.reading}{fewer} ({kept})"


def study_rows(study: Study) -> list[list[str]]:
    return [
        [
            sentence(label(name)),
            years(s.mean_years),
            years(s.curve_years.median),
            f"{s.percent_below:.1f}%",
            f"{s.mean_tf:.1f}%",
            f"{read:g}",
            _with_interval(s.run_years),
        ]
        for name, (s, read, *_) in study.outcomes.items()
    ]


def _s2_figures(row: Row) -> list[float | None]:
    return [*row.years, row.delay]


def s2_rows(rows: Sequence[Row]) -> list[list[str]]:
    return [
        [
            f"{row.band}% after {row.rounds} rounds",
            f"{row.runs:,}",
            *(years(t, 2) if row.runs else "no run" for t in _s2_figures(row)),
        ]
        for row in rows
    ]


def comparison_rows(cells: Sequence[Cell]) -> list[list[str]]:
    verdicts = {None: "", True: "yes", False: "no"}
    return [
        [
            c.row,
            c.figure,
            *(NOT_REACHED if v is None else f"{round(v, 2):g}" for v in (c.paper, c.ours)),
            f"{c.tolerance or '':}",
            verdicts[c.agrees],
        ]
        for c in cells
    ]


def compared(studies: Sequence[Study], s2: Sequence[Row]) -> list[Cell]:
    cells = [cell for study in studies for cell in published.of_study(study)] + list(
        published.of_table_s2(s2)
    )
    return sorted(cells, key=lambda cell: cell.table)


def _draw_study(study: Study) -> Drawings:
    drawings, late = Drawings(), study.setting.dated
    time = np.arange(study.setting.years * YEAR + 1) / YEAR + CALENDAR * late
    for measure, name in ((TF, "TF"), (INFECTION, "infection")):
        with drawings.add(
            f"Median {name} at ages 1-9", "The table above sums up these curves.", "Year", "Prevalence"
        ) as axes:
            lines(
                axes,
                {label(key): (time, outcome.curves[measure, 0]) for key, outcome in study.outcomes.items()},
            )
            as_prevalence(axes, threshold=measure == TF)
            axes.locator_params("x", integer=True)
    if not late:
        return drawings
    for place, (key, outcome) in enumerate(study.outcomes.items()):
        alternative = f"Mean TF is {outcome.summary.mean_tf:.1f}% {study.setting.reading}."
        with drawings.add(
            f"{sentence(label(key))}: median TF, and 95% of runs", alternative, "Year", "Prevalence"
        ) as axes:
            median, lower, upper = outcome.curves[TF][:, ::2]
            axes.fill_between(
                time[::2], lower, upper, color=COLOURS[place % len(COLOURS)], alpha=0.25, linewidth=0
            )
            axes.plot(time[::2], median, color=COLOURS[place % len(COLOURS)])
            as_prevalence(axes)
    spreads = {"at baseline": study.baseline} | {
        f"with {label(key)}, {study.setting.reading}": o.tf_read for key, o in study.outcomes.items()
    }
    for when, tf in spreads.items():
        with drawings.add(f"TF {when}", f"Its median is {np.median(tf):.1%}.", "TF, percent", "Runs") as axes:
            axes.hist(100 * tf, bins=40, range=(0, 100))
    return drawings


def _draw_s2(rows: Sequence[Row]) -> Drawings:
    drawings = Drawings()
    delays = np.array([row.delay for row in rows], float).reshape(-1, len(BANDS)).T
    stages = list(dict.fromkeys(row.rounds for row in rows))
    alternative = "The delay grows with TF, and with the rounds already given. The table has the figures."
    with drawings.add(
        "Median delay from one missed year",
        alternative,
        "Rounds before the survey",
        "TF at the survey, percent",
    ) as axes:
        axes.pcolormesh(
            np.nan_to_num(delays, nan=YEARS), cmap="cividis_r", vmin=1, vmax=4, edgecolors="white"
        )
        for (band, stage), delay in np.ndenumerate(delays):
            shown = NOT_REACHED if np.isnan(delay) else f"{delay:.1f} years"
            axes.text(
                stage + 0.5,
                band + 0.5,
                shown,
                ha="center",
                va="center",
                size=8.5,
                color="black" if delay < 2.5 else "white",
            )
        axes.set_xticks(np.arange(len(stages)) + 0.5, map(str, stages))
        axes.set_yticks(np.arange(len(BANDS)) + 0.5, BANDS)
    return drawings


def _summary_rows(study: Study) -> Iterator[tuple[object, ...]]:
    runs, setting = (study.simulated, len(study.baseline)), (study.setting.name, study.parameters.rho)
    for name, (s, read_year, rounds, *_) in study.outcomes.items():
        median, *limits = s.curve_years
        headline = s.mean_years, median, s.percent_below, s.mean_tf
        yield name, *runs, *headline, *setting, read_year, *limits, *s.tf, *s.run_years, rounds


def _curve_rows(study: Study) -> Iterator[tuple[object, ...]]:
    for name, outcome in study.outcomes.items():
        for week, values in enumerate(outcome.curves.reshape(6, -1).T.round(6).tolist()):
            yield study.setting.name, study.parameters.rho, name, week, *values


def simulation_files(
    studies: Sequence[Study], s2: Sequence[Row], cells: Sequence[Cell], seed: int
) -> dict[str, bytes]:
    tables = {}
    if studies:
        tables["summary.csv"] = table(_SUMMARY, (row for study in studies for row in _summary_rows(study)))
        columns = (
            "setting rho scenario week median_tf lower_tf upper_tf median_infection lower_infection "
            "upper_infection"
        )
        tables["curves.csv"] = table(columns, (row for study in studies for row in _curve_rows(study)))
    if s2:
        columns = (
            "rounds tf_band runs median_years mean_years missed_median_years missed_mean_years median_delay"
        )
        tables["table_s2.csv"] = table(
            columns, ((row.rounds, row.band, row.runs, *_s2_figures(row)) for row in s2)
        )
    if cells:
        tables["comparison.csv"] = table(
            "table row figure paper ours tolerance agrees", ((*c, c.agrees) for c in cells)
        )
    page = render(
        "trachoma/simulate.html",
        opening=conclusions.opening(studies, s2),
        conclusions=conclusions,
        studies=[(study, caption(study), study_rows(study), _draw_study(study)) for study in studies],
        strategies={label(key): STRATEGIES[key] for s in studies for key in s.outcomes if key in STRATEGIES},
        s2=s2 and (s2_rows(s2), _draw_s2(s2)),
        comparison=comparison_rows([cell for cell in cells if cell.tolerance]),
        headers=(HEADER, S2_HEADER, COMPARISON_HEADER),
        seed=seed,
        synthetic=False,
    )
    return {"simulate.html": page} | {name: rows.csv() for name, rows in tables.items()}
