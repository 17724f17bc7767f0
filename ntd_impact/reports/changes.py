"""The files of `ntd-impact compare`."""

from collections.abc import Iterator

from ntd_impact.model.catalog import MEASURES, disease_name
from ntd_impact.model.settings import Settings, describe
from ntd_impact.outputs.tables import table
from ntd_impact.reports.cautions import Slice
from ntd_impact.reports.cautions.by_hand import corrected, credit_changed
from ntd_impact.reports.cautions.data import carried, partial
from ntd_impact.reports.pages import render
from ntd_impact.reports.waterfall import waterfall
from ntd_impact.review.compare import FACTORS, Comparison
from ntd_impact.review.run import Run
from ntd_impact.review.shapley import Change
from ntd_impact.text import count, countries, listing, sentence

CAUSE_NAMES = {factor: MEASURES.get(factor, "treatment plan") for factor in FACTORS}
CAUSE_NAMES["reports"] = "reports missing or resumed"
_NAMES = {"old": "Old score", "new": "New score", **{key: sentence(n) for key, n in CAUSE_NAMES.items()}}


def side_name(run: Run) -> str:
    return f"{run.inputs.year} ({listing([file.name for file in run.inputs.files], most=2)})"


def cautions(comparison: Comparison) -> Iterator[str]:
    old, new = comparison.old.scores, comparison.new.scores
    for name, side, other in (("old", old, new), ("new", new, old)):
        if diseases := [disease_name(key) for key in side.left_out if key not in other.left_out]:
            yield (
                f"The {name} side has no data for {listing(diseases)}, which counts as 0 there. That is a "
                "change in the data, not in the world, and its split among the factors means little."
            )
        if absent := len(other.inputs.position.keys() - side.inputs.position.keys()):
            yield (
                f"The {name} side lacks {countries(absent)} of the other's. Any change there is put down to "
                "DALYs."
            )
    for name, run in (("Old", comparison.old), ("New", comparison.new)):
        whole = Slice(run)
        yield from (
            f"{name} side: {said}" for caution in (corrected, partial, carried) for said in caution(whole)
        )
    yield from credit_changed(Slice(comparison.new))
    own = comparison.old.inputs.settings
    if own not in (Settings(), new.settings) or (
        own != comparison.new.inputs.settings and own != new.settings
    ):
        yield (
            f"The old side's own is the {describe(own)}. Here both sides are scored alike, to compare the "
            "inputs."
        )
    if comparison.unscored:
        yield (
            f"In {count(comparison.unscored, 'cell')}, efficacy × coverage reaches 1 on a side or in a blend "
            "of the two. Such a cell counts as 0, so a rise in coverage or efficacy can show as a fall. "
            "Set max_effect to avoid that."
        )


def change_files(comparison: Comparison) -> dict[str, bytes]:
    def numbers(change: Change) -> tuple[float, ...]:
        return change.old, change.new, *change.parts.values(), change.reports

    columns = f"old new {' '.join(FACTORS)} reports"
    moves = (
        (c, iso3, *numbers(move)) for c, moved in comparison.countries.items() for iso3, move in moved.items()
    )
    return {
        "changes.html": render(
            "changes.html",
            comparison=comparison,
            causes=CAUSE_NAMES,
            waterfalls={
                company: waterfall(Change(change.old, change.new, change.causes), _NAMES)
                for company, change in comparison.companies.items()
            },
            sides={"old": side_name(comparison.old), "new": side_name(comparison.new)},
            cautions=list(cautions(comparison)),
            synthetic=comparison.old.inputs.synthetic or comparison.new.inputs.synthetic,
        ),
        "changes.csv": table(
            f"company {columns}", ((c, *numbers(v)) for c, v in comparison.companies.items())
        ).csv(),
        "changes_by_country.csv": table(f"company iso3 {columns}", moves).csv(),
    }
