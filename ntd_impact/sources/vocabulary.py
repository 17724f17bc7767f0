"""The words that people use for a disease, a drug, a measure or an age group."""

import re

from ntd_impact.model.catalog import DISEASES, DRUGS, MEASURES, PROGRAMMES
from ntd_impact.text import words

_DISEASES = {
    **{words(name): key for key, p in PROGRAMMES.items() for name in (key, p.name, *p.synonyms)},
    **{words(name): key for key, disease in DISEASES.items() for name in (key, disease.name)},
    **{words(disease.cause.name): key for key, disease in DISEASES.items() if disease.cause},
}
_DRUGS = {name.lower(): drug for drug in DRUGS for name in (drug, DRUGS[drug])}
_MEASURES = {name.lower(): key for key in MEASURES for name in (key, MEASURES[key])} | {
    "daly": "dalys",
    **dict.fromkeys(
        (
            "people requiring",
            "population requiring",
            "requiring treatment",
            "population requiring treatment",
            "population requiring pc",
            "people requiring pc",
            "people in need",
            "people needing treatment",
        ),
        "requiring",
    ),
}
_AGE_GROUPS = {
    **dict.fromkeys(("", "all", "allages"), "all"),
    **dict.fromkeys(("under5", "under5years", "presac", "1to4"), "under5"),
    **dict.fromkeys(("5to14", "514", "514years", "sac"), "5to14"),
}
_MONTH = "jan|feb|f[eé]v|mar|apr|avr|abr|ma[yi]|ene|sep|set|o[ck]t|out"
# As a spreadsheet shows or stores one: 14-May, May-14, 14/05/2021, 2021-05-14, or its serial number.
_DATE = re.compile(rf"\d+\W*({_MONTH})|({_MONTH})\w*\W*\d|\d+[-/.]\d+[-/.]\d+|[34]\d{{4}}$", re.I)
# As R, Stata, pandas, SQL and Excel write a blank.
_BLANKS = {"", "na", "<na>", ".", "nan", "null", "n/a", "#n/a"}


def is_blank(text: str) -> bool:
    return text.lower() in _BLANKS


def unless_blank(text: str) -> str:
    return "" if is_blank(text) else text


def is_date(text: str) -> bool:
    """Whether it is what a spreadsheet makes of a range of ages, such as 5-14."""
    return bool(_DATE.match(text))


def disease(text: str) -> str | None:
    return _DISEASES.get(words(text))


def measure(text: str) -> str | None:
    return _MEASURES.get(words(text))


def age_group(text: str) -> str | None:
    return _AGE_GROUPS.get(words(re.sub(r"^\s*<", "under", text)).replace(" ", ""))


def regimen(text: str) -> str | None:
    """One drug's code, or a combination's, whichever way round it is written."""
    if words(text) == "ida":
        return "IVM+DEC+ALB"
    names = [name for name in words(text).split() if name != "and"]
    if not all(name in _DRUGS for name in names):
        return None
    return "+".join(sorted((_DRUGS[name] for name in names), reverse=True))
