"""Who publishes each layout. A workbook knows its files' layouts by name, so these names are fixed."""

from typing import NamedTuple

from ntd_impact.sources.layouts import ghe, ghi_header, observatory, pct, plain, worldbank
from ntd_impact.sources.layouts.districts import LAYOUT as DISTRICTS
from ntd_impact.sources.layouts.gbd import export

WHO, IHME = "WHO", "IHME"


class Work(NamedTuple):
    publisher: str
    title: str = ""


GHE = Work(WHO, "Global Health Estimates")
GHI = Work("Global Health Impact project")
OWN = Work("the analyst's own tables")
# By how the layout's name begins, in the order in which they are cited.
WORKS = {
    ghe.LAYOUT: GHE,
    pct.LAYOUT: Work(WHO, "PCT databank"),
    observatory.LAYOUT: Work(WHO, "Global Health Observatory"),
    export.LAYOUT: Work(IHME, "Global Burden of Disease"),
    ghi_header.NTD_SHEET: GHI,
    ghi_header.TRACHOMA_SHEET: GHI,
    worldbank.LAYOUT: Work("World Bank", "population"),
    plain.LAYOUT: OWN,
    DISTRICTS: OWN,
}


def work_of(layout: str) -> Work | None:
    """None for our own workbook, and for a file that holds no figures."""
    return next((work for name, work in WORKS.items() if layout.startswith(name)), None)
