"""The method exists twice, in Python and in formulas. LibreOffice holds the two equal."""

from dataclasses import replace

import openpyxl
import pytest

from ntd_impact import Settings, load
from ntd_impact.model.catalog import MIXES, SERIES, Series
from ntd_impact.model.credit import Credit
from ntd_impact.model.inputs import Observation
from ntd_impact.model.scores import compute
from ntd_impact.model.settings import RULES, SCORING
from ntd_impact.model.source import Source
from ntd_impact.outputs.templates import templates
from ntd_impact.reports import methods
from ntd_impact.review.run import Run
from ntd_impact.workbook import layout
from ntd_impact.workbook.writer import workbook
from tests.support import office, worlds
from tests.support.office import assert_same

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("recalculation")]
WORLD = worlds.world(seed=3)
# LF is partial, and the worms are listed for all but five countries.
BASE = replace(
    WORLD, listed={"lf": frozenset(list(WORLD.position)[:3]), "sth": frozenset(list(WORLD.position)[5:])}
)
METHOD = f"Settings!B{layout.METHOD_ROW}"
PZQ_COVERAGE = Series("coverage", "schistosomiasis")


def typed(inputs, *changes):
    """The cells to type in, and the inputs that they should amount to."""
    edits, given = {}, dict(inputs.given)
    for place, series, value in changes:
        if place in inputs.position:
            edits[layout.INPUT_GRIDS[series.measure].address(("own", series), inputs.position[place])] = value
        else:
            edits[layout.AVERAGES.address("override", layout.AVERAGED.index((series, place)))] = value
        given[place, series] = Observation(place, inputs.year, series, value, Source("typed"))
    return edits, replace(
        inputs, given={key: found for key, found in given.items() if found.value is not None}
    )


def settings(changes, edits=None, inputs=BASE):
    cells = {layout.SETTINGS.address("value", 1 + list(RULES).index(name)): changes[name] for name in changes}
    return cells | (edits or {}), replace(inputs, settings=Settings(**changes))


def setting(name, value):
    return settings({name: value})


def delivered(edit=(None, BASE), **changes):
    return settings(worlds.DELIVERED | changes, *edit)


def chosen(method, **changes):
    """A method from the list, with some of its settings typed over."""
    cells, _ = settings(changes)
    return cells | {METHOD: method}, replace(BASE, settings=replace(Settings.preset(method), **changes))


def mix(place, whose, *shares):
    return [(place, series, share) for series, share in zip(whose.series(), shares, strict=True)]


def everywhere(series, value):
    return typed(BASE, *((country.iso3, series, value) for country in BASE.countries))


def split_drug():
    rows = {1: Credit("PZQ", "Bayer Healthcare", "Merck KGaA", 0.25), 6: Credit("PZQ", "Pfizer", "New", 0.75)}
    edits = {
        layout.CREDIT.address(key, row): value
        for row, credit in rows.items()
        for key, value in credit._asdict().items()
    }
    return edits, (*BASE.credit[:1], rows[1], *BASE.credit[2:], rows[6])


def moved_region():
    country = BASE.countries[0]
    moved = country._replace(region="AFR" if country.region != "AFR" else "AMR")
    return {layout.COUNTRIES.address("region", 0): moved.region}, replace(
        BASE, countries=(moved, *BASE.countries[1:])
    )


