"""What `explain` prints, and the parts of what `run` does."""

from collections import Counter
from collections.abc import Sequence

from ntd_impact.cli.terminal import heading, item, say, table
from ntd_impact.messages import Message
from ntd_impact.model.catalog import disease_name
from ntd_impact.model.scores import Scores
from ntd_impact.model.settings import describe
from ntd_impact.outputs.results import WORKBOOK
from ntd_impact.outputs.saving import Saved, outdated_notice, stranded_notice
from ntd_impact.reports import methods
from ntd_impact.review.both_methods import BothMethods
from ntd_impact.review.checks import by_code
from ntd_impact.review.checks.burden import what_it_needs
from ntd_impact.review.districts import Delay
from ntd_impact.review.explain import Explanation
from ntd_impact.review.run import Run
from ntd_impact.review.sensitivity import rank_of
from ntd_impact.sources.codes import Code
from ntd_impact.sources.merging import gaps
from ntd_impact.sources.records import Check
from ntd_impact.text import amount, count, countries, listing, sentence
from ntd_impact.trachoma.delay import MEANINGS

_SAID_ABOVE = (Code.DISEASE_LEFT_OUT, Code.FILE_NOT_USED, Code.SHEET_UPDATED, Code.SYNTHETIC_DATA)


def details(scored: Run) -> None:
    """What `run --verbose` adds to the answer."""
    if scored.both:
        both_methods(scored.both)
    _files(scored)
    if scored.scores.treatments:
        _diseases(scored)
    _checks(scored)


def delays(districts: Sequence[Delay], most: int = 5) -> None:
    heading(f"What missed trachoma treatment costs: {count(len(districts), 'district')}")
    for found in districts[:most]:
        if found.years is not None:
            outcome = f"control is delayed by {amount(found.years)} years"
        elif found.category in MEANINGS:
            outcome = f"not controlled even with no round missed: {MEANINGS[found.category]}"
        else:
            outcome = f"no answer ({found.category})"
        item(f"{found.district.name}:", outcome)
    if len(districts) > most:
        categories = Counter(found.category for found in districts).most_common()
        item("In all:", "; ".join(f"{category}: {number:,}" for category, number in categories))


def ranking(scores: Scores) -> None:
    inputs = scores.inputs
    title = f"DALYs averted in {inputs.year}: {countries(len(inputs.countries))}, {describe(scores.settings)}"
    say(title, "bold")
    ranking = [
        (
            str(rank_of(company, scores.by_company)),
            company,
            ", ".join(scores.company_drugs[company]),
            amount(impact),
            f"{impact / (scores.total or 1):.1%}",
        )
        for company, impact in scores.by_company.items()
    ]
    table([*ranking, ("", "Total", "", amount(scores.total), "")], "rllrr")


def both_methods(both: BothMethods) -> None:
    def shown(impact: float | None) -> str:
        return methods.NO_SCORE if impact is None else amount(impact)

    heading("By both methods")
    answers = methods.answers(both, None)
    rows = [(name, *(shown(a.scores.by_company.get(name)) for a in answers)) for name in both.companies]
    table([*rows, ("Total", *(shown(a.impact) for a in answers))], "lrr", ("", "Published", "Delivered"))
    for answer in answers:
        item(f"{sentence(answer.method)}:", answer.meaning)
    for said in methods.sentences(both, None):
        item("-", said)


def _files(scored: Run) -> None:
    heading("Files")
    for file in scored.inputs.files:
        held = f", {file.years or 'any year'}, {countries(file.countries)}" if file.countries else ""
        item(f"{file.name}:", Message(f"{file.layout}{held}; ", file.outcome))
    for note in (check for check in scored.inputs.checks if check.code == Code.SHEET_UPDATED):
        item("Updated:", note.message)


def _diseases(scored: Run) -> None:
    scores = scored.scores
    heading("Diseases")
    partial = [disease for disease in scores.by_disease if disease in scored.inputs.partial]
    for label, diseases in (
        ("Complete:", [d for d in scores.by_disease if d not in partial]),
        ("Partial:", partial),
    ):
        if diseases:
            item(label, listing(map(disease_name, diseases)))
    for disease, measures in scores.left_out.items():
        lacks = f"{gaps.lacks(measures)} for {scores.inputs.year}"
        item(f"No {disease_name(disease)}:", Message(f"{lacks}. ", what_it_needs(scores, disease)))


def _checks(scored: Run) -> None:
    if not scored.checks:
        heading("No check found anything.")
        return
    groups = [group for group in by_code(scored.checks) if group[0].code not in _SAID_ABOVE]
    lead = " The weightiest of each kind (checks.csv has all):" if groups else ""
    heading(f"Checks: {tally(scored.checks)}.{lead}")
    for check, *others in groups:
        item(f"{check.code} ({1 + len(others):,}):", with_cell(check))


def tally(checks: Sequence[Check]) -> str:
    warnings = sum(check.severity == "warning" for check in checks)
    return f"{count(warnings, 'warning')}, {count(len(checks) - warnings, 'note')}"


def with_cell(check: Check) -> Message:
    where = f" [{check.source}]" if check.source.cell and len(str(check.source)) < 60 else ""
    return Message(check.message, where)


def saved(files: Saved) -> None:
    say()
    say(f"Wrote {listing(path.name for path in files.written)} in {files.written[0].parent}")
    for old, new in files.kept.items():
        say(f"{old.name} holds edits, or was not written by ntd-impact. It is kept as {new.name}", "yellow")
        if old.name == WORKBOOK:
            say("Corrections in it count only if it, or a copy, is among the inputs.", "yellow")
    if files.outdated:
        say(outdated_notice(files.outdated), "yellow")
    for folder in files.stranded:
        say(stranded_notice(folder), "yellow")


def explanation(found: Explanation) -> None:
    say(found.title, "bold")
    for section in found.sections:
        heading(section.heading)
        if section.inputs:
            table(section.inputs, "lrl")
        for line in section.lines:
            say(f"  {line}")
