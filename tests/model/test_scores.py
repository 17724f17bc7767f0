import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ntd_impact import InputError, Settings
from ntd_impact.model import formula
from ntd_impact.model.catalog import TREATMENTS, Series, mix_of
from ntd_impact.model.plans import NO_ACTION, PLANS
from ntd_impact.model.scores import compute
from tests.support import oracle, worlds

SEEDS = st.integers(0, 10_000)
SETTINGS = st.builds(
    Settings,
    overlapping_regimens=st.sampled_from(["all", "once"]),
    missing_coverage=st.sampled_from(["average", "zero"]),
    max_effect=st.sampled_from([None, 0.5, 0.9, 1]),
    credit=st.sampled_from(["originator", "donor"]),
    sth_level_from=st.sampled_from(["mean", "any"]),
    onchocerciasis_divisor=st.sampled_from([30, 0.5]),
    trachoma_uses_prevalence=st.booleans(),
    regimens=st.sampled_from(["algorithm", "reported"]),
    weight_by_prevalence=st.booleans(),
    limit_by_treated=st.booleans(),
    untreated_burden=st.sampled_from(["inferred", "remaining"]),
)


def test_the_decision_table_has_all_24_codes():
    assert {plan.code: plan.mda_type.replace(NO_ACTION, "none") for plan in PLANS} == oracle.PLAN


@given(SEEDS, SETTINGS)
def test_every_cell_matches_an_independent_calculation(seed, settings):
    inputs, values = worlds.world(seed), {}
    for (place, series), found in inputs.given.items():
        values.setdefault(tuple(series), {})[place] = found.value
    expected = oracle.impacts(
        values, {country.iso3: country.region for country in inputs.countries}, settings
    )
    assert worlds.cells(compute(inputs, settings)) == pytest.approx(expected, rel=1e-9)


@given(SEEDS, SETTINGS)
def test_every_index_has_the_same_total(seed, settings):
    scores = compute(worlds.world(seed), settings)
    indexes = (scores.by_company, scores.by_drug, scores.by_disease, scores.by_region)
    totals = [sum(index.values()) for index in indexes] + [scores.by_country().sum()]
    assert totals == pytest.approx([sum(cell.impact or 0 for cell in scores.cells())] * 5)


@given(SEEDS)
def test_the_order_of_countries_changes_nothing(seed):
    inputs = worlds.world(seed)
    backwards = replace(inputs, countries=inputs.countries[::-1])
    expected = worlds.cells(compute(inputs, Settings()))
    assert worlds.cells(compute(backwards, Settings())) == pytest.approx(expected, rel=1e-9)


def with_values(inputs, change):
    return replace(inputs, given={key: o._replace(value=change(o)) for key, o in inputs.given.items()})


@given(SEEDS, SETTINGS, st.sampled_from(TREATMENTS))
def test_a_mix_of_one_regimen_equals_that_regimen_alone(seed, settings, treatment):
    inputs = with_values(
        worlds.world(seed),
        lambda o: 7.0 * (o.series.regimen == treatment.regimen) if o.series.measure == "mix" else o.value,
    )
    mixed, alone = (compute(inputs, replace(settings, regimens=rule)) for rule in ("reported", "algorithm"))
    rows = mixed.shares[treatment] > 0
    for term in treatment.terms:
        rows &= inputs.has_mix.get(mix_of(term.coverage), True)
    expected = formula.full_impact(treatment, alone.used, alone.settings)[rows]
    assert rows.any()
    assert mixed.impact[treatment][rows] == pytest.approx(expected, rel=1e-9, nan_ok=True)


@given(SEEDS, st.floats(0, 1))
def test_a_delivered_cell_stays_within_its_dalys_and_never_falls_as_coverage_rises(seed, rise):
    inputs = worlds.world(seed)
    raised = with_values(inputs, lambda o: o.value + rise * (o.series.measure == "coverage"))
    before, after = (compute(world, Settings.preset("delivered")) for world in (inputs, raised))
    for treatment in TREATMENTS:
        dalys = sum(after.used[term.dalys] for term in treatment.terms)
        assert (before.impact[treatment] <= after.impact[treatment] * (1 + 1e-12)).all()
        assert (after.by_country(treatment.disease) <= dalys * (1 + 1e-12)).all()


