"""Whether each row of values was used, replaced or left out, once the values are chosen."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from ntd_impact.model.catalog import Series
from ntd_impact.sources.layouts.reading import Reading
from ntd_impact.sources.layouts.rows import (
    ANY_PLACE,
    INCOMPLETE,
    NO_VALUE,
    OTHER_YEARS,
    REPLACED,
    USED,
    Giving,
    Rows,
)
from ntd_impact.sources.merging.precedence import Offer
from ntd_impact.sources.period import Period

_Offered = dict[int | None, dict[str, set[Series]]]  # by year and place


def _by_reading(offers: Iterable[Offer]) -> dict[Reading, _Offered]:
    found: dict[Reading, _Offered] = defaultdict(lambda: defaultdict(lambda: defaultdict(set)))
    for offer in offers:
        value = offer.observation
        for reading in offer.readings:
            found[reading][value.year][value.place].add(value.series)
    return found


def _is_among(row: Giving, offered: _Offered) -> bool:
    for year in row.years.intersection(offered):
        places = offered[year]
        series = set().union(*places.values()) if row.place == ANY_PLACE else places.get(row.place)
        if series and (row.series is None or not series.isdisjoint(row.series)):
            return True
    return False


class RowFates:
    def __init__(self, winners: Iterable[Offer], losers: Iterable[Offer], period: Period) -> None:
        self._won, self._lost, self._period = _by_reading(winners), _by_reading(losers), period

    def of(self, reading: Reading, rows: Rows) -> Counter[str]:
        """A row is used if any of its values is."""
        won, lost, fates = self._won[reading], self._lost[reading], rows.settled.copy()
        for row, number in rows.giving.items():
            if _is_among(row, won):
                fates[USED] += number
            elif _is_among(row, lost):
                fates[REPLACED] += number
            else:
                fates[INCOMPLETE if any(map(self._period.admits, row.years)) else OTHER_YEARS] += number
        for years, number in rows.empty.items():
            fates[NO_VALUE if any(map(self._period.admits, years)) else OTHER_YEARS] += number
        return fates
