"""`run` on a full-size download of WHO's estimates against LibreOffice, and its trend against that run."""

import csv
import random
import tempfile
from itertools import product
from pathlib import Path

from measure import COMMAND, once, recalculation, report, side_by_side

from ntd_impact.example import world
from ntd_impact.model.catalog import DISEASES, PROGRAMMES
from ntd_impact.sources.layouts.ghe import codes

YEARS, COUNTRIES = range(2000, 2024), 183
BANDS = {"TOTAL": 1.0, "Y0T1": 0.02, "Y1T4": 0.1, "Y5T9": 0.15, "Y10T14": 0.13}  # shares of all ages
FIELDS = (
    *("DIM_COUNTRY_CODE", "DIM_YEAR_CODE", "DIM_GHECAUSE_CODE", "DIM_SEX_CODE", "DIM_AGEGROUP_CODE"),
    *("VAL_DALY_COUNT_NUMERIC", "VAL_DALY_COUNT_LOW", "VAL_DALY_COUNT_HIGH"),
)


def write_burden(path: Path) -> None:
    """About 150,000 synthetic rows, for the countries of the example."""
    rng = random.Random(0)
    places = [place for place in world.places(rng) if place.year == YEARS[-1]][:COUNTRIES]
    with path.open("w", newline="") as stream:
        table = csv.writer(stream)
        table.writerow(FIELDS)
        for place, year, (code, disease), band in product(places, YEARS, codes.DISEASES.items(), BANDS):
            dalys = place.dalys(disease, DISEASES[disease].age_groups[-1]) * BANDS[band] * rng.uniform(1, 2)
            values = (f"{dalys * factor:.4f}" for factor in (1, 0.5, 2))
            table.writerow([place.country.iso3, year, code, "TOTAL", band, *values])


def write_early_coverage(path: Path) -> None:
    """For the years before the example's own."""
    groups = [(p, age) for p in PROGRAMMES for age in (("under5", "5to14") if p == "sth" else ("",))]
    years = range(YEARS[0], world.YEARS[0])
    rows = (f"Global,{year},coverage,{programme},{age},50%\n" for year in years for programme, age in groups)
    path.write_text("".join(["country,year,measure,disease,age_group,value\n", *rows]))


def main(folder: Path) -> None:
    once([*COMMAND, "example", data := folder / "data"])
    (data / "synthetic_IHME-GBD.csv").unlink()
    write_burden(data / "synthetic_ghe_dalys.csv")
    write_early_coverage(data / "synthetic_coverage.csv")
    options = [data, "--method", "delivered", "--out", folder / "results"]
    commands = {
        "run": [*COMMAND, "run", *options],
        "trend": [*COMMAND, "trend", *options, "--from", str(YEARS[0]), "--to", str(YEARS[-1])],
    }
    once(commands["run"])
    if office := recalculation(folder / "results/impact.xlsx", folder):
        commands["LibreOffice"] = office
    costs = side_by_side(commands, repeats=3)
    report("run, MB", costs["run"].megabytes, 400)
    report("24 years / run", costs["trend"].seconds / costs["run"].seconds, 3)
    if office:
        report("run / LibreOffice", costs["run"].seconds / costs["LibreOffice"].seconds, 1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
