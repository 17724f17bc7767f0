"""The files of `ntd-impact trachoma scenarios`."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ntd_impact.outputs.tables import Rows, table
from ntd_impact.reports.pages import render
from ntd_impact.reports.trachoma.drawings import Drawings, as_prevalence, lines
from ntd_impact.text import count, listing, sentence
from ntd_impact.trachoma import delay
from ntd_impact.trachoma.prevalence import CATCH_UP, DISRUPTED, PLANNED, District

NOT_REACHED = "not reached"
_R0 = np.linspace(0.5, 2, 151).round(2)
_PROGRAM_DELAYS = np.linspace(0, 3, 25)
_LONGEST_DRAWN = 10
_VARIED = {"duration": (10 / 52, 0.5, 0.75, 1.0), "overall_efficacy": (0.5, 0.6, 0.7, 0.8, 0.9)}


class Outcome(NamedTuple):
    r0: float
    category: str
    control_delay: float | None
    control: dict[str, float | None]  # by scenario

    def lost(self, scenario: str) -> float | None:
        """The years by which control comes later than planned, to the tenth that is shown."""
        planned, time = self.control[PLANNED], self.control[scenario]
        return None if planned is None or time is None else round(time, 1) - round(planned, 1)

    def shown(self) -> list[str]:
        lag = delay.NOT_CONTROLLED if self.control_delay is None else f"{self.control_delay:.2f}"
        times = (NOT_REACHED if time is None else f"{time:.1f}" for time in self.control.values())
        return [f"{self.r0:g}", self.category, *times, lag]


def _treatment(district: District) -> dict[str, float]:
    return {"coverage": district.coverage, "efficacy": district.efficacy, "duration": district.duration}


def _number(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


class Scenarios:
    """The districts differ only in R0."""

    def __init__(
        self, districts: Sequence[District], schedules: Mapping[str, Sequence[float]], years: int
    ) -> None:
        self.districts, self.schedules, self.years = districts, schedules, years
        self.treatment = _treatment(districts[0])
        self.missed = len(schedules[PLANNED]) - len(schedules[DISRUPTED])
        self.outcomes = [
            Outcome(
                district.r0,
                str(delay.category(district.r0, **self.treatment)),
                _number(float(delay.control_delay(district.r0, self.missed, **self.treatment))),
                {name: district.control_time(rounds, years) for name, rounds in schedules.items()},
            )
            for district in districts
        ]

    @property
    def header(self) -> list[str]:
        return ["R0", "Category", *(name.capitalize() for name in self.schedules), "Control delay"]

    @property
    def rows(self) -> list[list[str]]:
        return [outcome.shown() for outcome in self.outcomes]

    @property
    def conclusion(self) -> str:
        def extent(scenario: str) -> str:
            lost = sorted(max(years, 0) for o in self.outcomes if (years := o.lost(scenario)) is not None)
            return listing(dict.fromkeys(f"{years:.1f}" for years in lost[:1] + lost[-1:]), joiner="to")

        missing = f"missing {count(self.missed, 'yearly round')}"
        if not extent(DISRUPTED):
            return f"After {missing}, yearly rounds do not keep infection below 5% within {self.years} years."
        said = (
            f"{sentence(missing)} costs {extent(DISRUPTED)} years on the way to infection below 5%, or "
            f"{extent(CATCH_UP)} with a catch-up."
        )
        if never := [f"{o.r0:g}" for o in self.outcomes if o.control[DISRUPTED] is None]:
            said += f" At R0 {listing(never)}, yearly rounds do not get there within {self.years} years."
        return said

    def told(self, outcome: Outcome) -> str:
        planned, disrupted, caught_up = (
            f"not within {self.years} years" if time is None else f"from year {time:.1f}"
            for time in outcome.control.values()
        )
        kind = f"{sentence(delay.MEANINGS[outcome.category])} ({outcome.category})."
        if all(time is None for time in outcome.control.values()):
            return f"{kind} It does not stay below 5% within {self.years} years, even with no round missed."
        return (
            f"{kind} It stays below 5% {planned} as planned, {disrupted} if disrupted, and {caught_up} with "
            "the catch-up."
        )

    @property
    def contrast(self) -> Outcome | None:
        """The district whose control delay is furthest from the time that it loses."""
        gaps = [
            (abs(outcome.control_delay - lost), outcome)
            for outcome in self.outcomes
            if outcome.control_delay and (lost := outcome.lost(DISRUPTED)) is not None
        ]
        return max(gaps, key=lambda gap: gap[0])[1] if gaps else None

    def _over_time(self, drawings: Drawings) -> Rows:
        rows: list[tuple[object, ...]] = []
        for district, outcome in zip(self.districts, self.outcomes, strict=True):
            curves = {name: district.curve(rounds, self.years) for name, rounds in self.schedules.items()}
            rows += [
                (district.r0, name, *point)
                for name, (x, y) in curves.items()
                for point in zip(x.tolist(), y.tolist(), strict=True)
            ]
            said = "; ".join(
                f"{name}: {time}" for name, time in zip(curves, outcome.shown()[2:], strict=False)
            )
            caption = f"R0 {district.r0:g}: {outcome.category}"
            alternative = f"The year from which prevalence stays below 5%. {said}."
            with drawings.add(caption, alternative, "Year", "Prevalence of infection") as axes:
                lines(axes, curves, linewidth=1.3)
                as_prevalence(axes)
                axes.locator_params("x", integer=True)
                if all(time is not None for time in outcome.control.values()):
                    axes.set_xlim(
                        0, min(self.years, max(4, *(2 + (time or 0) for time in outcome.control.values())))
                    )
        return table("r0 scenario year prevalence", rows)

    def _map(self, drawings: Drawings) -> Rows:
        years = delay.control_delay(_R0, _PROGRAM_DELAYS[:, None], **self.treatment)
        critical = float(delay.critical_r0(**self.treatment))
        alternative = f"Control delay grows with both, and without limit as R0 nears {critical:.2f}."
        with drawings.add(
            "Control delay by R0 and programme delay", alternative, "R0", "Programme delay, years"
        ) as axes:
            shades = axes.contourf(
                _R0,
                _PROGRAM_DELAYS,
                years,
                [0, 0.5, 1, 2, 3, 5, _LONGEST_DRAWN],
                cmap="cividis_r",
                extend="max",
            )
            axes.figure.colorbar(shades, label="Control delay, years", format="%g")
            axes.vlines(
                [r0 for r0 in (1, critical) if r0 < _R0[-1]], 0, _PROGRAM_DELAYS[-1], "black", linewidth=0.8
            )
            if critical < _R0[-1] - 0.1:
                axes.text(
                    (critical + _R0[-1]) / 2, 1.5, delay.NOT_CONTROLLED, rotation=90, ha="center", va="center"
                )
        rows = (
            (float(r0), float(missed), _number(years[i, j]))
            for j, r0 in enumerate(_R0)
            for i, missed in enumerate(_PROGRAM_DELAYS)
        )
        return table("r0 program_delay control_delay_years", rows)

    def _sensitivity(self, drawings: Drawings) -> Rows:
        rows: list[tuple[object, ...]] = []
        for varied, values in _VARIED.items():
            curves = {}
            for value in values:
                change = {"duration": value} if varied == "duration" else {"coverage": value, "efficacy": 1.0}
                years = delay.control_delay(_R0, 1, **self.treatment | change)
                curves[f"{52 * value:.0f} weeks" if varied == "duration" else f"{value:.0%}"] = _R0, years
                rows += [
                    (varied, value, float(r0), _number(found)) for r0, found in zip(_R0, years, strict=True)
                ]
            name = "duration of infection" if varied == "duration" else "coverage × efficacy"
            alternative = (
                f"Above an R0 of 1, a greater {name} shortens the control delay. Below 1 it lengthens it."
            )
            with drawings.add(
                f"One year missed, by {name}", alternative, "R0", "Control delay, years"
            ) as axes:
                lines(axes, curves)
                axes.axvline(1, color="black", linewidth=0.8, linestyle="-")
                axes.set(ylim=(0, _LONGEST_DRAWN), xlim=(_R0[0], _R0[-1]))
        return table("varied value r0 control_delay_years", rows)

    def files(self) -> dict[str, bytes]:
        over_time, delays = Drawings(), Drawings()
        control = (
            (o.r0, o.category, name, time, o.control_delay)
            for o in self.outcomes
            for name, time in o.control.items()
        )
        tables = {
            "scenarios.csv": self._over_time(over_time),
            "control.csv": table("r0 category scenario control_year control_delay_years", control),
            "delay_map.csv": self._map(delays),
            "delay_sensitivity.csv": self._sensitivity(delays),
        }
        page = render(
            "trachoma/scenarios.html", found=self, over_time=over_time, delays=delays, synthetic=False
        )
        return {"scenarios.html": page} | {name: rows.csv() for name, rows in tables.items()}
