"""Cautions on the analyst's own changes."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product

import numpy as np

from ntd_impact.model.catalog import DRUGS, diseases_of
from ntd_impact.model.credit import PUBLISHED_CREDIT, Credit, company_shares
from ntd_impact.model.scores import compute
from ntd_impact.model.settings import Settings, describe
from ntd_impact.reports.cautions.slice import Slice, Weighty
from ntd_impact.review.corrections import Listed, listed
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.text import count, listing, rounded, with_share

_NAMED = 3  # corrections


def corrected(subject: Slice) -> Iterator[str]:
    """How many values were corrected, which, and the figure without them."""
    by_year = {year: found for year, run in subject.runs.items() if (found := listed(run.inputs))}
    if not by_year:
        return
    without = _uncorrected(subject, subject.settings)
    found = _weightiest_first(by_year, subject, without)
    in_all = sum(portfolio.total for portfolio in without.values())
    # Through an average, another country's correction can move a country's score.
    moved = rounded(in_all) != rounded(subject.total)
    if subject.iso3 and not moved and all(one.place != subject.iso3 for one in found):
        return
    named = [str(one) for one in found[:_NAMED]]
    if len(found) > _NAMED:
        named.append(f"and {len(found) - _NAMED:,} more")
    were, them = ("was", "it") if len(found) == 1 else ("were", "them")
    made = f"{count(len(found), 'value')} {were} corrected by hand"
    otherwise = f"Without {them} the {subject.noun} would be {_figures_without(subject, without)}."
    said = subject.dated(by_year, f"{made}: {'; '.join(named)}. {otherwise}{_unknown(subject)}")
    figures = [f"{rounded(without[subject.year].total, 3)} in {subject.year}"]
    if len(without) > 1:
        figures.append(f"{rounded(in_all, 3)} in all")
    in_brief = listing(figures) if moved else "the same"
    yield Weighty(said, math.inf, f"{made}. Without {them}, the DALYs averted would be {in_brief}.")


def credit_changed(subject: Slice) -> Iterator[str]:
    """A report that changes one setting at a time shows both roles. A brief tells only of its own drugs."""
    roles = ("originator", "donor") if subject.variants else (subject.settings.credit,)
    changes, own = [], []
    for role, drug in product(roles, DRUGS):
        then, now = (_holders(table, role, drug) for table in (PUBLISHED_CREDIT, subject.run.inputs.credit))
        if then != now:
            named = listing(with_share(company, part) for company, part in now.items())
            changes.append(f"the {role} of {DRUGS[drug]}, from {listing(then)} to {named}")
            if subject.drug in (None, drug) and subject.company in (None, *then, *now):
                own.append(DRUGS[drug])
    if changes:
        said = f"Credit was changed by hand: {'; '.join(changes)}."
        in_brief = f"Who is credited with {listing(dict.fromkeys(own))} was changed by hand."
        yield Weighty(said, math.inf, in_brief) if own else said


def _holders(table: Iterable[Credit], role: str, drug: str) -> dict[str, float]:
    return {company: own[drug] for company, own in company_shares(table, role).items() if own.get(drug)}


def _uncorrected(subject: Slice, settings: Settings) -> dict[int, Portfolio]:
    return {
        y: subject.part_of(compute(run.inputs.uncorrected(), settings)) for y, run in subject.runs.items()
    }


def _weightiest_first(
    by_year: Mapping[int, Sequence[Listed]], subject: Slice, without: Mapping[int, Portfolio]
) -> list[Listed]:
    weighed = [
        (_weight(one, subject.portfolios[year], without[year]), one)
        for year, found in by_year.items()
        for one in found
    ]
    weighed.sort(key=lambda pair: pair[0], reverse=True)
    # A correction that is carried forward is in force in several years.
    return list({str(one): one for _, one in weighed}.values())


def _weight(correction: Listed, now: Portfolio, without: Portfolio) -> tuple[bool, float, float]:
    """Whether it is the slice's own, and how far its disease has moved: in its country, and in all."""
    diseases = diseases_of(correction.key[1].disease) if correction.key else now.by_disease
    moved = np.zeros(len(now.here))
    for treatment, part in now.parts.items():
        if treatment.disease in diseases:
            impacts = (np.nan_to_num(side.scores.impact[treatment]) for side in (now, without))
            moved += abs(np.subtract(*impacts)) * part * now.here
    row = now.scores.inputs.position.get(correction.place)
    return correction.place == now.iso3, float(moved.sum() if row is None else moved[row]), float(moved.sum())


def _figures_without(subject: Slice, without: Mapping[int, Portfolio]) -> str:
    """By each method that a year's page shows. `without` is by the slice's own."""
    both = None if subject.trend else subject.run.both
    beside = (both.published.settings, both.delivered.settings) if both else ()
    figures = []
    for settings in dict.fromkeys((subject.settings, *beside)):
        portfolios = (without if settings == subject.settings else _uncorrected(subject, settings)).values()
        scored = any(
            portfolio.parts or (subject.iso3 and portfolio.scores.treatments) for portfolio in portfolios
        )
        total = sum(portfolio.total for portfolio in portfolios)
        figure = rounded(total) if scored else "nothing"
        if settings == subject.settings and scored and math.isclose(total, subject.total):
            figure += " (no change)"
        figures.append(f"{figure} by the {describe(settings)}" if beside else figure)
    return listing(figures)


def _unknown(subject: Slice) -> str:
    number = len(
        {c.first.key for r in subject.runs.values() for c in r.inputs.corrections if c.replaced is None}
    )
    said = f" That takes {count(number, 'replaced value')}, of which the workbook has no record, as blank."
    return said if number else ""
