"""Filling the page templates. Everything put into one is escaped."""

import base64
import hashlib
import math
from functools import cache
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from ntd_impact import text
from ntd_impact.messages import fewer_digits
from ntd_impact.model.catalog import DRUGS, MEASURES, REGIONS, disease_name
from ntd_impact.model.settings import describe, target_in_words
from ntd_impact.reports import checks, citations, methods
from ntd_impact.reports.trend.columns import columns
from ntd_impact.review import reach
from ntd_impact.sources.countries import place_name
from ntd_impact.version import __version__

# The only script in a report. The pages' policy allows it by its hash, and no other.
_PRINT_SCRIPT = 'document.getElementById("print").onclick = () => print()'
PRINT_SCRIPT_HASH = f"'sha256-{base64.b64encode(hashlib.sha256(_PRINT_SCRIPT.encode()).digest()).decode()}'"


class Back(NamedTuple):
    """Where a report leads back to."""

    address: str
    label: str


@cache
def environment() -> Environment:
    made = Environment(
        loader=PackageLoader("ntd_impact.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    simple = (text.rounded, text.signed, text.share, text.ordinal, text.listing, text.sentence, describe)
    made.filters |= {function.__name__: function for function in simple}
    made.filters |= {
        "span": text.span,
        "target": target_in_words,
        "company": str,
        "compact": text.compact,
        "people": methods.people,
        "counted": text.count,
        "plain": "{:g}".format,
        "percent": lambda fraction: f"{100 * fraction:.4g}%",
        "fewer_digits": fewer_digits,
        "country": place_name,
        "disease": disease_name,
        "drug": DRUGS.__getitem__,
        "region": REGIONS.__getitem__,
        "measure": (MEASURES | {"plan": "treatment plan"}).__getitem__,
    }
    made.tests["finite"] = math.isfinite
    made.globals |= {
        "version": __version__,
        "synthetic_warning": text.SYNTHETIC_WARNING,
        "print_script": _PRINT_SCRIPT,
        "print_script_hash": PRINT_SCRIPT_HASH,
        "back": None,
        "drugs": DRUGS,
        "people_of": reach.by_age_group,
        "columns": columns,
        "warnings_of": checks.of_trend,
        "files_of": citations.files,
        "credit_for": citations.credit,
    }
    return made


def render(template: str, **context: object) -> bytes:
    return environment().get_template(template).render(context).encode()
