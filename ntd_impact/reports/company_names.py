"""A company from what a user types, and a safe file name for its report or a country's."""

import re
from collections.abc import Collection, Iterable
from itertools import count

from ntd_impact.errors import InputError
from ntd_impact.text import listing, words

_SHORT_FORMS = {
    "glaxosmithkline": ("gsk", "glaxo smith kline"),
    "johnson and johnson": ("j and j", "jnj", "jj", "janssen"),
    "merck": ("msd", "merck and co", "merck and co msd"),
    "bayer healthcare": ("bayer ag",),
}
_IN_FULL = {"Merck": "Merck & Co. (MSD)"}
# Our other files, and the names that Windows keeps for devices.
_TAKEN = {
    "index",
    "impact",
    "changes",
    "trend",
    "scenarios",
    "season",
    "simulate",
    "forecast",
    "con",
    "prn",
    "aux",
    "nul",
}
_TAKEN |= {f"{port}{number}" for port in ("com", "lpt") for number in range(10)}


def _key(name: str) -> str:
    return words(name.replace("&", " and "))


def find_company(typed: str, companies: Collection[str]) -> str:
    key = _key(typed)
    for matches in (
        [name for name in companies if name == typed],
        [name for name in companies if key == _key(name) or key in _SHORT_FORMS.get(_key(name), ())],
        [name for name in companies if f" {key}" in f" {_key(name)}"],
    ):
        if len(matches) == 1 and (key or matches == [typed]):
            return matches[0]
    raise InputError(f"Cannot tell which company '{typed}' is. Choose {listing(companies, joiner='or')}.")


def find_one_company(typed: str, companies: Collection[str]) -> str:
    """The same, but a name that also begins another's is in doubt: Merck may be meant for Merck KGaA."""
    begun = [name for name in companies if f"{_key(name)} ".startswith(f"{_key(typed)} ")]
    if len(begun) > 1 and any(name in _IN_FULL for name in begun):
        raise InputError(f"'{typed}' may be {listing(map(in_full, begun), joiner='or')}. Say which.")
    return find_company(typed, companies)


def in_full(company: str) -> str:
    return _IN_FULL.get(company, company)


def country_stem(name: str) -> str:
    return f"country_{slug(name)}"  # no company's has an underscore


def slug(name: str) -> str:
    return "-".join(re.findall(r"[a-z0-9]+", _key(name)))[:60]


def file_stems(companies: Iterable[str]) -> dict[str, str]:
    """Lower-case letters, digits and hyphens, and different for each company."""
    stems: dict[str, str] = {}
    for company in companies:
        stem = slug(company) or "company"
        numbered = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        stems[company] = next(name for name in numbered if name not in _TAKEN and name not in stems.values())
    return stems
