"""A run and a trend on what `download` fetches: 153,720 synthetic rows of DALYs, for 24 years."""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from measure import COMMAND, once, recalculation, report, side_by_side


def download(data: Path) -> None:
    sys.path.insert(0, str(Path(__file__).parents[1]))
    from tests.support.stand_in import stand_in

    with stand_in(full_size=True) as who:
        once([*COMMAND, "download", data, "--mirror", who.url])


def main(folder: Path) -> None:
    data, out = folder / "data", ["--out", folder / "results"]
    # In another process, as a command's peak memory is never reported as less than its parent's.
    with ProcessPoolExecutor(1) as pool:
        pool.submit(download, data).result()
    commands = {
        "run": [*COMMAND, "run", data, *out],
        "trend": [*COMMAND, "trend", data, *out, "--from", "2000", "--to", "2023"],
    }
    once(commands["run"])
    if office := recalculation(folder / "results/impact.xlsx", folder):
        commands["LibreOffice"] = office
    costs = side_by_side(commands, repeats=3)
    if office:
        report("run / LibreOffice", costs["run"].seconds / costs["LibreOffice"].seconds, 1)
    report("run, MB", costs["run"].megabytes, 400)
    report("trend of 24 years / run", costs["trend"].seconds / costs["run"].seconds, 3)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
