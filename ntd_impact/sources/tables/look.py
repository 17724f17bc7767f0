"""What a sheet shows, where that is not the value stored."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ntd_impact.sources.tables.numbers import Number, parse

Position = tuple[int, int]
Merge = tuple[Position, Position]  # the first and last cells


@dataclass
class Look:
    """What one pass over a sheet finds."""

    percent: set[Position] = field(default_factory=set)  # 0.45 shown as 45%
    labelled: set[Position] = field(default_factory=set)  # 45 shown as 45%
    footnoted: dict[Position, str] = field(default_factory=dict)  # numbers, without their raised marks
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)  # those that calamine does not give
    whole: bool = True  # False if the pass could not be finished


Part = Literal["percent", "labelled", "footnoted", "hidden", "merges"]


class Looks:
    """One sheet's look, fetched once and only at need, as a pass over a sheet is slow.

    This class is for a file that shows what it stores.
    """

    _found: Look | None = None

    def _may_have(self, part: Part) -> bool:
        """A quick answer from the file's bytes."""
        return False

    def _fetch(self) -> Look:
        return Look()

    def at(self, part: Part) -> Look:
        """A look in which this part, at least, is filled in."""
        if self._found is None and self._may_have(part):
            self._found = self._fetch()
        return self._found or Look()


class Run(NamedTuple):
    """Some of a cell's text, in one font."""

    text: str
    raised: bool


def footnoted_number(runs: Iterable[Run]) -> str | None:
    """A number without its raised marks. None for other text, in which 'km2' must keep its 2."""
    level, marks = "", ""
    for text, raised in runs:
        if raised and text.strip() != "%":
            marks += text
        else:
            level += text
    level, marks = level.strip(), marks.strip()
    if not marks or not any(isinstance(parse(level, decimal), Number) for decimal in ".,"):
        return None
    may_be_power = level == "10" and isinstance(parse(marks), Number)
    return f"10^{marks}" if may_be_power else level
