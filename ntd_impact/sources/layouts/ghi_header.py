"""What each column of a Global Health Impact sheet holds, from its three header rows.

The top row names a group of columns ("Whipworm DALYs"), and the two below name each column in it.
The spelling changes from year to year, so headers are matched by their key words.
"""

import re
from dataclasses import dataclass, field

from ntd_impact.errors import InputError
from ntd_impact.model.catalog import (
    ALL_SERIES,
    CHILDREN,
    DRUGS,
    TREATMENTS,
    UNPLANNED_EFFICACY,
    WORMS,
    Series,
    Treatment,
)
from ntd_impact.sources.tables.table import Table, header_key, missing_column
from ntd_impact.text import words

NTD_SHEET, TRACHOMA_SHEET = "GHI's NTD sheet", "GHI's trachoma sheet"
_DISEASES = {
    "lf": r"\blf\b|lymphatic",
    "schistosomiasis": "schist",
    "onchocerciasis": r"\bonch",
    "sth": r"\bsth\b",
    **{name: name for name in (*WORMS, "trachoma")},
}
_GROUPS = {
    "dalys": r"\bdalys?$",
    "coverage": r"treatment coverage$|^sth$",
    "prevalence": r"^prevalence$",
    "efficacy": r"\beffica\w*$",
    "endemic": r"^treatment guidelines$",
    "impact": r"^impact\b",
}
_AGES = {"under5": r"under ?5|\b1 4|pre ?sac", "5to14": r"\b5 14|\bsac\b"}
# The words of the sheets' headers, so that a header can be spaced as the patterns above expect.
_WORDS = (
    *("lf", "lymphatic", "filariasis", "schist", "schisto", "schistosomiasis", "onch", "oncho"),
    *("onchocerciasis", "sth", "trachoma", *WORMS, *map(str.lower, DRUGS), *DRUGS.values()),
    *("daly", "dalys", "treatment", "coverage", "prevalence", "efficacy", "guidelines", "impact", "score"),
    *("total", "original", "estimated", "number", "treated", "needing", "requiring", "people", "population"),
    *("under", "pre", "sac", "year", "years", "all", "ages", "male", "female", "level", "endemic"),
    *("single", "dose", "combination", "kg", "updated", "efficay"),  # the last as the sheets spell it
    *("of", "if", "for", "and", "1", "4", "5"),
)
_DOSE = r"\d[\da]*[mu]g"  # one sheet has "4a00mg"
_WORD = re.compile("|".join([_DOSE, "(?<=5)14", *sorted(_WORDS, key=len, reverse=True)]))


@dataclass
class SheetColumns:
    rows: list[int]  # the three header rows
    layout: str
    first: int  # the first column of any group
    own: dict[Series, int] = field(default_factory=dict)
    estimated: dict[Series, int] = field(default_factory=dict)
    impact: dict[Treatment, int] = field(default_factory=dict)


def _spaced(label: str) -> str:
    """'lf dalys' for 'LFDALYs' or 'L.F. DALYs'. A label with any other word keeps its own spaces."""
    key = header_key(label)
    parts = _WORD.findall(key)
    return " ".join(parts) if "".join(parts) == key else words(label)


def _match(patterns: dict[str, str], text: str) -> str:
    return next((key for key, pattern in patterns.items() if re.search(pattern, text)), "")


def _group(label: str) -> tuple[str, str] | None:
    kind, disease = _match(_GROUPS, label), _match(_DISEASES, label)
    return (kind, disease) if kind and (disease or kind in ("prevalence", "endemic", "impact")) else None


def _regimen(text: str) -> str:
    drugs = [drug for drug, name in DRUGS.items() if re.search(rf"\b({drug.lower()}|{name})\b", text)]
    return "+".join(sorted(drugs, reverse=True))


