"""A country's page."""

from collections.abc import Iterator

from ntd_impact.model.catalog import TREATMENTS, disease_name
from ntd_impact.model.formula import trachoma_is_apart
from ntd_impact.model.scores import compute
from ntd_impact.reports import disclosure, methods
from ntd_impact.review.corrections import listed
from ntd_impact.review.country import CountryResult
from ntd_impact.review.explain import plan_section
from ntd_impact.review.run import Run
from ntd_impact.sources.merging import gaps
from ntd_impact.text import count, listing, rounded, share

STEEP = 4  # times the burden that remains, which takes an efficacy × coverage of at least 80%


def country_context(run: Run, row: int) -> dict[str, object]:
    scores = run.scores
    result = CountryResult(scores, row)
    country = result.country
    checks = [check for check in run.checks if check.iso3 == country.iso3]
    answers = [
        answer._replace(impact=CountryResult(answer.scores, row).total if answer.scores.treatments else None)
        for answer in (methods.answers(run.both, None) if run.both else ())
    ]
    return {
        "inputs": run.inputs,
        "scores": scores,
        "result": result,
        "answers": answers,
        "cautions": list(_cautions(run, result)),
        "plan": scores.plan(row),
        "flags": plan_section(scores, row, TREATMENTS).inputs,
        "doubted": [check.disease for check in checks if check.code == "endemic-without-burden"],
        "checks": checks,
        "corrections": [c for c in listed(run.inputs) if c.place == country.iso3],
        "remedies": {disease: gaps.remedy(disease, lacks) for disease, lacks in scores.left_out.items()},
        "synthetic": run.inputs.synthetic,
    }


def _cautions(run: Run, result: CountryResult) -> Iterator[str]:
    scores = run.scores
    yield from _corrected(run, result)
    yield from disclosure.carried(run.inputs, result.country.iso3)
    if result.not_given:
        yield f"{share(result.not_given / result.total)} of the score is for drugs that were not given."
    for disease, averted in result.by_disease.items():
        if (times := averted / (result.remaining(disease) or 1)) > STEEP:
            yield (
                f"The score for {disease_name(disease)} is {rounded(times, 2)} times the DALYs that remain. "
                "The formula grows without limit as efficacy × coverage nears 100%."
            )
    if silent := result.without_report:
        yield (
            f"No treatment is on record for {listing(map(disease_name, silent))} in {run.inputs.year}, "
            "though the burden is there. That may be a missing report: if so, the score is too low and the "
            "headroom too high."
        )
    for measure in ("coverage", "efficacy"):
        if borrowed := result.borrowed(measure):
            yield f"{share(borrowed)} of the score rests on {measure} that is an average of other countries."
    if twice := [d for d in result.by_disease if scores.counted_twice(result.row, d)]:
        yield f"For {listing(map(disease_name, twice))}, the same children count once for each regimen."
    if unscored := sum(cell.impact is None for cell in result.cells):
        yield f"Efficacy and coverage are both 100% in {count(unscored, 'cell')}, which cannot be scored."
    if result.by_disease.get("trachoma") and trachoma_is_apart(scores.settings):
        yield disclosure.TRACHOMA_APART
    if scores.left_out:
        yield f"Left out for lack of data: {listing(map(disease_name, scores.left_out))}."


def _corrected(run: Run, result: CountryResult) -> Iterator[str]:
    """Its own corrections, and through an average, another country's can move its score too."""
    if found := listed(run.inputs):
        without = CountryResult(compute(run.inputs.uncorrected(), run.scores.settings), result.row).total
        own_first = sorted(found, key=lambda one: one.place != result.country.iso3)
        if own_first[0].place == result.country.iso3 or rounded(without) != rounded(result.total):
            yield f"{disclosure.by_hand(own_first)} this country's score would be {rounded(without)}."
