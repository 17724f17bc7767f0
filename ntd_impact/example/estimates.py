"""The made-up world's DALYs, written as WHO's country workbook of Global Health Estimates."""

import io
from collections.abc import Iterator, Sequence
from datetime import datetime

import xlsxwriter

from ntd_impact.example.world import Place
from ntd_impact.sources.layouts.ghe import codes
from ntd_impact.sources.layouts.ghe.workbook import NONE, THOUSAND
from ntd_impact.sources.tables.table import SYNTHETIC

_SHEETS = {"All ages": "all", "0-4": "under5", "5-14": "5to14"}


def _rows(places: Sequence[Place], age: str) -> Iterator[Sequence[object]]:
    title = "Estimated DALYs ('000) by cause, sex", f"and WHO Member State, {places[0].year}"
    for line in (SYNTHETIC, "Made up by ntd-impact. These are not WHO's figures.", "", "", *title):
        yield "", "", "", line
    yield "Sex", "GHE code", "", "GHE cause", "", "", "Member State", *(p.country.name for p in places)
    yield *[""] * 6, "ISO-3 Code", *(place.country.iso3 for place in places)
    for code, disease in sorted(codes.DISEASES.items()):
        if (disease, age) in places[0].prevalence:
            values = (round(place.dalys(disease, age) / THOUSAND, 7) or NONE for place in places)
            yield "Persons", code, "", "", "", "", codes.NAMES[disease], *values


def workbook(places: Sequence[Place]) -> bytes:
    """`places` are of one year."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        # With a fixed date, the bytes are always the same.
        book.set_properties({"title": "Synthetic data", "created": datetime(places[0].year, 12, 31)})
        for name, age in _SHEETS.items():
            page = book.add_worksheet(name)
            page.set_column(6, 6, 22)
            for number, row in enumerate(_rows(places, age)):
                page.write_row(number, 0, row)
    return stream.getvalue()
