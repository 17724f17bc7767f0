"""No edit of a workbook loses a correction or its reason in silence, and none invents one."""

import random
from typing import NamedTuple

import pytest

from ntd_impact import InputError, load
from ntd_impact.model.catalog import Series
from ntd_impact.review.corrections import listed
from ntd_impact.review.run import Run
from ntd_impact.sources.countries import place_name
from ntd_impact.sources.merging.corrections import input_name
from ntd_impact.workbook import layout
from ntd_impact.workbook.layout import CORRECTIONS, COUNTRIES
from ntd_impact.workbook.writer import workbook
from tests.support import edits, worlds
from tests.support.edits import FIRST, TEXT, Book

COVERAGE, DALYS = Series("coverage", "schistosomiasis"), Series("dalys", "schistosomiasis")
NAMES = BENIN, KENYA, MALI, TOGO = "Benin", "Kenya", "Mali", "Togo"  # in the order of their rows
CODES = "BEN", "KEN", "MLI", "TGO"
SYNTHETIC = [
    *("Benin,2012,dalys,sch,1000,900,1100", "Benin,2012,coverage,sch,70%,,"),
    *("Kenya,2012,dalys,sch,2000,1800,2200", "Kenya,2012,coverage,sch,30%,,"),
    *("Mali,2012,dalys,sch,3000,2700,3300", "Mali,2012,coverage,sch,45%,,"),
    "Togo,2012,dalys,sch,4000,3600,4400",
]
SEEDS = 40


class Made(NamedTuple):
    """A correction: where and what is typed, and how it is then listed."""

    name: str
    grid: layout.Grid
    column: object
    value: object
    input: str
    typed: str
    reason: str


def coverage(name, value, typed, reason):
    return Made(name, layout.COVERAGE, ("own", COVERAGE), value, "schistosomiasis coverage", typed, reason)


MADE = [
    coverage(BENIN, 0.6, "60.00%", "survey"),
    coverage(KENYA, "", "no value", "counted twice"),
    coverage(TOGO, 0.1, "10.00%", "late report"),
    Made(
        *(KENYA, layout.DALYS, ("own", DALYS), 2100),
        *("schistosomiasis DALYs", "2,100.00", "national study"),
    ),
    Made(MALI, COUNTRIES, "region", "EMR", "WHO region", "EMR", "reassigned"),
]
EXPECTED = {(made.name, made.input): (made.typed, made.reason) for made in MADE}


def run(given, saved):
    inputs = load(given)
    saved.write_bytes(workbook(Run(inputs, inputs.settings)))
    return saved


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """The corrections as they have just been typed, and as a run has written them again."""
    folder = tmp_path_factory.mktemp("corrected")
    header = "country,year,measure,disease,value,lower,upper"
    book = Book(run(worlds.plain_table(folder / "t.csv", *SYNTHETIC, header=header), folder / "first.xlsx"))
    for made in MADE:
        row = NAMES.index(made.name)
        book.fill({made.grid.address(made.column, row): made.value})
        book.fill({made.grid.address("notes", row): made.reason})
    fresh = book.save(folder / "fresh.xlsx")
    return {"fresh": fresh, "run": run(fresh, folder / "run.xlsx")}


@pytest.fixture(params=["fresh", "run"])
def book(request, books):
    return Book(books[request.param])


@pytest.fixture
def read(tmp_path):
    return lambda book: load(book.save(tmp_path / "edited.xlsx"))


def corrections(inputs):
    return {(one.name, one.input): (one.typed, one.reason) for one in listed(inputs)}


def warnings(inputs):
    """A book of values alone no longer adds up once a value is typed, which is beside the point here."""
    return [c for c in inputs.checks if c.severity == "warning" and c.code != "workbook-disagrees"]


def said(inputs, code):
    (message,) = (check.message for check in inputs.checks if check.code == code)
    return message


def is_out_of_line(inputs, sheet):
    """Whether a warning puts a whole sheet in doubt."""
    return any(
        check.code in ("sorted-in-part", "source-column-missing") and check.source.sheet.startswith(sheet)
        for check in warnings(inputs)
    )


def is_named(inputs, made):
    """A warning that only mentions its sheet, as that of a backup tab does, is not enough."""
    return is_out_of_line(inputs, made.grid.sheet) or any(
        made.reason in check.message
        or (made.name in check.message and (made.input in check.message or made.grid.sheet in check.message))
        for check in warnings(inputs)
    )


def passes_for_typing(moved):
    """A sort that moves new words, and no row's code, source or copy, gives what typing them there would."""
    words = {"EMR", *(made.reason for made in MADE)}
    marks = [cell for cell in map(str, moved) if cell in CODES or " = " in cell or cell.startswith("[[")]
    return bool(words & moved) and not marks


def faults(inputs, book):
    # Text in place of a number clears it, with a warning that leads to its cell.
    unreadable = {check.edit for check in warnings(inputs) if TEXT in check.message and check.edit}
    excused = {(place_name(place), input_name(place, series)) for place, series in unreadable}
    found = corrections(inputs)
    for made in MADE:
        typed, reason = found.get((made.name, made.input), (None, ""))
        kept = typed == made.typed and (made.reason in reason or made.reason in book.typed_over)
        if not (kept or is_named(inputs, made) or (made.name, made.input) in excused):
            yield f"lost: {made.name}'s {made.input} is {typed}, for '{reason}'"
    for one in listed(inputs):
        sheet = (layout.INPUT_GRIDS[one.key[1].measure] if one.key else COUNTRIES).sheet
        typed, reason = EXPECTED.get((one.name, one.input), (None, ""))
        others = one.reason.replace(reason, "").replace(TEXT, "").strip()
        if (one.typed != typed or others) and not (is_out_of_line(inputs, sheet) or one.key in unreadable):
            yield f"invented: {one}, for '{one.reason}'"


