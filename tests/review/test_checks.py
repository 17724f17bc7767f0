import pytest

from tests.support import worlds


@pytest.mark.parametrize(
    ("name", "code", "places"),
    [
        ("ntd_2013", "endemic-without-burden", "LUX ESP"),
        ("ntd_2013", "burden-not-endemic", "NGA LBR SSD"),
        ("ntd_2010", "coverage-not-endemic", "LUX RUS ESP"),
        ("ntd_2010", "effect-reaches-one", "MOZ"),
        ("ntd_2010", "dominant-cell", "CMR"),
        ("ntd_2010", "zero-coverage-replaced", "COM"),
        ("ntd_2017", "coverage-over-100", "IDN"),
        ("ntd_2017", "malformed-number", "BGD"),
        ("ntd_2017", "false-in-number-cell", ""),
        ("ntd_2017", "header-repaired", ""),
        ("trachoma_2015", "requiring-exceeds-population", "ZMB"),
    ],
)
def test_the_real_faults_are_found(data, name, code, places):
    found = worlds.flagged(worlds.run(data / f"ghi/{name}.csv").checks, code)
    assert found
    assert set(places.split()) <= set(found)


def test_the_weightiest_check_of_2010_is_cameroon(data):
    first = worlds.run(data / "ghi/ntd_2010.csv").checks[0]
    assert all(part in first.message for part in ("Cameroon, roundworm", "55%", "155,370", "28,368", "twice"))


@pytest.mark.parametrize(
    ("cells", "code", "impact"),
    [
        ({"lf_flag": "1", "lf_D": "0"}, "endemic-without-burden", 0),
        ({"sch_flag": "0"}, "burden-not-endemic", 40),
        # Without it, Namibia would borrow 50% and not 35%.
        ({"sch_flag": "0"}, "coverage-not-endemic", 200 * 0.325 / 0.675 - 200 * 0.2275 / 0.7725),
        ({"sch_c": "100%", "SCHIST_PZQ_e": "100%"}, "effect-reaches-one", 360 * 9),
        ({"sch_D": "360,000"}, "dominant-cell", 4000),
        ({"sch_c": "150%"}, "coverage-over-100", 360),
        ({"lf_flag": "1", "lf_D": "95", "lf_p": "100%", "lf_c": "0%"}, "zero-coverage-replaced", 5),
        ({"lf_need": "99,000,000"}, "requiring-exceeds-population", 0),
        ({"sch_p": ""}, "blank-counted-as-zero", 0),
        ({"sch_p": "0%"}, "burden-without-prevalence", 0),
    ],
)
def test_each_check_finds_its_fault_and_weighs_it(sheet, cells, code, impact):
    sheet.change(1, sch_D="360")
    assert "CIV" not in worlds.flagged(worlds.run(sheet.csv()).checks, code)
    sheet.change(1, sch_D="3,600").change(1, **cells)
    assert worlds.flagged(worlds.run(sheet.csv()).checks, code)["CIV"].impact == pytest.approx(impact)


def test_a_disease_that_is_left_out_has_one_check_and_no_rows(sheet):
    run = worlds.run(sheet.change(0, onch_flag="1", lf_flag="1").csv())
    assert [check.code for check in run.checks if check.disease == "onchocerciasis"] == ["disease-left-out"]
    assert {key[1:] for key in worlds.cells(run.scores)} == {("lf", "IVM+ALB"), ("schistosomiasis", "PZQ")}


def test_trachoma_beside_other_diseases_is_said_not_to_be_comparable(sheet, tmp_path):
    table = worlds.plain_table(
        tmp_path / "t.csv", "Benin,2012,dalys,trachoma,,,10", "Benin,2012,coverage,trachoma,,,50%"
    )
    checks = worlds.run(sheet.csv(), table).checks
    assert worlds.flagged(checks, "trachoma-not-comparable")["trachoma"].severity == "warning"
    assert worlds.flagged(checks, "endemic-assumed")["BEN"].disease == "trachoma"


def test_a_regions_coverage_over_100_is_no_countrys_fault(tmp_path):
    rows = "Mali,2020,dalys,lf,,,9", "Mali,2020,prevalence,lf,,,1%", "AFR,2020,coverage,lf,,,120%"
    checks = worlds.run(worlds.plain_table(tmp_path / "t.csv", *rows)).checks
    found = worlds.flagged(checks, "coverage-over-100")["lf"]
    assert (found.iso3, found.edit[0], found.source.cell) == ("", "AFR", "G4")
