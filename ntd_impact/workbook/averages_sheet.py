"""The Averages sheet: each regional and global mean, and a cell to override it."""

from ntd_impact.model.catalog import GLOBAL, Series
from ntd_impact.model.defaults import DEFAULT_EFFICACY
from ntd_impact.model.fallback import zero_is_missing
from ntd_impact.model.scores import Scores
from ntd_impact.sources.records import Loaded
from ntd_impact.workbook.book import Book, Fill, Fills
from ntd_impact.workbook.input_sheets import PROPORTION, ZERO_IS_MISSING, sources
from ntd_impact.workbook.layout import AVERAGED, AVERAGES, INPUT_GRIDS, NOTHING, subject
from ntd_impact.workbook.source_notes import notes_of

_here = AVERAGES.here


def _count_and_sum(series: Series, area: str, rows: int) -> tuple[str, str]:
    grid = INPUT_GRIDS[series.measure]
    own = grid.data(("own", series), rows)
    within = "" if area == GLOBAL else f"{grid.data('region', rows)},{_here('area')},"
    counted = ">0" if area == GLOBAL and zero_is_missing(series) else ">=0"
    return (
        f'=COUNTIFS({within}{own},"{counted}")',
        f'=SUMIFS({own},{within}{own},"<=1")+COUNTIFS({within}{own},">1")',
    )


def _basis(series: Series, area: str) -> str:
    worldwide = f'IF(ISNUMBER({_here("world")}),"global","default")'
    regional = f"N({_here('offered')})>0" if zero_is_missing(series) else f"ISNUMBER({_here('offered')})"
    return f"={worldwide}" if area == GLOBAL else f'=IF({regional},"regional",{worldwide})'


def write(book: Book, inputs: Loaded, scores: Scores) -> None:
    book.open_sheet(
        "Averages",
        "Averages that countries borrow",
        "Unweighted means of the countries' own values, each capped at 100%. Type an override to replace "
        "one.",
        f"For {ZERO_IS_MISSING} coverage, a 0 counts in its region's mean "
        "but not in the world's, and a regional mean of 0 is passed over.",
    )
    rows, note = len(AVERAGED), notes_of(inputs)
    averages = [scores.filled[series].averages[area] for series, area in AVERAGED]
    given = [inputs.given.get((area, series)) for series, area in AVERAGED]
    means = [NOTHING if average.mean is None else average.mean for average in averages]
    offered = {
        key: min(override.value, 1) if override else mean
        for key, override, mean in zip(AVERAGED, given, means, strict=True)
    }
    counts, sums = zip(*(_count_and_sum(*key, len(inputs.countries)) for key in AVERAGED), strict=True)
    world = f'MATCH({_here("subject")}&" {GLOBAL}",{AVERAGES.local("key", rows)},0)'
    basis = _here("basis")
    fills: Fills = {
        "measure": Fill([series.measure for series, _ in AVERAGED], width=11),
        "subject": Fill([subject(series) for series, _ in AVERAGED], width=29),
        "area": Fill([area for _, area in AVERAGED], "centre", 8),
        "count": Fill([len(average.members) for average in averages], "count", 12, counts),
        "sum": Fill(
            [(average.mean or 0) * len(average.members) for average in averages], "percent", 12, sums
        ),
        "mean": Fill(
            means, "percent", 12, f'=IF({_here("count")}>0,{_here("sum")}/{_here("count")},"{NOTHING}")'
        ),
        "override": Fill(
            [found and found.value for found in given], "typed percent", 20, validation=PROPORTION
        ),
        "offered": Fill(
            list(offered.values()),
            "percent",
            12,
            f"=IF(ISNUMBER({_here('override')}),MIN({_here('override')},1),{_here('mean')})",
        ),
        "world": Fill(
            [offered[series, GLOBAL] for series, _ in AVERAGED],
            "percent",
            12,
            f"=INDEX({AVERAGES.local('offered', rows)},{world})",
        ),
        "default": Fill(
            [DEFAULT_EFFICACY.get(s, {}).get(area, 0) for s, area in AVERAGED], "fixed percent", 12
        ),
        "used": Fill(
            [average.value for average in averages],
            "percent bold",
            12,
            f'=IF({basis}="regional",{_here("offered")},IF({basis}="global",{_here("world")},{_here("default")}))',
        ),
        "basis": Fill(
            [average.basis for average in averages], "centre", 12, [_basis(*key) for key in AVERAGED]
        ),
        "source": sources([note(area, [series]) for series, area in AVERAGED]),
        "lower": Fill([found and found.lower for found in given], "typed percent", 10, validation=PROPORTION),
        "upper": Fill([found and found.upper for found in given], "typed percent", 10, validation=PROPORTION),
        "key": Fill([f"{subject(series)} {area}" for series, area in AVERAGED], "fixed note", 36),
    }
    book.long_table(AVERAGES, fills, frozen=3, printed="basis", header_lines=1)
    book.highlight(AVERAGES, "measure", "basis", rows, f'=${_here("area")}="{GLOBAL}"', "bold")
