"""Each caution shows when it should, and not otherwise. All figures are synthetic."""

from dataclasses import replace

import pytest

from ntd_impact import Settings, loading
from ntd_impact.model.catalog import Series
from ntd_impact.model.credit import PUBLISHED_CREDIT, Credit
from ntd_impact.model.settings import changed
from ntd_impact.reports.cautions import CAUTIONS, Slice, cautions, weightiest
from ntd_impact.reports.country import country_context
from ntd_impact.review import sensitivity, uncertainty
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.review.run import Run
from ntd_impact.review.trend import Trend
from ntd_impact.sources.countries import COUNTRIES as ALL_COUNTRIES
from ntd_impact.sources.records import Correction, Move
from tests.support import worlds

BAYER, GSK = "Bayer Healthcare", "GlaxoSmithKline"
HEADER = "country,year,measure,disease,age_group,regimen,value,lower,upper"
COUNTRIES = ("Benin", "Chad", "Ghana", "Mali", "Niger", "Togo")
YEARS = {"first": 2019, "last": 2020}
PUBLISHED = {"method": "published"}
TYPED_CREDIT = (
    Credit("PZQ", "Synthetic Co", "Synthetic Co"),
    *(c for c in PUBLISHED_CREDIT if c.drug != "PZQ"),
)


def rows(disease="sch", regimen="PZQ", years=(2019, 2020), countries=COUNTRIES, age="", **values):
    """Six countries that are alike, with every input their own, give no caution."""
    values = {"dalys": "100,90,110", "prevalence": "50%", "coverage": "50%", "efficacy": "50%"} | values
    return [
        f"{country},{year},{measure},{'sth' if age and measure == 'coverage' else disease},"
        f"{'' if measure == 'efficacy' else age},{regimen if measure == 'efficacy' else ''},{value}"
        for country in countries
        for year in years
        for measure, value in values.items()
        if value
    ]


def but_benin(**values):
    return rows(countries=COUNTRIES[1:]) + rows(countries=["Benin"], **values)


WORMS = rows("roundworm", "ALB", age="5to14", prevalence="90%") + rows(
    "hookworm", "ALB", age="5to14", coverage=""
)
OTHER_DRUG = [f"{country},2020,mix,sth,5to14,MBD,1" for country in COUNTRIES]
LF = rows("lf", "DEC+ALB", dalys="90,80,100")
TRACHOMA = rows("trachoma", "AZM")
# Forty countries borrow from six that differ widely, and the DALYs are exact.
BORROWERS = [c.iso3 for c in ALL_COUNTRIES.values() if c.region == "EUR"][:40]
STEEP = rows(countries=BORROWERS, dalys="100,100,100", coverage="", efficacy="100%") + [
    f"{country},2020,coverage,sch,,,{percent}%"
    for country, percent in zip(COUNTRIES, (10, 10, 99, 99, 99, 99), strict=True)
]


def subject(folder, table=None, company=BAYER, iso3=None, method="delivered", first=0, last=0, **more):
    path = worlds.plain_table(folder / "synthetic.csv", *(table or rows()), header=HEADER)
    settings, batch = changed(Settings.preset(method), more.pop("settings", {})), loading.read([path], None)
    if first:
        return Slice(Trend(batch.timeline, settings, first, last, carry_burden=True), company)
    run = Run(replace(batch.inputs(2020, False, True), **more), settings)
    ranked = () if iso3 else (sensitivity.variants(run.scores), uncertainty.simulate(run.scores, 200, 0))
    return Slice(run, None if iso3 else company, iso3, *ranked)


