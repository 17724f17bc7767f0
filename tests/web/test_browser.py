"""The local page in Chromium."""

import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.support import office, worlds
from tests.support.stand_in import GHE, stall


@pytest.fixture
def server(tmp_path, who):
    """The command itself, with a temporary folder of its own that must be empty again when it has stopped."""
    (temporary := tmp_path / "temporary").mkdir()
    command = [
        sys.executable,
        "-m",
        "ntd_impact",
        "serve",
        "--port",
        "0",
        "--no-browser",
        "--mirror",
        who.url,
    ]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | {"TMPDIR": str(temporary)}
    ) as process:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0]
            (private := tmp_path / "owner only").mkdir(mode=0o700)
            assert [folder.stat().st_mode for folder in temporary.iterdir()] == [private.stat().st_mode]
        finally:
            process.terminate()
    if sys.platform != "win32":  # there, terminate() kills, and the next start clears up
        assert list(temporary.iterdir()) == []


@pytest.fixture
def tab(browser, server):
    context, faults = browser.new_context(viewport={"width": 1366, "height": 680}), []  # a small laptop
    context.on("console", lambda message: faults.append(message.text))
    context.on("weberror", lambda error: faults.append(error))
    context.on("request", lambda request: server in request.url or faults.append(request.url))

    def open_tab():
        page = context.new_page()
        page.goto(server)
        return page

    yield open_tab
    context.close()
    assert faults == []


