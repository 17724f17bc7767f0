import os
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from ntd_impact import cli as command
from tests.support import ghi_sheet

pytest_plugins = ["tests.support.raised_codes"]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_itemcollected(item):
    if "browser" in item.fixturenames:
        item.add_marker(pytest.mark.slow)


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


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=quiet)


@pytest.fixture
def visit(browser):
    """Opens a page at a phone's width. It must log no error, fetch nothing, and not scroll sideways."""
    context, faults = browser.new_context(viewport={"width": 360, "height": 740}), []

    def open_page(path):
        page, address = context.new_page(), path.resolve().as_uri()
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: request.url == address or faults.append(request.url))
        page.goto(address)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path
        assert page.locator("svg:not([aria-label], [aria-hidden], [aria-label] *)").count() == 0
        return page

    yield open_page
    context.close()
    assert faults == []
