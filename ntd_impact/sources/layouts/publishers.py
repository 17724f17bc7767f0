"""Who publishes each layout. A workbook records only the layout of the files behind it."""

from typing import NamedTuple

from ntd_impact.sources.layouts import ghe, observatory, plain, worldbank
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
    "WHO's PCT databank": Work(WHO, "PCT databank"),
    observatory.LAYOUT: Work(WHO, "Global Health Observatory"),
    export.LAYOUT: Work(IHME, "Global Burden of Disease"),
    "GHI's ": GHI,
    worldbank.LAYOUT: Work("World Bank", "population"),
    plain.LAYOUT: OWN,
    DISTRICTS: OWN,
}


def work_of(layout: str) -> Work | None:
    """None for our own workbook, and for a file that holds no figures."""
    return next((work for name, work in WORKS.items() if layout.startswith(name)), None)
