import math
import random
from dataclasses import replace

import numpy as np
import pytest

from ntd_impact import Settings
from ntd_impact.model.catalog import DISEASES
from ntd_impact.model.scores import compute
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.review.uncertainty import assumes_bounds, interval, simulate
from ntd_impact.sources.countries import COUNTRIES
from ntd_impact.text import quoted, quoted_interval
from tests.support import worlds

HEADER = "country,year,measure,disease,age_group,regimen,value,lower,upper"
BAYER = "Bayer Healthcare"


def scores(tmp_path, *rows, dalys="100,100,100", prevalence="100%,,"):
    """Benin and Togo, which each score their DALYs where coverage is 50% and efficacy 100%."""
    own = [
        f"{c},2020,{m},schistosomiasis,,,{v}"
        for c in ("Benin", "Togo")
        for m, v in (("dalys", dalys), ("prevalence", prevalence), ("efficacy", "100%,,"))
    ]
    return worlds.run(worlds.plain_table(tmp_path / "t.csv", *own, *rows, header=HEADER)).scores


def coverage(place, value):
    return f"{place},2020,coverage,schistosomiasis,,,{value},,"


def test_with_nothing_uncertain_the_interval_is_the_point(tmp_path):
    found = scores(tmp_path, coverage("AFR", "50%"))
    result = simulate(found, 200, seed=0)
    assert result.companies[BAYER] == result.total == (200, 200, 0, False, 200)
    assert result.rank_chances[BAYER] == [1] and not assumes_bounds(Portfolio(found))


def test_dalys_with_no_bounds_take_their_diseases_in_any_slice(tmp_path):
    found = scores(tmp_path, coverage("AFR", "50%"), dalys="100,,")
    assert simulate(found, 20_000, seed=0).total[:2] == pytest.approx((108, 360), rel=0.02)
    togo = Portfolio(found, BAYER, iso3="TGO")
    assert interval(togo, 20_000, seed=0)[:2] == pytest.approx((54, 180), rel=0.02) and assumes_bounds(togo)
    assert interval(Portfolio(found, diseases=["lf"]), 10, seed=0)[:2] == (0, 0)


def test_a_slice_has_the_interval_that_the_report_gives_it():
    found = compute(worlds.world(seed=7, size=30), Settings(**worlds.DELIVERED))
    for company, whole in simulate(found, 4_000, seed=0).companies.items():
        assert interval(Portfolio(found, company), 4_000, seed=1)[:2] == pytest.approx(whole[:2], rel=0.06)


def test_where_the_limit_binds_the_dalys_of_a_case_are_drawn(tmp_path):
    given = {"dalys": "9000,8000,9500", "requiring": "10000,,", "coverage": "100%,,", "efficacy": "100%,,"}
    rows = (f"Benin,2020,{name},schistosomiasis,,,{value}" for name, value in given.items())
    path = worlds.plain_table(tmp_path / "t.csv", *rows, header=HEADER)
    found = worlds.run(path, **{**worlds.DELIVERED, "limit_by_treated": True}).scores
    assert (found.total, *simulate(found, 20_000, seed=0).total[:2]) == pytest.approx(
        (100, 54, 180), rel=0.02
    )


def test_a_regions_value_with_bounds_has_one_draw_for_all_its_countries(tmp_path):
    found = scores(tmp_path, "AFR,2020,coverage,schistosomiasis,,,50%,20%,75%")
    assert simulate(found, 20_000, seed=0).total[:2] == pytest.approx((2 * 25, 2 * 300), rel=0.04)


def many_borrowers(tmp_path, *lent, **settings):
    """Fifty countries that each have 100 DALYs exactly, and take the world's mean coverage."""
    borrowers = [c.iso3 for c in COUNTRIES.values() if c.region == "EUR"][:50]
    lenders = [c.iso3 for c in COUNTRIES.values() if c.region == "AFR"]
    given = {"dalys": "100,100,100", "prevalence": "100%,,", "efficacy": "100%,,"}
    rows = [f"{iso3},2020,{name},sch,,,{value}" for iso3 in borrowers for name, value in given.items()]
    rows += map(coverage, lenders, lent)
    return worlds.run(worlds.plain_table(tmp_path / "t.csv", *rows, header=HEADER), **settings).scores


