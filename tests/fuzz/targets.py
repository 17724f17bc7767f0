"""What is fuzzed. A target takes a random generator and an empty folder, and may raise only InputError."""

import math
import random
from contextlib import suppress
from dataclasses import replace
from functools import partial
from unittest.mock import patch

from ntd_impact import InputError, load
from ntd_impact.model.catalog import MIXES
from ntd_impact.review.run import Run
from ntd_impact.sources.layouts import drug_texts
from ntd_impact.sources.layouts.schedules import read_schedules
from ntd_impact.sources.layouts.surveys import read_surveys
from ntd_impact.sources.tables import any_file, numbers
from ntd_impact.sources.tables.columns import Columns
from ntd_impact.sources.tables.table import Table
from tests.fuzz import mutations, samples


def run_case(target, seed, case, folder):
    """Whether the input was accepted. The same target, seed and case give the same input."""
    with suppress(InputError):
        TARGETS[target](random.Random(f"{target} {seed} {case}"), folder)
        return True
    return False


def _write(folder, files):
    for name, content in files.items():
        (folder / name).write_bytes(content)


def _score(rng, folder):
    inputs = load(folder, year=rng.choice((None, None, None, 2021)), carry_forward=rng.random() < 0.3)
    run = Run(inputs, inputs.settings)
    assert math.isfinite(run.scores.total)
    assert all(check.message for check in run.checks)


def _score_files(rng, folder, files):
    _write(folder, files)
    _score(rng, folder)


def _with_tables(rng, folder, files, name, edit=mutations.rows, then=_score):
    """Edit a table of the file `name` after its bytes are read, so that it can hold cells of any type."""
    _write(folder, files)
    found = {other: list(samples.tables(other, content)) for other, content in files.items()}
    sheet = rng.randrange(len(found[name]))
    table = found[name][sheet]
    delimiter = table.delimiter and rng.choice(("", ",", ";"))
    found[name][sheet] = replace(table, rows=edit(rng, table.rows), delimiter=delimiter)
    with patch.object(any_file, "tables", lambda file: found[file.name]):
        then(rng, folder)


def number_cells(rng, folder):
    cells = [rng.choice((mutations.cell(rng), mutations.text(rng, "1,234.5"))) for _ in mutations.few(rng)]
    for cell in cells:
        if isinstance(cell, str | float):
            number = numbers.parse(cell, rng.choice(".,"))
            assert isinstance(number, numbers.Word) or math.isfinite(number.value)
    table = Table("numbers", "", [[cell] for cell in cells], rng.choice(("", ",", ";")))
    columns = Columns(table, range(len(cells)), lambda *_: None)
    values = rng.choice((columns.amounts, columns.proportions, columns.shares))(columns.cells(0))
    assert all(0 <= value < math.inf for value in values.values())
    columns.year(0, 0)


def drugs(rng, folder):
    start = rng.choice(("", "IVM+ALB", "Pzq+Alb/Mbd", "DEC alone", "Alb (round 1), Mbd 2*", "No data"))
    parts = drug_texts.regimens(rng.choice(MIXES).programme, mutations.text(rng, start))
    assert not parts or math.isclose(sum(parts.values()), 1)


def _any_layout(rng):
    own = (samples.PLAIN, samples.DISTRICTS, samples.ALIASES, samples.CROSS_TABLE, samples.ghi())
    return rng.choice([*own, *samples.gbd_exports(), *samples.ghe_files(), *samples.downloads().values()])


def delimited_text(rng, folder):
    content = samples.as_csv(samples.rows_of(_any_layout(rng)), delimiter=rng.choice(",;\t|"))
    encoded = content.decode().encode(rng.choice(("utf-8", "utf-8", "utf-16", "cp1252")), "replace")
    _score_files(rng, folder, {"table_2021.csv": mutations.data(rng, encoded)})


