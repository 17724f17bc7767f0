"""Many readings to the inputs for one year."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ntd_impact.errors import InputError
from ntd_impact.model.catalog import Series
from ntd_impact.model.credit import PUBLISHED_CREDIT
from ntd_impact.model.settings import Settings
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.reading import Rank, Reading, SheetReading, WorkbookReading, of_kind
from ntd_impact.sources.merging import (
    annotations,
    complete_files,
    corrections,
    districts,
    gbd_totals,
    ghe_totals,
    lineage,
    listed,
    mixes,
    observatory_coverage,
    old_values,
    publishers,
    regions,
    revised_sheets,
)
from ntd_impact.sources.merging.complete_files import Listing
from ntd_impact.sources.merging.outcomes import Outcomes, record
from ntd_impact.sources.merging.precedence import Derived, Offer, settle
from ntd_impact.sources.period import BURDEN, Period
from ntd_impact.sources.records import Check, Correction, FileRecord, Loaded
from ntd_impact.text import count, sentence, span


def merge(readings: Sequence[Reading], period: Period) -> tuple[Loaded, dict[Reading, str]]:
    """The inputs, and the reason for each reading that gives nothing."""
    made_from = lineage.made_from(of_kind(WorkbookReading, readings))
    superseded = lineage.superseded(of_kind(WorkbookReading, readings))
    readings = [reading for reading in readings if reading not in superseded]
    sheets, workbooks = of_kind(SheetReading, readings), of_kind(WorkbookReading, readings)
    gathered = _gather(readings, period)
    countries, region_checks = regions.countries_of(readings, gathered.offers, period.year)
    listings = complete_files.listings(readings, period)
    offers = [*gathered.offers, *complete_files.not_endemic(listings, [c.iso3 for c in countries])]
    current = mixes.with_their_coverage(complete_files.current(offers, listings, period), period)
    current, publisher_notes = publishers.one_each(current, period)
    chosen, corrected = _choose(workbooks, offers, current, listings, period)
    checks = [*gathered.checks, *publisher_notes, *chosen.checks, *_checks_on_reading(readings, period)]
    outcomes = Outcomes(
        readings, chosen.offers, [*gathered.losers, *chosen.losers], period, checks, gathered.rows
    )
    workbook = one_choice(workbooks)
    ancestors = set(workbooks) - set(lineage.latest(workbooks))
    moves = {move.iso3: move for book in workbooks for move in book.moves}
    files = (
        *map(outcomes.record, readings),
        *(record(old, f"replaced by {new.name}, which was made from it") for old, new in superseded.items()),
    )
    inputs = Loaded(
        period.year or None,
        tuple(c._replace(region=moves[c.iso3].typed) if c.iso3 in moves else c for c in countries),
        {offer.key: offer.observation for offer in chosen.offers if not math.isnan(offer.observation.value)},
        credit=workbook.credit if workbook else PUBLISHED_CREDIT,
        settings=workbook.settings if workbook else Settings(),
        districts=districts.merged([reading for reading in readings if reading not in ancestors]),
        checks=(*checks, *outcomes.synthetic_notes, *region_checks),
        files=files,
        earlier_files=_earlier(workbooks, files),
        corrections=corrected,
        moves=tuple(moves.values()),
        annotations=annotations.merged(workbooks),
        made_from=made_from,
        printed=tuple(
            sheet.printed for sheet in sheets if sheet.printed and sheet.year in (None, period.year)
        ),
        synthetic=bool(outcomes.synthetic_notes),
        listed=listed.by_programme(current, listings),
    )
    return inputs, outcomes.unused


def _gather(readings: Sequence[Reading], period: Period) -> Derived:
    """Every value on offer: as it was read, worked out from several files, or estimated by a sheet."""
    admitted = [
        Offer(observation, (reading,))
        for reading in readings
        for observation in reading.observations
        if period.admits(observation.year, observation.series.measure)
    ]
    as_read = revised_sheets.without_stale_copies(admitted)
    coverage = observatory_coverage.derive(readings, period)
    gbd, ghe = gbd_totals.derive(readings, period), ghe_totals.derive(readings, period)
    given = [*as_read.offers, *coverage.offers, *gbd.offers, *ghe.offers]
    estimates, warnings = _estimates(of_kind(SheetReading, readings), given, period)
    return Derived(
        [*given, *estimates],
        [*as_read.losers, *coverage.losers, *gbd.losers, *ghe.losers],
        [*warnings, *as_read.checks, *coverage.checks, *gbd.checks, *ghe.checks],
        {**gbd.rows, **ghe.rows},
    )


def _choose(
    workbooks: Sequence[WorkbookReading],
    offers: Sequence[Offer],
    current: Sequence[Offer],
    listings: Sequence[Listing],
    period: Period,
) -> tuple[Derived, tuple[Correction, ...]]:
    """One offer for each place and series, which is NaN for a cell that the analyst cleared."""
    winners, notes = settle(((offer.key, offer) for offer in current), period, _may_differ)
    losers = [offer for offer in offers if winners.get(offer.key) is not offer]
    updates = complete_files.changes(offers, winners, listings)
    marked, carried_notes = _mark_carried(winners.values(), period)
    corrected, warnings = corrections.in_force(
        workbooks, current, {offer.key: offer for offer in marked}, period
    )
    return Derived(
        marked, losers, [*notes, *updates, *carried_notes, *warnings, *old_values.remaining(marked, current)]
    ), corrected


def _may_differ(offer: Offer) -> bool:
    """Two files of one year may count their people differently, and no published score rests on that."""
    if offer.series.measure == "requiring":
        return offer.rank <= Rank.DOWNLOAD
    return offer.series.measure == "population" and offer.rank == Rank.SHEET


def _checks_on_reading(readings: Sequence[Reading], period: Period) -> Iterator[Check]:
    for reading in readings:
        carried = (
            {held.year for held in reading.held if held.measure in BURDEN} if period.carry_burden else ()
        )
        for year, checks in reading.checks.items():
            if period.admits(year, "dalys" if year in carried else ""):
                yield from checks


def _estimates(
    sheets: Sequence[SheetReading], offers: Sequence[Offer], period: Period
) -> tuple[list[Offer], list[Check]]:
    """The sheets' Estimated columns, for whatever no input gives."""
    given = {offer.series for offer in offers}
    found = [
        Offer(estimate, (sheet,))
        for sheet in sheets
        for estimate in sheet.estimates
        if estimate.series not in given and period.admits(estimate.year, estimate.series.measure)
    ]
    sources = {offer.series: offer.observation.source for offer in reversed(found)}
    message = "No input gives {}, so the sheet's Estimated column is used as it stands."
    return found, [
        Check(Code.ESTIMATED_COLUMN_USED, message.format(s.label), disease=s.disease, source=source)
        for s, source in sources.items()
    ]