def test_the_error_of_a_mean_does_not_cancel_among_its_borrowers(tmp_path):
    # Resampled, the mean of two countries is either one's value in a quarter of the draws.
    found = many_borrowers(tmp_path, "20%", "60%", untreated_burden="remaining")
    assert simulate(found, 2_000, seed=0).total[:2] == pytest.approx((1_000, 3_000))


def test_an_interval_is_widened_to_a_score_that_the_draws_miss(tmp_path):
    # At the mean each scores 100, but drawn it scores 11 or 900.
    total = simulate(many_borrowers(tmp_path, *["10%", "90%"] * 20), 2_000, seed=0).total
    assert (total.lower, total.widened) == (pytest.approx(5_000), True) and total.upper > 25_000


@pytest.mark.parametrize("method", [{}, worlds.DELIVERED])
def test_the_draws_for_2013_hold_every_score_unaided(data, method):
    found = worlds.run(*worlds.real_2013(data), **method).scores
    for company, drawn in simulate(found, 2_000, seed=0).companies.items():
        assert drawn.lower < 0.9 * found.by_company[company] < 1.1 * found.by_company[company] < drawn.upper


@pytest.mark.parametrize(
    ("figures", "value", "limits"),
    [
        ((362_498, 276_725, 489_569), "360,000", "280,000 to 490,000"),
        ((362_498, 350_010, 374_763), "362,000", "350,000 to 375,000"),
        ((362_498, 362_000, 363_000), "362,500", "362,000 to 363,000"),
        ((961_952, 773_247, math.inf), "960,000", "from 770,000, with no upper limit"),
        ((1.234, 0.5, 2.51), "1.2", "0.50 to 2.5"),
        ((1_234.5, 1_234.5, 1_234.5), "1,234", ""),
        ((0, 0, 0), "0", ""),
    ],
)
def test_a_figure_is_quoted_with_the_digits_that_its_interval_supports(figures, value, limits):
    assert (quoted(*figures), quoted_interval(*figures)) == (value, limits)


def test_bounds_become_the_interval_as_one_draw_serves_all_countries(tmp_path):
    result = simulate(scores(tmp_path, coverage("AFR", "50%"), dalys="100,70,180"), 20_000, seed=0)
    assert result.companies[BAYER][:2] == pytest.approx((140, 360), rel=0.02)


def test_a_borrowed_value_is_drawn_from_its_lenders(tmp_path):
    # Togo takes Benin's 50% (100), Mali's 20% (25) or Chad's 100% (no limit); Benin keeps its own 100.
    found = scores(tmp_path, coverage("Benin", "50%"), coverage("Mali", "20%"), coverage("Chad", "100%"))
    result = simulate(found, 9_000, seed=0)
    assert result.companies[BAYER][:2] == pytest.approx((125, math.inf))
    assert result.companies[BAYER].unbounded == pytest.approx(1 / 3, rel=0.05)
    assert simulate(found, 9_000, seed=0) == result != simulate(found, 9_000, seed=1)


def test_a_few_draws_with_no_limit_leave_the_interval_one(tmp_path):
    lenders = [c.iso3 for c in COUNTRIES.values() if c.region == "EUR"][:50]
    found = scores(tmp_path, coverage("Benin", "50%"), coverage("AFR", "50%"))
    assert simulate(found, 1_000, seed=0).companies[BAYER].unbounded == 0
    rows = [coverage(iso3, "50%" if place else "100%") for place, iso3 in enumerate(lenders)]
    rows += [
        row.replace("Benin", "Brazil")
        for row in ("Benin,2020,dalys,sch,,,100,100,100", "Benin,2020,prevalence,sch,,,100%,,")
    ]
    drawn = simulate(scores(tmp_path, coverage("AFR", "50%"), *rows), 20_000, seed=0).companies[BAYER]
    # Brazil scores a little more at the mean of 51% than in any draw with a limit.
    assert (drawn.upper, drawn.unbounded) == (pytest.approx(304.08, abs=0.01), pytest.approx(0.02, abs=0.004))


