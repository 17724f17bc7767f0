"""Where everything stands in the workbook.

The writer places columns in this order. The reader finds them by their band and header, so that an
analyst may insert or move columns. Changing a band or header that the reader needs is a new format,
and so is adding a sheet. Adding an input is not: see `contents`.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from ntd_impact.model.catalog import (
    AREAS,
    DISEASES,
    DRUGS,
    MIXES,
    POPULATION,
    PROGRAMMES,
    SERIES,
    TERMS,
    TREATMENTS,
    WORMS,
    Series,
    Term,
)
from ntd_impact.model.plans import PLANNED
from ntd_impact.sources.records import District
from ntd_impact.text import column_letter, sentence
from ntd_impact.trachoma.delay import PAPER_R0, category

FORMAT_VERSION = 4
# The format that brought each sheet. An older workbook is read without it.
SINCE = {"Trachoma delay": 2, "Mix": 3, "Corrections": 3, "People": 4, "People totals": 4}
SHEETS = (
    *("About", "Summary", "Checks", "Settings", "Corrections"),
    *("Countries", "DALYs", "Prevalence", "Coverage", "Efficacy", "Mix", "People", "Averages", "Guidelines"),
    *("Impact", "Companies", "People totals", "Trachoma delay", "Sources"),
)
FIRST_ROW = 6  # of data, as a spreadsheet counts: a title, two notes, a band and a header stand above it
ROW = "#"  # in a formula, the number of the row that it is written in
NOTHING = "–"
UNSCORED = "unscored"
LEFT_OUT = "left out"
PARTIAL = "partial"
UNREPORTED = "unreported"
ALL_LISTED = "all"
YES, NO = "yes", "no"
SUMMARY_FIRST = 9  # the first row of the table of people, with which Summary opens
SUMMARY_PEOPLE_ROWS = len(PROGRAMMES) + 2  # with its header, and the gap below
DRUGS_BAND = "Each drug's impact"  # opens the table below the companies


def has(version: int, sheet: str) -> bool:
    return SINCE.get(sheet, 1) <= version


def listed_name(programme: str) -> str:
    """The row on Settings that holds the countries which a programme's coverage was given for."""
    return f"listed_{programme}"


class Column(NamedTuple):
    key: Hashable
    band: str
    header: str

    @property
    def label(self) -> str:
        return f"{self.band} {self.header}".strip()


class Grid:
    """A table on a sheet, and references to its cells. `keys` are the columns that tell its rows apart."""

    def __init__(
        self,
        sheet: str,
        columns: Iterable[Column],
        left: int = 0,
        first: int = FIRST_ROW,
        keys: Sequence[str] = ("iso3",),
        former: Iterable[Column] = (),
    ) -> None:
        """`former` are the columns that only an older workbook has."""
        self.sheet, self.left, self.first, self.keys = sheet, left, first, keys
        self._prefix = f"'{sheet}'!" if " " in sheet else f"{sheet}!"
        self.columns = {column.key: column for column in columns}
        self.former = {column.key: column for column in former}
        self.index = {key: left + place for place, key in enumerate(self.columns)}

    def letter(self, key: Hashable) -> str:
        return column_letter(self.index[key])

    def here(self, key: Hashable) -> str:
        """A cell in the formula's own row."""
        return f"{self.letter(key)}{ROW}"

    def each(self, keys: Iterable[Hashable]) -> str:
        """Cells in the formula's own row. A range would take in any column that an analyst inserts."""
        return ",".join(map(self.here, keys))

    def address(self, key: Hashable, row: int) -> str:
        """A cell as people name it, with `row` counted from the first of the data."""
        return f"{self.sheet}!{self.letter(key)}{self.first + row}"

    def fixed(self, key: Hashable, row: int) -> str:
        return f"{self._prefix}${self.letter(key)}${self.first + row}"

    def local(self, key: Hashable, rows: int) -> str:
        """A column's data, for a formula on the same sheet."""
        return f"${self.letter(key)}${self.first}:${self.letter(key)}${self.first + rows - 1}"

    def data(self, key: Hashable, rows: int) -> str:
        return self._prefix + self.local(key, rows)

    def whole(self, key: Hashable) -> str:
        return f"{self._prefix}${self.letter(key)}:${self.letter(key)}"

    def row_of(self, value: str, key: Hashable = "iso3") -> str:
        """Rows are always found by their key, so sorting one sheet cannot put it out of line."""
        return f"MATCH({value},{self.whole(key)},0)"

    def at(self, key: Hashable, row: str) -> str:
        return f"INDEX({self.whole(key)},{row})"

    def found_at(self, key: Hashable, row: str) -> str:
        return f"ADDRESS({row},COLUMN({self.fixed(key, -1)}))"

    def link(self, key: Hashable, row: str) -> str:
        """A formula that leads to a cell and shows its address, wherever its row and column have moved."""
        cell = f'"{self._prefix}"&SUBSTITUTE({self.found_at(key, row)},"$","")'
        return f'=HYPERLINK("#"&{cell},{cell})'

    def lookup(self, key: Hashable, iso3: str = f"$A{ROW}") -> str:
        return self.at(key, self.row_of(iso3))


