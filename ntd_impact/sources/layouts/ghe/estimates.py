"""What both of GHE's layouts give to merging, which adds up the parts."""

from typing import NamedTuple

from ntd_impact.errors import NothingToRead
from ntd_impact.model.inputs import Observation
from ntd_impact.sources.layouts.ghe import LAYOUT
from ntd_impact.sources.layouts.reading import Rank, Reading, Request
from ntd_impact.sources.layouts.rows import Rows
from ntd_impact.sources.period import Period
from ntd_impact.sources.records import Check

WHAT_TO_GET = "Run ntd-impact download, or get WHO's workbook of DALYs by country."
OTHER_CAUSES, OTHER_PARTS = "other causes", "other ages or sexes"


class Figure(NamedTuple):
    """What a value is about."""

    place: str
    year: int
    disease: str
    band: str
    sex: str


class Found(NamedTuple):
    figure: Figure
    observation: Observation
    row: tuple[str, int]  # its sheet and number. A row of the workbook has a value for each country


class Figures(NamedTuple):
    """What a file has for one period."""

    found: list[Found]
    checks: list[Check]
    rows: Rows  # the account of all its rows but those in `found`


class Estimates(Reading):
    def __init__(self, request: Request) -> None:
        super().__init__(request, LAYOUT, Rank.DOWNLOAD)
        # The diseases and years that it has, but for no age group that is scored.
        self.wrong_ages: set[tuple[str, int]] = set()

    def figures(self, period: Period) -> Figures:
        raise NotImplementedError


def wrong_download(name: str, holds: str) -> NothingToRead:
    return NothingToRead(f"{name} is from {LAYOUT}, but holds {holds}. {WHAT_TO_GET}")
