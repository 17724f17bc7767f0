"""WHO's Global Health Estimates: the service's table, the workbook, and one sheet of it."""

import json
import re

import pytest

from ntd_impact import InputError, load
from ntd_impact.sources.countries import COUNTRIES
from ntd_impact.sources.tables import any_file
from tests.fuzz import mutations
from tests.support import ghe, worlds
from tests.support.ghe import row

ROWS = [
    row(100, low=50, high=200),
    row(60, sex="MALE"),
    row(30, age="Y5T9"),
    row(3, "MLI", sex="MALE", age="ALLAges"),
    row(4, "MLI", sex="FEMALE", age="ALLAges"),
    row(None, "BEN", sex="BTSX"),
    *(
        row(value, cause=360, age=age, low=value / 2, high=value * 2)
        for age, value in {"TOTAL": 99, "Y0T1": 1, "Y1T4": 2, "Y5T9": 4, "Y10T14": 8, "Y5T19": 50}.items()
    ),
    row(500, cause=330),
    row(500, cause=351),  # IHME's schistosomiasis
    row(500, "AFR"),
    row(500, year=2018),
]


def messages(inputs, code):
    return [check.message for check in inputs.checks if check.code == code]


def as_json(path, rows, **more):
    path.write_text(json.dumps({**more, "value": [dict(zip(ghe.FIELDS, r, strict=True)) for r in rows]}))
    return path


@pytest.mark.parametrize("form", ["csv", "streamed", "json"])
def test_the_service_gives_totals_or_sums_and_accounts_for_every_row(tmp_path, monkeypatch, form):
    if form == "streamed":
        monkeypatch.setattr(any_file, "STREAM_FROM", 0)
    inputs = load((as_json if form == "json" else ghe.service)(tmp_path / "ghe.txt", ROWS))
    assert {
        key: (o.value, o.lower, o.upper)
        for key, o in zip(worlds.values(inputs), inputs.given.values(), strict=True)
    } == {
        "KEN dalys schistosomiasis": (100, 50, 200),
        "MLI dalys schistosomiasis": (7, None, None),
        "KEN dalys hookworm under5": (3, 1.5, 6),
        "KEN dalys hookworm 5to14": (12, 6, 24),
    }
    assert inputs.files[0].outcome.endswith(
        "17 rows: 7 used and 10 left out (other ages or sexes: 3; other causes: 2; aggregates or parts of "
        "countries: 1; headers, notes and blanks: 1; no value: 1; not needed for a total: 1; other years: 1)"
    )


def test_a_missing_band_is_no_total(tmp_path):
    rows = [row(1, cause=360, age=age) for age in ("Y0T1", "Y1T4", "Y5T9")]
    inputs = load(ghe.service(tmp_path / "ghe.csv", rows))
    assert worlds.values(inputs) == {"KEN dalys hookworm under5": 2}
    assert "5-14 DALYs lacks an age group" in messages(inputs, "ghe-parts-missing")[0]


def test_each_country_carries_its_own_last_year(tmp_path):
    path = ghe.service(tmp_path / "ghe.csv", [row(1), row(2, year=2018), row(3, "MLI", year=2018)])
    assert list(worlds.values(load(path, year=2020, carry_burden=True)).values()) == [1, 3]


@pytest.mark.parametrize(
    ("fields", "rows", "said"),
    [
        ([*ghe.FIELDS[:5], "VAL_DTHS_COUNT_NUMERIC"], [row(1)[:6]], "VAL_DTHS_COUNT_NUMERIC, and no count"),
        ([*ghe.FIELDS[:5], "VAL_DALY_RATE100K_NUMERIC"], [row(1)[:6]], "RATE100K_NUMERIC, and no count"),
        (ghe.FIELDS, [row(1, "AFR")], "no country, only AFR"),
        (ghe.FIELDS, [row(1, cause=354)], "none of our causes"),
        (ghe.FIELDS, [row(1, cause=360)], "only for the ages TOTAL"),
        (
            ghe.FIELDS,
            [row(1, c, year=y) for y in range(2000, 2024) for c in list(COUNTRIES)[:183]][:1000],
            "one page",
        ),
    ],
)
def test_a_wrong_table_says_what_to_get(tmp_path, fields, rows, said):
    with pytest.raises(InputError, match=f"{said}.*ntd-impact download"):
        load(ghe.service(tmp_path / "ghe.csv", rows, fields))


def test_json_with_fewer_rows_than_it_counts(tmp_path):
    with pytest.raises(InputError, match="only one page"):
        load(as_json(tmp_path / "ghe.json", [row(1)], **{"@odata.count": 2}))


def test_the_services_label_must_be_its_codes(tmp_path):
    rows = [[*row(1, cause=360), "Intestinal nematode infections"]]
    with pytest.raises(InputError, match="'360' is not that of 'Intestinal"):
        load(ghe.service(tmp_path / "ghe.csv", rows, [*ghe.FIELDS, "DIM_GHECAUSE_TITLE"]))