# By caution: a slice that must have it, what it says there, and a slice like it that must not.
CASES = {
    "corrected": ({"moves": (Move("BEN", "AFR", "EUR"),)}, "1 value was corrected by hand: Benin's", {}),
    "credit_changed": (
        {"credit": TYPED_CREDIT, "iso3": "BEN"},
        "changed by hand: the originator of praziquantel, from Bayer Healthcare to Synthetic Co.",
        {"iso3": "BEN"},
    ),
    "partial": (
        {
            "table": rows(countries=COUNTRIES[1:], coverage="") + rows(countries=["Benin"]),
            "listed": {"schistosomiasis": {"BEN"}},
        },
        "coverage for countries with 17% of its DALYs",
        {"table": but_benin(coverage="")},
    ),
    "divided": (
        {"table": rows("onchocerciasis", "IVM"), "company": "Merck"},
        "divided by 30, as a cure takes years of doses. Undivided, the score would be 150.",
        {"table": rows() + rows("onchocerciasis", "IVM")},
    ),
    "unreported": (
        {
            "table": rows(countries=COUNTRIES[1:], requiring=20000)
            + rows(countries=["Benin"], requiring=25000, coverage="")
        },
        "20% for schistosomiasis. They count as not reached, and score 0",
        {"table": rows(requiring=20000)},
    ),
    "not_in_every_year": (
        {"table": rows() + rows("lf", "DEC+ALB", [2020]), "company": None, **YEARS},
        "Lymphatic filariasis can be scored in 2020",
        {"table": rows() + rows("lf", "DEC+ALB", [2020]), **YEARS},
    ),
    "one_year": ({"first": 2020, "last": 2020}, "One year is no trend", YEARS),
    "marked": (
        {"table": rows(years=[2019]) + rows(years=[2020], dalys=""), **YEARS},
        "In 2020, some or all of the burden is carried forward from 2019",
        YEARS,
    ),
    "carried": (
        {"table": [*rows(dalys=""), "Benin,2013,dalys,sch,,,5", *rows("lf", "DEC+ALB", [2018])]},
        "carried forward: DALYs from 2013.",
        {"table": rows() + rows("lf", "DEC+ALB", [2018])},
    ),
    "not_given": (
        {"table": WORMS + OTHER_DRUG, "company": GSK, **PUBLISHED},
        "100% of the score is for drugs that were not given",
        {"table": WORMS, "company": GSK, **PUBLISHED},
    ),
    "dominant_cell": ({"table": but_benin(dalys=500)}, "Schistosomiasis in Benin alone is 50%", {}),
    "dominant_country": ({"table": but_benin(dalys=1500), **YEARS}, "Benin is 75% of 2019", YEARS),
    "steep": (
        {"table": but_benin(coverage="100%", efficacy="95%"), "iso3": "BEN", **PUBLISHED},
        "9.5 times the DALYs that remain",
        {"table": but_benin(coverage="100%", efficacy="95%"), "iso3": "TGO", **PUBLISHED},
    ),
    "other_ranks": (
        {"table": rows(dalys=10) + rows("onchocerciasis", "IVM", dalys=200), "company": "Merck"},
        "Merck ranks 1st if onchocerciasis is divided by 15 or if onchocerciasis is not divided",
        {"table": rows(dalys=1) + rows("onchocerciasis", "IVM", dalys=200), "company": "Merck"},
    ),
    "conservative": ({"table": but_benin(coverage=""), **PUBLISHED}, "method the score is 83.33", PUBLISHED),
    "no_upper_limit": (
        {
            "table": rows(countries=["Benin"], coverage="100%", efficacy="")
            + rows(countries=["Chad"], efficacy="100%")
            + rows(countries=["Mali"]),
            **PUBLISHED,
        },
        "no upper limit for Bayer",
        PUBLISHED,
    ),
    "todays_donors": (
        {"company": None, "settings": {"credit": "donor"}, **YEARS},
        "Today's donors",
        {"company": None, **YEARS},
    ),
    "widened": ({"table": STEEP, **PUBLISHED}, "the interval is widened to hold it", {"table": STEEP}),
    "no_treatment": (
        {"table": but_benin(coverage=""), "iso3": "BEN"},
        "No treatment is on record for schistosomiasis in 2020",
        {"table": but_benin(coverage=""), "iso3": "TGO"},
    ),
    "borrowed": ({"table": but_benin(efficacy="")}, "17% of the score rests on borrowed efficacy", {}),
    "assumed_mix": (
        {"table": LF, "company": GSK},
        "100% of the score rests on an assumed mix",
        {"table": LF + [f"{country},2020,mix,lf,,DEC+ALB,1" for country in COUNTRIES], "company": GSK},
    ),
    "counted_twice": (
        {"table": WORMS, "iso3": "BEN", **PUBLISHED},
        "roundworm, the same children count once for each regimen",
        {"table": WORMS, "iso3": "BEN", "method": "conservative"},
    ),
    "unscored": (
        {"table": but_benin(coverage="100%", efficacy="100%"), **PUBLISHED, **YEARS},
        "In 2019-2020, efficacy and coverage are both 100% in 2 cells",
        {"table": but_benin(coverage="100%", efficacy="100%"), **YEARS},
    ),
    "apart": (
        {"table": rows() + TRACHOMA, "company": None, **PUBLISHED},
        "not comparable",
        {"table": rows() + TRACHOMA, **PUBLISHED},
    ),
    "left_out": ({"company": "Merck"}, "Left out for lack of data: lymphatic filariasis", {}),
}


def test_every_caution_has_its_case():
    assert {caution.__name__ for caution in CAUTIONS} == set(CASES)