def drop(page, *paths):
    """As the desktop does, so that a folder arrives as a folder."""
    session = page.context.new_cdp_session(page)
    files = [str(path.resolve()) for path in paths]  # Chromium reads no path with ".." in it
    dragged = {"items": [], "files": files, "dragOperationsMask": 1}
    for step in ("dragEnter", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", {"type": step, "x": 300, "y": 300, "data": dragged})


def follow(page, name, role="link"):
    with page.expect_navigation():
        page.get_by_role(role, name=name).last.click()
    return page.inner_text("main")


def downloaded(page, label, path):
    with page.expect_download() as download:
        page.get_by_role("link", name=label).click()
        assert page.evaluate("busy") == "Working…"
    download.value.save_as(path)
    return path


def watch_status(page):
    page.evaluate(
        "addEventListener('click', () => { window.busy = document.getElementById('status').textContent })"
    )


def test_from_dropped_files_to_a_trend_a_country_and_a_company(tab, data):
    page = tab()
    with page.expect_navigation():
        drop(page, data / "who/SCH_data.csv", data / "ihme/schistosomiasis_dalys.csv")
    assert "The delivered method is the default here" in page.inner_text("main")
    assert "330,000 DALYs averted in 2015" in follow(page, "Apply", "button")
    follow(page, "Trend")
    page.locator("select[name=from]").select_option("2010")
    assert "1,200,000 DALYs averted in 2010-2015" in follow(page, "Show", "button")
    assert "Over the years: 1,200,000" in follow(page, "Bayer Healthcare")
    assert "in 2010-2015" in follow(page, "Back to the trend")
    follow(page, "Countries")
    follow(page, "Map")
    with page.expect_navigation():
        page.locator(".map").get_by_role("link", name="Egypt").click()
    assert page.inner_text("h1") == "Egypt"
    assert "DALYs averted" in follow(page, "Schistosomiasis")
    follow(page, "Back to Egypt")
    follow(page, "Bayer Healthcare")
    page.evaluate("() => { window.print = () => { window.printed = true } }")
    page.get_by_role("button", name="Print or save as PDF").click()
    assert page.evaluate("window.printed")
    assert "330,000 DALYs averted in 2015" in follow(page, "Back to the ranking")


def test_the_answer_is_on_a_laptops_first_screen_and_every_view_fits_a_phone(tab, data):
    page = tab()
    with page.expect_navigation():
        drop(page, *worlds.real_2013(data), data / "who/NTD_7.csv", data / "who/NTD_8.csv")
    for part in ("[data-index=company]", "[data-index=methods]", ".cautions"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= 680, part
    assert not page.locator(".files").is_visible()
    page.set_viewport_size({"width": 360, "height": 740})
    for view in ("Countries", "Trend", "Checks", "Trachoma", "Ranking"):
        with page.expect_navigation():
            page.get_by_role("navigation").get_by_role("link", name=view).click()
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, view


def test_the_workbook_is_the_commands_and_a_choice_by_mouse_applies_at_once(tab, cli, sheet, tmp_path):
    page = tab()
    with page.expect_navigation():
        drop(page, sheet.csv())
    watch_status(page)
    cli("run", sheet.csv())
    got = downloaded(page, "The workbook", tmp_path / "got.xlsx")
    assert office.stored(got) == office.stored(tmp_path / "results/impact.xlsx")
    with page.expect_navigation():
        page.get_by_label("Carry the burden forward").click()
    assert page.get_by_label("Carry the burden forward").is_checked()
    page.get_by_text("Settings", exact=True).click()
    page.locator("select[name=credit]").select_option("donor")
    page.get_by_label("Method").first.select_option("conservative")
    assert "by the conservative method with credit=donor" in follow(page, "Apply", "button")


def test_a_dropped_folder_gives_what_the_command_reads_in_it(tab, cli, sheet, tmp_path):
    folder = tmp_path / "downloads"
    folder.mkdir()
    (folder / "notes.docx").touch()
    page = tab()
    drop(page, folder)
    page.get_by_text("That folder holds no file of type").wait_for()
    for name in ("ghi/mine_2012.csv", "~$mine_2012.csv", ".hidden/a_2011.csv"):
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copy(sheet.csv(), folder / name)
    cli("run", folder, "--out", folder / "results")
    with page.expect_navigation():
        drop(page, folder)
    assert page.locator(".files strong").all_text_contents() == ["mine_2012.csv"]
    assert "\t180\t" in page.inner_text("[data-key='Bayer Healthcare']")


def test_a_bad_file_gets_the_commands_message_and_the_others_stay(tab, cli, sheet):
    page, good = tab(), sheet.csv()
    bad = sheet.change(1, sch_D="-5").csv("bad_2012.csv")
    with page.expect_navigation():
        page.set_input_files("#picker", [good, bad])
    assert (
        cli("run", bad).err
        == f"Error: {page.locator('.files li', has_text='bad_2012').locator('.fault').inner_text()}\n"
    )
    assert "\t180\t" in page.inner_text("[data-key='Bayer Healthcare']")
    assert tab().locator(".files").count() == 0, "another tab sees none of it"
    page.get_by_role("button", name="Remove bad_2012.csv").click()
    page.wait_for_function("() => document.querySelectorAll('.files li').length == 1")


def test_by_keyboard_alone(tab, tmp_path):
    page = tab()
    with page.expect_navigation():
        for key in (*["Tab"] * 7, "Enter"):  # past the five views and the button
            page.keyboard.press(key)
    assert "\t600\t" in page.inner_text("[data-key='Bayer Healthcare']")
    watch_status(page)
    names = zipfile.ZipFile(downloaded(page, "Everything", tmp_path / "all.zip")).namelist()
    assert {
        "impact.xlsx",
        "scores.csv",
        "index.html",
        "bayer-healthcare.html",
        "bayer-healthcare.xlsx",
    } <= set(names)
    page.reload()
    with page.expect_navigation():
        for key in (*["Tab"] * 5, "Enter"):
            page.keyboard.press(key)
    with page.expect_navigation():
        page.get_by_label("R0").press_sequentially("1.3\n")
    assert "delays control by 1.99 years" in page.inner_text(".lede")


def test_from_the_button_to_a_companys_report(tab, who):
    who.fail(GHE, stall, times=1, after=1)
    page = tab()
    assert who.requests == []
    follow(page, "Download WHO's data", "button")
    page.get_by_text("500 of 1,260 rows").wait_for()
    assert "Only this button uses the network" in tab().inner_text("main")  # another tab is not held up
    who.released.set()
    page.get_by_role("heading", name="DALYs averted in 2023, by the delivered method").wait_for()
    report = follow(page, "GlaxoSmithKline")
    assert re.search(r"WHO, Global Health Estimates, .* downloaded \d+ \w+ \d{4}", report)
    assert "Read WHO's terms" in report


WORDS_ON_SCREEN = """() => {
  const words = [...document.querySelectorAll("select")].filter((list) => list.checkVisibility())
    .flatMap((list) => list.selectedOptions[0].text.split(" "));
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let text; (text = texts.nextNode()); ) {
    for (const word of text.parentElement.checkVisibility() ? text.data.matchAll(/\\S+/g) : []) {
      const range = new Range();
      range.setStart(text, word.index);
      range.setEnd(text, word.index + word[0].length);
      const box = range.getBoundingClientRect();
      if (box.height && box.top < innerHeight) words.push(word[0]);
    }
  }
  return words;
}"""


def test_the_rankings_first_screen_has_at_most_190_words(tab, data):
    page = tab()
    with page.expect_navigation():
        drop(page, *worlds.real_2013(data))
    for method in ("published", "delivered"):
        page.get_by_label("Method").first.select_option(label=method)
        follow(page, "Apply", role="button")
        for width, height in ((1366, 768), (1280, 800)):
            page.set_viewport_size({"width": width, "height": height})
            words = page.evaluate(WORDS_ON_SCREEN)
            assert {"GlaxoSmithKline", "trachoma."} <= set(words)
            assert len(words) <= 190, (method, width)
