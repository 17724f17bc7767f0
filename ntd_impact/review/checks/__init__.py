"""What looks wrong in a result, where, and how much impact rests on it.

A new check is a function in the module for its subject, and a line in `run_checks`.
"""

from collections.abc import Iterable, Sequence

from ntd_impact.model.scores import Scores
from ntd_impact.review.checks import burden, coverage, flags, impact, reach, regimens
from ntd_impact.review.districts import Delay, district_checks
from ntd_impact.sources.codes import ROUTINE, STAKE, Code
from ntd_impact.sources.records import Check, Loaded

SLIGHT = 0.001  # of the figure that a page is about
SLIGHT_DALYS = 1.0


def run_checks(inputs: Loaded, scores: Scores, delays: Sequence[Delay]) -> list[Check]:
    found = [
        *inputs.checks,
        *flags.against_burden(scores),
        *coverage.not_endemic(scores),
        *coverage.as_used(scores),
        *coverage.requiring(scores),
        *burden.blanks(scores),
        *burden.left_out(scores),
        *burden.apart(scores),
        *reach.beyond(scores),
        *reach.partial(inputs, scores),
        *regimens.not_given(scores),
        *regimens.not_credited(scores),
        *regimens.albendazole_alone(scores),
        *regimens.unknown_level(scores),
        *impact.unscored(scores),
        *impact.dominant(scores),
        *impact.disagreements(inputs),
        *district_checks(delays),
    ]
    return [check for group in by_code(found) for check in group]


def needs_action(check: Check) -> bool:
    return ROUTINE not in check.code.traits


def is_slight(check: Check, total: float) -> bool:
    """Whether little is known to rest on it. One whose stake is unknown is never slight."""
    if STAKE not in check.code.traits or not check.iso3:  # a region's is not weighed
        return False
    # With no coverage the flag moves nothing, but treatment of that burden may be going unreported.
    unreported = check.code == Code.BURDEN_NOT_ENDEMIC and check.severity == "warning" and check.impact < 1e-9
    return (check.size if unreported else check.impact) < max(SLIGHT * total, SLIGHT_DALYS)


def by_code(checks: Iterable[Check]) -> list[list[Check]]:
    """The checks of each code: warnings before notes, and the weightiest first at both levels."""
    groups: dict[tuple[str, str], list[Check]] = {}
    for check in sorted(set(checks), key=_weightiest_first):
        groups.setdefault((check.severity, check.code), []).append(check)
    return sorted(groups.values(), key=_weightiest_code_first)


def _weightiest_first(check: Check) -> tuple[float, float, str, str, str, str]:
    return -round(check.impact, 6), -check.size, check.message, check.iso3, check.disease, str(check.source)


def _weightiest_code_first(group: Sequence[Check]) -> tuple[bool, float, str]:
    return group[0].severity != "warning", -sum(check.impact for check in group), group[0].code
