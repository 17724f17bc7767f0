import pytest

from ntd_impact import load, score
from ntd_impact.workbook.worksheet import PlainWorksheet, QuickWorksheet, worksheet_class
from tests.support import office, worlds


@pytest.fixture(autouse=True)
def _fresh_trial():
    worksheet_class.cache_clear()
    yield
    worksheet_class.cache_clear()


@pytest.mark.parametrize(
    "method", [lambda *_: None, lambda self: None], ids=["does something else", "takes other arguments"]
)
def test_the_short_cut_is_not_taken_if_a_private_method_changes(monkeypatch, method):
    monkeypatch.setattr(QuickWorksheet, "_write_cell", method)
    assert worksheet_class() is PlainWorksheet


def test_the_workbook_is_the_same_without_the_short_cut(monkeypatch, tmp_path):
    result = score(
        load(
            worlds.plain_table(
                tmp_path / "t.csv", "Mali,2021,dalys,trachoma,,,300", "Mali,2021,coverage,trachoma,,,50%"
            )
        )
    )
    assert worksheet_class() is QuickWorksheet
    result.write(tmp_path / "quick")
    worksheet_class.cache_clear()
    monkeypatch.setattr(QuickWorksheet, "_write_cell", None)
    assert worksheet_class() is PlainWorksheet
    result.write(tmp_path / "plain")
    quick, plain = (tmp_path / name / "impact.xlsx" for name in ("quick", "plain"))
    assert office.formulas(plain) == office.formulas(quick)
    assert office.stored(plain) == office.stored(quick)
