"""`report`, and its 10,000 draws, against a whole `run`."""

import tempfile
import timeit
from pathlib import Path
from statistics import median

from measure import COMMAND, once, real_data, report, side_by_side

import ntd_impact
from ntd_impact.model.scores import compute
from ntd_impact.review.uncertainty import simulate


def main(folder: Path) -> None:
    if data := real_data():
        source = data / "ghi/ntd_2010.csv"
    else:
        once([*COMMAND, "example", source := folder / "synthetic"])
    costs = side_by_side(
        {name: [*COMMAND, name, source, "--out", folder / name] for name in ("run", "report")}
    )
    scores = compute(ntd_impact.load(source), ntd_impact.Settings())
    draws = median(timeit.repeat(lambda: simulate(scores, 10_000, seed=0), number=1, repeat=7))
    report("10,000 draws / run", draws / costs["run"].seconds, 1)
    report("report / run", costs["report"].seconds / costs["run"].seconds, 6)
    report("report, MB", costs["report"].megabytes, 500)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
