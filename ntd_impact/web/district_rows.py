"""One row for a trachoma district, with its delay and its forecast."""

from collections.abc import Sequence
from dataclasses import dataclass

from ntd_impact.review.districts import Delay


@dataclass
class DistrictRow:
    name: str
    delay: Delay | None = None
    forecast: Sequence[str] = ()


def district_rows(delays: Sequence[Delay], overview: Sequence[Sequence[str]]) -> list[DistrictRow]:
    """They are paired by district and country. A name that comes twice has two rows."""
    rows = [
        DistrictRow(", ".join(filter(None, (found.district.name, found.district.country))), found)
        for found in delays
    ]
    unpaired = {row.name.casefold(): row for row in reversed(rows)}
    for name, *cells in overview:
        if row := unpaired.pop(name.casefold(), None):
            row.forecast = cells
        else:
            rows.append(DistrictRow(name, forecast=cells))
    return rows
