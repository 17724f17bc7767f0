"""Which years a trend covers, and in words, which years each disease has."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence

from ntd_impact.model.catalog import DISEASES, MEASURES, disease_name
from ntd_impact.model.scores import needed
from ntd_impact.model.settings import Settings
from ntd_impact.sources.merging import gaps
from ntd_impact.sources.merging.years import Holdings, Scorable
from ntd_impact.sources.period import Period
from ntd_impact.text import listing, sentence, spans, stretches


def throughout(scorable: Scorable, years: Iterable[int]) -> list[str]:
    """The diseases that can be scored in every one of these years."""
    common = set(DISEASES).intersection(*(scorable.get(year, ()) for year in years))
    return [disease for disease in DISEASES if disease in common]


def unbroken(scorable: Scorable) -> list[range]:
    """Each range over which some disease can be followed from its first year to its last."""
    found = {years for disease in DISEASES for years in stretches(years_of(disease, scorable))}
    return sorted(found, key=lambda years: (years.start, years.stop))


def best(scorable: Scorable, first: int | None, last: int | None, shortest: int = 1) -> range | None:
    """The range with the most diseases, then the longest, then the latest. An end that is given is kept."""
    starts, ends = [first] if first else scorable, [last] if last else scorable
    ranges = [range(start, end + 1) for start in starts for end in ends if end - start + 1 >= shortest]
    diseases = {years: len(throughout(scorable, years)) for years in ranges}
    possible = [years for years in ranges if diseases[years]]
    return max(possible, key=lambda years: (diseases[years], len(years), years.start), default=None)


def without_partial(
    scorable: Scorable, first: int | None, last: int | None, partial: Callable[[int], Collection[str]]
) -> range | None:
    """The best range, in which a partial disease has no say unless there is no other trend.

    Only a year's merged inputs tell what is `partial`, so it is asked only of the years in the lead.
    """
    years = with_partial = best(scorable, first, last)
    shortest = 2 if years and len(years) > 1 else 1
    whole = dict(scorable)
    while years:
        known = {year: whole[year].difference(partial(year)) for year in years}
        if all(whole[year] == diseases for year, diseases in known.items()):
            return years
        whole |= known
        years = best(whole, first, last, shortest)
    return with_partial


def years_of(disease: str, scorable: Scorable) -> list[int]:
    return [year for year, diseases in scorable.items() if disease in diseases]


def nearest(
    holdings: Holdings, settings: Settings, periods: Sequence[Period]
) -> tuple[str, dict[str, list[int]]]:
    """The disease that lacks least in these periods, and the years in which it lacks each measure."""

    def lacking(disease: str) -> dict[str, list[int]]:
        years = {
            measure: [p.year for p in periods if p.year and not holdings.has(measure, disease, p)]
            for measure in needed(disease, settings)
        }
        return {measure: those for measure, those in years.items() if those}

    begun = [d for d in DISEASES if any(holdings.years(measure, d) for measure in needed(d, settings))]
    disease = min(begun or DISEASES, key=lambda disease: sum(map(len, lacking(disease).values())))
    return disease, lacking(disease)


def each_disease(diseases: Iterable[str], scorable: Scorable, holdings: Holdings, settings: Settings) -> str:
    """Sentences on when each can be scored, or why never. Diseases that are alike share one."""
    alike = defaultdict(list)
    for disease in sorted(diseases, key=lambda disease: not years_of(disease, scorable)):
        years = years_of(disease, scorable)
        state = f"can be scored in {spans(years)}" if years else _why_never(disease, holdings, settings)
        alike[state].append(disease_name(disease))
    return " ".join(f"{sentence(listing(names))} {state}." for state, names in alike.items())


def _why_never(disease: str, holdings: Holdings, settings: Settings) -> str:
    years = {measure: holdings.years(measure, disease) for measure in needed(disease, settings)}
    if lacking := [measure for measure, held in years.items() if not held]:
        return f"cannot be scored, as the files have {gaps.lacks(lacking)}"
    held = listing(
        f"{MEASURES[measure]} for {spans(filter(None, held)) or 'any year'}"
        for measure, held in years.items()
    )
    return f"cannot be scored in any one year, as the files have {held}"
