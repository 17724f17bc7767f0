"""The sheets where analysts type: Countries, DALYs, Prevalence, Coverage and Efficacy."""

from collections.abc import Sequence
from typing import Any

from ntd_impact.model.catalog import DRUGS, POPULATION, REGIONS, SERIES, Series
from ntd_impact.model.fallback import zero_is_missing
from ntd_impact.model.inputs import Inputs
from ntd_impact.model.scores import Scores
from ntd_impact.sources.records import Loaded
from ntd_impact.text import listing
from ntd_impact.workbook.book import Book, Fill, Fills, between, one_of
from ntd_impact.workbook.layout import AVERAGES, COUNTRIES, INPUT_GRIDS, ROW
from ntd_impact.workbook.source_notes import notes_of

_AMOUNT = between(0, 1e15, "Type a number, 0 or more.")
PROPORTION = between(0, 1, "Type a percentage from 0% to 100%.")
ZERO_IS_MISSING = listing(series.subject for series in SERIES["coverage"] if zero_is_missing(series))
# With a note for each.
_TITLES = {
    "dalys": ("DALYs (D)", "Disability-adjusted life years lost in the year, with treatment as it was."),
    "prevalence": ("Prevalence (p)", "The percentage of people in the age group who have the disease."),
    "coverage": (
        "Coverage (θ): the percentage treated of those who require treatment",
        f"For {ZERO_IS_MISSING}, 0% counts as no report. The three worms share the STH coverage. Over 100% "
        "is read as 100%.",
    ),
    "efficacy": (
        "Efficacy (e): the percentage cured of those treated",
        ", ".join(f"{drug} {DRUGS[drug]}" for drug in sorted(DRUGS)) + ".",
    ),
}
_TYPED = {
    "population": ("count", 16, _AMOUNT),
    "requiring": ("count", 16, _AMOUNT),
    "dalys": ("amount", 15, _AMOUNT),
    "prevalence": ("fine", 15, PROPORTION),
    "coverage": ("percent", 11, PROPORTION),
    "efficacy": ("percent", 11, PROPORTION),
}


def names(inputs: Inputs) -> Fills:
    """The three columns that open every table of countries."""
    codes, spelled, regions = zip(*inputs.countries, strict=True)
    return {
        "iso3": Fill(codes, width=7),
        "name": Fill(spelled, width=33, formula="=" + COUNTRIES.lookup("name")),
        "region": Fill(regions, "centre", 9, "=" + COUNTRIES.lookup("region")),
    }


def given(inputs: Loaded, series: Series, style: str, width: float, validation: dict[str, Any]) -> Fills:
    """A series' typed column, and the one for its sources."""
    found = [inputs.given.get((country.iso3, series)) for country in inputs.countries]
    note = notes_of(inputs)
    notes = [note(country.iso3, [series]) for country in inputs.countries]
    return {
        ("own", series): Fill([o and o.value for o in found], f"typed {style}", width, validation=validation),
        ("source", series): sources(notes),
    }


def sources(notes: Sequence[str | None]) -> Fill:
    return Fill(notes, "note", min(max(16, *(len(note or "") + 2 for note in notes)), 80))


def typed_columns(inputs: Loaded, measure: str) -> Fills:
    """The names, and the measure's values with their sources and bounds."""
    style, width, validation = _TYPED[measure]
    fills = names(inputs)
    bounded = any(o.lower is not None for (_, s), o in inputs.given.items() if s.measure == measure)
    for series in SERIES[measure]:
        fills |= given(inputs, series, style, width, validation)
        if series != POPULATION and (bounded or (not inputs.given and measure in ("dalys", "prevalence"))):
            found = [inputs.given.get((country.iso3, series)) for country in inputs.countries]
            for bound in ("lower", "upper"):
                values = [observation and getattr(observation, bound) for observation in found]
                fills[bound, series] = Fill(values, f"typed {style}", 15, validation=validation)
    return fills


def _countries(book: Book, inputs: Loaded) -> None:
    book.open_sheet(
        "Countries",
        "Countries",
        "The WHO region decides whose averages a country borrows. Population is for reference: no score "
        "uses it.",
        "Every sheet finds a country by its ISO3 code, so each can be sorted or filtered on its own.",
        portrait=True,
    )
    fills = typed_columns(inputs, "population")
    fills["name"] = fills["name"]._replace(formula="")
    fills["region"] = Fill(fills["region"].values, "typed centre", 9, validation=one_of(list(REGIONS)))
    as_read = {move.iso3: move.replaced for move in inputs.moves}
    fills["region_read"] = Fill([as_read.get(c.iso3, c.region) for c in inputs.countries], "centre note", 10)
    book.long_table(COUNTRIES, fills, frozen=2, printed=("source", POPULATION), header_lines=1)


def _burden(book: Book, inputs: Loaded, measure: str) -> None:
    grid = INPUT_GRIDS[measure]
    book.open_sheet(
        grid.sheet, *_TITLES[measure], "A blank counts as 0. Sources, and any bounds, stand to the right."
    )
    book.long_table(grid, typed_columns(inputs, measure), frozen=2, printed=("own", SERIES[measure][-1]))


def _with_fallback(book: Book, inputs: Loaded, scores: Scores, measure: str) -> None:
    grid, fills, (title, note) = INPUT_GRIDS[measure], typed_columns(inputs, measure), _TITLES[measure]
    book.open_sheet(
        grid.sheet,
        title,
        "Type a country's value under Own. With none, it borrows from the Averages sheet, and Basis says "
        "whose value is used. Sources stand to the right.",
        note,
    )
    for series in SERIES[measure]:
        own, basis = grid.here(("own", series)), grid.here(("basis", series))
        band = f"{grid.letter(('own', series))}${grid.first - 2}"
        average = AVERAGES.row_of(f'{band}&" "&${grid.letter("region")}{ROW}', "key")
        reported = f"N({own})>0" if zero_is_missing(series) else f"ISNUMBER({own})"
        whose = f'IF({reported},"country",{AVERAGES.at("basis", average)})'
        borrowed = AVERAGES.at("used", average)
        if measure == "coverage":
            whose = f'IF(missing_coverage="zero",IF(ISNUMBER({own}),"country","default"),{whose})'
            borrowed = f'IF(missing_coverage="zero",0,{borrowed})'
        used = f'=IF({basis}="country",MIN({own},1),{borrowed})'
        fills["used", series] = Fill(scores.used[series].tolist(), "percent", 11, used)
        fills["basis", series] = Fill(scores.filled[series].basis, "centre", 10, f"={whose}")
        rows = len(inputs.countries)
        book.highlight(grid, ("used", series), ("basis", series), rows, f'=${basis}<>"country"', "borrowed")
    book.long_table(grid, fills, frozen=2, printed=("basis", SERIES[measure][-1]), header_lines=1)


def write(book: Book, inputs: Loaded, scores: Scores) -> None:
    _countries(book, inputs)
    for measure in ("dalys", "prevalence"):
        _burden(book, inputs, measure)
    for measure in ("coverage", "efficacy"):
        _with_fallback(book, inputs, scores, measure)
