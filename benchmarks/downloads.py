"""What a large GBD export and WHO's files add to a run."""

import random
import sys
import tempfile
from itertools import islice, product
from pathlib import Path

from measure import COMMAND, once, real_data, report, side_by_side

from ntd_impact.sources.countries import COUNTRIES, GBD_IDS

HEADER = (
    "measure_id,measure_name,location_id,location_name,sex_id,sex_name,age_id,age_name,cause_id,cause_name,"
    "metric_id,metric_name,year,val,upper,lower\n"
)
READ_CSV = "import sys, pandas; pandas.read_csv(sys.argv[1])"


def export(path: Path, rows: int, ours: int = 7) -> Path:
    """Synthetic: 204 countries, 34 years, and as many causes as it takes, the first few of them ours."""
    rng = random.Random(0)
    causes = [*(351, 354, 355, 356, 361, 362, 363)[:ours], *range(400, 2000)]
    measures = [("2,DALYs (Disability-Adjusted Life Years)", "1,Number"), ("5,Prevalence", "3,Rate")]
    ages = ["22,All ages", "1,<5 years", "23,5-14 years"]
    with path.open("w", encoding="utf-8") as file:
        file.write(HEADER)
        for cause, (measure, metric), age, year, (number, iso3) in islice(
            product(causes, measures, ages, range(1990, 2024), GBD_IDS.items()), rows
        ):
            value, place = rng.random() * 1000, f'{number},"{COUNTRIES[iso3].name}"'
            numbers = f"{value},{value * 1.5},{value / 1.5}"
            file.write(f"{measure},{place},3,Both,{age},{cause},Synthetic cause,{metric},{year},{numbers}\n")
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
    small, large = export(folder / "1m.csv", 1_000_000), export(folder / "10m.csv", 10_000_000)
    light = export(folder / "light.csv", 1_000_000, ours=1)
    run = [*COMMAND, "run", "--out", folder / "results", base]
    costs = side_by_side(
        {
            "sheet": run,
            "sheet and WHO's files": [*run, *who],
            "sheet and 1 million rows": [*run, small],
            "sheet and 10 million rows": [*run, large],
            "sheet and 1 million rows, one disease": [*run, light],
            "import pandas": [sys.executable, "-c", "import pandas"],
            "import pandas, read_csv of 1 million rows": [sys.executable, "-c", READ_CSV, small],
        },
        repeats=9,
    )
    sheet, with_who, one, ten, single, imported, read = costs.values()
    added = one.seconds - sheet.seconds
    for name, cost in (("seven diseases", one), ("one disease", single)):
        report(f"added, {name} / import and read_csv", (cost.seconds - sheet.seconds) / read.seconds, 1)
        report(
            f"added, {name} / read_csv alone",
            (cost.seconds - sheet.seconds) / (read.seconds - imported.seconds),
            1,
        )
    report("with 1 million rows, MB", one.megabytes, 600)
    report("added time, 10 million / 1 million", (ten.seconds - sheet.seconds) / added, 12)
    report("memory, 10 million / 1 million", ten.megabytes / one.megabytes, 2)
    report("with WHO's files / sheet alone", with_who.seconds / sheet.seconds, 2)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
