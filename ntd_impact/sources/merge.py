"""Many readings to the inputs for one year."""

from collections import Counter
from collections.abc import Mapping, Sequence

from ntd_impact.errors import InputError
from ntd_impact.model.catalog import AREAS, POPULATION, Series
from ntd_impact.model.credit import PUBLISHED_CREDIT
from ntd_impact.model.inputs import Check, Country, FileRecord, Inputs, Key
from ntd_impact.model.settings import Settings
from ntd_impact.sources.countries import COUNTRIES, name_key
from ntd_impact.sources.offers import Offer, Period, settle
from ntd_impact.sources.reading import Reading
from ntd_impact.text import count, sentence, span


def merge(readings: Sequence[Reading], period: Period) -> tuple[Inputs, dict[Reading, str]]:
    """The inputs, and the reason for each reading that gives nothing."""
    offers = [
        Offer(observation, (reading,))
        for reading in readings
        for observation in reading.observations
        if period.admits(observation.year, observation.series.measure)
    ]
    estimates, checks = _estimates(readings, offers, period)
    offers += estimates
    winners, notes = settle(((_key(offer), offer) for offer in offers), period)
    checks += notes + _mark_carried(winners, period)
    checks += [c for r in readings for year, found in r.checks.items() if period.admits(year) for c in found]
    offered = Counter(reading for offer in offers for reading in offer.readings)
    used = Counter(reading for offer in winners.values() for reading in offer.readings)
    unused = {reading: _why_unused(reading, period) for reading in readings if not offered[reading]}
    countries, region_checks = _countries(readings, winners)
    workbook = _workbook(readings)
    inputs = Inputs(
        period.year,
        countries,
        {key: offer.observation for key, offer in winners.items()},
        settings=(workbook and workbook.settings) or Settings(),
        credit=(workbook and workbook.credit) or PUBLISHED_CREDIT,
        checks=tuple(checks + region_checks),
        files=tuple(_record(r, unused.get(r) or _outcome(r, offered[r], used[r])) for r in readings),
        earlier_files=workbook.earlier_files if workbook else (),
        printed=tuple(r.printed for r in readings if r.printed and r.year in (None, period.year)),
        synthetic=any(reading.synthetic for reading in used),
    )
    return inputs, unused


def _key(offer: Offer) -> Key:
    return offer.observation.place, offer.observation.series


def _estimates(
    readings: Sequence[Reading], offers: Sequence[Offer], period: Period
) -> tuple[list[Offer], list[Check]]:
    """The sheets' Estimated columns, for whatever no input gives."""
    given = {offer.observation.series for offer in offers}
    found = [
        Offer(estimate, (reading,))
        for reading in readings
        for estimate in reading.estimates
        if estimate.series not in given and period.admits(estimate.year, estimate.series.measure)
    ]
    sources = {offer.observation.series: offer.observation.source for offer in reversed(found)}
    message = "No input gives {}, so the sheet's Estimated column is used as it stands."
    return found, [
        Check("warning", "estimated-column-used", message.format(s.label), disease=s.disease, source=source)
        for s, source in sources.items()
    ]


def _mark_carried(winners: dict[Key, Offer], period: Period) -> list[Check]:
    """Say, in its source and in a note, that a value comes from an earlier year."""
    years: dict[Series, list[int]] = {}
    for (_, series), offer in winners.items():
        year = offer.observation.year
        if year is not None and year < period.year and series.measure not in ("efficacy", "requiring"):
            years.setdefault(series, []).append(year)
            source = f"{offer.observation.source} (carried from {year})"
            winners[_key(offer)] = offer._replace(observation=offer.observation._replace(source=source))
    return [
        Check(
            "note",
            "carried-forward",
            f"{sentence(series.label)}: {count(len(found), 'value')} carried forward from {span(found)}.",
            disease=series.disease,
        )
        for series, found in years.items()
    ]


def _countries(
    readings: Sequence[Reading], winners: Mapping[Key, Offer]
) -> tuple[tuple[Country, ...], list[Check]]:
    """A sheet's countries with its regions, and any other that has more than a population."""
    found = {p: COUNTRIES[p] for p, series in winners if p not in AREAS and series != POPULATION}
    listed: dict[str, Country] = {}
    checks = []
    for reading in sorted(readings, key=lambda reading: (-len(reading.observations), reading.name)):
        for iso3, country in reading.countries.items():
            if (region := listed.setdefault(iso3, country).region) != country.region:
                message = (
                    f"{country.name} is in {country.region} here and {region} in a fuller sheet, which is "
                    "used."
                )
                checks.append(Check("warning", "regions-disagree", message, iso3, source=reading.name))
    return tuple(sorted((found | listed).values(), key=lambda country: name_key(country.name))), checks


def _workbook(readings: Sequence[Reading]) -> Reading | None:
    workbooks = [reading for reading in readings if reading.settings]
    for other in workbooks[1:]:
        if (other.settings, other.credit) != (workbooks[0].settings, workbooks[0].credit):
            raise InputError(
                f"{workbooks[0].name} and {other.name} have different settings or companies. Remove one of "
                "them."
            )
    return workbooks[0] if workbooks else None


def _why_unused(reading: Reading, period: Period) -> str:
    if not reading.observations:
        faults = [check.message for checks in reading.checks.values() for check in checks]
        return " ".join([f"{reading.name} is {reading.layout}, but holds no values.", *faults[:1]])
    remedy = " or --carry-forward" if min(reading.years) < period.year else ""
    return (
        f"{reading.name} holds {span(reading.years)}, and nothing for {period.year}. Remove it, or use "
        f"--year{remedy}."
    )


def _outcome(reading: Reading, offered: int, used: int) -> str:
    parts = [f"{count(used, 'value')} used"]
    if offered > used:
        parts.append(f"{offered - used:,} replaced")
    parts += [f"{count(rows, 'row')} left out ({why})" for why, rows in sorted(reading.left_out.items())]
    return "; ".join(parts)


def _record(reading: Reading, outcome: str) -> FileRecord:
    file, countries = reading.request.file, len(reading.places - set(AREAS))
    return FileRecord(
        file.name, reading.layout, span(reading.years), countries, outcome, file.sha256, file.path
    )
