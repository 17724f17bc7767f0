"""Tables as R, Stata and spreadsheet programs leave them."""

import json

import openpyxl
import pytest

from ntd_impact import InputError, load
from ntd_impact.sources.layouts.surveys import read_surveys
from ntd_impact.sources.tables import any_file
from tests.support import gbd, worlds

PLAIN = "country,year,measure,disease,value"
SCH = (
    "Country,Year,Population requiring PC for SCH annually,"
    "Reported number of people treated,National coverage"
)


@pytest.fixture
def text(tmp_path):
    def write(*lines, name="a.csv"):
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return tmp_path / name

    return write


def codes(inputs):
    return [check.code for check in inputs.checks]


def places(inputs):
    return {place for place, _ in inputs.given}


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (PLAIN, "{},2019,dalys,trachoma,5"),
        (SCH, "{},2019,10,5,50%"),
        ("Country Code,Indicator Code,2019", "{},SP.POP.TOTL,9"),
        (
            ",Population treated for active trachoma,Warrant treatment with antibiotics\nCountry,2019,2019",
            "{},1,4",
        ),
    ],
)
def test_na_is_namibia_only_among_iso2_codes(text, header, row):
    def beside(*others):
        return load(text(header, *map(row.format, (*others, "NA"))), year=2019)

    for others in (("MLI", "BEN"), ("Mali", "Benin")) if "Code" not in header else [("MLI", "BEN")]:
        assert (places(beside(*others)), set(codes(beside(*others)))) == ({"MLI", "BEN"}, {"unknown-country"})
    assert (places(beside("ML", "BJ")), codes(beside("ML", "BJ"))) == ({"MLI", "BEN", "NAM"}, [])
    assert (places(beside()), codes(beside())) == ({"NAM"}, ["ambiguous-country"])


def test_nor_in_districts_or_country_names(text):
    inputs = load(text("country,district,r0", "Mali,North,1.5", "NA,South,1.2"))
    assert [district.iso3 for district in inputs.districts] == ["MLI", ""]
    names = text("name,iso3", "Dahomey land,BEN", "Atlantis,NA", name="names.csv")
    inputs = load(names, text(PLAIN, "Dahomey land,2019,dalys,trachoma,5", "Atlantis,2019,dalys,trachoma,6"))
    assert (places(inputs), sorted(codes(inputs))) == ({"BEN"}, ["no-value", "unknown-country"])


@pytest.mark.parametrize("stream_from", [0, 10**9])
def test_nor_in_a_gbd_export(text, monkeypatch, stream_from):
    monkeypatch.setattr(any_file, "STREAM_FROM", stream_from)
    rows = [f"DALYs,{place},Both,All ages,Trachoma,Number,2019,5" for place in ("Mali", "Benin", "NA")]
    inputs = load(text("measure,location,sex,age,cause,metric,year,val", *rows), year=2019)
    assert (places(inputs), codes(inputs)) == ({"MLI", "BEN"}, ["unknown-country"])


@pytest.mark.parametrize("blank", ["NA", ".", "<NA>", "NaN", "NULL", "#N/A"])
def test_a_programs_blank_is_a_blank(text, blank):
    def both(*lines):
        return [load(text(*(line.replace("?", mark) for line in lines)), year=2019) for mark in (blank, "")]

    marked, empty = both(
        "country,measure,disease,age_group,regimen,value,source",
        "Mali,efficacy,trachoma,?,?,70%,?",
        "Mali,dalys,trachoma,?,?,40,?",
    )
    assert (marked.given, sorted(worlds.values(marked).values())) == (empty.given, [0.7, 40])
    marked, empty = both(
        "Country,Year,Population requiring PC for LF,National coverage,Type of MDA", "Mali,2019,9,5%,?"
    )
    assert (marked.given, marked.checks) == (empty.given, ())
    marked, _ = both(
        "IndicatorCode,SpatialDimType,SpatialDim,TimeDim,Value,NumericValue",
        "NTD_8,?,MLI,2019,1,?",
        "NTD_7,?,MLI,2019,4,?",
    )
    assert worlds.values(marked)["MLI coverage trachoma"] == 0.25