@pytest.mark.parametrize("state", ["fresh", "run"])
def test_random_edits_neither_lose_nor_invent_a_correction_in_silence(books, read, state):
    tabs = ["Coverage", "Coverage", "DALYs", "Countries", "Corrections"]
    wrong, refused = [], 0
    for seed in range(SEEDS):
        book = Book(books[state])
        edits.at_random(book, tabs, random.Random(f"{state} {seed}"))
        if state == "fresh" and any(map(passes_for_typing, book.sorted)):
            continue
        try:
            wrong += [(seed, fault, book.done) for fault in faults(read(book), book)]
        except InputError as error:
            refused += 1
            if not any(tab in str(error) for _, tab, *_ in book.done):
                wrong.append((seed, f"refused without naming the sheet: {error}", book.done))
    assert not wrong, "\n".join(map(str, wrong))
    assert refused < SEEDS / 2, "a reader that refuses everything would lose nothing"


def test_a_backup_tab_that_is_named_alike_is_not_read_in_place_of_ours(book, read):
    book.copy_tab("Coverage", "Coverage (%)")
    book.type("Coverage (%)", FIRST, layout.COVERAGE.index["own", COVERAGE], 0.7)
    inputs = read(book)
    assert corrections(inputs) == EXPECTED
    assert "Your sheet 'Coverage (%)'" in said(inputs, "not-carried")


def test_a_row_that_is_deleted_is_named(book, read):
    book.delete_row("Coverage", FIRST + NAMES.index(KENYA))
    inputs = read(book)
    assert "Coverage has no row for Kenya" in said(inputs, "row-missing")
    assert EXPECTED.keys() - corrections(inputs).keys() == {(KENYA, "schistosomiasis coverage")}


def test_a_listed_correction_whose_row_is_deleted_is_given_with_its_reason(books, read):
    book = Book(books["run"])
    book.delete_row("Coverage", FIRST + NAMES.index(BENIN))
    message = said(read(book), "correction-lost")
    assert "Benin's schistosomiasis coverage was corrected to 60.00% ('survey')" in message


def test_a_correction_that_is_typed_back_is_noted_and_is_no_loss(books, read):
    inputs = read(Book(books["run"]).fill({layout.COVERAGE.address(("own", COVERAGE), 0): 0.7}))
    assert "60.00% ('survey'), and now has its old value again" in said(inputs, "correction-undone")
    assert "correction-lost" not in [check.code for check in inputs.checks]


@pytest.mark.parametrize("whole_sheet", [True, False])
def test_a_region_whose_line_on_corrections_is_gone_is_named(books, read, whole_sheet):
    book = Book(books["run"])
    if whole_sheet:
        book.rename_tab("Corrections", "Backup")
    else:
        book.delete_row("Corrections", [cells[0] for cells in book.tabs["Corrections"]].index(MALI))
    inputs = read(book)
    assert "Mali's WHO region" in said(inputs, "correction-lost")
    assert corrections(inputs)[MALI, "WHO region"] == ("EMR", "reassigned" if whole_sheet else "")


def test_a_correction_that_is_sorted_into_another_row_is_not_taken_for_undone(books, read):
    book, column = Book(books["run"]), COUNTRIES.index["region"]
    book.sort("Countries", column, column + 1, [0, 2, 1, 3])
    assert "Kenya and Mali have values that were written in each" in said(read(book), "sorted-in-part")


def test_an_own_column_headed_notes_is_named_and_is_no_reason(book, read):
    book.insert_column("Coverage", 3, header="Notes", text=TEXT)
    inputs = read(book)
    assert corrections(inputs) == EXPECTED
    assert f"'Notes', which begins '{TEXT}', at edited.xlsx:Coverage!D5" in said(inputs, "not-carried")


@pytest.mark.parametrize("figure", [0.55, "55%"])
def test_a_figure_typed_on_the_corrections_sheet_is_named_and_not_used(books, read, figure):
    address = CORRECTIONS.address("typed", 0)
    inputs = read(Book(books["run"]).fill({address: figure}))
    assert corrections(inputs) == EXPECTED
    assert address in said(inputs, "typed-on-corrections")


def test_a_sort_that_leaves_the_bounds_behind_makes_no_correction(book, read):
    book.sort("DALYs", 0, layout.DALYS.index["copy"], [3, 2, 1, 0])
    inputs = read(book)
    assert corrections(inputs) == EXPECTED
    benin = inputs.given["BEN", DALYS]
    assert (benin.lower, benin.upper) == (900, 1100)
    messages = [check.message for check in warnings(inputs) if check.code == "sorted-in-part"]
    assert messages and all("The bounds of Benin, Kenya, Mali and Togo" in text for text in messages)


def test_a_column_with_a_title_of_its_own_does_not_end_our_band(book, read):
    book.insert_column("DALYs", layout.DALYS.index["own", DALYS], "Mine", "Checked by", TEXT)
    inputs = read(book)
    assert corrections(inputs) == EXPECTED
    assert "Your column 'Checked by'" in said(inputs, "not-carried")


def test_a_source_column_that_is_deleted_with_its_hidden_copy_is_named(book, read):
    for key in ("copy", ("source", COVERAGE)):
        book.delete_column("Coverage", layout.COVERAGE.index[key])
    messages = [check.message for check in warnings(read(book)) if check.code == "source-column-missing"]
    assert any("Coverage has lost its column 'Source Schistosomiasis'" in text for text in messages)
