"""What a large GBD export and WHO's files add to a run."""

import csv
import json
import math
import random
import sys
import tempfile
import zipfile
from itertools import islice, product
from pathlib import Path

from measure import COMMAND, Cost, once, real_data, report, side_by_side

from ntd_impact.sources.countries import COUNTRIES, GBD_IDS

HEADER = (
    "measure_id,measure_name,location_id,location_name,sex_id,sex_name,age_id,age_name,cause_id,cause_name,"
    "metric_id,metric_name,year,val,upper,lower\n"
)
OURS = (351, 354, 355, 356, 361, 362, 363)
READ_CSV = "import sys, pandas; pandas.read_csv(sys.argv[1])"


def export(path: Path, rows: int, ours: int = 7) -> Path:
    """Synthetic: 204 countries, 34 years, and as many causes as it takes, interleaved as in IHME's files."""
    rng, years = random.Random(0), range(1990, 2024)
    measures = [("2,DALYs (Disability-Adjusted Life Years)", "1,Number"), ("5,Prevalence", "3,Rate")]
    ages = ["22,All ages", "1,<5 years", "23,5-14 years"]
    needed = math.ceil(rows / math.prod(map(len, (measures, ages, years, GBD_IDS))))
    causes = [*OURS[:ours], *range(400, 400 + needed - ours)]
    with path.open("w", encoding="utf-8") as file:
        file.write(HEADER)
        for (measure, metric), age, year, cause, (number, iso3) in islice(
            product(measures, ages, years, causes, GBD_IDS.items()), rows
        ):
            value, place = rng.random() * 1000, f'{number},"{COUNTRIES[iso3].name}"'
            numbers = f"{value},{value * 1.5},{value / 1.5}"
            file.write(f"{measure},{place},3,Both,{age},{cause},Synthetic cause,{metric},{year},{numbers}\n")
    return path


def zipped(path: Path) -> Path:
    with zipfile.ZipFile(path.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(path, path.name)
    return path.with_suffix(".zip")


def one_year(path: Path, source: Path, year: int) -> Path:
    """Only our causes in the year scored: what a run pays for the values, with next to nothing to read."""
    with source.open(encoding="utf-8") as whole, path.open("w", encoding="utf-8", newline="") as part:
        part.write(next(whole))
        csv.writer(part).writerows(r for r in csv.reader(whole) if int(r[8]) in OURS and int(r[12]) == year)
    return path


def main(folder: Path) -> None:
    if data := real_data():
        base = data / "ghi/ntd_2013.csv"
        who = [data / "who"]
    else:
        once([*COMMAND, "example", folder / "synthetic"])
        once([*COMMAND, "run", folder / "synthetic", "--out", folder / "base"])
        base = folder / "base/impact.xlsx"
        who = [*(folder / "synthetic").glob("*_data.xlsx"), *(folder / "synthetic").glob("*NTD*")]
    run = [*COMMAND, "run", "--out", folder / "results", base]
    once(run)
    year = json.loads((folder / "results/run.json").read_bytes())["year"]
    small, large = export(folder / "1m.csv", 1_000_000), export(folder / "10m.csv", 10_000_000)
    archive = zipped(small)
    costs = side_by_side(
        {
            "sheet": run,
            "sheet and WHO's files": [*run, *who],
            "sheet and 1 million rows": [*run, small],
            "sheet and 10 million rows": [*run, large],
            "sheet and 1 million rows, one disease": [*run, export(folder / "light.csv", 1_000_000, ours=1)],
            "sheet and 1 million rows, zipped": [*run, archive],
            "sheet and only the year's rows": [*run, one_year(folder / "year.csv", small, year)],
            "import pandas": [sys.executable, "-c", "import pandas"],
            "import pandas, read_csv of 1 million rows": [sys.executable, "-c", READ_CSV, small],
            "import pandas, read_csv of the zip": [sys.executable, "-c", READ_CSV, archive],
        },
        repeats=9,
    )
    sheet, with_who, one, ten, single, packed, only_year, imported, read, read_zip = costs.values()

    def added(cost: Cost) -> float:
        return cost.seconds - sheet.seconds

    read_csv = read.seconds - imported.seconds
    report("added, seven diseases / read_csv", added(one) / read_csv, 1)
    report("added, one disease / read_csv", added(single) / read_csv, 1)
    report("added, zipped / read_csv of the zip", added(packed) / (read_zip.seconds - imported.seconds), 1)
    for what, ratio in {
        "added, seven diseases / import and read_csv": added(one) / read.seconds,
        "added, only the year's rows / read_csv of all": added(only_year) / read_csv,
    }.items():
        print(f"{what:<52}{ratio:8.2f}")
    report("with 1 million rows, MB", one.megabytes, 600)
    report("added time, 10 million / 1 million", added(ten) / added(one), 12)
    report("memory, 10 million / 1 million", ten.megabytes / one.megabytes, 2)
    report("with WHO's files / sheet alone", with_who.seconds / sheet.seconds, 2)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
