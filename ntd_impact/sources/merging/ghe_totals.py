"""DALYs from GHE's figures: a total where there is one, and otherwise the sum of its parts."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from ntd_impact.messages import Advice, Message
from ntd_impact.model.catalog import DISEASES, WORMS, Series, disease_name
from ntd_impact.model.inputs import Observation
from ntd_impact.model.source import Source, joined
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.ghe import codes
from ntd_impact.sources.layouts.ghe.estimates import Estimates, Figure, Found
from ntd_impact.sources.layouts.reading import Reading, of_kind
from ntd_impact.sources.layouts.rows import ANY_PLACE, INCOMPLETE, REPLACED, Rows
from ntd_impact.sources.merging.gbd_totals import NOT_NEEDED, added
from ntd_impact.sources.merging.precedence import Derived, Offer, settle
from ntd_impact.sources.period import Period
from ntd_impact.sources.records import Check
from ntd_impact.sources.tables.columns import require_valid
from ntd_impact.text import countries, listing, sentence

_SHEETS = {"all": "'All ages'", "under5": "'0-4'", "5to14": "'5-14'"}


def derive(readings: Sequence[Reading], period: Period) -> Derived:
    files = {file: file.figures(period) for file in of_kind(Estimates, readings)}
    offered = [
        (found, Offer(found.observation, (file,))) for file, own in files.items() for found in own.found
    ]
    winners, notes = settle(((found.figure, offer) for found, offer in offered), period)
    totals = _Totals(winners)
    offers = [
        offer for subject in sorted({figure[:3] for figure in winners}) for offer in totals.of(*subject)
    ]
    losers = [offer for found, offer in offered if winners[found.figure] is not offer]
    by_row = defaultdict(list)
    for found, offer in offered:
        by_row[offer.readings[0], found.row].append((found, offer))
    rows: dict[Reading, Rows] = {file: own.rows for file, own in files.items()}
    for (file, _), values in by_row.items():
        totals.count_row(values, rows[file])
    notes += [check for own in files.values() for check in own.checks]
    notes += [_parts_missing(series, sources) for series, sources in totals.incomplete.items()]
    return Derived(offers, losers, [*notes, *_wrong_ages(list(files), period)], rows)


def _remedy(groups: Sequence[str]) -> Advice:
    sheets = f"{'sheets' if len(groups) > 1 else 'sheet'} {listing(_SHEETS[group] for group in groups)}"
    return Advice(f"Add the {sheets} of WHO's workbook of DALYs by country, or run ntd-impact download.")


def _parts_missing(series: Series, sources: Sequence[Source]) -> Check:
    message = Message(
        f"{sentence(series.label)} lacks an age group or a sex in {countries(len(sources))}, and is left "
        "out there.",
        _remedy([series.age_group]),
    )
    return Check(Code.GHE_PARTS_MISSING, message, "", series.disease, sources[0])


def _wrong_ages(files: Sequence[Estimates], period: Period) -> Iterator[Check]:
    """The diseases that are there for the period, but that no file has for the ages that are scored."""
    held = {item.disease for file in files for item in file.held if period.admits(item.year, "dalys")}
    for file in files:
        lacking = {d for d, year in file.wrong_ages if period.admits(year, "dalys")} - held
        for diseases in (lacking.intersection(WORMS), lacking.difference(WORMS)):
            if diseases:
                message = Message(
                    f"{file.name} has {listing(sorted(map(disease_name, diseases)))} only for ages that "
                    "are not scored.",
                    _remedy(DISEASES[min(diseases)].age_groups),
                )
                yield Check(Code.GHE_PARTS_MISSING, message, source=file.source)


class _Totals:
    def __init__(self, figures: Mapping[Figure, Offer]) -> None:
        self._figures = figures
        self.incomplete: defaultdict[Series, list[Source]] = defaultdict(list)  # a cell for each country
        self._part_of: dict[Figure, Series] = {}  # the total that each figure went into
        self._lacking: set[Figure] = set()  # parts of a total that could not be made

    def of(self, place: str, year: int, disease: str) -> Iterator[Offer]:
        def there(*groups: str) -> list[Figure]:
            bands = (band for group in groups for option in codes.BANDS[group] for band in option)
            sexes = codes.BOTH, codes.MALE, codes.FEMALE
            figures = (Figure(place, year, disease, band, sex) for band in bands for sex in sexes)
            return [figure for figure in figures if figure in self._figures]

        groups = DISEASES[disease].age_groups
        for group in groups:
            series = Series("dalys", disease, group)
            for bands in codes.BANDS[group]:
                parts = [self._sexes(Figure(place, year, disease, band, codes.BOTH)) for band in bands]
                if all(parts):
                    yield self._total(series, [figure for part in parts for figure in part])
                    break
            else:
                self._lacking.update(there(group))
                self.incomplete[series].append(self._figures[there(group, *groups)[0]].observation.source)

    def _sexes(self, whole: Figure) -> list[Figure]:
        """What gives both sexes, if anything does."""
        if whole in self._figures:
            return [whole]
        halves = [whole._replace(sex=sex) for sex in (codes.MALE, codes.FEMALE)]
        return halves if all(half in self._figures for half in halves) else []

    def _total(self, series: Series, parts: Sequence[Figure]) -> Offer:
        self._part_of.update(dict.fromkeys(parts, series))
        offers = [self._figures[part] for part in parts]
        values = [offer.observation for offer in offers]
        value, lower, upper = added(values, [1.0] * len(values))
        source = joined(" + ", *(found.source for found in values))
        require_valid(series, value, source)
        total = Observation(parts[0].place, parts[0].year, series, value, source, lower, upper)
        return Offer(total, tuple(dict.fromkeys(offer.readings[0] for offer in offers)))

    def count_row(self, values: Sequence[tuple[Found, Offer]], rows: Rows) -> None:
        won = [found.figure for found, offer in values if self._figures[found.figure] is offer]
        if used := [figure for figure in won if figure in self._part_of]:
            first = used[0]
            rows.gives(first.place if len(used) == 1 else ANY_PLACE, [first.year], [self._part_of[first]])
        elif won:
            rows.settle(NOT_NEEDED if self._lacking.isdisjoint(won) else INCOMPLETE)
        else:
            rows.settle(REPLACED)
