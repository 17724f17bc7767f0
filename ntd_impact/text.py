"""Numbers and lists as people read them, written the same way everywhere."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from ntd_impact.errors import InputError

SYNTHETIC_WARNING = "SYNTHETIC DATA: these results rest on made-up numbers. Do not quote them."


def amount(value: float) -> str:
    """DALYs to two decimals, or to three significant digits where that is finer."""
    return f"{value:,.2f}" if value == 0 or abs(value) >= 1 else f"{value:.3g}"


def percent(fraction: float) -> str:
    return amount(fraction * 100) + "%"


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def countries(number: int) -> str:
    return count(number, "country", "countries")


def listing(items: Iterable[str], most: int | None = None, joiner: str = "and") -> str:
    """'a, b and c', or 'a, b and 4 more' past `most` items."""
    names = list(items)
    if most is not None and len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} more"]
    return f"{', '.join(names[:-1])} {joiner} {names[-1]}" if len(names) > 1 else "".join(names)


def sentence(text: str) -> str:
    """Upper-case the first letter and leave abbreviations alone."""
    return text[:1].upper() + text[1:]


@lru_cache(maxsize=20_000)
def words(text: str) -> str:
    """Lower-case words with no accents or punctuation, for matching names and headers."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters.casefold()))


@lru_cache(maxsize=1_000)
def column_letter(column: int) -> str:
    """A spreadsheet's name for a column, counted from 0."""
    before, last = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def span(years: Iterable[int]) -> str:
    """'2013', or '2006-2015'."""
    found = sorted(years)
    return "-".join(map(str, dict.fromkeys(found[:1] + found[-1:])))


def stretches(years: Iterable[int]) -> list[range]:
    """The unbroken runs of years, or of any whole numbers, the lowest first."""
    runs: list[range] = []
    for year in sorted(set(years)):
        start = runs.pop().start if runs and runs[-1].stop == year else year
        runs.append(range(start, year + 1))
    return runs


def spans(years: Iterable[int]) -> str:
    """'2010 and 2013-2015'."""
    return listing(map(span, stretches(years)))


def printable(text: str) -> str:
    """Text from an input, without the control characters that a terminal or a file would act on."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def rounded(value: float, digits: int = 4) -> str:
    """A figure for a reader: so many significant digits, and at most two decimals."""
    if 0 < abs(value) < 0.005:
        return "<0.01" if value > 0 else ">−0.01"
    value = float(f"{value:.{digits}g}")
    decimals = max(0, min(2, digits - len(str(int(abs(value))).lstrip("0")))) if value else 0
    return f"{value + 0.0:,.{decimals}f}".replace("-", "−")


def supported_digits(value: float, lower: float, upper: float) -> int:
    """Two significant digits, or up to four while the interval is under five units of the last."""
    if not value or lower == upper:
        return 4
    first = math.floor(math.log10(abs(value)))
    return next((digits for digits in (2, 3) if upper - lower >= 5 * 10.0 ** (first - digits + 1)), 4)


def quoted(value: float, lower: float, upper: float) -> str:
    """A figure with no more digits than its interval supports."""
    return rounded(value, supported_digits(value, lower, upper))


def quoted_interval(value: float, lower: float, upper: float) -> str:
    """The limits with as many digits as the figure, so that they still hold it. Empty if they are one."""
    if lower == upper:
        return ""
    digits = supported_digits(value, lower, upper)
    if math.isinf(upper):
        return f"from {rounded(lower, digits)}, with no upper limit"
    return f"{rounded(lower, digits)} to {rounded(upper, digits)}"


def compact(number: float, million: str = "m") -> str:
    """A count of people to three digits, as 21.3m."""
    number = float(f"{number:.3g}")
    return f"{number / 1e6:,g}{million}" if number >= 1e6 else f"{number:,.0f}"


def signed(value: float) -> str:
    return ("+" if value >= 0.005 else "") + rounded(value if abs(value) >= 0.005 else 0)


def share(fraction: float) -> str:
    """A whole percentage that never rounds something to nothing, or to everything."""
    text = f"{fraction:.0%}"
    exact = abs(fraction - round(fraction)) < 1e-9
    return text if exact else {"0%": "<1%", "100%": ">99%"}.get(text, text)


def with_share(name: str, fraction: float) -> str:
    return name if math.isclose(fraction, 1) else f"{name} ({share(fraction)} share)"


def ordinal(number: int) -> str:
    ending = "th" if 10 < number % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"


def parse_share(name: str, text: str) -> float:
    """A proportion that a user types, as 0.8 or 80%."""
    try:
        value = float(f"{text.strip()[:-1].strip()}e-2" if text.strip().endswith("%") else text)
    except ValueError:
        value = -1
    if not 0 <= value <= 1:
        raise InputError(f"{name} cannot be '{text}'. Give a share from 0 to 1, or a percentage such as 80%.")
    return value
