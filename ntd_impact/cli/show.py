"""What `run` and `explain` print."""

from ntd_impact.api import Run
from ntd_impact.cli.terminal import heading, item, say, table
from ntd_impact.model.settings import describe
from ntd_impact.outputs.saving import Saved
from ntd_impact.review.checks import by_code
from ntd_impact.review.explain import Explanation
from ntd_impact.text import amount, count, countries, listing


def run(scored: Run) -> None:
    scores, inputs = scored.scores, scored.scores.inputs
    say(
        f"DALYs averted in {inputs.year}: {countries(len(inputs.countries))}, {describe(scores.settings)}",
        "bold",
    )
    ranking = [
        (
            str(rank),
            company,
            ", ".join(scores.company_drugs[company]),
            amount(impact),
            f"{impact / (scores.total or 1):.1%}",
        )
        for rank, (company, impact) in enumerate(scores.by_company.items(), start=1)
    ]
    table([*ranking, ("", "Total", "", amount(scores.total), "")], "rllrr")
    _checks(scored)


def _checks(scored: Run) -> None:
    if not scored.checks:
        heading("No check found anything.")
        return
    warnings = sum(check.severity == "warning" for check in scored.checks)
    tally = f"{count(warnings, 'warning')}, {count(len(scored.checks) - warnings, 'note')}"
    heading(f"Checks: {tally}. The weightiest of each kind (checks.csv has all):")
    for group in by_code(scored.checks):
        check = group[0]
        where = f" [{check.source}]" if "!" in check.source and len(check.source) < 60 else ""
        item(f"{check.code} ({len(group):,}):", check.message + where)


def saved(files: Saved) -> None:
    say()
    say(f"Wrote {listing(path.name for path in files.written)} in {files.written[0].parent}")
    for old, new in files.kept.items():
        say(f"{old.name} was edited, or not written by ntd-impact. It is kept as {new.name}", "yellow")


def explanation(found: Explanation) -> None:
    say(found.title, "bold")
    for section in found.sections:
        heading(section.heading)
        if section.inputs:
            table(section.inputs, "lrl")
        for line in section.lines:
            say(f"  {line}")