FIRST, LAST = BASE.countries[0].iso3, BASE.countries[-1].iso3
CASES = {
    "coverage": typed(BASE, (FIRST, PZQ_COVERAGE, 0.0123), (LAST, Series("coverage", "lf"), 0.0)),
    "efficacy": typed(BASE, (FIRST, Series("efficacy", "roundworm", regimen="ALB"), 0.0123)),
    "flag": typed(BASE, (BASE.countries[23].iso3, Series("endemic", "onchocerciasis"), 0.0)),
    "flags_cleared": everywhere(Series("endemic", "sth"), None),
    "overrides": typed(
        BASE,
        ("AFR", PZQ_COVERAGE, 0.9),
        ("Global", Series("coverage", "lf"), 0.3),
        ("EUR", Series("coverage", "lf"), 0.0),
    ),
    "default_efficacy": everywhere(Series("efficacy", "schistosomiasis", regimen="PZQ"), None),
    "disease_left_out": everywhere(PZQ_COVERAGE, None),
    "region": moved_region(),
    "overlapping_regimens": setting("overlapping_regimens", "once"),
    "missing_coverage": setting("missing_coverage", "zero"),
    "max_effect": setting("max_effect", 0.9),
    "credit": setting("credit", "donor"),
    "sth_level_from": setting("sth_level_from", "any"),
    "onchocerciasis_divisor": setting("onchocerciasis_divisor", 15),
    "trachoma_uses_prevalence": setting("trachoma_uses_prevalence", True),
    "trachoma_as_text": setting("trachoma_uses_prevalence", "true"),
    "regimens": setting("regimens", "reported"),
    "weight_by_prevalence": setting("weight_by_prevalence", False),
    "untreated_burden": setting("untreated_burden", "remaining"),
    "limit_by_treated": setting("limit_by_treated", True),
    **{name: delivered(**{name: 0.5}) for name in SCORING if name.startswith("case_dalys")},
    "requiring": delivered(typed(BASE, *((FIRST, series, 1234.0) for series in SERIES["requiring"]))),
    "requiring_cleared": delivered(everywhere(PZQ_COVERAGE.requiring, None), limit_by_treated="true"),
    "no_longer_partial": delivered(typed(BASE, (FIRST, Series("dalys", "lf"), 5e7))),
    "delivered": delivered(weight_by_prevalence="false", trachoma_uses_prevalence=True),
    "conservative_chosen": chosen("conservative"),
    "delivered_chosen": chosen("delivered"),
    "chosen_and_typed": chosen("delivered", limit_by_treated=False, max_effect=0.3, coverage_target="who"),
    "delivered_mix": delivered(
        typed(BASE, *mix(FIRST, MIXES[0], 0, 2, 5, 0, 1), *mix(FIRST, MIXES[2], 0, 0, 0))
    ),
    "delivered_capped": delivered(max_effect=0.3, missing_coverage="average", overlapping_regimens="once"),
    "delivered_no_prevalence": delivered(everywhere(Series("prevalence", "lf"), None)),
}


def unchecked(inputs):
    run = Run(inputs, inputs.settings)
    run.checks = []
    return run


def write(inputs, path):
    path.write_bytes(workbook(unchecked(inputs)))
    return path


@pytest.fixture(scope="module")
def calculated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recalculation")
    base = write(BASE, folder / "base.xlsx")
    edits = {name: cells for name, (cells, _) in CASES.items()} | {"unchanged": {}, "split": split_drug()[0]}
    paths = [office.edit(base, cells, folder / f"{name}.xlsx") for name, cells in edits.items()]
    assert office.at(office.stored(folder / "unchanged.xlsx"), "Impact!E3") is None, (
        "stored values must be dropped"
    )
    return {"base": base} | dict(zip(edits, office.convert(paths, folder / "calculated"), strict=True))


def test_unchanged(calculated):
    assert_same(calculated["unchanged"], calculated["base"], but=())


def test_every_setting_is_a_case():
    assert set(SCORING) <= set(CASES)


@pytest.mark.parametrize("name", CASES)
def test_an_edit_gives_what_a_new_run_would(calculated, name, tmp_path):
    inputs = CASES[name][1]
    expected = compute(inputs, inputs.settings)
    assert expected.by_company != pytest.approx(compute(BASE, Settings()).by_company), "the edit must matter"
    assert_same(calculated[name], write(inputs, tmp_path / "expected.xlsx"))
    again = worlds.run(calculated[name])
    assert worlds.cells(again.scores) == pytest.approx(worlds.cells(expected), rel=1e-9)
    assert again.scores.by_company == pytest.approx(expected.by_company, rel=1e-9)
    assert not worlds.flagged(again.checks, "workbook-disagrees")


