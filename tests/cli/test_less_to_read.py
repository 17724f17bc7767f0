"""What `run` prints first, and what it keeps for --verbose."""

import pytest

from ntd_impact.reports.checks import sift
from ntd_impact.review.checks import needs_action
from ntd_impact.sources.codes import OPERATOR, Code
from ntd_impact.sources.records import Check
from tests.support import worlds


@pytest.mark.parametrize("method", ["published", "delivered"])
def test_the_real_files_take_at_most_300_words_and_the_answer_is_first(cli, data, method):
    out = cli("run", *worlds.real_2013(data), "--method", method).out
    assert len(out.split()) <= 300
    assert out.startswith("DALYs averted in 2013")
    for part in ("494 million", "Onchocerciasis is divided by 30", "Left out: trachoma"):
        assert part in out


def test_what_needs_action_is_printed_without_asking(cli, sheet, tmp_path):
    files = (
        sheet.change(0, sch_D="7,34").csv(),
        worlds.plain_table(tmp_path / "old.csv", "Mali,1999,dalys,lf,,,2"),
    )
    short, long = cli("run", *files).out, cli("run", *files, "--verbose").out
    assert "malformed-number" in short.partition("To act on")[2]
    assert "file-not-used: old.csv" in short
    assert "values used" in long
    assert "values used" not in short


def test_no_check_for_the_operator_on_lost_work_waits_for_verbose():
    routine = {Code.SHEET_UPDATED, Code.REQUIRING_DIFFERS}
    assert {code for code in Code if OPERATOR in code.traits and not needs_action(Check(code, ""))} == routine


def test_only_a_stake_that_is_known_to_be_small_is_folded():
    large = Check(Code.COVERAGE_OVER_100, "large", "MLI", impact=500)
    small = large._replace(message="small", impact=0.0007)
    of_a_region = large._replace(message="region", iso3="", impact=0)
    unknown = Check(Code.TREATED_WITHOUT_COVERAGE, "unknown", "MLI")
    told = Check(Code.DOMINANT_CELL, "told", "MLI", impact=9000)
    again = unknown._replace(disease="hookworm")
    shown, folded = sift([small, unknown, again, told, of_a_region, large], 10_000, [Code.DOMINANT_CELL])
    assert (shown, folded) == ([[large, of_a_region], [unknown]], [[small]])


def test_a_refused_range_names_the_download(cli, tmp_path):
    table = worlds.three_years(tmp_path / "years.csv")
    refused = cli("trend", table, "--method", "delivered", "--from", 2016, "--to", 2020)
    assert "For schistosomiasis, add figures for 2016-2017 from IHME's GBD Results" in refused.err
    assert "'ntd-impact download'" in refused.err


def test_a_trend_of_one_year_draws_no_years_and_says_how_to_get_more(cli, sheet, tmp_path):
    cli("trend", sheet.csv())
    page = (tmp_path / "results/trend.html").read_text(encoding="utf-8")
    assert 'class="stacked"' not in page
    assert "For more years, add WHO" in page
