"""What `run` prints unless it is asked for everything: the answer, its cautions, and what needs action."""

from ntd_impact.cli import show
from ntd_impact.cli.terminal import bullets, heading, item, say
from ntd_impact.messages import fewer_digits
from ntd_impact.model.catalog import disease_name
from ntd_impact.reports import checks, methods
from ntd_impact.reports.cautions import Slice, by_hand, cautions, data
from ntd_impact.review import reach
from ntd_impact.review.checks import needs_action
from ntd_impact.review.run import Run
from ntd_impact.sources.codes import Code
from ntd_impact.sources.merging import gaps
from ntd_impact.sources.records import Check
from ntd_impact.text import listing, rounded, sentence

_EACH_NAMED = (Code.FILE_NOT_USED, Code.CORRECTION_LOST)  # of any other kind, the weightiest case and a count


def run(scored: Run, verbose: bool) -> None:
    whole = Slice(scored)
    if scored.scores.treatments:
        show.ranking(scored.scores)
        if not verbose:
            _other_method(scored)
        _people(whole)
        bullets("Before you quote this", cautions(whole, but=[data.left_out]))
    else:
        for caution in (*by_hand.corrected(whole), *by_hand.credit_changed(whole)):
            say(caution)
    if scored.delays:
        show.delays(scored.delays)
    if verbose:
        show.details(scored)
        return
    sifted = checks.beside_cautions(whole, told=[Code.DISEASE_LEFT_OUT])
    _to_act_on(scored, [kind for kind in sifted.shown if needs_action(kind[0])])
    _doubts(scored, [kind for kind in sifted.shown if not needs_action(kind[0])])


def _other_method(scored: Run) -> None:
    for answer in methods.answers_for(scored.both, None):
        if answer.impact is not None and answer.scores.settings != scored.scores.settings:
            say(f"  By the {answer.method} method: {rounded(answer.impact)}")


def _people(whole: Slice) -> None:
    if programmes := reach.by_programme(whole.portfolio):
        heading("People reached (do not add them)")
        for programme, found in programmes.items():
            reached = "no report" if found.unreported == found.requiring else methods.people(found.reached)
            item(f"{sentence(disease_name(programme))}:", reached)


def _to_act_on(scored: Run, kinds: list[list[Check]]) -> None:
    left_out = scored.scores.left_out if scored.scores.treatments else {}
    if kinds or left_out:
        heading("To act on")
    for kind in kinds:
        if kind[0].code in _EACH_NAMED:
            for check in kind:
                item(f"{check.code}:", show.with_cell(check))
        else:
            item(f"{kind[0].code} ({len(kind):,}):", show.with_cell(kind[0]))
    alike: dict[str, list[str]] = {}
    for disease, measures in left_out.items():
        alike.setdefault(gaps.lacks(measures), []).append(disease_name(disease))
    for lacks, names in alike.items():
        item("Left out:", f"{listing(names)}, with {lacks}. --verbose names the downloads.")


def _doubts(scored: Run, kinds: list[list[Check]]) -> None:
    """The weightiest in full, and the other kinds by name."""
    heading(f"Checks: {show.tally(scored.checks)}. For more, add --verbose or open checks.csv.")
    if kinds:
        (weightiest, *_), *others = kinds
        item(f"{weightiest.code}:", fewer_digits(weightiest.message))
        if others:
            item("Also:", ", ".join(kind[0].code for kind in others))
