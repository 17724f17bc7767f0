"""Cautions on data that is missing, borrowed or from another year."""

from collections import defaultdict
from collections.abc import Iterator

from ntd_impact.model.catalog import DRUGS, MEASURES, disease_name, diseases_of, lay_name
from ntd_impact.model.scores import needed
from ntd_impact.reports.cautions.slice import Slice, Weighty
from ntd_impact.review import reach
from ntd_impact.text import listing, sentence, share, span

_IN_BRIEF = {"coverage": "coverage", "efficacy": "cure rates"}
UNREPORTED = 0.05  # of the people who require treatment


def carried(subject: Slice) -> Iterator[str]:
    """Only the values that the slice is scored with, and no burden of 0. A trend marks such years."""
    if subject.trend:
        return
    inputs = subject.run.inputs
    used = {s for d in subject.diseases for series in needed(d, subject.settings).values() for s in series}
    years: dict[str, set[int]] = defaultdict(set)
    for found in inputs.given.values():
        matters = found.series in used and (found.value or found.series.measure == "coverage")
        if found.source.carried_from and matters and subject.iso3 in (None, found.place):
            years[found.series.measure].add(found.source.carried_from)
    if years:
        named = listing(f"{MEASURES[m]} from {span(years[m])}" for m in MEASURES if m in years)
        yield f"Where {inputs.year} has no figure, an earlier one is carried forward: {named}."


def partial(subject: Slice) -> Iterator[str]:
    """A trend marks such years."""
    for disease, listed in () if subject.trend else subject.run.inputs.partial.items():
        if disease in subject.diseases:
            yield (
                f"{sentence(disease_name(disease))} is only partly scored: the inputs give its coverage for "
                f"countries with {share(listed)} of its DALYs."
            )


def unreported(subject: Slice) -> Iterator[str]:
    """For a trend, in its last year; for a country's, in any."""
    years = list(subject.portfolios) if subject.iso3 else [subject.year]
    shares = {
        (year, coverage): found.unreported / found.requiring
        for year in years
        for coverage, found in reach.by_age_group(subject.portfolios[year]).items()
        if found.averted is not None
    }
    if not (silent := {key: part for key, part in shares.items() if part > UNREPORTED}):
        return
    named = listing(dict.fromkeys(f"{share(part)} for {s.subject}" for (_, s), part in silent.items()))
    scored = ", and score 0" if subject.settings.missing_coverage == "zero" else ""
    said = (
        f"of the people who require treatment, some live where none is reported: {named}. They count as not "
        f"reached{scored}, though they may have been treated."
    )
    if subject.iso3:
        in_brief, stake = "Missing reports count as nobody treated.", len(silent) / len(shares)
    else:
        programmes = reach.by_programme(subject.portfolio)
        stake, worst = max((found.unreported / found.requiring, key) for key, found in programmes.items())
        need = lay_name(worst)
        if subject.company or subject.drug:
            need = f"{listing(DRUGS[drug] for drug in subject.portfolio.drugs)} against {need}"
        in_brief = (
            f"A country that did not report counts as treating nobody. In {subject.year} that is "
            f"{share(stake)} of the need for {need}."
        )
    yield Weighty(subject.dated((year for year, _ in silent), said), stake, in_brief)


def no_treatment(subject: Slice) -> Iterator[str]:
    """Unless that is told by the people who are unreported."""
    if subject.trend:
        return
    portfolio, used = subject.portfolio, subject.run.scores.used
    covered = {
        t.disease for t in portfolio.parts for term in t.terms if used[term.coverage][portfolio.here].any()
    }
    credited = {cell.treatment.disease for cell in portfolio.cells}
    told = [key for key, found in reach.by_programme(portfolio).items() if found.unreported]
    credited -= {disease for key in told for disease in diseases_of(key)}
    if silent := [d for d in subject.diseases if d in credited - covered and portfolio.remaining[d] >= 1]:
        yield (
            f"No treatment is on record for {listing(map(disease_name, silent))} in "
            f"{subject.run.inputs.year}, though the burden is there. That may be a missing report: if so, "
            "the score is too low and the headroom too high."
        )


def _borrowed(subject: Slice, measure: str) -> float:
    return subject.share(lambda portfolio: portfolio.total * portfolio.borrowed(measure))


def borrowed(subject: Slice) -> Iterator[str]:
    parts = [(share(part), m) for m in ("coverage", "efficacy") if (part := _borrowed(subject, m)) > 1e-9]
    if parts:
        (first, measure), *others = parts
        rests = [f"{first} of the {subject.noun} rests on borrowed {measure}"]
        rests += [f"{part} on borrowed {other}" for part, other in others]
        said = f"{listing(rests)}: averages of other countries, used where a country has no figure."
        last = {measure: subject.portfolio.borrowed(measure) for measure in _IN_BRIEF}
        most = max(last, key=last.__getitem__)
        in_brief = (
            f"{share(last[most])} of {subject.year}'s DALYs averted rest on {_IN_BRIEF[most]} borrowed from "
            "other countries."
        )
        yield Weighty(said, last[most] / 2, in_brief)  # an average is seldom out by more than half


def assumed_mix(subject: Slice) -> Iterator[str]:
    if subject.settings.regimens == "reported" and (assumed := _borrowed(subject, "mix")) > 1e-9:
        yield Weighty(f"{share(assumed)} of the {subject.noun} rests on an assumed mix of drugs.", assumed)


def left_out(subject: Slice) -> Iterator[str]:
    if subject.left_out and not subject.trend:
        yield f"Left out for lack of data: {listing(map(disease_name, subject.left_out))}."