def test_the_workbook_is_one_file_whatever_size_its_sheets_claim(tmp_path):
    children = ghe.sheet([("Persons", 360, "Hookworm disease", 0.25, ".")])
    sheets = {"All ages": ghe.sheet(), "0-4": children, "DALYs 5-14": ghe.sheet(), "70+": ghe.sheet()}
    parts = mutations.unzipped(ghe.workbook(path := tmp_path / "ghe.xlsx", sheets).read_bytes())
    wrong = {n: re.sub(rb'dimension ref="[^"]*"', b'dimension ref="A1"', part) for n, part in parts.items()}
    path.write_bytes(mutations.zipped(wrong))
    inputs = load(path)
    assert (inputs.year, inputs.checks) == (2019, ())
    assert worlds.values(inputs) == {
        "KEN dalys schistosomiasis": 100_200,
        "MLI dalys schistosomiasis": 0,
        "KEN dalys hookworm under5": 250,
        "MLI dalys hookworm under5": 0,
        "KEN dalys hookworm 5to14": 1_500,
        "MLI dalys hookworm 5to14": 2_500,
    }
    (file,) = inputs.files
    assert "51 rows: 3 used and 48 left out" in file.outcome


def test_one_sheet_of_2014_names_the_sheets_that_the_worms_need(tmp_path):
    causes = [(sex, code // 10, *rest) for sex, code, *rest in ghe.CAUSES]
    rows = ghe.sheet(causes, places=(("Kenya", 1180), ("Mali", 1280)))
    inputs = load(worlds.write_csv(tmp_path / "ghe.csv", rows))
    assert worlds.values(inputs) == {"KEN dalys schistosomiasis": 100_200, "MLI dalys schistosomiasis": 0}
    assert "sheets '0-4' and '5-14'" in messages(inputs, "ghe-parts-missing")[0]
    assert "taken for all ages" in messages(inputs, "ages-in-doubt")[0]


def test_an_age_sheet_saved_alone_never_passes_for_all_ages(tmp_path):
    places = [(country.name, country.iso3) for country in COUNTRIES.values()]
    causes = [("Persons", "", "Population ('000)", 5_000), *(cause[:4] for cause in ghe.CAUSES)]
    rows = ghe.sheet([(*cause[:3], *[cause[3]] * len(places)) for cause in causes], places=places)
    with pytest.raises(InputError, match="Put its ages in the file's name"):
        load(worlds.write_csv(tmp_path / "ghe 2024-05-14.csv", rows))
    inputs = load(worlds.write_csv(tmp_path / "ghe 5-14.csv", rows))
    assert {series.label for _, series in inputs.given} == {"hookworm 5-14 DALYs"}


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"measure": "deaths ('000)"}, "holds deaths.*workbook of DALYs"),
        ({"measure": "YLL ('000)"}, "YLL.*workbook of DALYs"),
        ({"measure": "YLD ('000)"}, "YLD.*workbook of DALYs"),
        ({"measure": "DALYs per 100,000"}, "holds rates.*workbook of DALYs"),
        ({"places": (("Africa", "AFR"), ("Europe", "EUR"))}, "no countries.*by country"),
        ({"places": (("Kenya", "KEN"), ("Kenya", "KEN"))}, "two columns"),
        ({"year": ""}, "does not give both a year"),
        ({"causes": [("Persons", 360, "Intestinal nematode infections", 1, 2)]}, "'360' is not that of"),
        ({"causes": [("Persons", 351, "Schistosomiasis", 1, 2)]}, "'351' is not that of"),
    ],
)
def test_a_wrong_workbook(tmp_path, change, said):
    with pytest.raises(InputError, match=said):
        load(ghe.workbook(tmp_path / "ghe.xlsx", {"All ages": ghe.sheet(**change)}))


def test_the_real_sheet_of_2012(data):
    alone = load(data / "ghe/dalys_2012.csv")
    values = worlds.values(alone)
    assert (len(alone.countries), [check.code for check in alone.checks]) == (172, ["ghe-parts-missing"])
    assert (values["AGO dalys schistosomiasis"], values["IND dalys lf"]) == (100_200, 1_537_000)
    for disease, total in (("lf", 2_838_900), ("schistosomiasis", 4_025_800)):
        assert sum(v for key, v in values.items() if key.endswith(f" {disease}")) == pytest.approx(total)


@pytest.mark.parametrize(
    ("limited", "expected"), [(True, (727_096.5, 215_052.6)), (False, (733_399.1, 448_242.8))]
)
def test_the_real_sheet_scores_with_whos_treatments(data, limited, expected):
    paths = (data / "ghe/dalys_2012.csv", data / "who/LF_data.xlsx", data / "who/SCH_data.csv")
    cells = worlds.cells(worlds.run(*paths, **worlds.DELIVERED | {"limit_by_treated": limited}).scores)
    totals = [sum(impact for key, impact in cells.items() if d in key) for d in ("lf", "schistosomiasis")]
    assert totals == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("odd", [None, "n.k."])
def test_a_long_table_is_read_as_a_short_one_is(tmp_path, odd):
    subjects = [(iso3, cause) for iso3 in COUNTRIES for cause in (250, 270, 280, 310)]
    rows = [row(n + 0.5, *subject, low=n, high=n + 1) for n, subject in enumerate(subjects)]
    rows[0] = row(odd, *subjects[0])
    inputs = load(ghe.service(tmp_path / "ghe.csv", rows))
    read = sorted((found.lower, found.value, found.upper) for found in inputs.given.values())
    assert read == [(n, n + 0.5, n + 1) for n in range(1, len(subjects))]
    assert len(messages(inputs, "malformed-number")) == (odd is not None)


@pytest.mark.parametrize("damage", [{"age": "<b>TOTAL</b>"}, {"age": ""}, {"sex": "?"}, {"cause": "x"}])
def test_a_row_with_a_damaged_code_is_named(tmp_path, damage):
    inputs = load(ghe.service(tmp_path / "ghe.csv", [row(1), row(2, age="YGE_85"), row(3, "MLI", **damage)]))
    assert [message[:5] for message in messages(inputs, "row-not-used")] == ["Row 4"]
