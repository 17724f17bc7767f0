"""GHE's codes for what the method needs. They clash with GBD's, so the two never share a table."""

import re

from ntd_impact.errors import InputError
from ntd_impact.model import catalog
from ntd_impact.model.source import Source
from ntd_impact.text import words

BOTH, MALE, FEMALE = "both", "male", "female"
SEXES = {
    **dict.fromkeys(("total", "btsx", "persons", "both sexes"), BOTH),
    **dict.fromkeys(("male", "males", "mle"), MALE),
    **dict.fromkeys(("female", "females", "fmle"), FEMALE),
}
ALL_AGES, UNDER_5, AGES_5_14 = "TOTAL", "Y0T4", "Y5T14"
# The bands that make up each age group, the best first.
BANDS: dict[str, list[tuple[str, ...]]] = {
    "all": [(ALL_AGES,)],
    "under5": [(UNDER_5,), ("Y0T1", "Y1T4")],
    "5to14": [(AGES_5_14,), ("Y5T9", "Y10T14")],
}
DISEASES = {disease.ghe_code: key for key, disease in catalog.DISEASES.items() if disease.ghe_code}
DISEASES_WITH_2014 = DISEASES | {code // 10: key for code, key in DISEASES.items()}
# GHE and GBD give our causes the same names.
NAMES = {key: disease.cause.name for key, disease in catalog.DISEASES.items() if disease.cause}
_BY_NAME = {words(name): key for key, name in NAMES.items()}


def band(text: str) -> str:
    """Empty for what is not written like an age group, as Y1T4, M1T11 and YGE_85 are."""
    code = text.upper().replace(" ", "")
    if code in (ALL_AGES, "ALLAGES"):
        return ALL_AGES
    return code if re.fullmatch(r"[A-Z_]+\d[A-Z\d_-]*", code) else ""


def bands_of(disease: str) -> set[str]:
    """Those that a disease can be scored from."""
    groups = catalog.DISEASES[disease].age_groups
    return {age for group in groups for option in BANDS[group] for age in option}


def is_ours(label: str) -> bool:
    return words(label) in _BY_NAME


def require_agreement(disease: str | None, code: str, label: str, where: Source) -> None:
    """`disease` is the one that the code stands for, if it is ours."""
    if label and _BY_NAME.get(words(label)) != disease:
        raise InputError(
            f"{where}: the GHE code '{code[:20]}' is not that of '{label[:60]}'. Use the file as it was "
            "published."
        )