def test_a_mix_that_cures_everyone_is_unscored_however_its_shares_round(tmp_path):
    for shares in ((0.1, 0.2, 0.7), (1, 4, 1), (0.3, 0.6, 0.1), (3, 3, 1), (2, 7, 1), (6, 3, 1)):
        rows = ["Benin,2020,coverage,lf,,,100%"]
        for regimen, share in zip(("DEC+ALB", "IVM+ALB", "DEC"), shares, strict=True):
            rows += [f"Benin,2020,mix,lf,,{regimen},{share}", f"Benin,2020,efficacy,lf,,{regimen},100%"]
        found = worlds.cells(scored(tmp_path, *rows, regimens="reported"))
        assert [found[key] for key in found if "BEN" in key] == [math.inf] * 3


def scored(tmp_path, *rows, **settings):
    burden = [
        f"{c},2020,{row}"
        for c in ("Benin", "Brazil", "India")
        for row in ("dalys,lf,,,90", "prevalence,lf,,,50%")
    ]
    return worlds.run(worlds.plain_table(tmp_path / "t.csv", *burden, *rows), **settings).scores


def used(scores, iso3, series):
    row = scores.inputs.position[iso3]
    return pytest.approx(scores.used[series][row]), scores.basis(row, series)


def test_a_reported_zero_counts_in_its_region_but_not_in_the_world(tmp_path):
    reports = {"Benin": "0%", "Togo": "40%", "Brazil": "0%", "Egypt": "80%"}
    scores = scored(
        tmp_path, *(f"{country},2020,coverage,lf,,,{value}" for country, value in reports.items())
    )
    coverage = Series("coverage", "lf")
    assert used(scores, "BEN", coverage) == (0.2, "regional")
    assert used(scores, "BRA", coverage) == (0.6, "global")
    assert used(scores, "TGO", coverage) == (0.4, "country")


def test_a_regional_or_global_value_replaces_the_mean(tmp_path):
    reports = {"Togo": "40%", "AFR": "10%", "Global": "70%"}
    scores = scored(tmp_path, *(f"{place},2020,coverage,lf,,,{value}" for place, value in reports.items()))
    assert used(scores, "BEN", Series("coverage", "lf")) == (0.1, "regional")
    assert used(scores, "IND", Series("coverage", "lf")) == (0.7, "global")


def test_default_efficacy_is_used_only_where_no_input_gives_any(tmp_path):
    scores = scored(
        tmp_path,
        "Togo,2020,coverage,lf,,,40%",
        "Togo,2020,efficacy,lf,,IVM+ALB,11%",
        "France,2020,dalys,lf,,,0",
    )
    assert used(scores, "IND", Series("efficacy", "lf", regimen="DEC+ALB")) == (0.5832, "default")
    assert used(scores, "FRA", Series("efficacy", "lf", regimen="DEC+ALB")) == (0.5144, "default")
    assert used(scores, "IND", Series("efficacy", "lf", regimen="IVM+ALB")) == (0.11, "global")


def test_a_combination_is_split_equally_and_a_left_out_company_is_not_listed(tmp_path):
    rows = ("Global,2020,coverage,lf,,,50%", "Global,2020,efficacy,lf,,DEC+ALB,50%")
    assert scored(tmp_path, *rows).by_company == pytest.approx(
        {"GlaxoSmithKline": 22.5, "Pfizer": 22.5, "Merck": 0}
    )
    assert scored(tmp_path, *rows, credit="donor").by_company["Eisai"] == pytest.approx(22.5)


@pytest.mark.parametrize(
    "change",
    [
        {"max_effect": 0},
        {"max_effect": 1.1},
        {"onchocerciasis_divisor": "inf"},
        {"credit": "x"},
        {"max_effect": "nan"},
    ],
)
def test_a_setting_outside_its_range_is_refused(change):
    with pytest.raises(InputError, match=f"{next(iter(change))} cannot be"):
        Settings(**change)