@pytest.mark.parametrize("delimiter", " \t;,")
def test_rs_row_names(text, delimiter):
    lines = ['"country"|"year"|"measure"|"disease"|"value"', '"7"|"Burkina Faso"|2019|"dalys"|"trachoma"|40']
    inputs = load(text(*(line.replace("|", delimiter) for line in lines)))
    assert (worlds.values(inputs), inputs.checks) == ({"BFA dalys trachoma": 40}, ())


def test_rs_row_names_in_a_streamed_export(text, monkeypatch):
    monkeypatch.setattr(any_file, "STREAM_FROM", 0)
    rows = [gbd.HEADER, [1, *gbd.row(40)]]
    path = text(*("\t".join(f'"{cell}"' for cell in row) for row in rows))
    assert list(worlds.values(load(path, year=2013)).values()) == [40]


def test_a_comma_in_a_number_is_not_taken_for_row_names(text):
    with pytest.raises(InputError, match="more cells than the header"):
        load(text(f"id,{PLAIN}", "1,Mali,2019,dalys,trachoma,11,000"))


@pytest.mark.parametrize(
    ("header", "row", "column"),
    [
        (",country,measure,disease,value", "2015,Mali,dalys,trachoma,5", "A"),
        ("country,measure,disease,value,", "Mali,dalys,trachoma,5,2015", "E"),
        ("country,district,,r0", "Mali,North,60%,1.5", "C"),
        ("Country,Year,Population requiring PC for LF,,National coverage", "Mali,2019,9,IVM+ALB,5%", "D"),
    ],
)
def test_a_column_with_no_header_is_named(text, header, row, column):
    (check,) = load(text(header, row), year=2019).checks
    assert (check.severity, check.code, check.message[:8]) == (
        "warning",
        "column-not-used",
        f"Column {column}",
    )


def test_but_not_one_of_row_numbers(text):
    assert (
        load(text(f",{PLAIN}", "0,Mali,2019,dalys,trachoma,5", "4,Benin,2019,dalys,trachoma,6")).checks == ()
    )


def test_lines_in_one_cell_are_read_from_text_and_explained_in_a_spreadsheet(text, tmp_path):
    lines = ["country;year;measure;disease;value", '"Congo, Dem. Rep.";2019;dalys;trachoma;40']
    path = text(f'"{PLAIN}"', '"""Congo, Dem. Rep."",2019,dalys,trachoma,40"')
    assert worlds.values(load(path)) == {"COD dalys trachoma": 40}
    book = openpyxl.Workbook()
    for line in lines:
        book.active.append([line])
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="each line of its table in one cell"):
        load(tmp_path / "a.xlsx")


def test_one_line_in_one_cell_is_named(text):
    inputs = load(text(PLAIN, "Mali,2019,dalys,trachoma,5", '"Benin,2019,dalys,trachoma,6"'))
    assert (places(inputs), codes(inputs)) == ({"MLI"}, ["row-not-used"])


def test_an_observatory_country_that_is_na_is_named(text):
    rows = ["NTD_8,COUNTRY,MLI,2019,1", "NTD_7,COUNTRY,MLI,2019,4", "NTD_7,COUNTRY,NA,2019,9"]
    inputs = load(text("IndicatorCode,SpatialDimType,SpatialDim,TimeDim,Value", *rows), year=2019)
    assert (places(inputs), codes(inputs)) == ({"MLI"}, ["unknown-country"])


STACKED = ["Mali,2018,100,70,0.7", "Benin,2018,100,,0.3", "Mali,2019,1000,4,0.4", "Benin,2019,100,,0.9"]


@pytest.mark.parametrize(("year", "mali", "benin"), [(2018, 0.7, 0.3), (2019, 0.004, 0.009)])
def test_counts_tell_the_unit_of_each_row(text, year, mali, benin):
    inputs = load(text(SCH, *STACKED), year=year)
    found = [worlds.values(inputs)[f"{iso3} coverage schistosomiasis"] for iso3 in ("MLI", "BEN")]
    assert (found, codes(inputs)) == (pytest.approx([mali, benin]), ["two-units"])


