"""Small, sound, synthetic files of each layout, for the fuzzer to damage."""

import csv
import io
import json
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from ntd_impact import load, score
from ntd_impact.example.downloads import downloads as example
from ntd_impact.sources.countries import COUNTRIES
from ntd_impact.sources.tables import delimited, spreadsheets
from ntd_impact.sources.tables.table import as_text
from tests.fuzz import mutations
from tests.support import gbd, ghe, ghi_sheet, office, spreadsheet_files

PLAIN = b"""country,year,measure,disease,age_group,regimen,value,lower,upper,sample_size,source
Kenya,2021,dalys,schistosomiasis,,,1000,500,2000,,synthetic
Kenya,2021,prevalence,schistosomiasis,,,20%,10%,30%,,
Kenya,2021,coverage,schistosomiasis,,,50%,,,,
Kenya,2021,endemic,schistosomiasis,,,1,,,,
Kenya,2021,efficacy,schistosomiasis,,PZQ,70%,,,240,
Kenya,2021,efficacy,schistosomiasis,,PZQ,80%,,,100,
Kenya,2021,dalys,trachoma,,,300,,,,
Kenya,2021,population,,,,50000000,,,,
Kenya,2021,mix,lf,,IVM+ALB,60%,,,,
Kenya,2021,mix,lf,,DEC+ALB,40%,,,,
AFR,,coverage,sth,5to14,,60%,,,,
"""
DISTRICTS = b"""country,district,r0,prevalence_before,prevalence_after,rounds,program_delay,coverage,efficacy
Kenya,North,1.5,,,,1,80%,85%
Kenya,South,,30%,12%,3,2,,
Ethiopia,East,,40%,35%,5,1,70%,
"""
ALIASES = b"name,iso3,notes\nKenia,KEN,German\nAbyssinia,ETH,\n"
SURVEYS = b"country,district,tf,rounds,missed,coverage\nKenya,North,20%,3,1,80%\nKenya,South,8%,0,,\n"
SCHEDULES = b"scenario,year,coverage,from_age,under_age\nA,0,80%,0,10\nA,1.5,70%,,\nB,2,,1,\n"
CROSS_TABLE = b""",Number of people who received treatment with antibiotics for trachoma,
Country,2021,2020
Kenya,1 000,No data
Ethiopia,50 000,40 000
"""
ODATA_ROWS = [
    {"IndicatorCode": code, "SpatialDimType": "COUNTRY", "SpatialDim": "KEN", "TimeDim": 2021, "Dim1": None}
    | {"Value": f"{number} 000", "NumericValue": number * 1000.0}
    for code, number in (("NTD_8", 50), ("NTD_7", 100))
]
ODATA = json.dumps({"@odata.context": "synthetic", "value": ODATA_ROWS}).encode()


def as_csv(rows, **dialect):
    csv.writer(stream := io.StringIO(), **dialect).writerows(rows)
    return stream.getvalue().encode()


@cache
def tables(name, content):
    is_spreadsheet = spreadsheets.is_spreadsheet_data(content)
    return spreadsheets.read(name, content) if is_spreadsheet else [delimited.read(name, content)]


def rows_of(content):
    return tables("sample", content)[0].rows


@cache
def downloads():
    """The example's files as CSV, cut to the three countries that have onchocerciasis first."""
    whole = {Path(name).stem: rows_of(content) for name, content in example(0).items()}
    codes = [cell for row in whole["synthetic_NTD_ONCHEMO"] for cell in row if cell in COUNTRIES]
    others = COUNTRIES.keys() - list(dict.fromkeys(codes))[:3]
    left_out = others | {COUNTRIES[iso3].name for iso3 in others}
    return {
        f"{name}.csv": as_csv(map(as_text, row) for row in rows if left_out.isdisjoint(row))
        for name, rows in whole.items()
    }


@cache
def ghi():
    return as_csv(ghi_sheet.Sheet(None).rows())


@cache
def gbd_exports():
    """With parts to be added up, and with ids and names or only one of them."""
    rows = [gbd.row(100, "KEN", year=2021), gbd.row(7, "GEO", year=2021), gbd.row(9, "KEN", "malaria")]
    for age in ("1-4 years", "5-9 years", "10-14 years"):
        for sex in ("Male", "Female"):
            for measure, metric in (("dalys", "Number"), ("prevalence", "Number"), ("prevalence", "Rate")):
                rows.append(gbd.row(50, "KEN", "hookworm", measure, metric, age, sex, 2021))
    with TemporaryDirectory() as folder:
        path = Path(folder, "gbd.csv")
        return [gbd.export(path, rows, without).read_bytes() for without in ("", "_id", "_name")]


@cache
def ghe_files():
    """The service's table, and one sheet of the workbook."""
    rows = [ghe.row(100, year=2021, low=50, high=200), ghe.row(7, "MLI", year=2020), ghe.row(9, cause=220)]
    rows += [ghe.row(5, cause=360, age=age, year=2021) for age in ("Y0T1", "Y1T4", "Y5T9", "Y10T14")]
    return [as_csv([ghe.FIELDS, *rows]), as_csv(ghe.sheet(year=2021))]


@cache
def workbooks():
    """One of each format."""
    with TemporaryDirectory() as folder:
        Path(folder, "plain.csv").write_bytes(PLAIN)
        Path(folder, "districts.csv").write_bytes(DISTRICTS)
        score(load(folder)).write(Path(folder, "out"))
        older = sorted((Path(__file__).parents[1] / "workbook").glob("format_*.xlsx"))
        return [path.read_bytes() for path in (Path(folder, "out", "impact.xlsx"), *older)]


@cache
def packages():
    """The parts of an .xlsx file, an .ods file and a zip of downloads."""
    excel = mutations.unzipped(spreadsheet_files.xlsx(coverage=1.04, prevalence="=1/5", stored=0.2))
    return [
        {name: content for name, content in excel.items() if not name.startswith(("docProps", "xl/theme"))},
        mutations.unzipped(spreadsheet_files.ods(rows_of(PLAIN))),
        {"plain.csv": PLAIN, "who/trachoma.json": ODATA},
    ]


@cache
def xls():
    with TemporaryDirectory() as folder:
        (path := Path(folder, "plain.xlsx")).write_bytes(spreadsheet_files.xlsx())
        return office.convert([path], Path(folder), "xls")[0].read_bytes()
