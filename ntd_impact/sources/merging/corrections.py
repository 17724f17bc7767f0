"""Which of an analyst's corrections are in force, and what each stands in place of."""

import math
from collections.abc import Mapping, Sequence

from ntd_impact.model.catalog import AREAS, PROPORTIONS, Series, mix_of
from ntd_impact.model.inputs import Key, Observation
from ntd_impact.sources.codes import Code
from ntd_impact.sources.countries import name_key, place_name
from ntd_impact.sources.layouts.reading import Rank, WorkbookReading
from ntd_impact.sources.merging.annotations import together
from ntd_impact.sources.merging.precedence import AGREEMENT, Offer, priority, ranked
from ntd_impact.sources.period import Period
from ntd_impact.sources.records import Check, Correction
from ntd_impact.text import amount, count, listing, percent, share


def in_force(
    workbooks: Sequence[WorkbookReading],
    offers: Sequence[Offer],
    winners: Mapping[Key, Offer],
    period: Period,
) -> tuple[tuple[Correction, ...], list[Check]]:
    """`offers` are those that are current, the winners among them."""
    made = [correction for workbook in workbooks for correction in workbook.corrections]
    if not made or all(offer.rank == Rank.TYPED for offer in winners.values()):
        return (), []  # a template that was filled in corrects nothing
    beneath = _beneath(made, offers, period)
    corrections: dict[Key, Correction] = {}
    checks, other_years = [], []
    for correction in made:
        winner = winners.get(correction.first.key)
        if winner and winner.rank == Rank.TYPED:
            now = _replacing(correction, winners, beneath)
            checks += _changed_since(correction, now)
            if twin := corrections.get(correction.first.key):  # from another workbook
                corrections[correction.first.key] = twin._replace(reason=together(twin.reason, now.reason))
            elif not same_values(now.typed, now.replaced or ()):
                corrections[correction.first.key] = now
            elif correction.replaced is not None:
                # The inputs have come round to it. What it first replaced still marks it as a correction.
                corrections[correction.first.key] = now._replace(replaced=correction.replaced)
        elif winner and winner.rank == Rank.TABLE:
            checks.append(_overruled(correction, winner))
        else:
            other_years.append(correction)
    if other_years:
        checks.append(_not_carried(other_years, period))
    return tuple(corrections[key] for key in sorted(corrections, key=_by_name)), checks


def _by_name(key: Key) -> tuple[str, Series]:
    place, series = key
    return name_key(place_name(place)), series


def _beneath(made: Sequence[Correction], offers: Sequence[Offer], period: Period) -> dict[Key, Observation]:
    """What each corrected input would be without its correction."""
    rivals: dict[Key, list[Offer]] = {typed.key: [] for correction in made for typed in correction.typed}
    for offer in offers:
        if offer.rank < Rank.TYPED and offer.key in rivals:
            rivals[offer.key].append(offer)
    return {key: _best(found, period).observation for key, found in rivals.items() if found}


def _best(offers: list[Offer], period: Period) -> Offer:
    """Between sheets, the workbook's own note of what it replaced comes first."""
    best = ranked(offers, period)[0]
    noted = (offer for offer in offers if isinstance(offer.readings[0], WorkbookReading))
    return next((offer for offer in noted if priority(offer, period) == priority(best, period)), best)


def _replacing(
    correction: Correction, winners: Mapping[Key, Offer], beneath: Mapping[Key, Observation]
) -> Correction:
    typed = tuple(winners[found.key].observation for found in correction.typed)
    replaced = tuple(beneath[found.key] for found in typed if found.key in beneath)
    return Correction(
        typed, replaced if replaced or correction.replaced is not None else None, correction.reason
    )


