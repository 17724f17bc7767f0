"""Which countries are scored, and in which WHO region each lies."""

from collections.abc import Sequence

from ntd_impact.model.catalog import POPULATION
from ntd_impact.model.inputs import Country
from ntd_impact.sources.codes import Code
from ntd_impact.sources.countries import COUNTRIES, in_year, name_key
from ntd_impact.sources.layouts.reading import Reading, SheetReading, of_kind
from ntd_impact.sources.merging.precedence import Offer
from ntd_impact.sources.records import Check


def countries_of(
    readings: Sequence[Reading], offers: Sequence[Offer], year: int | None = None
) -> tuple[tuple[Country, ...], list[Check]]:
    """A sheet's countries with its regions, and any other that has more than a population."""
    with_values = {offer.observation.place for offer in offers if offer.series != POPULATION}
    with_districts = {district.iso3 for reading in readings for district in reading.districts}
    built_in = {iso3: in_year(iso3, year) for iso3 in with_values | with_districts if iso3 in COUNTRIES}
    listed, checks = _listed(of_kind(SheetReading, readings))
    found = (built_in | listed) or {iso3: in_year(iso3, year) for iso3 in COUNTRIES}
    return tuple(sorted(found.values(), key=lambda country: name_key(country.name))), checks


def _listed(sheets: Sequence[SheetReading]) -> tuple[dict[str, Country], list[Check]]:
    listed: dict[str, Country] = {}
    checks = []
    for sheet in sorted(sheets, key=lambda sheet: (-len(sheet.observations), sheet.name)):
        for iso3, country in sheet.countries.items():
            if (region := listed.setdefault(iso3, country).region) != country.region:
                message = (
                    f"{country.name} is in {country.region} here and {region} in a fuller sheet, which is "
                    "used."
                )
                checks.append(Check(Code.REGIONS_DISAGREE, message, iso3, source=sheet.source))
    return listed, checks
