"""The Corrections sheet: each value that was typed or cleared by hand, with what it replaced and why."""

from ntd_impact.review.corrections import listed
from ntd_impact.sources.records import Loaded, OutdatedReason
from ntd_impact.workbook import links
from ntd_impact.workbook.book import Book, Fill, Fills
from ntd_impact.workbook.layout import CORRECTIONS, OUTDATED


def write(book: Book, inputs: Loaded) -> None:
    rows = listed(inputs)
    book.open_sheet(
        CORRECTIONS.sheet,
        "Corrections",
        "The values typed or cleared by hand when this workbook was written. Each beats the downloads of "
        "its year, and the reports disclose it."
        if rows
        else "Nothing had been corrected by hand when this workbook was written.",
        "Only Notes is read here: it holds your reason. To revise a value, follow its link and type there. "
        "To undo a correction, type the old value back.",
    )
    fills: Fills = {
        "country": Fill([row.name for row in rows], "wrap", 22),
        "input": Fill([row.input for row in rows], "wrap", 30),
        "replaced": Fill([row.to_undo for row in rows], "wrap", 26),
        "source": Fill([row.source for row in rows], "wrap note", 40),
        "typed": Fill([row.typed for row in rows], "wrap bold", 18),
        "edit": Fill([None] * len(rows), "top", 17),
        "notes": Fill([row.reason for row in rows], "typed text wrap", 50),
    }
    outdated = {OUTDATED: [isinstance(row.reason, OutdatedReason) for row in rows]}
    book.long_table(CORRECTIONS, fills, frozen=0, printed="notes", header_lines=1, unseen=outdated)
    book.fit_rows(CORRECTIONS, fills)
    cells = [
        links.to_input(row.key, inputs) if row.key else links.to_region(row.place, inputs) for row in rows
    ]
    links.write(book, CORRECTIONS, cells)
