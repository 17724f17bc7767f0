"""GBD's ids and English names for what the method needs."""

from functools import lru_cache

from ntd_impact.model import catalog
from ntd_impact.text import words

_CAUSES = [(disease.cause, key) for key, disease in catalog.DISEASES.items() if disease.cause]
CAUSES = {key: cause for cause, key in sorted(_CAUSES)}
DALYS, PREVALENCE = 2, 5
NUMBER, PERCENT, RATE = 1, 2, 3
MALE, FEMALE, BOTH = 1, 2, 3
ALL_AGES, UNDER_5, AGES_1_4, AGES_5_14, AGES_5_9, AGES_10_14 = 22, 1, 5, 23, 6, 7
PER = 100_000  # a Rate's denominator

DISEASES = {cause: disease for disease, (cause, _) in CAUSES.items()}
MEASURES = {DALYS: "dalys", PREVALENCE: "prevalence"}
# The first name of each is today's.
NAMES: dict[str, dict[int, tuple[str, ...]]] = {
    "cause": {cause: (name,) for cause, name in CAUSES.values()},
    "measure": {DALYS: ("DALYs (Disability-Adjusted Life Years)", "DALYs"), PREVALENCE: ("Prevalence",)},
    "metric": {NUMBER: ("Number",), PERCENT: ("Percent",), RATE: ("Rate",)},
    "sex": {MALE: ("Male", "Males"), FEMALE: ("Female", "Females"), BOTH: ("Both", "Both sexes")},
    "age": {
        ALL_AGES: ("All ages",),
        UNDER_5: ("<5 years", "Under 5", "<5"),
        AGES_1_4: ("1-4 years", "1 to 4", "1-4"),
        AGES_5_14: ("5-14 years", "5 to 14", "5-14"),
        AGES_5_9: ("5-9 years", "5 to 9", "5-9"),
        AGES_10_14: ("10-14 years", "10 to 14", "10-14"),
    },
    "population_group": {1: ("All Population",)},
}
_BY_NAME = {
    dimension: {words(name.replace("<", "under ")): code for code, names in table.items() for name in names}
    for dimension, table in NAMES.items()
}


def whole_number(text: str) -> int:
    """0 if it is none."""
    digits, _, decimals = text.replace(",", ".").partition(".")
    return int(digits) if digits.isdecimal() and len(digits) < 9 and not decimals.strip("0") else 0


@lru_cache(maxsize=10_000)
def code(dimension: str, text: str) -> int:
    """The id of an id or a name, or 0 for one that the method has no use for."""
    if number := whole_number(text):
        return number if number in NAMES[dimension] else 0
    return _BY_NAME[dimension].get(words(text.replace("<", "under ")), 0)
