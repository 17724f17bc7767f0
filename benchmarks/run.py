"""`run` and `--help` against importing pandas, and `run` against LibreOffice recalculating its workbook."""

import shutil
import sys
import tempfile
from pathlib import Path

from measure import COMMAND, once, real_data, report, side_by_side

DROP_STORED_VALUES = "import sys, openpyxl; openpyxl.load_workbook(sys.argv[1]).save(sys.argv[2])"


def main(folder: Path) -> None:
    if data := real_data():
        source = data / "ghi/ntd_2013.csv"
    else:
        once([*COMMAND, "example", source := folder / "synthetic"])
    commands = {
        "import pandas, xlsxwriter": [sys.executable, "-c", "import pandas, xlsxwriter"],
        "run": [*COMMAND, "run", source, "--out", folder / "results"],
        "--help": [*COMMAND, "--help"],
    }
    if soffice := shutil.which("soffice"):
        once(commands["run"])
        once([sys.executable, "-c", DROP_STORED_VALUES, folder / "results/impact.xlsx", folder / "bare.xlsx"])
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        convert = [
            "--headless",
            "--convert-to",
            "xlsx",
            "--outdir",
            folder / "calculated",
            folder / "bare.xlsx",
        ]
        commands["LibreOffice"] = [soffice, profile, *convert]
    costs = side_by_side(commands)
    run, imports = costs["run"], costs["import pandas, xlsxwriter"].seconds
    report("run / import", run.seconds / imports, 3)
    report("run, MB", run.megabytes, 300)
    report("--help / import", costs["--help"].seconds / imports, 0.5)
    if soffice:
        report("run / LibreOffice", run.seconds / costs["LibreOffice"].seconds, 1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
