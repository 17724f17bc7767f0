"""What was corrected by hand, as every file and page lists it."""

from typing import NamedTuple

from ntd_impact.model.inputs import Key
from ntd_impact.sources.countries import place_name
from ntd_impact.sources.merging import corrections
from ntd_impact.sources.records import Correction, Loaded, Move

REGION = "WHO region"  # the input that a move corrects


class Listed(NamedTuple):
    place: str
    input: str
    replaced: str
    source: str  # of the value replaced
    typed: str
    key: Key | None  # None for a region
    reason: str
    exactly: str = ""  # the value replaced, where `replaced` is rounded

    @property
    def to_undo(self) -> str:
        rounded = self.exactly not in ("", self.replaced)
        return f"{self.replaced} (exactly {self.exactly})" if rounded else self.replaced

    @property
    def name(self) -> str:
        return place_name(self.place)

    def __str__(self) -> str:
        return f"{self.name}'s {self.input}, from {self.replaced} to {self.typed}"


def listed(inputs: Loaded) -> list[Listed]:
    return [*map(of_value, inputs.corrections), *map(of_move, inputs.moves)]


def of_move(move: Move) -> Listed:
    return Listed(move.iso3, REGION, move.replaced, "", move.typed, None, move.reason)


def of_value(correction: Correction) -> Listed:
    replaced, typed = corrections.before_and_after(correction)
    return Listed(
        correction.first.place,
        corrections.input_name(*correction.first.key),
        replaced,
        str(correction.replaced[0].source) if correction.replaced else "",
        typed,
        correction.first.key,
        correction.reason,
        corrections.exactly(correction.replaced),
    )
