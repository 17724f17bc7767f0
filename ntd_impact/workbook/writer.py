"""Scores to a workbook."""

from ntd_impact.review.run import Run
from ntd_impact.workbook import (
    about_sheet,
    averages_sheet,
    comments,
    companies_sheet,
    corrections_sheet,
    delay_sheet,
    guidelines_sheet,
    impact_sheet,
    input_sheets,
    mix_sheet,
    people_sheet,
    people_totals_sheet,
    record_sheets,
    settings_sheet,
    summary_sheet,
)
from ntd_impact.workbook.book import Book


def workbook(run: Run) -> bytes:
    inputs, scores, checks = run.inputs, run.scores, run.checks
    book = Book(inputs.synthetic, annotations=inputs.annotations)
    note = "This list does not follow your edits. To renew it, save the workbook and score it again."
    record_sheets.write_checks(book, checks, note, inputs)
    corrections_sheet.write(book, inputs)
    settings_sheet.write(book, scores, inputs)
    input_sheets.write(book, inputs, scores)
    mix_sheet.write(book, inputs, scores)
    people_sheet.write(book, inputs, scores)
    averages_sheet.write(book, inputs, scores)
    guidelines_sheet.write(book, inputs, scores)
    impact_sheet.write(book, scores)
    companies_sheet.write(book, scores)
    people_totals_sheet.write(book, scores)
    delay_sheet.write(book, scores, run.delays)
    record_sheets.write_sources(book, inputs, scores)
    # These two show values of the sheets above.
    summary_sheet.write(book, inputs, scores, checks)
    about_sheet.write(book, scores)
    comments.write(book, inputs.annotations.comments)
    return book.finish()
