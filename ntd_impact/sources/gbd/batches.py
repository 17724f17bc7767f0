"""An export's rows in batches: a table that is in memory as one, and a large CSV file as a stream."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ntd_impact.errors import InputError
from ntd_impact.sources import delimited
from ntd_impact.sources.files import SourceFile, too_large
from ntd_impact.sources.limits import MAX_ROWS, MEGABYTE
from ntd_impact.sources.table import Cell, Header

Indexes = NDArray[np.intp]


class Coded(NamedTuple):
    """A column as its distinct texts, and each row's place among them."""

    texts: list[str]
    places: Indexes


class Batch(NamedTuple):
    rows: Indexes  # in the file, counted from 0
    keys: dict[int, Coded]  # by column
    values: Callable[[Indexes], list[Sequence[Cell]]]  # the value columns of some of the batch's rows


def in_memory(header: Header, keys: Sequence[int], values: Sequence[int]) -> Iterator[Batch]:
    table, rows = header.table, header.body()

    def coded(column: int) -> Coded:
        texts: dict[str, int] = {}
        places = [texts.setdefault(table.text(row, column), len(texts)) for row in rows]
        return Coded(list(texts), np.array(places, dtype=np.intp))

    def cells(chosen: Indexes) -> list[Sequence[Cell]]:
        return [[table.cell(rows[place], column) for column in values] for place in chosen]

    yield Batch(np.array(rows, dtype=np.intp), {column: coded(column) for column in keys}, cells)


def _text(data: bytes) -> str:
    try:
        return data.decode().strip()
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace").strip()


def streamed(file: SourceFile, header: Header, keys: Sequence[int], values: Sequence[int]) -> Iterator[Batch]:
    """`header` is that of the file's first lines."""
    import pyarrow as pa
    from pyarrow import csv

    skipped: list[int] = []
    faults: list[int] = []

    def uneven(row: Any) -> str:
        is_note = row.actual_columns <= 2 and not row.text[:1].isdigit() and " " in row.text.strip()
        (skipped if is_note or not row.text.strip() else faults).append(row.number - 1)
        return "error" if faults else "skip"

    def batch_of(record: Any, first: int) -> Batch:
        def coded(column: int) -> Coded:
            array = record[str(column)]
            places = np.frombuffer(array.indices.buffers()[1], np.int32, len(array), array.offset * 4)
            return Coded([_text(text) for text in array.dictionary.to_pylist()], places.astype(np.intp))

        def cells(chosen: Indexes) -> list[Sequence[Cell]]:
            # Built from its buffer, as pa.array would import pandas.
            wanted = pa.Array.from_buffers(
                pa.int64(), len(chosen), [None, pa.py_buffer(chosen.astype(np.int64))]
            )
            columns = [map(_text, record[str(column)].take(wanted).to_pylist()) for column in values]
            return list(zip(*columns, strict=True))

        rows = np.arange(first, first + len(record))
        for row in skipped:
            rows += rows >= row
        return Batch(rows, {column: coded(column) for column in keys}, cells)

    encoding = delimited.encoding_of(file.read(delimited.SAMPLE))
    types = {str(column): pa.dictionary(pa.int32(), pa.binary()) for column in keys}
    types |= {str(column): pa.binary() for column in values}
    first = header.row + 1
    options = csv.ReadOptions(
        use_threads=False,
        block_size=2 * MEGABYTE,
        skip_rows=first,
        column_names=[str(column) for column in range(len(header.names))],
        encoding=encoding if encoding.startswith(("utf-16", "utf-32")) else "utf8",
    )
    parsing = csv.ParseOptions(delimiter=header.table.delimiter, ignore_empty_lines=False, invalid_row_handler=uneven)
    converting = csv.ConvertOptions(column_types=types, include_columns=list(types))
    try:
        with file.open() as stream, csv.open_csv(stream, options, parsing, converting) as records:
            for record in records:
                yield batch_of(record, first)
                first += len(record)
                if first - header.row - 1 > MAX_ROWS:
                    raise too_large(file.name, f"{MAX_ROWS:,} rows")
    except (pa.ArrowInvalid, UnicodeError) as error:
        place = f" in row {faults[0] + 1:,}" if faults else ""
        raise InputError(f"{file.name} is cut short or damaged{place}. Download it again.") from error