def test_people_follow_a_drug_that_is_split(calculated, tmp_path):
    expected = write(replace(BASE, credit=split_drug()[1]), tmp_path / "expected.xlsx")
    # A row more on Companies moves the steps down, so only the rows above them line up.
    found = office.stored(calculated["split"])
    cells = {
        cell: v for cell, v in office.stored(expected).items() if cell[0] == "People totals" and cell[1] < 36
    }
    assert not cells.items() <= office.stored(calculated["base"]).items(), "the edit must matter"
    assert {cell: found.get(cell) for cell in cells} == pytest.approx(cells)


def test_a_drug_split_between_companies(calculated):
    expected = compute(replace(BASE, credit=split_drug()[1]), Settings()).by_company
    cells = office.stored(calculated["split"])
    top = layout.SUMMARY_FIRST + layout.SUMMARY_PEOPLE_ROWS
    shown = {cells["Summary", row, 2]: cells["Summary", row, 3] for row in range(top, top + len(expected))}
    assert list(shown) == list(expected)
    assert shown == pytest.approx(expected, rel=1e-9)
    assert worlds.run(calculated["split"]).scores.by_company == pytest.approx(expected, rel=1e-9)


def recalculated(path, folder):
    return office.convert([office.edit(path, {}, folder / "dropped.xlsx")], folder / "calculated")[0]


def test_the_list_leads_back_to_the_published_method(calculated, tmp_path):
    path = write(replace(BASE, settings=Settings.preset("delivered")), tmp_path / "delivered.xlsx")
    saved = recalculated(office.edit(path, {METHOD: "published"}, path), tmp_path)
    assert_same(saved, calculated["base"])
    assert load(saved).settings == Settings()


def test_the_blank_template_holds_no_error(tmp_path):
    (path := tmp_path / "template.xlsx").write_bytes(templates()["impact_template.xlsx"])
    assert_same(recalculated(path, tmp_path), path)


@pytest.mark.parametrize("name", ["ntd_2010", "ntd_2017", "trachoma_2015"])
def test_a_real_sheet(data, tmp_path, name):
    path = write(worlds.run(data / f"ghi/{name}.csv").scores.inputs, tmp_path / "impact.xlsx")
    assert_same(recalculated(path, tmp_path), path)


@pytest.mark.parametrize("method", ["published", "delivered"])
def test_the_real_sheet_with_whos_files(data, tmp_path, method):
    inputs = replace(load(*worlds.real_2013(data)), settings=Settings.preset(method))
    path = write(inputs, tmp_path / "impact.xlsx")
    assert_same(saved := recalculated(path, tmp_path), path, but=())
    again, first = worlds.run(saved), Run(inputs, inputs.settings)
    assert worlds.cells(again.scores) == pytest.approx(worlds.cells(first.scores), rel=1e-9)
    assert methods.sentences(again.both, "Merck") == methods.sentences(first.both, "Merck")
    assert not [found for found in again.inputs.given.values() if found.source.typed]


@pytest.mark.parametrize("sheet", ["DALYs", "People"])
def test_one_sheet_in_another_order_stays_in_line(tmp_path, sheet):
    book = openpyxl.load_workbook(write(BASE, tmp_path / "base.xlsx"))
    rows = list(book[sheet].iter_rows(min_row=layout.FIRST_ROW))
    values = [[cell.value for cell in row] for row in rows]
    for row, others in zip(rows, values[::-1], strict=True):
        for cell, value in zip(row, others, strict=True):
            if cell.data_type != "f":
                cell.value = value
    book.save(tmp_path / "sorted.xlsx")
    calculated = recalculated(tmp_path / "sorted.xlsx", tmp_path)
    assert_same(calculated, tmp_path / "base.xlsx", but=(sheet, "Impact"))
    assert worlds.run(calculated).scores.total == pytest.approx(Run(BASE, Settings()).scores.total)
