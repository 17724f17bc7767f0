"""What both of GHE's layouts give to merging, which adds up the parts."""

from typing import NamedTuple

from ntd_impact.errors import NothingToRead
from ntd_impact.sources.layouts.ghe import LAYOUT
from ntd_impact.sources.layouts.parts import Parts
from ntd_impact.sources.layouts.reading import Rank, Request

WHAT_TO_GET = "Run ntd-impact download, or get WHO's workbook of DALYs by country."
OTHER_CAUSES, OTHER_PARTS = "other causes", "other ages or sexes"


class Figure(NamedTuple):
    """What a value is about."""

    place: str
    year: int
    disease: str
    band: str
    sex: str

    @property
    def subject(self) -> tuple[str, int, str]:
        return self.place, self.year, self.disease


class Estimates(Parts):
    def __init__(self, request: Request) -> None:
        super().__init__(request, LAYOUT, Rank.DOWNLOAD)
        # The diseases and years that it has, but for no age group that is scored.
        self.wrong_ages: set[tuple[str, int]] = set()


def wrong_download(name: str, holds: str) -> NothingToRead:
    return NothingToRead(f"{name} is from {LAYOUT}, but holds {holds}. {WHAT_TO_GET}")
