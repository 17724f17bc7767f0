"""One cell to a number, in either way of writing decimals. Nothing is guessed."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from ntd_impact.text import words

MISSING = {
    *("", "no data", "no data available", "to be defined", "not reported", "not available", "unknown"),
    *("n a", "na", "nan", "null", "not applicable", "false", "faux", "falso", "falsch"),
}
NOBODY_REQUIRES = {
    *("no pc required", "elimination verified", "surveillance", "nonendemic", "non endemic"),
    *("thought not requiring pc", "not endemic"),
}


class Word(Enum):
    MISSING = "missing"
    NOBODY = "nobody requires treatment"
    MALFORMED = "not a number"


class Number(NamedTuple):
    value: float
    percent: bool = False  # written with a percent sign, which `value` has already taken in


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+"
    digits = rf"(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)"
    return re.compile(rf"([+-]?{digits})(?:[eE]([+-]?\d{{1,3}}))? ?(%?)", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
is_plain = re.compile(r"[0-9]{1,30}(\.[0-9]*)?").fullmatch
_TO_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
_TIDY = str.maketrans({"\xa0": " ", "\u202f": " ", "\u2009": " ", "−": "-", "\u200b": None})
_TIDY |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width digits and signs


@lru_cache(maxsize=100_000)
def _read(text: str, decimal: str) -> Number | None:
    if decimal == "." and is_plain(text):
        return Number(float(text))
    found = _PATTERNS[decimal].fullmatch(text.translate(_TIDY).strip().removeprefix("'"))
    if not found:
        return None
    digits = found[1].translate(_TO_PLAIN[decimal])
    # Moving the exponent keeps 64.44% exactly 0.6444, which dividing by 100 does not.
    value = float(f"{digits}e{int(found[2] or 0) - 2 * len(found[3])}")
    return Number(value + 0.0, bool(found[3])) if math.isfinite(value) else None


def parse(cell: str | float | bool, decimal: str = ".") -> Number | Word:
    if isinstance(cell, bool):
        return Word.MALFORMED if cell else Word.MISSING
    if isinstance(cell, float):
        return Number(cell) if math.isfinite(cell) else Word.MALFORMED
    if not cell:
        return Word.MISSING
    if number := _read(cell, decimal):
        return number
    said = words(cell)
    if said in NOBODY_REQUIRES:
        return Word.NOBODY
    return Word.MISSING if said in MISSING else Word.MALFORMED


def votes(cells: Iterable[object]) -> Counter[str]:
    """How many cells make sense only with a decimal point, only with a comma, or either way ("?")."""
    tally: Counter[str] = Counter()
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            point, comma = _read(cell, "."), _read(cell, ",")
            if point or comma:
                tally["?" if point and comma else "." if point else ","] += 1
    return tally
