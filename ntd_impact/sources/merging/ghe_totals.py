"""DALYs from GHE's figures."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ntd_impact.messages import Advice, Message
from ntd_impact.model.catalog import DISEASES, WORMS, Series, disease_name
from ntd_impact.model.source import Source
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.ghe import codes
from ntd_impact.sources.layouts.ghe.estimates import Estimates, Figure
from ntd_impact.sources.layouts.reading import Reading, of_kind
from ntd_impact.sources.merging.precedence import Derived, Offer
from ntd_impact.sources.merging.totals import Totals
from ntd_impact.sources.period import Period
from ntd_impact.sources.records import Check
from ntd_impact.text import countries, listing, sentence

_SHEETS = {"all": "'All ages'", "under5": "'0-4'", "5to14": "'5-14'"}


def derive(readings: Sequence[Reading], period: Period) -> Derived:
    files = of_kind(Estimates, readings)
    totals = _Totals(files, period)
    derived = totals.derived()
    derived.checks.extend(_parts_missing(series, sources) for series, sources in totals.incomplete.items())
    derived.checks.extend(_wrong_ages(files, period))
    return derived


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


class _Totals(Totals):
    SEXES = codes.BOTH, codes.MALE, codes.FEMALE

    def __init__(self, files: Sequence[Estimates], period: Period) -> None:
        super().__init__(files, period)
        self.incomplete: defaultdict[Series, list[Source]] = defaultdict(list)  # a cell for each country

    def of(self, subject: tuple[str, int, str]) -> Iterator[Offer]:
        def there(*groups: str) -> list[Figure]:
            bands = (band for group in groups for option in codes.BANDS[group] for band in option)
            return self.any_sex(Figure(*subject, band, codes.BOTH) for band in bands)

        *_, disease = subject
        groups = DISEASES[disease].age_groups
        for group in groups:
            series = Series("dalys", disease, group)
            for bands in codes.BANDS[group]:
                if parts := self.both_sexes(Figure(*subject, band, codes.BOTH) for band in bands):
                    yield self.total(series, parts, [1.0] * len(parts))
                    break
            else:
                self.lacking.update(there(group))
                self.incomplete[series].append(self.figures[there(group, *groups)[0]].observation.source)
