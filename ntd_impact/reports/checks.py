"""Which checks a reader is shown, which are folded away, and which the page has told already."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from ntd_impact.reports.cautions import Slice, data, method
from ntd_impact.review.checks import by_code, is_slight
from ntd_impact.sources.codes import Code
from ntd_impact.sources.records import Check

Dated = tuple[Check, str]  # with the years in which it is raised
_TOLD_BY = {
    Code.CARRIED_FORWARD: data.carried,
    Code.DISEASE_LEFT_OUT: data.left_out,
    Code.DOMINANT_CELL: method.dominant_cell,
    Code.DRUG_NOT_GIVEN: method.not_given,
    Code.PARTIAL_DISEASE: data.partial,
    Code.TRACHOMA_NOT_COMPARABLE: method.apart,
}


class Sifted(NamedTuple):
    """Each is a list of kinds, and a kind is a list of its cases, the weightiest first."""

    shown: list[list[Check]]
    folded: list[list[Check]]


def sift(checks: Iterable[Check], total: float, told: Collection[Code] = ()) -> Sifted:
    """`total` is the figure that the page is about."""
    shown: dict[Code, list[Check]] = {}
    folded: dict[Code, list[Check]] = {}
    seen = set()
    for check in (check for group in by_code(checks) for check in group if check.code not in told):
        if (said := (check.message, check.source)) not in seen:
            seen.add(said)
            (folded if is_slight(check, total) else shown).setdefault(check.code, []).append(check)
    return Sifted(list(shown.values()), list(folded.values()))


def beside_cautions(subject: Slice, told: Collection[Code] = ()) -> Sifted:
    """A year's checks, for a page that has the subject's cautions and says if the data is synthetic."""
    checks = subject.portfolio.touching(subject.run.checks)
    return sift(checks, subject.total, {Code.SYNTHETIC_DATA, *_cautioned(subject), *told})


def of_trend(subject: Slice, warnings: Iterable[Dated]) -> tuple[list[Dated], list[Dated]]:
    """Those to show, and those to fold. A check's stake is one year's, so the least year is the measure."""
    told, least = _cautioned(subject), min(year.total for year in subject.portfolios.values())
    untold = [(check, years) for check, years in warnings if check.code not in told]
    folded = [(check, years) for check, years in untold if is_slight(check, least)]
    return [warning for warning in untold if warning not in folded], folded


def _cautioned(subject: Slice) -> list[Code]:
    return [code for code, caution in _TOLD_BY.items() if any(caution(subject))]
