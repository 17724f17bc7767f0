"""Cautions on the ranking and the intervals, for the reports that have them."""

import math
from collections.abc import Iterator

from ntd_impact.model.settings import PRESETS
from ntd_impact.reports.cautions.slice import Slice
from ntd_impact.review.sensitivity import Variant, rank_of
from ntd_impact.text import listing, ordinal, rounded, share

MATTERS = 0.1  # a change of this share of a score is told on the first page


def _comparable(subject: Slice) -> list[Variant]:
    """What the two methods differ in is told by their scores side by side, or rests on an assumed mix."""
    told = {"delivered", *PRESETS["delivered"]} - {"missing_coverage"}
    if subject.variants and subject.run.both:
        told |= {"published", "conservative", "missing_coverage"}
    companies = subject.run.scores.by_company.keys()
    return [v for v in subject.variants if v.impact.keys() == companies and v.name not in told]


def other_ranks(subject: Slice) -> Iterator[str]:
    """The settings that change who is first, or this company's rank."""
    company, ranking = subject.company, subject.run.scores.by_company
    conditions: dict[str, list[str]] = {}
    for variant in _comparable(subject):
        leader, other = next(iter(ranking)), next(iter(variant.impact))
        if company is None and other != leader:
            outcome = f"{other} comes first, not {leader},"
        elif company in ranking and (variant.impact[company] or subject.total):  # a tie at 0 is no rank
            if variant.rank(company) == rank_of(company, ranking):
                continue
            outcome = f"{company} ranks {ordinal(variant.rank(company))}"
        else:
            continue
        conditions.setdefault(outcome, []).append(f"if {variant.condition}")
    for outcome, those in conditions.items():
        yield f"{outcome} {listing(those, joiner='or')}."


def conservative(subject: Slice) -> Iterator[str]:
    """It is a more careful form of the published method, and says nothing of the drugs reported."""
    if subject.settings.regimens == "reported":
        return
    for variant in (variant for variant in _comparable(subject) if variant.setting == "conservative"):
        impact = variant.impact.get(subject.company, 0) if subject.company else sum(variant.impact.values())
        if abs(impact - subject.total) > MATTERS * subject.total:
            yield f"By the conservative method the {subject.noun} is {rounded(impact)}."


def no_upper_limit(subject: Slice) -> Iterator[str]:
    intervals = {
        name: found
        for name, found in (subject.uncertainty.companies.items() if subject.uncertainty else ())
        if math.isinf(found.upper) and subject.company in (None, name)
    }
    if intervals:
        named = listing(
            f"{name} ({share(found.unbounded)} of the draws)" for name, found in intervals.items()
        )
        yield (
            f"The interval has no upper limit for {named}. In those draws efficacy and coverage both reach "
            "100% somewhere, and the formula grows without end."
        )


def widened(subject: Slice) -> Iterator[str]:
    intervals = subject.uncertainty.companies.items() if subject.uncertainty else ()
    if names := [name for name, found in intervals if found.widened and subject.company in (None, name)]:
        yield (
            f"For {listing(names)}, nearly all the draws fall on one side of the score, so the interval is "
            "widened to hold it. The score gives every borrowing country the average, and the draws do not."
        )
