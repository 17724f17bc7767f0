import pytest
from hypothesis import given
from hypothesis import strategies as st

from ntd_impact import Settings
from ntd_impact.model.scores import compute
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.review.sensitivity import variants
from tests.support import ghi_sheet, worlds


def test_headroom_holds_the_burden_without_treatment_fixed(sheet):
    # Benin: 1,200 remain at eθ = 0.4, so 2,000 untreated. At 75%, eθ = 0.6: 400 more, times p = 10%.
    # Typing 75% into the formula would give 100 more.
    assert Portfolio(worlds.run(sheet.csv()).scores).headroom["BEN"] == pytest.approx(40)
    assert Portfolio(worlds.run(sheet.csv(), max_effect=0.5).scores).headroom["BEN"] == pytest.approx(20)
    assert "BEN" not in Portfolio(worlds.run(sheet.csv(), coverage_target=0.5).scores).headroom


def test_whos_target_is_each_programmes_own():
    def gains(target):
        return Portfolio(compute(worlds.world(3), Settings(coverage_target=target))).headroom_by_disease

    targets = {"lf": 0.65, "onchocerciasis": 0.65, "trachoma": 0.8}
    targets |= dict.fromkeys(("schistosomiasis", "whipworm", "hookworm", "roundworm"), 0.75)
    assert gains("WHO") == pytest.approx({disease: gains(at)[disease] for disease, at in targets.items()})


def test_whos_target_is_worded_and_kept(cli, sheet, tmp_path):
    who = ("--set", "coverage_target=who")
    assert cli("report", sheet.csv(), "--company", "Bayer", "--country", "Benin", *who).status == 0
    for name in ("bayer-healthcare.html", "country_benin.html"):
        assert "rose to WHO&#39;s target" in (tmp_path / "results" / name).read_text(encoding="utf-8")
    cli("run", sheet.csv(), *who)
    assert worlds.run(tmp_path / "results/impact.xlsx").scores.settings.coverage_target == "who"


def test_what_rests_on_borrowed_values(sheet):
    bayer = Portfolio(worlds.run(sheet.csv()).scores, "Bayer Healthcare")
    assert bayer.borrowed("coverage") == pytest.approx(ghi_sheet.PZQ["NAM"] / sum(ghi_sheet.PZQ.values()))


@given(st.integers(0, 10_000))
def test_every_breakdown_adds_up_to_the_score(seed):
    scores = compute(worlds.world(seed), Settings(overlapping_regimens="once"))
    for company in (None, *scores.by_company):
        own = Portfolio(scores, company)
        parts = (
            own.by_country,
            own.by_drug,
            own.by_disease,
            own.by_basis("coverage"),
            own.by_basis("efficacy"),
        )
        assert [sum(part.values()) for part in parts] == pytest.approx([own.total] * 5)


def test_sensitivity_of_2010(data):
    found = {variant.setting: variant for variant in variants(worlds.run(data / "ghi/ntd_2010.csv").scores)}
    settings = ("overlapping_regimens=once", "missing_coverage=zero", "max_effect=0.9", "conservative")
    scores = [
        (round(found[s].impact["GlaxoSmithKline"], 1), found[s].rank("GlaxoSmithKline")) for s in settings
    ]
    assert scores == [(105_863.4, 2), (277_471.9, 1), (144_117.3, 2), (59_886.6, 2)]


def test_sensitivity_starts_from_the_settings_in_use():
    found = [
        variant.setting for variant in variants(compute(worlds.world(1), Settings.preset("conservative")))
    ]
    assert {"overlapping_regimens=all", "max_effect=none", "credit=donor", "published"} <= set(found)
    assert "conservative" not in found
