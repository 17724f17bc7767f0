"""The list of methods on Settings, and the values that overrule it."""

from dataclasses import replace

import pytest

from ntd_impact import InputError, Settings, load, score
from tests.support import office, worlds


@pytest.fixture
def edited(sheet, tmp_path):
    score(load(sheet.csv()), Settings(credit="donor")).write(tmp_path)
    return lambda edits: office.edit(tmp_path / "impact.xlsx", edits, tmp_path / "mine.xlsx")


@pytest.mark.parametrize("method", ["published", "Conservative", "delivered"])
def test_the_list_is_read_back_and_a_typed_value_overrules_it(edited, method):
    inputs = load(edited({"Settings!B3": method, "Settings!B8": "average"}))
    assert inputs.settings == replace(Settings.preset(method), credit="donor", missing_coverage="average")
    assert not worlds.flagged(inputs.checks, "workbook-disagrees")


def test_a_methods_column_counts_as_it_does_in_the_formulas(edited):
    assert load(edited({"Settings!D9": 0.5})).settings.max_effect == 0.5


def test_a_value_typed_under_used_is_named(edited):
    inputs = load(edited({"Settings!C7": "once"}))
    assert inputs.settings.overlapping_regimens == "all"
    assert any("'once' for overlapping_regimens" in check.message for check in inputs.checks)


@pytest.mark.parametrize(
    ("edits", "said"),
    [
        ({"Settings!B3": "best"}, "Settings!B3: There is no method 'best'"),
        ({"Settings!B3": None}, "Choose published, conservative or delivered"),
        ({"Settings!A3": None}, "no row 'method'"),
    ],
)
def test_a_damaged_list_is_refused(edited, edits, said):
    with pytest.raises(InputError, match=said):
        load(edited(edits))