def test_a_cell_with_no_burden_or_no_score_does_not_take_the_limit_away(tmp_path):
    lenders = coverage("Mali", "20%"), coverage("Chad", "100%")
    assert simulate(scores(tmp_path, *lenders, dalys="0,,"), 500, seed=0).companies[BAYER].upper == 0
    found = scores(tmp_path, coverage("Benin", "50%"), coverage("Togo", "100%"))
    assert simulate(found, 500, seed=0).companies[BAYER].upper == pytest.approx(100)


@pytest.mark.parametrize("measure", ["coverage", "efficacy"])
def test_a_countrys_own_rate_is_drawn_within_its_bounds(tmp_path, measure):
    rates = {"coverage": "50%,,", "efficacy": "50%,,", measure: "50%,30%,60%", "dalys": "100,100,100"}
    rows = (f"Benin,2020,{name},schistosomiasis,,,{value}" for name, value in rates.items())
    found = worlds.run(worlds.plain_table(tmp_path / "t.csv", *rows, header=HEADER), **worlds.DELIVERED)
    result = simulate(found.scores, 20_000, seed=0)
    assert result.companies[BAYER][:2] == pytest.approx((15, 30), rel=0.02)


@pytest.mark.parametrize("changes", [{"max_effect": 0.8}, worlds.DELIVERED])
def test_it_matches_whole_runs_of_the_model_on_drawn_inputs(changes):
    """The slow way: draw every input, and score it. Inferred STH levels move with the prevalence."""
    inputs, settings, rng = worlds.world(seed=7, size=30), Settings(**changes), random.Random(0)
    given = {
        key: o._replace(lower=o.value / 2, upper=min(o.value * 1.5, 1))
        if key[1].measure == "prevalence"
        else o
        for key, o in inputs.given.items()
        if key[1][:2] != ("endemic", "sth")
    }
    point, totals = compute(replace(inputs, given=given), settings), []
    for _ in range(600):
        z = {(m, disease): rng.gauss(0, 1) / 1.96 for m in ("dalys", "prevalence") for disease in DISEASES}
        drawn = dict(given)
        for key, o in given.items():
            if o.series.measure == "dalys" and o.lower is None:
                below, above = DISEASES[o.series.disease].bounds
                o = o._replace(lower=o.value * below, upper=o.value * above)
            if o.lower is not None:
                own = z[o.series.kind]
                value = max(o.value + own * (o.upper - o.value if own > 0 else o.value - o.lower), 0)
                drawn[key] = o._replace(value=value if o.series.measure == "dalys" else min(value, 1))
        for series, filled in point.filled.items():
            samples = {
                area: rng.choices(average.members, k=len(average.members))
                for area, average in filled.averages.items()
            }
            for country, basis in zip(inputs.countries, filled.basis, strict=True):
                if basis in ("regional", "global"):
                    lender = inputs.countries[rng.choice(samples[filled.averages[country.region].area])]
                    lent = given[lender.iso3, series]
                    drawn[country.iso3, series] = lent._replace(value=lent.value or 1e-12)
        totals.append(compute(replace(inputs, given=drawn), settings).by_company)
    result = simulate(point, 10_000, seed=0)
    for company, (lower, upper, *_) in result.companies.items():
        slow = np.array([total[company] for total in totals])
        assert max(np.mean(slow < lower), np.mean(slow > upper)) < 0.045
        assert min(np.mean(slow < lower), np.mean(slow > upper)) > 0.005
        first = np.mean([max(total, key=total.get) == company for total in totals])
        chances = result.rank_chances[company]
        assert (chances[0], sum(chances)) == (pytest.approx(first, abs=0.06), pytest.approx(1))
