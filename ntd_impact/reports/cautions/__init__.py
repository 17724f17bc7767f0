"""What a reader must be told before quoting a figure: one list, for any slice of a result.

A caution is a function of the slice that gives its sentences, or none.
"""

from collections.abc import Callable, Collection, Iterator

from ntd_impact.reports.cautions import by_hand, data, method, ranks, years
from ntd_impact.reports.cautions.slice import Slice, Weighty

__all__ = ["CAUTIONS", "Caution", "Slice", "cautions", "weightiest"]

NEGLIGIBLE = 0.02  # of a figure
Caution = Callable[[Slice], Iterator[str]]

CAUTIONS: tuple[Caution, ...] = (
    by_hand.corrected,
    by_hand.credit_changed,
    data.partial,
    method.divided,
    years.not_in_every_year,
    years.one_year,
    years.marked,
    data.carried,
    method.not_given,
    method.dominant_cell,
    years.dominant_country,
    method.steep,
    ranks.other_ranks,
    ranks.conservative,
    ranks.no_upper_limit,
    ranks.widened,
    years.todays_donors,
    data.unreported,
    data.no_treatment,
    data.borrowed,
    data.assumed_mix,
    method.counted_twice,
    method.unscored,
    method.apart,
    data.left_out,
)


def weightiest(subject: Slice, most: int) -> list[str]:
    """For a brief, in its few words."""
    weighty = [said for said in cautions(subject) if isinstance(said, Weighty) and said.stake > NEGLIGIBLE]
    return [said.in_brief for said in sorted(weighty, key=lambda said: -said.stake)[:most]]


def cautions(subject: Slice, but: Collection[Caution] = ()) -> list[str]:
    """`but` are those that the page has told in another way."""
    return [said for caution in CAUTIONS if caution not in but for said in caution(subject)]
