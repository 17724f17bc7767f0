"""DALYs and prevalence from GBD's figures."""

import math
from collections.abc import Iterator, Sequence

from ntd_impact.messages import Advice, Message
from ntd_impact.model.catalog import DISEASES, Series
from ntd_impact.model.source import Source
from ntd_impact.sources.codes import Code
from ntd_impact.sources.layouts.gbd import codes, wrong_selection
from ntd_impact.sources.layouts.gbd.export import Export, Figure
from ntd_impact.sources.layouts.reading import Reading, of_kind
from ntd_impact.sources.merging.precedence import Derived, Offer
from ntd_impact.sources.merging.totals import Totals
from ntd_impact.sources.period import Period
from ntd_impact.sources.records import Check
from ntd_impact.text import countries, sentence

# The ages that make up each group, the best first.
_AGES: dict[str, list[tuple[int, ...]]] = {
    "all": [(codes.ALL_AGES,)],
    "under5": [(codes.UNDER_5,), (codes.AGES_1_4,)],
    "5to14": [(codes.AGES_5_14,), (codes.AGES_5_9, codes.AGES_10_14)],
}
_FAULTS = {
    Code.GBD_PARTS_MISSING: (
        "has only some of its parts in {}, and is left out there.",
        "Select Sex: Both, and the whole age group; or give all the parts, each as Number and Rate.",
    ),
    Code.PREVALENCE_FROM_PERCENT: (
        "is taken from GBD's Percent in {}. That is a share of all-cause cases, not of the population.",
        "Download it as Rate.",
    ),
    Code.INFANTS_LEFT_OUT: ("is for ages 1-4 in {}, without infants.", "Select Age: <5 years."),
}


def derive(readings: Sequence[Reading], period: Period) -> Derived:
    exports = of_kind(Export, readings)
    totals = _Totals(exports, period)
    derived = totals.derived()
    for (code, series), sources in totals.faults.items():
        fault, advice = _FAULTS[code]
        message = Message(f"{sentence(series.label)} {fault.format(countries(len(sources)))}", Advice(advice))
        derived.checks.append(Check(code, message, "", series.disease, sources[0]))
    derived.checks.extend(_unusable(exports, period))
    return derived


def _unusable(exports: Sequence[Export], period: Period) -> Iterator[Check]:
    """The causes and measures that are there for the period, but that no export has in a form of use."""
    held = {
        (item.disease, measure)
        for export in exports
        for item in export.held
        if period.admits(item.year, item.measure)
        for measure in (item.measure, "")
    }
    # One check for each cause and measure, on the rows that came nearest.
    nearest: dict[tuple[str, str], Check] = {}
    for export in exports:
        for topic, stage in sorted(export.reached.items(), key=lambda item: item[1]):
            disease, measure = codes.DISEASES[topic.cause], codes.MEASURES.get(topic.measure, "")
            if period.admits(topic.year, "dalys") and (disease, measure) not in held:
                message = wrong_selection.unusable(export.name, topic, stage)
                nearest[disease, measure] = Check(Code.GBD_NOT_USABLE, message, "", disease, export.source)
    yield from nearest.values()


class _Totals(Totals):
    SEXES = codes.BOTH, codes.MALE, codes.FEMALE

    def __init__(self, exports: Sequence[Export], period: Period) -> None:
        super().__init__(exports, period)
        self.faults: dict[tuple[Code, Series], list[Source]] = {}

    def of(self, subject: tuple[str, int, int, int]) -> Iterator[Offer]:
        place, year, cause, measure = subject
        disease, is_dalys = codes.DISEASES[cause], measure == codes.DALYS
        for group in DISEASES[disease].age_groups:
            series = Series(codes.MEASURES[measure], disease, group)
            # The sheets' under-5 prevalence is that of ages 1-4, who are the ones treated.
            choices = _AGES[group][::-1] if group == "under5" and not is_dalys else _AGES[group]
            options = [
                [Figure(place, year, cause, measure, metric, age, codes.BOTH) for age in ages]
                for metric in ([codes.NUMBER] if is_dalys else [codes.RATE, codes.PERCENT])
                for ages in choices
            ]
            if offer := next(filter(None, (self._total(series, option) for option in options)), None):
                yield offer
            elif parts := self.any_sex(whole for option in options for whole in option):
                self.lacking.update(parts)
                self._fault(Code.GBD_PARTS_MISSING, series, parts[0])

    def _fault(self, code: Code, series: Series, figure: Figure) -> None:
        self.faults.setdefault((code, series), []).append(self.figures[figure].observation.source)

    def _value(self, figure: Figure) -> float:
        return self.figures[figure].observation.value if figure in self.figures else 0.0

    def _people(self, part: Figure) -> float | None:
        """Number / Rate. A part with no cases takes it from another cause or measure."""
        others = (
            part._replace(cause=cause, measure=measure)
            for cause in codes.DISEASES
            for measure in codes.MEASURES
        )
        for figure in (part, *others) if part.metric == codes.RATE else (part,):
            number, rate = self._value(figure._replace(metric=codes.NUMBER)), self._value(figure)
            if number and rate:
                return number / rate
        return None

    def _weights(self, parts: Sequence[Figure]) -> list[float] | None:
        if parts[0].metric == codes.NUMBER or len(parts) == 1:
            return [1 / codes.PER if parts[0].metric == codes.RATE else 1.0] * len(parts)
        people = [self._people(part) for part in parts]
        if not all(people):
            if len(set(map(self._value, parts))) > 1:
                return None
            people = [1.0] * len(parts)
        total = math.fsum(filter(None, people)) * (codes.PER if parts[0].metric == codes.RATE else 1)
        return [number / total for number in filter(None, people)]

    def _total(self, series: Series, wholes: Sequence[Figure]) -> Offer | None:
        if not (parts := self.both_sexes(wholes)) or (weights := self._weights(parts)) is None:
            return None
        if parts[0].metric == codes.PERCENT:
            self._fault(Code.PREVALENCE_FROM_PERCENT, series, parts[0])
        if series.measure == "dalys" and parts[0].age == codes.AGES_1_4:
            self._fault(Code.INFANTS_LEFT_OUT, series, parts[0])
        if len(parts) > 1:  # rates are weighted by the populations that their Numbers give
            self.part_of |= {part._replace(metric=codes.NUMBER): series for part in parts}
        return self.total(series, parts, weights)