@pytest.mark.parametrize("caution", CAUTIONS, ids=lambda caution: caution.__name__)
def test_a_caution_shows_when_it_should_and_not_otherwise(tmp_path, caution):
    should, words, should_not = CASES[caution.__name__]
    said = list(caution(shown := subject(tmp_path, **should)))
    assert words in " ".join(said) and set(said) <= set(cautions(shown))
    assert list(caution(subject(tmp_path, **should_not))) == []


def test_donors_get_a_caution_up_to_the_year_in_which_eisai_first_shipped(tmp_path):
    def said(year):
        table = worlds.plain_table(tmp_path / "lf.csv", *rows("lf", "DEC+ALB", [year]), header=HEADER)
        return " ".join(cautions(Slice(worlds.run(table, credit="donor"), "Eisai")))

    assert "October 2013" in said(2013) and "donors" not in said(2014)


def test_a_correction_that_moves_nothing_says_so(tmp_path):
    assert "150.0 (no change)" in cautions(subject(tmp_path, moves=(Move("BEN", "AFR", "EUR"),)))[0]


def test_a_refused_range_leads_with_the_option_that_would_allow_it(cli, tmp_path):
    table = worlds.plain_table(
        tmp_path / "t.csv", *rows(years=[2019]), *rows(years=[2020], dalys=""), header=HEADER
    )
    cli("trend", table, "--from", 2019, "--to", 2020).refused(
        "2019-2020. For schistosomiasis in those years, carry the burden forward (--carry-burden)."
    )


def test_sound_inputs_give_no_caution(tmp_path):
    assert cautions(subject(tmp_path)) == cautions(subject(tmp_path, **YEARS)) == []


def test_a_countrys_page_tells_of_a_company_typed_by_hand(tmp_path):
    run = subject(tmp_path, credit=TYPED_CREDIT, iso3="BEN").run
    assert "changed by hand" in " ".join(country_context(run, 0)["cautions"])


def test_the_drugs_of_a_slice_keep_to_its_diseases_and_country(tmp_path):
    scores = subject(tmp_path, rows() + TRACHOMA).run.scores
    assert Portfolio(scores, diseases=["trachoma"]).by_drug == pytest.approx({"AZM": 150})
    assert Portfolio(scores, iso3="BEN").by_drug == pytest.approx({"AZM": 25, "PZQ": 25})


def test_companies_that_tie_share_a_rank_in_the_terminal(cli, tmp_path):
    table = worlds.plain_table(tmp_path / "t.csv", *rows(), *TRACHOMA, header=HEADER)
    lines = [line.split() for line in cli("run", table, "--method", "delivered").out.splitlines()]
    assert [line[0] for line in lines if line[1:2] in (["Bayer"], ["Pliva"])] == ["1", "1"]


def test_a_brief_gives_the_figure_without_a_correction_only_if_that_differs(tmp_path):
    (said,) = weightiest(unmoved := subject(tmp_path, moves=(Move("BEN", "AFR", "EUR"),)), 3)
    assert said.endswith("the DALYs averted would be the same.")
    typed = unmoved.run.inputs.given["BEN", Series("coverage", "schistosomiasis")]
    corrected = subject(tmp_path, corrections=(Correction((typed,), (typed._replace(value=0.1),)),))
    # Five countries avert 100 × 50% × 50% each, and Benin 100 × 50% × 10%.
    assert weightiest(corrected, 3)[0].endswith("would be 130 in 2020.")


def test_a_burden_of_0_that_is_carried_is_no_caution(tmp_path):
    assert "carried" not in " ".join(cautions(subject(tmp_path, [*rows(), "Fiji,2013,dalys,sch,,,0"])))


def test_a_share_of_a_drug_is_named_as_one_and_told_to_those_it_bears_on(tmp_path):
    halves = (Credit("PZQ", name, "Merck KGaA", 0.5) for name in (BAYER, "Synthetic Co"))
    more = {"credit": (*halves, *TYPED_CREDIT[1:]), "table": rows() + LF}
    run = subject(tmp_path, **more).run
    assert Portfolio(run.scores, BAYER).treatment == "treatment with praziquantel (50% share)"
    assert weightiest(Slice(run, BAYER), 1) == ["Who is credited with praziquantel was changed by hand."]
    assert "to Bayer Healthcare (50% share) and Synthetic Co (50% share)." in cautions(Slice(run, GSK))[0]
    assert "by hand" not in " ".join(weightiest(Slice(run, GSK), 3))
    as_donors = subject(tmp_path, company=None, settings={"credit": "donor"}, **more).run
    assert "by hand" not in " ".join(cautions(Slice(as_donors)))
