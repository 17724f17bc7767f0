"""People, the limit and partial diseases in the workbook, and the workbooks from before them."""

from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from ntd_impact import InputError, Settings, load, score
from ntd_impact.model.catalog import DRUGS, PROGRAMMES, Series
from ntd_impact.review import reach
from ntd_impact.review.corrections import listed
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.review.run import Run
from ntd_impact.workbook import layout
from ntd_impact.workbook.writer import workbook
from tests.support import office, worlds

FORMAT_3 = Path(__file__).parent / "format_3.xlsx"
REQUIRING = Series("requiring", "schistosomiasis")
MALI = layout.PEOPLE.address(("own", REQUIRING), 1)


def write(inputs, path):
    path.write_bytes(workbook(Run(inputs, inputs.settings)))
    return path


def rows(path, sheet):
    return list(openpyxl.load_workbook(path, data_only=True)[sheet].values)


@pytest.fixture
def inputs(tmp_path):
    """Synthetic. Mali's 1,000 DALYs are limited to 100, and Chad reports nothing."""
    lines = [
        *(f"Mali,2020,{row}" for row in ("dalys,sch,,,1000", "coverage,sch,,,40%", "efficacy,sch,,PZQ,50%")),
        "Mali,2020,requiring,sch,,,10000",
        "Chad,2020,dalys,sch,,,3000",
        "Chad,2020,requiring,sch,,,6000",
    ]
    loaded = load(worlds.plain_table(tmp_path / "synthetic.csv", *lines))
    countries = sorted((c for c in loaded.countries if c.iso3 in ("MLI", "TCD")), key=lambda c: c.name)
    return replace(loaded, countries=tuple(countries), settings=Settings.preset("delivered"), listed={})


def test_people_and_the_limit_by_hand(inputs, tmp_path):
    stored = office.stored(path := write(inputs, tmp_path / "impact.xlsx"))
    cells = [
        layout.PEOPLE.address((role, REQUIRING), row) for role in ("reached", "in_need") for row in (0, 1)
    ]
    assert [office.at(stored, cell) for cell in cells] == ["unreported", 4000, 6000, 6000]
    limited = layout.IMPACT.address(("within_reach", Series("dalys", "schistosomiasis")), 1)
    assert office.at(stored, limited) == pytest.approx(100)
    totals, summary = (
        next(row for row in rows(path, sheet) if row[1] == "Schistosomiasis")
        for sheet in ("People totals", "Summary")
    )
    assert totals[2:9] == pytest.approx((16_000, 4000, 0.25, 12_000, 6000, 20, 5))
    assert summary[2:4] == (4000, 0.25)


@pytest.mark.parametrize("method", ["published", "delivered"])
def test_drugs_and_companies_have_the_people_of_the_reports(method, tmp_path):
    world = replace(worlds.world(seed=3), settings=Settings.preset(method))
    shown = rows(write(world, tmp_path / "impact.xlsx"), "People totals")
    scores, columns = Run(world, world.settings).scores, [column.key for column in layout.HOLDERS]
    portfolios = {name.capitalize(): Portfolio(scores, drug=drug) for drug, name in DRUGS.items()}
    for name, portfolio in (portfolios | {c: Portfolio(scores, c) for c in scores.by_company}).items():
        row = dict(zip(columns, next(row for row in shown if row[1] == name), strict=True))
        expected = reach.by_programme(portfolio)
        assert {key for key in PROGRAMMES if row["reached", key]} == set(expected)
        for key, found in expected.items():
            figures = [row[role, key] for role in ("reached", "in_need", "rate")]
            assert figures == pytest.approx([found.reached, found.in_need, found.per_thousand])


def test_requiring_is_corrected_like_any_input(inputs, tmp_path):
    edits = {MALI: 20_000, layout.PEOPLE.address("notes", 1): "A census"}
    mine = office.edit(write(inputs, tmp_path / "impact.xlsx"), edits, tmp_path / "mine.xlsx")
    again = load(write(load(mine), tmp_path / "again.xlsx"))
    assert [(row.key, row.reason) for row in listed(again)] == [(("MLI", REQUIRING), "A census")]
    assert score(again).total == pytest.approx(40)
    with pytest.raises(InputError, match=f"{MALI} is negative"):
        load(office.edit(mine, {MALI: -1}, tmp_path / "bad.xlsx"))


def test_a_partial_disease_stays_partial(inputs, tmp_path):
    path = write(replace(inputs, listed={"schistosomiasis": frozenset({"MLI"})}), tmp_path / "impact.xlsx")
    assert load(path).partial == {"schistosomiasis": 0.25}
    for book in (path, write(load(path), tmp_path / "again.xlsx")):
        (status,) = (row for row in rows(book, "Sources") if row[0] == "Schistosomiasis")
        assert (status[4], status[6]) == ("partial", 0.25)
        assert ("partial", "Schistosomiasis") in [row[:2] for row in rows(book, "Summary")]
    assert not load(write(inputs, tmp_path / "whole.xlsx")).partial


def old_settings(path, **changes):
    names = {
        value: cell[1] for cell, value in office.stored(FORMAT_3).items() if cell[::2] == ("Settings", 1)
    }
    return office.edit(FORMAT_3, {f"Settings!B{names[name]}": v for name, v in changes.items()}, path)


def test_only_an_older_workbook_of_the_delivered_method_is_told_that_it_changed(inputs, tmp_path):
    before = {name: value for name, value in worlds.DELIVERED.items() if name != "limit_by_treated"}
    old = load(old_settings(tmp_path / "old.xlsx", **before, credit="donor"))
    assert not old.settings.limit_by_treated
    assert "limit_by_treated" in worlds.flagged(old.checks, "method-changed")[""].message
    others = [
        old_settings(tmp_path / "other.xlsx", **before | {"missing_coverage": "average"}),
        write(replace(inputs, settings=old.settings), tmp_path / "chosen.xlsx"),
    ]
    assert not any(worlds.flagged(load(path).checks, "method-changed") for path in others)


def test_format_3_takes_people_from_another_file_and_loses_nothing(tmp_path):
    alone = load(FORMAT_3)
    table = worlds.plain_table(tmp_path / "people.csv", f"Angola,{alone.year},requiring,sch,,,5000")
    new = load(write(load(FORMAT_3, table), tmp_path / "new.xlsx"))
    assert worlds.values(new) == pytest.approx(worlds.values(alone) | {"AGO requiring schistosomiasis": 5000})
    assert [(str(row), row.reason) for row in listed(new)] == [
        (str(row), row.reason) for row in listed(alone)
    ]
    assert [comment.text for comment in new.annotations.comments] == ["Synthetic comment"]
    assert score(new).total == pytest.approx(score(alone).total)
    assert not worlds.flagged(alone.checks, "not-carried")


def test_a_comment_on_an_older_summary_stays_with_its_company(tmp_path):
    book = openpyxl.load_workbook(FORMAT_3)
    book["Summary"]["B9"].comment = openpyxl.comments.Comment("First", "Synthetic")
    book.save(tmp_path / "old.xlsx")
    page = openpyxl.load_workbook(write(load(tmp_path / "old.xlsx"), tmp_path / "new.xlsx"), data_only=True)[
        "Summary"
    ]
    commented = [cell.value for row in page for cell in row if cell.comment]
    assert commented == [office.at(office.stored(FORMAT_3), "Summary!B9")]
