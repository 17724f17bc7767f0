"""A publisher's totals: as it gives them, and otherwise as the sum of their parts."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ntd_impact.model.catalog import Series
from ntd_impact.model.inputs import Observation
from ntd_impact.model.source import joined
from ntd_impact.sources.layouts.parts import AnyFigure, Parts
from ntd_impact.sources.layouts.reading import Reading
from ntd_impact.sources.layouts.rows import ANY_PLACE, INCOMPLETE, REPLACED, Rows
from ntd_impact.sources.merging.precedence import Derived, Offer, settle
from ntd_impact.sources.period import Period
from ntd_impact.sources.tables.columns import require_valid

NOT_NEEDED = "not needed for a total"


class Totals:
    """Each publisher's subclass says in `of` which parts make up a total."""

    SEXES: tuple[object, object, object]  # its codes for both, and for each

    def __init__(self, files: Sequence[Parts], period: Period) -> None:
        self._files = {file: file.figures(period) for file in files}
        self._offered = [
            (found, Offer(found.observation, (file,)))
            for file, own in self._files.items()
            for found in own.found
        ]
        self.figures, self._notes = settle(((found.figure, offer) for found, offer in self._offered), period)
        self.part_of: dict[AnyFigure, Series] = {}  # the total that each figure went into
        self.lacking: set[AnyFigure] = set()  # parts of a total that could not be made

    def of(self, subject: Any) -> Iterator[Offer]:
        raise NotImplementedError

    def derived(self) -> Derived:
        subjects = sorted({figure.subject for figure in self.figures})
        offers = [offer for subject in subjects for offer in self.of(subject)]
        losers = []
        won: dict[tuple[Reading, tuple[str, int]], list[AnyFigure]] = {}  # by row
        for found, offer in self._offered:
            in_row = won.setdefault((offer.readings[0], found.row), [])
            if self.figures[found.figure] is offer:
                in_row.append(found.figure)
            else:
                losers.append(offer)
        rows: dict[Reading, Rows] = {file: own.rows for file, own in self._files.items()}
        for (file, _), in_row in won.items():
            self._count_row(in_row, rows[file])
        checks = [check for own in self._files.values() for check in own.checks]
        return Derived(offers, losers, [*self._notes, *checks], rows)

    def _count_row(self, won: Sequence[AnyFigure], rows: Rows) -> None:
        if used := [figure for figure in won if figure in self.part_of]:
            first = used[0]
            rows.gives(first.place if len(used) == 1 else ANY_PLACE, [first.year], [self.part_of[first]])
        elif won:
            rows.settle(NOT_NEEDED if self.lacking.isdisjoint(won) else INCOMPLETE)
        else:
            rows.settle(REPLACED)

    def any_sex(self, wholes: Iterable[AnyFigure]) -> list[AnyFigure]:
        figures = (whole._replace(sex=sex) for whole in wholes for sex in self.SEXES)
        return [figure for figure in figures if figure in self.figures]

    def both_sexes(self, wholes: Iterable[AnyFigure]) -> list[AnyFigure]:
        """Each whole, or else its two halves. Nothing if one of them has neither."""
        parts = []
        for whole in wholes:
            sexes = [whole] if whole in self.figures else self.any_sex([whole])
            if whole not in sexes and len(sexes) < 2:
                return []
            parts += sexes
        return parts

    def total(self, series: Series, parts: Sequence[AnyFigure], weights: Sequence[float]) -> Offer:
        self.part_of |= dict.fromkeys(parts, series)
        found = [self.figures[part].observation for part in parts]
        value, lower, upper = _added(found, weights)
        source = joined(" + ", *(observation.source for observation in found))
        if series.measure == "prevalence":
            source = source if len(found) == 1 else source.worded(f"weighted mean of {source}")
            upper = upper and min(upper, 1.0)
        require_valid(series, value, source)
        total = Observation(parts[0].place, parts[0].year, series, value, source, lower, upper)
        return Offer(total, tuple(dict.fromkeys(self.figures[part].readings[0] for part in parts)))


def _added(
    parts: Sequence[Observation], weights: Sequence[float]
) -> tuple[float, float | None, float | None]:
    """Bounds are added like values, as the errors of the parts are largely common."""
    value = lower = upper = 0.0
    for part, weight in zip(parts, weights, strict=True):
        value += weight * part.value
        lower += weight * (math.nan if part.lower is None else part.lower)
        upper += weight * (part.upper or 0)
    return (value, None, None) if math.isnan(lower) else (value, lower, upper)