def _changed_since(then: Correction, now: Correction) -> list[Check]:
    if then.replaced is None or same_values(then.replaced, now.replaced or ()):
        return []
    if same_values(now.typed, now.replaced or ()):
        advice = "They agree, so the correction is no longer needed."
    elif now.cleared:
        advice = "The cell stays cleared: check that it still should."
    else:
        advice = f"Your {shown(now.typed)} is still used: check that it still holds."
    source = now.replaced[0].source if now.replaced else now.first.source
    message = (
        f"{label(now)} was corrected when the inputs gave {shown(then.replaced)}. They now give "
        f"{shown(now.replaced)}. {advice}"
    )
    return [Check.on(now.first.key, Code.CORRECTED_VALUE_CHANGED, message, source)]


def _overruled(correction: Correction, winner: Offer) -> Check:
    message = (
        f"{label(correction)} was corrected to {shown(correction.typed)}, but the plain table "
        f"{winner.observation.source.file} beats that. {correction.first.source.file} still has the "
        "correction; the new workbook does not."
    )
    return Check.on(correction.first.key, Code.CORRECTION_OVERRULED, message, correction.first.source)


def _not_carried(corrections: Sequence[Correction], period: Period) -> Check:
    first = corrections[0].first
    message = (
        f"Not used for {period.year}, being for another year: {count(len(corrections), 'correction')} "
        f"({listing(map(label, corrections), most=3)}). {first.source.file} still has them."
    )
    return Check(Code.CORRECTION_NOT_CARRIED, message, source=first.source)


def same_values(first: Sequence[Observation], second: Sequence[Observation]) -> bool:
    """As far as a workbook's note of a value can tell."""
    return len(first) == len(second) and all(
        math.isclose(one.value, other.value, rel_tol=AGREEMENT)
        for one, other in zip(first, second, strict=True)
    )


def input_name(place: str, series: Series) -> str:
    mix = mix_of(series) if series.measure == "mix" else None
    name = (mix or series).label
    return f"average {name}" if place in AREAS else name


def label(correction: Correction) -> str:
    return f"{place_name(correction.first.place)}'s {input_name(*correction.first.key)}"


def shown(values: Sequence[Observation] | None) -> str:
    """A value or a mix, in words."""
    if values is None:
        return "unknown"
    if not values or math.isnan(values[0].value):
        return "no value"
    measure, value = values[0].series.measure, values[0].value
    if measure == "mix":
        whole = sum(found.value for found in values)
        return (
            listing(f"{share(found.value / whole)} {found.series.regimen}" for found in values if found.value)
            or "no mix"
        )
    return _number(measure, value)


def _number(measure: str, value: float) -> str:
    if measure in PROPORTIONS:
        return percent(value)
    return amount(value) if measure == "dalys" else f"{value:,.0f}"


def exactly(values: Sequence[Observation] | None) -> str:
    """What to type to get these values back, or "" if `shown` tells that already."""
    if not values:
        return ""
    measure, value = values[0].series.measure, values[0].value
    if measure == "mix":
        text = listing(f"{_in_full(found)} {found.series.regimen}" for found in values if found.value)
        return "" if text == shown(values) else text
    rounded = float(_number(measure, value).strip("%").replace(",", ""))
    scale = 100 if measure in PROPORTIONS else 1
    return "" if math.isclose(rounded, value * scale, rel_tol=AGREEMENT / 10) else _in_full(values[0])


def _in_full(found: Observation) -> str:
    """With digits enough to be within AGREEMENT."""
    if found.series.measure in (*PROPORTIONS, "mix"):
        return f"{found.value * 100:.11g}%"
    return f"{found.value:.11g}"


def before_and_after(correction: Correction) -> tuple[str, str]:
    """What was replaced and what was typed, in enough detail to show how they differ."""
    replaced, typed = correction.replaced, correction.typed
    before, after = shown(replaced), shown(typed)
    if not replaced or before != after:
        return before, after
    if same_values(replaced, typed):
        return before + _bounds(replaced[0]), after + _bounds(typed[0])
    return exactly(replaced) or before, exactly(typed) or after


def _bounds(found: Observation) -> str:
    if found.lower is None or found.upper is None:
        return ""
    return f" ({_number(found.series.measure, found.lower)} to {_number(found.series.measure, found.upper)})"
