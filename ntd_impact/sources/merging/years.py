"""Which years the files hold, which of them can be scored, and which is when the user names none."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

from ntd_impact.errors import InputError
from ntd_impact.messages import Message, Option
from ntd_impact.model.catalog import DISEASES
from ntd_impact.model.scores import needed
from ntd_impact.model.settings import Settings
from ntd_impact.sources.layouts.publishers import GHE, work_of
from ntd_impact.sources.layouts.reading import Reading, SheetReading, WorkbookReading, held_in, of_kind
from ntd_impact.sources.merging import lineage
from ntd_impact.sources.period import Period
from ntd_impact.sources.records import YearsHeld
from ntd_impact.text import listing

Scorable = Mapping[int, frozenset[str]]  # the diseases of each year that has any, the earliest year first
_CHOOSE = Option("Choose a year", "--year")
_SCORED = ("dalys", "prevalence", "coverage")


def years_held(readings: Sequence[Reading]) -> YearsHeld:
    held = {item for reading in readings for item in reading.held}
    held |= held_in(found for sheet in of_kind(SheetReading, readings) for found in sheet.estimates)
    # Counts of both the treated and those who require it make a coverage.
    treated = [item for item in held if item.measure == "treated"]
    held |= {i._replace(measure="coverage") for i in treated if i._replace(measure="requiring") in held}
    years = defaultdict(set)
    for measure, disease, year in held:
        years[measure, disease].add(year)
    return dict(years)


class Holdings:
    """The years in which the files have each measure of each disease. Merging is not needed to tell."""

    def __init__(self, years: YearsHeld) -> None:
        self.by_kind = years

    def years(self, measure: str, disease: str) -> set[int | None]:
        """None stands for any year."""
        return self.by_kind.get(
            (measure, DISEASES[disease].programme if measure == "coverage" else disease), set()
        )

    def dated(self, *measures: str) -> list[int]:
        """The years of these measures, or of any."""
        found = (years for (measure, _), years in self.by_kind.items() if measure in measures or not measures)
        return sorted({year for years in found for year in years if year is not None})

    def has(self, measure: str, disease: str, period: Period) -> bool:
        return any(period.admits(year, measure) for year in self.years(measure, disease))

    def diseases(self, period: Period, settings: Settings) -> frozenset[str]:
        """Those that have all that the settings need."""
        return frozenset(
            disease
            for disease in DISEASES
            if all(self.has(measure, disease, period) for measure in needed(disease, settings))
        )

    def scorable(
        self, settings: Settings, carry_forward: bool, carry_burden: bool, asked: Iterable[int | None] = ()
    ) -> Scorable:
        """From the first year in the files, or that is asked for, to the last."""
        dated = sorted([*self.dated(*_SCORED), *filter(None, asked)])
        years = range(dated[0], dated[-1] + 1) if dated else ()
        found = {year: self.diseases(Period(year, carry_forward, carry_burden), settings) for year in years}
        return {year: diseases for year, diseases in found.items() if diseases}


def likely(readings: Sequence[Reading]) -> int | None:
    """The last year that can be scored once DALYs are added."""
    sheets = [reading.year for reading in of_kind(SheetReading, readings) if reading.year]
    return max(sheets or Holdings(years_held(readings)).dated("coverage"), default=None)


def _dated(sheets: Iterable[SheetReading]) -> dict[int, str]:
    return {sheet.year: sheet.name for sheet in sheets if sheet.year}


def _in_ghe(readings: Sequence[Reading], period: Period) -> bool:
    years = (year for reading in readings if work_of(reading.layout) == GHE for year in reading.years)
    return any(period.admits(year, "dalys") for year in years)


def choose(
    readings: Sequence[Reading], carry_burden: bool, partial: Callable[[Period], Collection[str]]
) -> int:
    """A workbook's year, else a sheet's, else the latest in which a disease has both DALYs and coverage.

    A disease that is `partial` decides only if no other can. GHE has every disease, so in its years one
    with all seven comes before a later one for which WHO's treatment files are not all out.
    """
    sheets = _dated(lineage.latest(of_kind(WorkbookReading, readings))) or _dated(
        of_kind(SheetReading, readings)
    )
    if len(sheets) > 1:
        named = listing(f"{name} is for {year}" for year, name in sorted(sheets.items()))
        raise InputError(Message(f"{named}. ", _CHOOSE, ", or score them one at a time."))
    if sheets:
        return next(iter(sheets))
    holdings = Holdings(years_held(readings))
    latest_first = holdings.dated()[::-1]
    if not latest_first:
        raise InputError(
            Message(
                f"No year is given in {listing(sorted(reading.name for reading in readings), most=3)}. ",
                _CHOOSE,
                ", or type it in (in a workbook, on the Settings sheet).",
            )
        )

    periods = [Period(year, carry_burden=carry_burden) for year in latest_first]

    def having(period: Period, *measures: str) -> set[str]:
        return {d for d in DISEASES if all(holdings.has(measure, d, period) for measure in measures)}

    scorable = {period: found for period in periods if (found := having(period, "dalys", "coverage"))}
    if scorable and _in_ghe(readings, next(iter(scorable))):
        scorable = {period: found for period, found in scorable.items() if found == set(DISEASES)} or scorable
    if len(scorable) > 1:
        for period, diseases in scorable.items():
            try:
                if diseases.difference(partial(period)):
                    return period.year
            except InputError:
                break  # files that disagree on an earlier year must not stop the latest
    # If nothing can be scored in any one year, take the DALYs' last, so that what is missing gets named.
    with_dalys = [period for period in periods if having(period, "dalys")]
    return [*scorable, *with_dalys, *periods][0].year
