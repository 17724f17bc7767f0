"""The exact seasonal answer against simulated villages, and a run with 5,000 districts against none."""

import random
import tempfile
import timeit
from pathlib import Path

from measure import COMMAND, once, real_data, report, side_by_side

from ntd_impact.trachoma.master_equation import exact
from ntd_impact.trachoma.season import TIMINGS, Season
from ntd_impact.trachoma.villages import simulated


def main(folder: Path) -> None:
    if data := real_data():
        source = data / "ghi/trachoma_2015.csv"
    else:
        once([*COMMAND, "example", source := folder / "synthetic"])
    rng = random.Random(0)
    rows = (f"Ethiopia,Synthetic {number},{rng.uniform(0.8, 1.8)}\n" for number in range(5_000))
    (folder / "districts.csv").write_text("country,district,r0\n" + "".join(rows))
    run = [*COMMAND, "run", "--out", folder / "results", source]
    none, many = side_by_side(
        {"no districts": run, "5,000 districts": [*run, folder / "districts.csv"]}
    ).values()
    report("5,000 districts / none", many.seconds / none.seconds, 3)
    solving = min(timeit.repeat(lambda: exact(Season(), TIMINGS), number=1, repeat=3))
    simulating = min(timeit.repeat(lambda: list(simulated(Season(), TIMINGS, seed=0)), number=1, repeat=3))
    report("exact seasonal answer / 80,000 villages", solving / simulating, 0.1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