def role_of(key: Hashable) -> Hashable:
    """What a column holds, such as "own" or "source", whichever input it is for."""
    return key[0] if isinstance(key, tuple) else key


# The columns that the hidden one repeats, so that the reader can tell what was changed in them.
COPIED = ("source", "notes", "region_read", "replaced", "typed")
OUTDATED = "Reason outdated"  # in the hidden one alone, on Corrections


def subject(series: Series) -> str:
    return sentence(series.subject)


def plain(band: str = "", **headers: str) -> list[Column]:
    return [Column(key, band, header) for key, header in headers.items()]


def _block(role: str, band: str, measure: str) -> list[Column]:
    return [Column((role, series), band, subject(series)) for series in SERIES[measure]]


def _provenance(measure: str) -> list[Column]:
    """The bounds come last, as a sheet that has none leaves them out."""
    bounds = [*_block("lower", "Lower bound", measure), *_block("upper", "Upper bound", measure)]
    return [_NOTES, *_block("source", "Source", measure), _COPY, *bounds]


def _own_used_basis(measure: str) -> list[Column]:
    roles = ("own", "used", "basis")
    return [Column((role, s), subject(s), role.title()) for s in SERIES[measure] for role in roles]


def _mix_columns() -> Iterator[Column]:
    for mix in MIXES:
        name = subject(mix.coverage)
        yield from (Column(("own", s), f"{name}: own shares", s.regimen) for s in mix.series())
        yield from (Column(("used", s), f"{name}: shares used", s.regimen) for s in mix.series())
        yield Column(("basis", mix), f"{name}: shares used", "Basis")
    yield _NOTES
    for mix in MIXES:
        band = f"{subject(mix.coverage)}: treatments reported"
        yield from (Column(("own", s), band, s.regimen) for s in mix.series("treatments"))
    yield from (Column(("source", mix), "Source", subject(mix.coverage)) for mix in MIXES)
    yield _COPY


def _by_term(role: str, band: str, terms: Iterable[Term]) -> list[Column]:
    return [Column((role, term), band, f"{subject(term.dalys)} {term.efficacy.regimen}") for term in terms]


