"""One row for a trachoma district, with its delay and its forecast."""

from collections.abc import Sequence
from dataclasses import dataclass

from ntd_impact.review.districts import Delay
from ntd_impact.sources import countries
from ntd_impact.trachoma.individual.surveys import Survey


@dataclass
class DistrictRow:
    name: str
    delay: Delay | None = None
    forecast: Sequence[str] = ()


def _identity(district: str, country: str) -> tuple[str, str]:
    return district.casefold(), countries.by_name(country) or country.casefold()


def district_rows(
    delays: Sequence[Delay], surveys: Sequence[Survey], overview: Sequence[Sequence[str]]
) -> list[DistrictRow]:
    """`overview` has a row for each survey, or none. A district that comes twice has two rows."""
    places = [(found.district.name, found.district.country) for found in delays]
    rows = [DistrictRow(", ".join(filter(None, p)), found) for p, found in zip(places, delays, strict=True)]
    unpaired = {_identity(*place): row for place, row in reversed(list(zip(places, rows, strict=True)))}
    for survey, (name, *cells) in zip(surveys, overview, strict=False):
        if row := unpaired.pop(_identity(survey.district, survey.country), None):
            row.forecast = cells
        else:
            rows.append(DistrictRow(name, forecast=cells))
    return rows