def find(table: Table) -> SheetColumns | None:
    for header in table.headers():
        # Most rows of most tables are no header of GHI's, and spacing their labels would be wasted.
        if not any("daly" in key or "effica" in key or "coverage" in key for key in header.keys):
            continue
        groups = {c: group for c, name in enumerate(header.names) if (group := _group(_spaced(name)))}
        if len({kind for kind, _ in groups.values()}) >= 3 and any(disease for _, disease in groups.values()):
            filled = (row for row in range(header.row, len(table.rows)) if any(table.labels(row)))
            rows = [next(filled, len(table.rows)) for _ in range(3)]
            trachoma = all(disease in ("", "trachoma") for _, disease in groups.values())
            columns = SheetColumns(rows, TRACHOMA_SHEET if trachoma else NTD_SHEET, min(groups))
            _classify(table, columns, groups)
            _require_all(table, columns, trachoma)
            return columns
    return None


def _classify(table: Table, columns: SheetColumns, groups: dict[int, tuple[str, str]]) -> None:
    middle, bottom = (table.labels(row) for row in columns.rows[1:])
    kind, disease = groups[columns.first]
    previous: Series | None = None  # an Estimated column follows its Original
    for column in range(columns.first, max(len(middle), len(bottom))):
        if column in groups:
            (kind, disease), previous = groups[column], None
        name, detail = (_spaced(row[column]) if column < len(row) else "" for row in (middle, bottom))
        text = f"{name} {detail}".strip()
        if not text:
            continue
        if kind == "impact":
            treatment = Treatment(disease or "trachoma", _regimen(name))
            if treatment in TREATMENTS:
                columns.impact.setdefault(treatment, column)
            continue
        series = None if "estimated" in text else _series(kind, disease, name, text, columns)
        if previous and series in (None, previous) and "original" not in text:
            columns.estimated[previous], previous = column, None
        elif series:
            if series in columns.own:
                first, second = (table.where(columns.rows[1], c) for c in (columns.own[series], column))
                raise InputError(f"{first} and {second} both head {series.label}. Delete one of the columns.")
            columns.own[series] = column
            previous = series if series.measure in ("coverage", "efficacy") else None


def _series(kind: str, disease: str, name: str, text: str, columns: SheetColumns) -> Series | None:
    disease = disease or _match(_DISEASES, name)
    age = _match(_AGES, text)
    series = None
    if kind == "dalys" and (age or "total" in name):
        series = Series(kind, disease, age or "all")
    elif kind == "coverage" and "treated" in name:
        return Series("treated", disease)
    elif kind == "coverage" and re.search("prevalence|needing|requiring", name):
        series = Series("requiring", disease, age if disease == "sth" else "all")
    elif kind == "coverage" and "coverage" in name:
        series = Series(kind, disease, age or "all")
    elif kind == "prevalence" and disease in WORMS:
        # The 2010 sheet does not label the ages: the younger comes first.
        series = Series(kind, disease, age or CHILDREN[Series(kind, disease, CHILDREN[0]) in columns.own])
    elif kind == "prevalence" and not age and "male" not in text:
        series = Series(kind, disease)
    elif kind == "efficacy":
        series = Series(kind, disease, regimen=_regimen(text))
    elif kind == "endemic":
        series = Series(kind, disease)
    return series if series in ALL_SERIES else None


def _require_all(table: Table, columns: SheetColumns, trachoma: bool) -> None:
    # The 2010 sheet flags onchocerciasis, but has no other column for it.
    onchocerciasis = any(s.disease == "onchocerciasis" and s.measure != "endemic" for s in columns.own)
    for series in ALL_SERIES:
        if series.measure not in _GROUPS or series.disease not in _DISEASES or series in UNPLANNED_EFFICACY:
            continue  # no sheet of GHI's has it
        expected = (series.disease == "trachoma") == trachoma
        optional = series.disease == "onchocerciasis" and series.measure != "endemic" and not onchocerciasis
        if expected and not optional and series not in columns.own:
            raise missing_column(table, columns.layout, series.label)