_NAMES = plain(iso3="ISO3", name="Country", region="Region")
_NOTES = Column("notes", "Yours", "Notes")
_COPY = Column("copy", "Hidden", "Sources as written")  # a workbook without it is read too
COUNTRIES = Grid(
    "Countries",
    [
        *_NAMES,
        Column(("own", POPULATION), "", "Population"),
        Column(("source", POPULATION), "", "Source"),
        *plain(region_read="Region as read", notes="Notes"),
        _COPY,
    ],
)
DALYS = Grid("DALYs", [*_NAMES, *_block("own", "DALYs", "dalys"), *_provenance("dalys")])
PREVALENCE = Grid(
    "Prevalence", [*_NAMES, *_block("own", "Prevalence", "prevalence"), *_provenance("prevalence")]
)
COVERAGE = Grid("Coverage", [*_NAMES, *_own_used_basis("coverage"), *_provenance("coverage")])
EFFICACY = Grid("Efficacy", [*_NAMES, *_own_used_basis("efficacy"), *_provenance("efficacy")])
MIX = Grid("Mix", [*_NAMES, *_mix_columns()])
PEOPLE = Grid(
    "People",
    [
        *_NAMES,
        *_block("own", "Requiring treatment", "requiring"),
        *_block("reached", "Reached", "requiring"),
        *_block("in_need", "Still in need", "requiring"),
        *plain("For look-ups", row="Row on Coverage"),
        *_provenance("requiring"),
    ],
)
GUIDELINES = Grid(
    "Guidelines",
    [
        *_NAMES,
        *plain("Treatment plan", code="Code", mda="MDA type", drugs="Drugs", targets="Diseases targeted"),
        *_own_used_basis("endemic"),
        _NOTES,
        *plain("Prevalence at 5-14, for an STH level not given", **{worm: worm.title() for worm in WORMS}),
        *plain("Prevalence at 5-14, for an STH level not given", worms="Combined"),
        *_block("source", "Source", "endemic"),
        _COPY,
    ],
)
_SHARE_BANDS = {
    "share": "Share credited, under the current settings",
    "all": "Share when overlapping_regimens is all",
    "once": "Share when overlapping_regimens is once",
}
DECISIONS = Grid(
    "Guidelines",
    [
        *plain(
            "WHO's decision table", code="Code", mda="MDA type", drugs="Drugs", targets="Diseases targeted"
        ),
        *(Column((role, t), band, sentence(t.label)) for role, band in _SHARE_BANDS.items() for t in PLANNED),
    ],
    left=len(GUIDELINES.columns) + 1,
)
INPUT_GRIDS = {
    "population": COUNTRIES,
    "dalys": DALYS,
    "prevalence": PREVALENCE,
    "coverage": COVERAGE,
    "efficacy": EFFICACY,
    "mix": MIX,
    "endemic": GUIDELINES,
    "requiring": PEOPLE,
}
AVERAGED = [(series, area) for series in SERIES["coverage"] + SERIES["efficacy"] for area in AREAS]
AVERAGES = Grid(
    "Averages",
    [
        *plain(measure="Measure", subject="Input", area="Area"),
        *plain("Countries with a value of their own", count="Countries", sum="Sum", mean="Mean"),
        *plain("In place of the mean", override="Override"),
        *plain("The first that has a value is used", offered="This area", world="World", default="Default"),
        *plain("What countries borrow", used="Used", basis="Basis"),
        _NOTES,
        *plain("About the override", source="Source", lower="Lower bound", upper="Upper bound"),
        *plain("For look-ups", key="Key"),
        _COPY,
    ],
    keys=("subject", "area"),
)
TYPED_GRIDS = (*INPUT_GRIDS.values(), AVERAGES)
MIXED_TERMS = [term for term in TERMS if term.shares]
LIMITED_TERMS = list({t.dalys: t for t in TERMS if DISEASES[t.dalys.disease].case_dalys}.values())
_LIMIT_BAND = "The limit: D within reach, for step 2"
IMPACT = Grid(
    "Impact",
    [
        *_NAMES,
        *plain("Country", mda="MDA type", total="Total", rank="Rank"),
        *(Column(("impact", t), "DALYs averted", sentence(t.label)) for t in TREATMENTS),
        *(Column(("share", t), "Step 1: the share that is credited", sentence(t.label)) for t in TREATMENTS),
        *_block("requiring", "People requiring treatment", "requiring"),
        *(Column(("within_reach", t.dalys), _LIMIT_BAND, subject(t.dalys)) for t in LIMITED_TERMS),
        *_block("burden", "Step 2: the burden, D × p or D alone", "dalys"),
        *_by_term("effect", "Step 3: efficacy × coverage (eθ)", TERMS),
        *_by_term("part", "Step 4, for the drugs reported: the regimen's part of its mix", MIXED_TERMS),
        *_by_term("cures", "Behind the mix: share × efficacy (m × e)", MIXED_TERMS),
        *(
            Column(("efficacy", dalys), "Behind the mix: its efficacy (Σ m × e)", subject(dalys))
            for dalys in dict.fromkeys(term.dalys for term in MIXED_TERMS)
        ),
        *_block("counts", "Behind the mix: flagged, or has its own coverage", "endemic"),
        *(
            Column(("row", measure), "The country's row on each sheet", grid.sheet)
            for measure, grid in INPUT_GRIDS.items()
            if grid is not COUNTRIES
        ),
        *plain("The country's row on each sheet", plan="Decision table"),
    ],
)
TOTALS_ROW = -3  # on the Impact sheet, counted from the first row of data
CREDIT = Grid(
    "Companies",
    [
        *plain("Who is credited", drug="Drug", originator="Originator", donor="Donor", share="Share"),
        *plain("This row", company="Company", impact="DALYs averted", whole="Drug's shares"),
        *plain("The company, on its first row", total="DALYs averted", rank="Rank"),
    ],
    keys=("drug", "originator"),
)
SPLIT = Grid(
    "Companies",
    [
        *plain("Each treatment's impact", regimen="Regimen", disease="Disease", impact="DALYs averted"),
        *plain("Each drug's part: a combination is split equally", **{drug: drug for drug in DRUGS}),
    ],
)
_HOLDER_BANDS = {
    "reached": "People reached",
    "in_need": "Still in need",
    "rate": "DALYs averted for each 1,000 reached",
    "impact": "Step: DALYs averted where people are counted",
}
# The columns of the tables of drugs and of companies, on the People totals sheet.
HOLDERS = [
    *plain(key="", name="Name"),
    *(
        Column((role, key), band, sentence(programme.name))
        for role, band in _HOLDER_BANDS.items()
        for key, programme in PROGRAMMES.items()
    ),
    *(Column(("held", drug), "Step: the share held of each drug", drug) for drug in DRUGS),
]
DELAY = Grid(
    "Trachoma delay",
    [
        *plain(country="Country", district="District"),
        *plain("R0, or else two surveys", r0="R0", prevalence_before="Prevalence before"),
        *plain("R0, or else two surveys", prevalence_after="Prevalence after", rounds="Rounds between"),
        *plain("Optional", program_delay="Programme delay, years", coverage="Coverage", efficacy="Efficacy"),
        *plain(
            "Result",
            category="Category",
            years="Control delay, years",
            catch_up="Catch-up, years",
            r0_used="R0 used",
        ),
        *(
            Column((role, name), f"{name.title()} (linked)", role.title())
            for name in ("coverage", "efficacy")
            for role in ("used", "basis")
        ),
        *plain("Country", score="Azithromycin DALYs averted", iso3="ISO3"),
        *plain(
            "Steps",
            cells="Cells",
            fault="Can be solved",
            theta="θ = −ln(1 − ce)",
            critical="Critical R0",
            ratio="R0 / critical",
        ),
    ],
    keys=("country", "district"),
)
DELAY_TABLE_BAND = "Control delay in years, by R0 and programme delay, with the paper's values on Settings"
SIDE_BANDS = (DELAY_TABLE_BAND, *(column.band for column in DECISIONS.columns.values()))
EXAMPLES = tuple(District("", "", f"Example: {category(r0)}", {"r0": r0}) for r0 in PAPER_R0)
METHOD = "method"  # names the list that stands above the settings, in their first two columns
METHOD_ROW = 3
SETTINGS = Grid(
    "Settings",
    plain(
        name="Setting",
        value="Value",
        used="Used",
        published="Published",
        conservative="Conservative",
        delivered="Delivered",
        takes="Takes",
        meaning="Meaning",
        not_published="Value against published",
        not_conservative="Value against conservative",
        not_delivered="Value against delivered",
    ),
    keys=("name",),
    former=plain(changed="Changed"),
)
CHECKS = Grid(
    "Checks",
    plain(
        severity="Severity",
        code="Code",
        country="Country",
        disease="Disease",
        impact="DALYs averted at stake",
        message="What looks wrong",
        source="Where",
        edit="Cell to edit",
    ),
    keys=("code", "country", "disease"),
)
CORRECTIONS = Grid(
    "Corrections",
    [
        *plain(country="Country", input="Input", replaced="Value replaced", source="Its source"),
        *plain(typed="Value typed", edit="Cell", notes="Notes"),
        _COPY._replace(band=""),
    ],
    keys=("country", "input"),
    former=plain(row_notes="Notes on its row"),
)
COMPLETENESS = Grid(
    "Sources",
    [
        *plain(disease="Disease"),
        *plain("Values given", dalys="DALYs", prevalence="Prevalence", coverage="Coverage"),
        *plain("Result", status="Status", gap="What would complete it, when this workbook was written"),
        *plain("Countries listed", listed="Their share of DALYs"),
    ],
    keys=("disease",),
)
FILES = Grid(
    "Sources",
    plain(
        "Files read",
        name="File",
        layout="Taken for",
        years="Years",
        countries="Countries",
        outcome="What became of its values",
        sha256="SHA-256",
        downloaded="Downloaded from WHO",
        left_out="Left out",
        run="Read by",
    ),
    first=COMPLETENESS.first + len(DISEASES) + 3,
)
# The last table of these sheets may be wider than their first.
LOWER_GRIDS = (SPLIT, FILES)
# The first table of each sheet that has one.
MAIN_GRIDS = (*TYPED_GRIDS, IMPACT, CREDIT, DELAY, SETTINGS, CHECKS, CORRECTIONS, COMPLETENESS)


def has_status(disease: str, status: str) -> str:
    """A formula's test of a disease's row on Sources."""
    return f'{COMPLETENESS.fixed("status", list(DISEASES).index(disease))}="{status}"'
