"""The eight tables that the delivered method needs, and where WHO keeps them."""

from typing import Literal, NamedTuple

_PCT_PAGE = "https://www.who.int/teams/control-of-neglected-tropical-diseases/data-platforms/pct-databank"
_OBSERVATORY_PAGE = "https://www.who.int/data/gho/data/themes/neglected-tropical-diseases"
_GHE_PAGE = (
    "https://www.who.int/data/gho/data/themes/mortality-and-global-health-estimates/"
    "global-health-estimates-leading-causes-of-dalys"
)


class Table(NamedTuple):
    title: str
    file: str
    service: Literal["pct", "observatory", "ghe"]
    address: str
    page: str  # for fetching it by hand
    measure: str  # what our reader must find in it
    disease: str = ""  # and of which disease or programme, if of only one

    def __str__(self) -> str:
        return self.title


def _pct(title: str, name: str, programme: str) -> Table:
    file = f"{name}_data.xlsx"
    address = f"https://apps.who.int/neglected_diseases/ntddata/data/{file}?ua=1"
    return Table(title, file, "pct", address, _PCT_PAGE, "coverage", programme)


def _observatory(title: str, code: str, measure: str, disease: str) -> Table:
    address = f"https://ghoapi.azureedge.net/api/{code}"
    return Table(title, f"{code}.json", "observatory", address, _OBSERVATORY_PAGE, measure, disease)


TABLES = (
    _pct("Treatment for lymphatic filariasis", "LF", "lf"),
    _pct("Treatment for schistosomiasis", "SCH", "schistosomiasis"),
    _pct("Treatment for the three worms", "STH", "sth"),
    _observatory("People treated for onchocerciasis", "NTD_ONCTREAT", "treated", "onchocerciasis"),
    _observatory(
        "People requiring treatment for onchocerciasis", "NTD_ONCHEMO", "requiring", "onchocerciasis"
    ),
    _observatory("People requiring treatment for trachoma", "NTD_7", "requiring", "trachoma"),
    _observatory("People treated for trachoma", "NTD_8", "treated", "trachoma"),
    Table(
        "DALYs from the Global Health Estimates",
        "ghe_dalys.csv",
        "ghe",
        "https://xmart-api-public.who.int/DEX_CMS/GHE_FULL",
        _GHE_PAGE,
        "dalys",
    ),
)
