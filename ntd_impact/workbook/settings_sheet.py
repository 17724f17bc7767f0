"""The Settings sheet. Formulas refer to each row by its name."""

import math
from typing import Any

from ntd_impact.constants import FIRST_YEAR, LAST_YEAR
from ntd_impact.model import formula
from ntd_impact.model.catalog import DISEASES, PROGRAMMES
from ntd_impact.model.credit import SHARE_TOLERANCE
from ntd_impact.model.mixes import WORM_SHARE
from ntd_impact.model.plans import STH_DECIMALS, STH_HIGH, STH_LOW
from ntd_impact.model.scores import Scores
from ntd_impact.model.settings import PRESETS, RULES, SCORING, Rule, Settings, nearest_method, spelled
from ntd_impact.review.reach import PER_PEOPLE
from ntd_impact.sources.records import PARTIAL, Loaded
from ntd_impact.workbook import contents
from ntd_impact.workbook.book import Book, Fill, Fills, between, one_of
from ntd_impact.workbook.layout import (
    ALL_LISTED,
    FORMAT_VERSION,
    METHOD,
    METHOD_ROW,
    NOTHING,
    SETTINGS,
    Grid,
    listed_name,
    plain,
)

ROWS = 1 + len(RULES)  # the year comes first
SCORING_ROWS = 1 + len(SCORING)
CHANGED = "differs"
_YEAR = "The year to score. If you change it, the values here stay those of the year that they came from."
METHODS = tuple(PRESETS)
_FIXED = Grid(
    "Settings",
    plain("Fixed: leave these as they are", name="Name", value="Value"),
    first=SETTINGS.first + ROWS + 3,
)


def prevalence_switch(disease: str) -> str:
    """The name of the cell that tells whether a disease is weighted by prevalence."""
    return "trachoma_prevalence_on" if DISEASES[disease].without_prevalence else "prevalence_on"


def _is_true(name: str) -> str:
    """Some programs turn a typed "true" into TRUE."""
    return f'OR({name}=TRUE,{name}="true")'


def _changed(scores: Scores, method: str) -> Fill:
    """Whether each setting differs from a method's."""
    preset, marks, formulas = Settings.preset(method), [NOTHING], [""]
    for name, rule in RULES.items():
        test = f"{SETTINGS.here('used')}<>{SETTINGS.here(method)}"
        if rule.is_switch:
            test = f"NOT({_is_true(name)})" if getattr(preset, name) else _is_true(name)
        marks.append(NOTHING if getattr(scores.settings, name) == getattr(preset, name) else CHANGED)
        formulas.append(f'=IF({test},"{CHANGED}","{NOTHING}")')
    return Fill(marks, "centre top", 13, formulas)


def _typed(value: object) -> object:
    return spelled(value) if value is None or isinstance(value, bool) else value


def _values(settings: Settings) -> list[object]:
    return [_typed(getattr(settings, name)) for name in RULES]


def _own(settings: Settings) -> list[object]:
    """Only the values that the method would not give, so that the others follow the list."""
    pairs = zip(_values(settings), _values(Settings.preset(nearest_method(settings))), strict=True)
    return [None if value == preset else value for value, preset in pairs]


def _used(settings: Settings) -> Fill:
    """The value that is typed, or else the one in the column of the method that is chosen."""
    typed, preset = SETTINGS.here("value"), "NA()"
    for method in reversed(METHODS):
        preset = f'IF({METHOD}="{method}",{SETTINGS.here(method)},{preset})'
    switch = f'IF({typed}=TRUE,"true",IF({typed}=FALSE,"false",{typed}))'
    formulas = [f'=IF(TRIM({typed})="",{preset},{switch if r.is_switch else typed})' for r in RULES.values()]
    return Fill([NOTHING, *_values(settings)], "bold centre top", 13, ["", *formulas])


def _method(book: Book, settings: Settings) -> None:
    cell = f"${SETTINGS.letter('value')}${METHOD_ROW}"
    book.put("Settings", METHOD_ROW, SETTINGS.index["name"], METHOD, "heading")
    book.put("Settings", METHOD_ROW, SETTINGS.index["value"], nearest_method(settings), "typed bold centre")
    book.sheets["Settings"].data_validation(cell.replace("$", ""), one_of(METHODS))
    book.file.define_name(METHOD, f"=Settings!{cell}")
    remark = "  A Value typed below overrules the method, until you clear it."
    book.put("Settings", METHOD_ROW, SETTINGS.index["used"], remark, "note")


