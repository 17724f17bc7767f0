"""A trend against one `run` of the same files, and a brief against its trend."""

import tempfile
from pathlib import Path

from downloads import export
from measure import COMMAND, report, sheet_and_downloads, side_by_side


def main(folder: Path) -> None:
    paths = sheet_and_downloads(folder)
    # Synthetic, so that LF can be scored in every year, whatever the other files hold.
    coverage = folder / "coverage.csv"
    rows = (f"Mali,{year},coverage,lf,50%\n" for year in range(1994, 2024))
    coverage.write_text("".join(["country,year,measure,disease,value\n", *rows]))
    burden = folder / "burden.csv"
    burden.write_text("country,year,measure,disease,value\nMali,2013,dalys,lf,1000\n")
    who = [path for path in paths if path.name.endswith(("LF_data.xlsx", "STH_data.xlsx"))]
    large = [export(folder / "1m.csv", 1_000_000), coverage, *who]
    sets = {
        "the usual files": [*paths, burden, coverage, "--carry-burden"],
        "1 million rows": large,
        "the same, carried forward": [*large, "--carry-forward"],
    }
    options = ["--method", "delivered", "--out", folder / "results"]
    trend = [*COMMAND, "trend", *options, "--to", "2023", "--from"]
    commands = {"thirty years": [*trend, "1994", *large]}
    for name, inputs in sets.items():
        commands[f"run, {name}"] = [*COMMAND, "run", *options, *inputs]
        commands[f"trend, {name}"] = [*trend, "2013", *inputs]
    brief = [*COMMAND, "brief", "--company", "GSK", *options, "--from", "2013", "--to", "2023"]
    commands["brief"] = [*brief, *sets["the usual files"]]
    costs = side_by_side(commands, repeats=3)
    for name in sets:
        report(
            f"eleven years / run, {name}", costs[f"trend, {name}"].seconds / costs[f"run, {name}"].seconds, 2
        )
    report("brief / trend", costs["brief"].seconds / costs["trend, the usual files"].seconds, 1.5)
    report("thirty years with 1 million rows, MB", costs["thirty years"].megabytes, 600)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
