import pytest


def said(done):
    assert done.status == 0, done.err
    return " ".join(done.out.split())


def test_angola(cli):
    text = said(cli("explain", "Angola", "PZQ"))
    for part in (
        "worked example",
        "Code 1110",
        "MDA1+T2",
        "28,347.68",
        "64.44% × 25.20%",
        "11.00% = 604.54",
        "Bayer Healthcare",
    ):
        assert part in text


def test_each_input_has_its_cell_or_the_countries_behind_its_mean(cli, sheet):
    text = said(cli("explain", "nam", "praziquantel", sheet.csv()))
    assert "2,000.00 synthetic_2012.csv!E6" in text
    assert "35.00% AFR mean of 2 countries: Benin 50.00%, Côte d'Ivoire 20.00%" in text


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("Angola lf", "The score is 0, because of the 0 for lymphatic filariasis prevalence"),
        ("Angola DEC", "MDA1+T2 does not credit DEC+ALB"),
        ("Angola hookworm", "the STH level is 0"),
        ("Angola oncho", "onchocerciasis is left out"),
        ("Albania PZQ", "not endemic"),
        ("Comoros lf", "counts as no report"),
        ("Comoros ALB", "ALB is credited with 175.76"),
        ("Angola PZQ --set missing_coverage=zero", "0 for schistosomiasis coverage"),
        ("Angola PZQ --set max_effect=0.1", "capped at 0.1"),
    ],
)
def test_it_says_why(cli, arguments, reason):
    assert reason in said(cli("explain", *arguments.split()))


def test_an_unscored_cell(cli, sheet):
    assert "Unscored" in said(
        cli("explain", "Benin", "PZQ", sheet.change(0, sch_c="100%", SCHIST_PZQ_e="100%").csv())
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("Angloa PZQ", "Is it Angola?"),
        ("Kenya PZQ", "not in the inputs"),
        ("Angola aspirin", "neither a drug"),
    ],
)
def test_an_unknown_name_is_refused(cli, arguments, message):
    cli("explain", *arguments.split()).refused(message)
