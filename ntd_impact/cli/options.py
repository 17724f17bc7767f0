"""The arguments that the commands share, and the scoring that they lead to."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from ntd_impact.constants import FIRST_YEAR, LAST_YEAR
from ntd_impact.errors import InputError
from ntd_impact.model.settings import RULES, Settings, changed
from ntd_impact.text import SYNTHETIC_WARNING, parse_share

if TYPE_CHECKING:
    from ntd_impact.loading import Batch
    from ntd_impact.review.run import Run
    from ntd_impact.review.trend import Trend

RESULTS = Path("results")
FOUND_FAULT = 1


def year_option(name: str, meaning: str) -> Any:
    return typer.Option(name, metavar="YEAR", min=FIRST_YEAR, max=LAST_YEAR, help=meaning)


def number(name: str, meaning: str, metavar: str = "X") -> Any:
    return typer.Option(name, metavar=metavar, help=meaning)


def proportion(name: str, meaning: str) -> Any:
    """An option that takes 0.8 or 80%."""

    def checked(text: str | None) -> float | None:
        return None if text is None else parse_share(name, text)

    return typer.Option(name, metavar="SHARE", help=meaning, parser=str, callback=checked)


Paths = Annotated[
    list[Path] | None,
    typer.Argument(metavar="[PATH]...", help="Files or folders. With none, the built-in worked example."),
]
Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder to write to.")]
Year = Annotated[int | None, year_option("--year", "The year to score, if not the inputs' own.")]
Seed = Annotated[int, typer.Option("--seed", metavar="N", min=0, help="The same seed gives the same draws.")]
Method = Annotated[
    str | None,
    typer.Option(
        "--method",
        metavar="NAME",
        help="published, conservative or delivered. Default: the one that suits the inputs.",
    ),
]
Changes = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="NAME=VALUE", help=f"Change a setting; repeatable. One of: {', '.join(RULES)}."
    ),
]
CarryForward = Annotated[
    bool, typer.Option("--carry-forward", help="Where the year has no value, use the latest earlier one.")
]
CarryBurden = Annotated[
    bool, typer.Option("--carry-burden", help="The same, but only for DALYs, prevalence and population.")
]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with status 1 if any check warns.")]


def settings(own: Settings, method: str | None, changes: list[str] | None) -> Settings:
    """The inputs' own settings or the named method, with the changes made to it."""
    return changed(
        own if method is None else Settings.preset(method), pairs("--set", changes, "max_effect=0.9")
    )


def pairs(option: str, changes: list[str] | None, example: str) -> dict[str, str]:
    found = {}
    for change in changes or []:
        name, equals, value = change.partition("=")
        if not equals:
            raise InputError(
                f"{option} takes NAME=VALUE, as in {option} {example}, and was given '{change}'."
            )
        found[name.strip().lower().replace("-", "_")] = value
    return found


class Request(NamedTuple):
    """The files and options of a command that scores."""

    paths: list[Path] | None
    method: str | None
    changes: list[str] | None
    carry_forward: bool
    carry_burden: bool

    def read(self, year: int | None) -> "Batch":
        from ntd_impact import loading

        settings(Settings(), self.method, self.changes)  # a typing error should not wait for the files
        return loading.read(self.paths or [], year)

    def run(self, batch: "Batch", year: int | None, districts_will_do: bool = False) -> "Run":
        from ntd_impact.review.run import Run

        inputs = batch.inputs(year, self.carry_forward, self.carry_burden)
        run = Run(inputs, settings(inputs.settings, self.method, self.changes))
        run.require_scores(districts_will_do)
        self.say_if_not_real(inputs.synthetic)
        self.say_why(run.why_method)
        return run

    def trend(self, batch: "Batch", first: int | None, last: int | None) -> "Trend":
        from ntd_impact.review.trend import Trend, own_settings

        asked = first, last, self.carry_forward, self.carry_burden
        chosen = settings(own_settings(batch.timeline, *asked), self.method, self.changes)
        return Trend(batch.timeline, chosen, *asked)

    def say_why(self, why_method: str) -> None:
        if why_method and self.method is None:
            print(f"{why_method}\n")

    def say_if_not_real(self, synthetic: bool) -> None:
        if not self.paths:
            print("No file was given, so this is the built-in worked example.\n")
        if synthetic:
            print(f"{SYNTHETIC_WARNING}\n")


def score(
    paths: list[Path] | None,
    year: int | None,
    method: str | None,
    changes: list[str] | None,
    carry_forward: bool,
    carry_burden: bool,
    districts_will_do: bool = False,
) -> "Run":
    request = Request(paths, method, changes, carry_forward, carry_burden)
    return request.run(request.read(year), year, districts_will_do)


def finish(run: "Run | Trend", strict: bool, failed: bool = False) -> None:
    warned = strict and any(check.severity == "warning" for check in run.checks)
    if warned:
        typer.echo("Exit status 1: --strict met a warning.", err=True)
    if failed or warned:
        raise typer.Exit(FOUND_FAULT)
