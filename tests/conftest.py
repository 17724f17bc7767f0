import os
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from ntd_impact import cli as command
from tests.support import ghi_sheet

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"A test may not be skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def data():
    """The publishers' own files, which may not be passed on with the project."""
    if not os.environ.get("NTD_IMPACT_DATA"):
        pytest.skip("NTD_IMPACT_DATA does not name a folder of the real GHI, WHO and IHME files")
    return Path(os.environ["NTD_IMPACT_DATA"])


class Finished(NamedTuple):
    status: int
    out: str
    err: str

    def refused(self, *parts):
        """One message on standard error that holds all of `parts`, and status 2."""
        assert (self.status, len(self.err.splitlines())) == (2, 1), self
        assert not [part for part in parts if part not in self.err], self.err


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """The command, run in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["ntd-impact", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            command.main()
        return Finished(stopped.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def sheet(tmp_path):
    """A small synthetic sheet in GHI's layout."""
    return ghi_sheet.Sheet(tmp_path)