def _validation(rule: Rule, cell: str) -> dict[str, Any]:
    if rule.highest is None:
        return one_of(rule.choices)
    limit = f",N({cell})<={rule.highest:g}" if math.isfinite(rule.highest) else ""
    options = [
        f"AND(ISNUMBER({cell}),N({cell})>0{limit})",
        *(f'{cell}="{choice}"' for choice in rule.choices),
    ]
    return {
        "validate": "custom",
        "value": f"=OR({','.join(options)})",
        "error_message": f"Type {rule.allowed}.",
    }


def _listed(inputs: Loaded, programme: str) -> tuple[str, str]:
    codes = " ".join(sorted(inputs.listed[programme])) if programme in inputs.listed else ALL_LISTED
    return (
        codes or NOTHING,
        f"The countries listed by the inputs that gave coverage for {PROGRAMMES[programme].name}.",
    )


def _fixed(book: Book, scores: Scores, inputs: Loaded) -> None:
    settings = scores.settings
    rows = {
        "sth_low": (STH_LOW, "The STH level is 1 from this prevalence."),
        "sth_high": (STH_HIGH, "The STH level is 2 from this prevalence."),
        "sth_decimals": (STH_DECIMALS, "Decimals kept when a prevalence is compared with those."),
        "share_tolerance": (SHARE_TOLERANCE, "How near to 1 shares must add up to count as 1."),
        "assumed_worm_share": (WORM_SHARE, "The share of ALB, and of MBD, where a country has no mix."),
        "prevalence_on": (settings.weight_by_prevalence, "Whether DALYs are weighted by prevalence."),
        "trachoma_prevalence_on": (formula.uses_prevalence("trachoma", settings), "The same for trachoma."),
        "inferring": (int(settings.untreated_burden == "inferred"), "1 to divide by 1 − eθ, and 0 not to."),
        "limit_on": (settings.limit_by_treated, "Whether one treatment cures at most one case."),
        "per_people": (PER_PEOPLE, "DALYs averted are given for this many people reached."),
        "partial_below": (PARTIAL, "A disease is partial if the countries listed have less of its DALYs."),
        **{listed_name(programme): _listed(inputs, programme) for programme in PROGRAMMES},
        "synthetic": (_typed(book.synthetic), "Whether any input is made up."),
        "inputs_year": (scores.inputs.year, "The year that this workbook was written for."),
        "made_from": (" ".join(inputs.made_from), "Tells ntd-impact which workbooks this one replaces."),
        "contents": (contents.RECORD, "Tells ntd-impact which inputs this workbook was written with."),
        "format_version": (FORMAT_VERSION, "Tells ntd-impact how to read this workbook."),
    }
    switches = {
        "prevalence_on": f"={_is_true('weight_by_prevalence')}",
        "trachoma_prevalence_on": f"=AND(prevalence_on,{_is_true('trachoma_uses_prevalence')})",
        "limit_on": f"={_is_true('limit_by_treated')}",
        "inferring": '=IF(untreated_burden="inferred",1,0)',
    }
    formulas = [switches.get(name, "") for name in rows]
    values = [value for value, _ in rows.values()]
    book.table(_FIXED, {"name": Fill(list(rows)), "value": Fill(values, "fixed centre", formula=formulas)})
    for row, (name, (_, meaning)) in enumerate(rows.items()):
        book.file.define_name(name, "=" + _FIXED.fixed("value", row))
        book.put("Settings", _FIXED.first + row, len(_FIXED.columns), f"  {meaning}", "note")


def write(book: Book, scores: Scores, inputs: Loaded) -> None:
    page = book.open_sheet(
        "Settings",
        "Settings",
        "Choose a method from the list, and every score follows. To change one setting, type its Value.",
    )
    _method(book, scores.settings)
    fills: Fills = {
        "name": Fill(["year", *RULES], "top bold", 28),
        "value": Fill([scores.inputs.year, *_own(scores.settings)], "typed centre top", 15),
        "used": _used(scores.settings),
        **{m: Fill([NOTHING, *_values(Settings.preset(m))], "fixed centre top", 13) for m in METHODS},
        **{f"not_{method}": _changed(scores, method) for method in METHODS},
        "takes": Fill(["a year", *(rule.allowed for rule in RULES.values())], "wrap", 24),
        "meaning": Fill([_YEAR, *(r.meaning for r in RULES.values())], "wrap", 75),
    }
    book.table(SETTINGS, fills, header_lines=2)
    book.fit_rows(SETTINGS, fills)
    for row, name in enumerate(["scored_year", *RULES]):
        cell = f"{SETTINGS.letter('value')}{SETTINGS.first + row}"
        year = between(FIRST_YEAR, LAST_YEAR, "Type a year with four digits.", "integer")
        page.data_validation(cell, _validation(RULES[name], cell) if name in RULES else year)
        book.file.define_name(name, "=" + SETTINGS.fixed("used" if name in RULES else "value", row))
    _fixed(book, scores, inputs)
