from dataclasses import replace
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ntd_impact import Settings
from ntd_impact.review.compare import FACTORS, compare
from ntd_impact.review.run import Run
from tests.support import worlds


def scores(inputs):
    return Run(inputs, Settings())


@settings(max_examples=20)
@given(st.integers(0, 999), st.integers(0, 999))
def test_the_parts_add_up_and_reverse(first, second):
    old, new = scores(worlds.world(first)), scores(worlds.world(second))
    forwards, backwards = compare(old, new), compare(new, old)
    for company, change in forwards.companies.items():
        expected = pytest.approx(new.scores.by_company[company] - old.scores.by_company[company], abs=1e-4)
        assert sum(change.parts.values()) == expected
        assert sum(move.difference for move in forwards.countries[company].values()) == expected
        assert {f: -part for f, part in backwards.companies[company].parts.items()} == pytest.approx(
            change.parts, abs=1e-4
        )


def test_it_is_the_mean_over_all_120_orders(tmp_path):
    sides = [(900, 0.1, 0.2, 0.7, 1), (500, 0.3, 0.6, 0.9, 0)]
    measures = ("dalys", "prevalence", "coverage", "efficacy", "endemic")

    def impact(d, p, c, e, flag):
        return flag * d * p * e * c / (1 - e * c)

    expected = dict.fromkeys(FACTORS, 0)
    for order in permutations(range(5)):
        values = list(sides[0])
        for place in order:
            before, values[place] = impact(*values), sides[1][place]
            expected[FACTORS[place]] += (impact(*values) - before) / 120
    old, new = (
        worlds.run(
            worlds.plain_table(
                tmp_path / "t.csv", *(f"Mali,2020,{m},sch,,,{v}" for m, v in zip(measures, side, strict=True))
            )
        )
        for side in sides
    )
    assert compare(old, new).companies["Bayer Healthcare"].parts == pytest.approx(expected)


@pytest.mark.parametrize("measure", ["dalys", "prevalence", "coverage", "efficacy"])
def test_a_factor_that_is_unchanged_gets_exactly_nothing(measure):
    old = worlds.world(2, size=24)
    changed = {
        key: o._replace(value=o.value / 2) if key[1].measure == measure else o for key, o in old.given.items()
    }
    change = compare(scores(old), scores(replace(old, given=changed))).companies["GlaxoSmithKline"]
    assert [factor for factor, part in change.parts.items() if part] == [measure]


def test_both_sides_take_the_new_sides_settings(cli, tmp_path):
    cli("run", "--out", "old")
    cli("run", "--out", "new", "--set", "credit=donor", "--set", "max_effect=0.1")
    assert cli("compare", "old/impact.xlsx", "new/impact.xlsx").status == 0
    first = worlds.read_csv(tmp_path / "results/changes.csv")[0]
    assert list(first) == [
        "company",
        "old",
        "new",
        "dalys",
        "prevalence",
        "coverage",
        "efficacy",
        "plan",
        "reports",
    ]
    assert (first["company"], first["old"], first["plan"]) == ("Merck KGaA", first["new"], "0.0")


def test_a_country_that_moved_by_nothing_is_not_listed(cli, tmp_path):
    def side(name, mali, chad, niger):
        rows = ["Mali,2020,efficacy,schistosomiasis,,PZQ,50%"]
        for country, (dalys, coverage) in {"Mali": mali, "Chad": chad, "Niger": niger}.items():
            rows.append(f"{country},2020,dalys,schistosomiasis,,,{dalys}")
            rows.append(f"{country},2020,coverage,schistosomiasis,,,{coverage}%")
        return worlds.plain_table(tmp_path / name, *rows)

    # Chad's two changes cancel out, and Niger's is too small to show.
    old = side("old.csv", (100, 50), (100, 50), (100, 50))
    new = side("new.csv", (300, 50), (200, 25), (100.001, 50))
    done = cli("compare", old, new, "--method", "delivered")
    for shown in (done.out, (tmp_path / "results/changes.html").read_text("utf-8")):
        assert [name in shown for name in ("Mali", "Chad", "Niger")] == [True, False, False]
    assert [row["iso3"] for row in worlds.read_csv(tmp_path / "results/changes_by_country.csv")] == [
        "MLI",
        "NER",
    ]


def test_a_missing_report_is_told_apart_and_stays_within_the_csvs_coverage(cli, tmp_path):
    table = worlds.three_years(tmp_path / "years.csv")
    done = cli("compare", table, table, "--old-year", 2019, "--new-year", 2020, "--method", "delivered")
    assert done.status == 0
    found = worlds.read_csv(tmp_path / "results/changes_by_country.csv")
    bayer = {r["iso3"]: (float(r["coverage"]), float(r["reports"])) for r in found if "Bayer" in r["company"]}
    assert bayer == {
        "MLI": pytest.approx((112.5, 0)),
        "TCD": pytest.approx((75, 75)),
        "NER": pytest.approx((75, 75)),
    }
    assert "<td>+75.00</td><td>reports missing or resumed</td>" in (
        tmp_path / "results/changes.html"
    ).read_text("utf-8")
