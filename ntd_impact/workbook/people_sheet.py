"""The People sheet: those who require treatment in each country, and how many of them it reached."""

import math

from ntd_impact.model import people
from ntd_impact.model.catalog import SERIES, Series
from ntd_impact.model.scores import Scores
from ntd_impact.sources.records import Loaded
from ntd_impact.workbook.book import Book, Fill, Fills
from ntd_impact.workbook.input_sheets import typed_columns
from ntd_impact.workbook.layout import COVERAGE, NOTHING, PEOPLE, ROW, UNREPORTED

_here = PEOPLE.here


def _reached_and_in_need(scores: Scores, coverage: Series) -> Fills:
    series = coverage.requiring
    reached: list[float | str] = []
    in_need: list[float | str] = []
    columns = (
        people.requiring(scores, coverage),
        people.reached(scores, coverage),
        scores.inputs.own[coverage],
    )
    for requiring, treated, own in zip(*(column.tolist() for column in columns), strict=True):
        shown = UNREPORTED if math.isnan(own) else treated
        reached.append(shown if requiring else NOTHING)
        in_need.append(requiring - treated if requiring else NOTHING)

    def if_required(formula: str) -> str:
        return f'=IF(N({typed})>0,{formula},"{NOTHING}")'

    typed, share = _here(("own", series)), COVERAGE.at(("own", coverage), f"${_here('row')}")
    if_reported = f'IF(ISNUMBER({share}),MIN({share},1)*{typed},"{UNREPORTED}")'
    return {
        ("reached", series): Fill(reached, "count", 16, if_required(if_reported)),
        ("in_need", series): Fill(
            in_need, "count", 16, if_required(f"{typed}-N({_here(('reached', series))})")
        ),
    }


def write(book: Book, inputs: Loaded, scores: Scores) -> None:
    book.open_sheet(
        PEOPLE.sheet,
        "People: reached = requiring treatment × the country's own coverage, up to 100%",
        f"'{UNREPORTED}' means that the country has no coverage of its own: its people count as still in "
        "need, though some may have been treated. Sources stand to the right.",
        "Do not add diseases together, as one tablet can serve two. Under limit_by_treated, those requiring "
        "treatment also limit the DALYs on Impact.",
    )
    fills = typed_columns(inputs, "requiring")
    for coverage in SERIES["coverage"]:
        fills |= _reached_and_in_need(scores, coverage)
    rows = [COVERAGE.first + row for row in range(len(inputs.countries))]
    fills["row"] = Fill(rows, "digit note", 12, "=" + COVERAGE.row_of(f"$A{ROW}"))
    book.long_table(PEOPLE, fills, frozen=2, printed=("in_need", SERIES["requiring"][-1]))