def _mark_carried(offers: Iterable[Offer], period: Period) -> tuple[list[Offer], list[Check]]:
    """Say, in its source and in a note, that a value comes from an earlier year."""
    marked, years = [], defaultdict[Series, list[int]](list)
    for offer in offers:
        found = offer.observation
        if found.year and found.year < period.year and found.series.measure != "efficacy":
            if found.series.measure not in ("requiring", *mixes.WITH_COVERAGE):
                years[found.series].append(found.year)
            source = found.source._replace(carried_from=found.source.carried_from or found.year)
            offer = offer._replace(observation=found._replace(source=source))
        marked.append(offer)
    return marked, [_carried_note(series, found) for series, found in years.items()]


def _carried_note(series: Series, years: Sequence[int]) -> Check:
    message = f"{sentence(series.label)}: {count(len(years), 'value')} carried forward from {span(years)}."
    return Check(Code.CARRIED_FORWARD, message, disease=series.disease)


def _earlier(workbooks: Sequence[WorkbookReading], files: Sequence[FileRecord]) -> tuple[FileRecord, ...]:
    """The files behind the workbooks, each once, and without those that are inputs again."""
    again = {(file.sha256, file.layout) for file in files}
    earlier = {(file.sha256, file.layout): file for book in workbooks for file in book.earlier_files}
    return tuple(file for key, file in earlier.items() if key not in again)


def one_choice(workbooks: Sequence[WorkbookReading]) -> WorkbookReading | None:
    """The workbook whose settings and companies are used."""
    workbooks = lineage.latest(workbooks)
    for other in workbooks[1:]:
        if (other.settings, other.credit) != (workbooks[0].settings, workbooks[0].credit):
            raise InputError(
                f"{workbooks[0].name} and {other.name} have different settings or companies. Remove one of "
                "them."
            )
    return workbooks[0] if workbooks else None
