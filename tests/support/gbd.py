"""Exports in GBD's layout, made by the tests."""

from ntd_impact.sources.countries import COUNTRIES, GBD_IDS
from tests.support.worlds import write_csv

CAUSES = {
    "schistosomiasis": (351, "Schistosomiasis"),
    "lf": (354, "Lymphatic filariasis"),
    "onchocerciasis": (355, "Onchocerciasis"),
    "trachoma": (356, "Trachoma"),
    "roundworm": (361, "Ascariasis"),
    "whipworm": (362, "Trichuriasis"),
    "hookworm": (363, "Hookworm disease"),
    "worms": (360, "Intestinal nematode infections"),
    "malaria": (345, "Malaria"),
}
MEASURES = {
    "dalys": (2, "DALYs (Disability-Adjusted Life Years)"),
    "prevalence": (5, "Prevalence"),
    "deaths": (1, "Deaths"),
}
METRICS = {"Number": 1, "Percent": 2, "Rate": 3}
SEXES = {"Male": 1, "Female": 2, "Both": 3}
AGES = {
    "All ages": 22,
    "<5 years": 1,
    "1-4 years": 5,
    "5-14 years": 23,
    "5-9 years": 6,
    "10-14 years": 7,
    "Age-standardized": 27,
}
IDS = {iso3: number for number, iso3 in GBD_IDS.items()}
DIMENSIONS = ("measure", "location", "sex", "age", "cause", "metric")
HEADER = [
    *(f"{name}_{kind}" for name in DIMENSIONS for kind in ("id", "name")),
    "year",
    "val",
    "upper",
    "lower",
]


def row(
    value,
    place="AGO",
    cause="schistosomiasis",
    measure="dalys",
    metric="Number",
    age="All ages",
    sex="Both",
    year=2013,
):
    location = (IDS.get(place, 99_000), COUNTRIES[place].name) if place in COUNTRIES else place
    keys = (
        *MEASURES[measure],
        *location,
        SEXES[sex],
        sex,
        AGES[age],
        age,
        *CAUSES[cause],
        METRICS[metric],
        metric,
    )
    return [*keys, year, value, value * 1.5, value / 2]


def export(path, rows, without="", **dialect):
    """`without` is '_id' or '_name', for a header that has only the other."""
    kept = [column for column, name in enumerate(HEADER) if not (without and name.endswith(without))]
    header = [HEADER[column].removesuffix("_name") if without else HEADER[column] for column in kept]
    return write_csv(path, [header, *([cells[column] for column in kept] for cells in rows)], **dialect)
