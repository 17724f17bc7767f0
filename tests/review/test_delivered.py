"""The questions about a result, under the delivered method and beside it."""

import re
from functools import cache
from itertools import pairwise, permutations

import pytest

from ntd_impact import Settings
from ntd_impact.model.scores import compute
from ntd_impact.review.compare import compare
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.review.run import Run
from tests.support import worlds

GSK, JNJ = "GlaxoSmithKline", "Johnson and Johnson"
# Benin's under-fives got MBD, and WHO's algorithm credits ALB as well. Togo treats at an STH level of 0.
ROWS = [
    *(f"{country},2020,dalys,hookworm,under5,,1000" for country in ("Benin", "Togo")),
    *(f"{country},2020,prevalence,hookworm,under5,,10%" for country in ("Benin", "Togo")),
    *(f"{country},2020,coverage,sth,under5,,50%" for country in ("Benin", "Togo")),
    *("Benin,2020,endemic,sth,,,1", "Benin,2020,mix,sth,under5,MBD,1"),
    *("Global,2020,efficacy,hookworm,,ALB,80%", "Global,2020,efficacy,hookworm,,MBD,40%"),
]


@pytest.fixture
def table(tmp_path):
    return worlds.plain_table(tmp_path / "t.csv", *ROWS)


def test_the_checks_on_what_was_given(table):
    run = worlds.run(table)
    wrong, missed = (worlds.flagged(run.checks, code) for code in ("drug-not-given", "treated-not-credited"))
    assert {iso3: (c.severity, c.drug, c.impact) for iso3, c in wrong.items()} == {
        "BEN": ("warning", "ALB", pytest.approx(100 * 0.4 / 0.6))
    }
    assert {iso3: (c.severity, c.impact) for iso3, c in missed.items()} == {
        "TGO": ("note", pytest.approx(100 * 0.3 / 0.7))
    }
    assert [wrong["BEN"] in Portfolio(run.scores, name).touching(run.checks) for name in (GSK, JNJ)] == [
        True,
        False,
    ]


def test_the_assumed_mix_and_headroom(table):
    scores = worlds.run(table, **worlds.DELIVERED).scores
    # Benin: 1,000 × 40% × 50%. Togo takes half of each drug: 200 for ALB and 100 for MBD.
    assert scores.by_company == pytest.approx({JNJ: 300, GSK: 200})
    own = Portfolio(scores, JNJ)
    assert own.borrowed("mix") == pytest.approx(1 / 3)
    assert own.headroom == pytest.approx({"BEN": 1000 * 0.4 * 0.25, "TGO": 1000 * 0.2 * 0.25})


def test_albendazole_alone_and_a_level_that_cannot_be_told(tmp_path):
    rows = "Congo,2020,dalys,lf,,,90", "Congo,2020,coverage,lf,,,50%", "Congo,2020,mix,lf,,ALB,1"
    run = worlds.run(worlds.plain_table(tmp_path / "t.csv", *rows), **worlds.DELIVERED)
    assert (worlds.cells(run.scores), list(worlds.flagged(run.checks, "albendazole-alone"))) == (
        {("COG", "lf", "ALB"): 0},
        ["COG"],
    )
    run = worlds.run(worlds.plain_table(tmp_path / "t.csv", *ROWS), weight_by_prevalence=False)
    assert "1 country (Togo)" in worlds.flagged(run.checks, "sth-level-unknown")["sth"].message


def test_no_prevalence_is_needed_and_trachoma_is_like_the_others(cli, tmp_path):
    rows = "Mali,2020,dalys,trachoma,,,90", "Mali,2020,dalys,lf,,,90", "Mali,2020,coverage,lf,,,50%"
    cli("run", worlds.plain_table(tmp_path / "t.csv", *rows), "--method", "published").refused(
        "nothing to score"
    )
    cli("run", worlds.plain_table(tmp_path / "t.csv", *rows[1:]), "--method", "published").refused(
        "or use the delivered method"
    )
    table = worlds.plain_table(tmp_path / "t.csv", *rows, "Mali,2020,coverage,trachoma,,,50%")
    done = cli("run", table, "--method", "delivered", "--set", "trachoma_uses_prevalence=true", "--verbose")
    assert "Complete: lymphatic filariasis and trachoma" in done.out
    assert "Prevalence as Rate" not in done.out and "trachoma-not-comparable" not in done.out


def test_the_steps_between_the_methods_are_the_mean_over_all_orders():
    inputs, names = worlds.world(4), list(worlds.DELIVERED)
    expected = dict.fromkeys(names, 0)

    @cache
    def score(taken):
        changes = {name: worlds.DELIVERED[name] for name in taken}
        return compute(inputs, Settings(credit="donor", **changes)).by_company["Eisai"]

    orders = list(permutations(names))
    for order in orders:
        scores = [score(frozenset(order[:n])) for n in range(len(names) + 1)]
        for name, (before, after) in zip(order, pairwise(scores), strict=True):
            expected[name] += (after - before) / len(orders)
    change = Run(inputs, Settings(credit="donor", max_effect=0.5)).both.change("Eisai")
    assert (change.parts, change.difference) == (
        pytest.approx(expected),
        pytest.approx(sum(expected.values())),
    )


def test_in_compare_a_changed_mix_is_the_plan(table, tmp_path):
    other = worlds.plain_table(
        tmp_path / "u.csv", *(row.replace("under5,MBD,1", "under5,ALB,1") for row in ROWS)
    )
    found = compare(*(worlds.run(path, **worlds.DELIVERED) for path in (table, other))).companies
    moved = {name: {f: part for f, part in change.parts.items() if part} for name, change in found.items()}
    assert moved == {GSK: pytest.approx({"plan": 400}), JNJ: pytest.approx({"plan": -200})}


def test_explain_shows_the_rows_behind_a_mix(cli, data):
    said = cli("explain", "Cameroon", "roundworm", *worlds.real_2013(data)[:3], "--method", "delivered").out
    for part in (
        "53% MBD and 47% IVM+ALB",
        "M199 (Ivm+Alb, 4,038,719 treated)",
        "Score: 20,236.22",
        "ALB is not in the mix",
    ):
        assert part in " ".join(said.split())


def test_the_terminal_gives_both_scores_only_where_there_is_a_mix(cli, table):
    assert re.search(r"Johnson and Johnson +25.00 +300.00", cli("run", table, "--verbose").out)
    assert "Delivered" not in cli("run", "--verbose").out
