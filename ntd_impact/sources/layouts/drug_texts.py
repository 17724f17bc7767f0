"""The regimens in WHO's "Type of MDA" and "Drug combination" columns."""

import re
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from itertools import product

from ntd_impact.model.catalog import MIXES, drugs_of
from ntd_impact.sources import vocabulary
from ntd_impact.text import words

_NO_DRUG = {"", "no data", "unknown", "not started", "no mda"}
_ROUNDS = re.compile(
    r"\bround ?\d+\b|\b\d+ ?(st|nd|rd|th) round\b|\bin \d+ rounds\b|\b\d+ ?\*", re.IGNORECASE
)
_LF_NAMES = {"dec alone": "DEC", "ds": "DEC", "dec salt": "DEC", "ds dec salt": "DEC"}
_IDLE_FOR_WORMS = ("DEC", "PZQ")
_REGIMENS = {mix.programme: mix.regimens for mix in MIXES}


@lru_cache(maxsize=1_000)
def regimens(programme: str, text: str) -> Mapping[str, float] | None:
    """Each regimen's part of a row: empty if the text names no drug, and None if it is not understood."""
    items = [item for item in _ROUNDS.sub(" ", " ".join(text.split())).split(",") if _says_something(item)]
    named = [item for item in items if words(item) not in _NO_DRUG]
    if not named:
        return {}
    parts: defaultdict[str, float] = defaultdict(float)
    for item in items:
        options = [_regimen(programme, option) for option in _options(item)]
        if not options or not set(options) <= set(_REGIMENS[programme]):
            return None
        for option in options:
            parts[option] += 1 / len(items) / len(options)
    return dict(parts)


def _says_something(item: str) -> bool:
    return bool(words(item)) and not vocabulary.is_blank(item.strip())


def _options(item: str) -> list[str]:
    """'Pzq+Alb/Mbd' is 'Pzq+Alb' or 'Pzq+Mbd'."""
    choices = [drug.split("/") for drug in item.split("+")]
    return ["+".join(option) for option in product(*choices)] if item.count("/") <= 1 else []


def _regimen(programme: str, text: str) -> str:
    regimen = vocabulary.regimen(text) or ""
    if programme == "lf":
        return _LF_NAMES.get(words(text), regimen)
    return "+".join(drug for drug in drugs_of(regimen) if drug not in _IDLE_FOR_WORMS)