def test_a_row_between_two_units_is_refused(text):
    with pytest.raises(InputError, match="nothing tells the unit of row 3"):
        load(text(SCH, STACKED[0], "Mali,2017,100,,0.5", STACKED[2]), year=2018)


def test_a_small_round_is_no_sign_of_percentages(text):
    header = "Country,Year,Population requiring PC for LF,Reported number of people treated,National coverage"
    inputs = load(text(header, "Mali,2019,1000,700,0.7", "Mali,2019,1000,7,0.7"), year=2019)
    assert (worlds.values(inputs)["MLI coverage lf"], inputs.checks) == (0.7, ())


@pytest.mark.parametrize(("header", "row"), [(SCH, "{},{},9,,{}"), (PLAIN, "{},{},coverage,trachoma,{}")])
def test_without_counts_a_year_of_fractions_among_percentages_is_named(text, header, row):
    rows = [
        row.format(country, year, 0.6 if year == 2012 else 60)
        for year in range(2012, 2020)
        for country in ("Mali", "Benin", "Togo")
    ]
    (check,) = load(text(header, *rows), year=2012).checks
    assert (check.code, "rows 2, 3 and 4" in check.message) == ("two-units", True)
    assert load(text(header, *rows), year=2019).checks == ()


def test_a_district_counts_once(text, cli, tmp_path):
    first = text("country,district,r0,coverage", "Mali,North,1.5,80%", "Mali,North,1.5,80%")
    second = text("district,country,r0,coverage", "north,MLI,1.5,80%", "North,Benin,1.1,80%", name="b.csv")
    inputs = load(first, second)
    assert [district.iso3 for district in inputs.districts] == ["MLI", "BEN"]
    assert "1 used, 1 replaced" in inputs.files[1].outcome
    for folder in ("one", "two"):
        assert cli("run", first, second, "--out", folder).status == 0
    books = [tmp_path / folder / "impact.xlsx" for folder in ("one", "two")]
    assert len(load(*books).districts) == len(load(books[0], first).districts) == 2


def test_tables_that_disagree_on_a_district_are_both_named(text):
    first = text("country,district,r0", "Mali,North,1.5")
    with pytest.raises(InputError, match=r"a.csv!B2 and b.csv!B2 give different figures .* North"):
        load(first, text("country,district,r0", "Mali,North,1.6", name="b.csv"))


def test_namesakes_in_one_table_both_stay_beside_its_copy(text):
    lines = ["country,district,r0", "Mali,North,1.5", "Mali,North,1.6"]
    assert [d.numbers["r0"] for d in load(text(*lines), text(*lines, name="b.csv")).districts] == [1.5, 1.6]


def test_surveys_count_once_and_name_a_column_with_no_header(text):
    surveys, warnings, _ = read_surveys(text("district,tf,rounds,", *["North,20%,3,1"] * 2, "South,20%,3,1"))
    assert [survey.district for survey in surveys] == ["North", "South"]
    assert warnings == ["the column 'D (no header)' is not read."]


@pytest.mark.parametrize("start", [PLAIN, ",".join(gbd.HEADER)])
@pytest.mark.parametrize("stream_from", [0, 10**9])
def test_too_many_columns(text, monkeypatch, start, stream_from):
    monkeypatch.setattr(any_file, "STREAM_FROM", stream_from)
    with pytest.raises(InputError, match="limit is 16,384 columns"):
        load(text(start + ",a long header" * 16_384))


@pytest.mark.parametrize("rows", [[dict.fromkeys(range(16_385))], [{key: 1} for key in range(16_385)]])
def test_too_many_columns_in_json(text, rows):
    with pytest.raises(InputError, match="limit is 16,384 columns"):
        load(text(json.dumps({"value": rows}), name="a.json"))