def headers(rng, folder):
    def edit(rng, rows):
        top = rng.choice((1, 1, 3))
        return [*mutations.rows(rng, rows[:top]), *rows[top:]]

    _with_tables(rng, folder, {"table_2021.csv": _any_layout(rng)}, "table_2021.csv", edit)


def json_text(rng, folder):
    content = rng.choice((mutations.data, mutations.markup))(rng, samples.ODATA)
    _score_files(rng, folder, {"who.json": content, "plain.csv": samples.PLAIN})


def spreadsheet_bytes(rng, folder):
    _score_files(rng, folder, {"table.xlsx": mutations.package(rng, rng.choice(samples.packages()))})


def xls_bytes(rng, folder):
    _score_files(rng, folder, {"table.xls": mutations.overwritten(rng, samples.xls())})


def ghi(rng, folder):
    _with_tables(rng, folder, {"sheet_2012.csv": samples.ghi()}, "sheet_2012.csv")


def _download(mark, rng, folder):
    """One of the downloads with `mark` in its name, beside all the others."""
    files = samples.downloads()
    _with_tables(rng, folder, files, rng.choice([name for name in files if mark in name]))


def _beside_plain(content, rng, folder):
    _with_tables(rng, folder, {"plain.csv": samples.PLAIN, "table.csv": content}, "table.csv")


def observatory(rng, folder):
    odata = samples.as_csv([samples.ODATA_ROWS[0], *(row.values() for row in samples.ODATA_ROWS)])
    if rng.random() < 0.5:
        _download("NTD_", rng, folder)
    else:
        _beside_plain(rng.choice((samples.CROSS_TABLE, odata)), rng, folder)


def gbd(rng, folder):
    _beside_plain(rng.choice(samples.gbd_exports()), rng, folder)


def ghe(rng, folder):
    files = {"plain.csv": samples.PLAIN, "table.csv": rng.choice(samples.ghe_files())}
    beside = {"gbd.csv": samples.gbd_exports()[0]} if rng.random() < 0.3 else {}
    _with_tables(rng, folder, files | beside, "table.csv")


def _streamed(contents, rng, folder):
    content = rng.choice(contents())
    if rng.random() < 0.3:
        content = mutations.data(rng, content)
    else:
        content = samples.as_csv(mutations.rows(rng, samples.rows_of(content)))
    with patch.object(any_file, "STREAM_FROM", 0):
        _score_files(rng, folder, {"table.csv": content, "plain.csv": samples.PLAIN})


def plain(rng, folder):
    _with_tables(rng, folder, {"plain.csv": samples.PLAIN}, "plain.csv")


def _strict(content, read, rng, folder):
    _with_tables(rng, folder, {"table.csv": content}, "table.csv", then=lambda *_: read(folder / "table.csv"))


def workbook(rng, folder):
    beside = {"plain.csv": samples.PLAIN} if rng.random() < 0.3 else {}
    _with_tables(rng, folder, {"impact.xlsx": rng.choice(samples.workbooks()), **beside}, "impact.xlsx")


TARGETS = {
    "numbers": number_cells,
    "delimited": delimited_text,
    "headers": headers,
    "drugs": drugs,
    "json": json_text,
    "spreadsheets": spreadsheet_bytes,
    "xls": xls_bytes,
    "ghi": ghi,
    "pct": partial(_download, "_data"),
    "observatory": observatory,
    "gbd": gbd,
    "gbd-streamed": partial(_streamed, samples.gbd_exports),
    "ghe": ghe,
    "ghe-streamed": partial(_streamed, samples.ghe_files),
    "worldbank": partial(_download, "population"),
    "plain": plain,
    "districts": partial(_beside_plain, samples.DISTRICTS),
    "aliases": partial(_beside_plain, samples.ALIASES),
    "surveys": partial(_strict, samples.SURVEYS, read_surveys),
    "schedules": partial(_strict, samples.SCHEDULES, read_schedules),
    "workbook": workbook,
}
