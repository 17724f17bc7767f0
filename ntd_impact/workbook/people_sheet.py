"""The People sheet: those who require treatment in each country, and how many of them it reached."""

import math
from collections.abc import Sequence

from ntd_impact.model import people
from ntd_impact.model.catalog import SERIES, Series
from ntd_impact.model.scores import Scores
from ntd_impact.sources.records import Loaded
from ntd_impact.workbook.book import Book, Fill, Fills
from ntd_impact.workbook.input_sheets import typed_columns
from ntd_impact.workbook.layout import COVERAGE, NOTHING, PEOPLE, ROW, UNREPORTED

_here = PEOPLE.here


def _reached_and_in_need(scores: Scores, coverage: Series) -> Fills:
    series, own = coverage.requiring, scores.inputs.own[coverage]
    typed, share = _here(("own", series)), COVERAGE.at(("own", coverage), f"${_here('row')}")

    def if_required(values: Sequence[object], formula: str) -> Fill:
        shown = [value if n else NOTHING for value, n in zip(values, scores.used[series], strict=True)]
        return Fill(shown, "count", 16, f'=IF(N({typed})>0,{formula},"{NOTHING}")')

    treated, in_need = (count(scores, coverage).tolist() for count in (people.reached, people.in_need))
    reached = [UNREPORTED if math.isnan(part) else n for n, part in zip(treated, own, strict=True)]
    if_reported = f'IF(ISNUMBER({share}),MIN({share},1)*{typed},"{UNREPORTED}")'
    return {
        ("reached", series): if_required(reached, if_reported),
        ("in_need", series): if_required(in_need, f"{typed}-N({_here(('reached', series))})"),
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
