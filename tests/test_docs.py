"""The commands and code that the docs show are run, and their links followed."""

import re
import shlex
from pathlib import Path

import pytest
import typer

import ntd_impact
from ntd_impact.cli.commands import app
from ntd_impact.sources.codes import Code
from tests.support.stand_in import stand_in

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"```(\w+)\n(.*?)```", re.DOTALL)


def name(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [page for page in PAGES if "```" in page.read_text("utf-8")], ids=name)
def test_what_a_page_shows_works(cli, tmp_path, page):
    text = page.read_text("utf-8")
    if re.search(r"ntd-impact \w+ demo", text) and "ntd-impact example demo" not in text:
        cli("example", "demo")
    if "run results/impact.xlsx" in text:
        cli("run")
    for block in BLOCK.finditer(text):
        language, body = block.groups()
        if language == "python":
            exec(body, {})
        elif language == "csv" and body.startswith("country,year,measure"):
            (tmp_path / "plain.csv").write_text(body)
            assert len(ntd_impact.load(tmp_path / "plain.csv").given) == len(body.splitlines()) - 1
        elif language == "csv":
            (tmp_path / re.findall(r"`(\w+\.csv)`", text[: block.start()])[-1]).write_text(body)
        for line in re.findall(r"(?:^|&& )ntd-impact (.*?)(?= && |$)", body, re.MULTILINE):
            arguments = shlex.split(line, comments=True)
            if arguments[0] == "download":
                with stand_in() as who:  # the last --mirror counts, so no page can name a real host
                    assert cli(*arguments, "--mirror", who.url).status == 0, line
            else:
                # The server never returns. Its own tests start it.
                assert cli(*arguments, *["--help"] * (arguments[0] == "serve")).status == 0, line


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def commands(command, path=()):
    yield path
    for word, below in getattr(command, "commands", {}).items():
        yield from commands(below, (*path, word))


@pytest.mark.parametrize("path", list(commands(typer.main.get_command(app))), ids=" ".join)
def test_every_help_has_an_example_and_every_command_is_in_the_docs(cli, path):
    assert f"Example: ntd-impact {' '.join(path)}" in " ".join(cli(*path, "--help").out.split())
    assert f"`{' '.join(path)}" in (ROOT / "docs/commands.md").read_text("utf-8")


def test_the_docs_tables_list_every_check_code():
    rows = "\n".join(
        line for page in PAGES for line in page.read_text("utf-8").splitlines() if line.startswith("|")
    )
    assert [code.value for code in Code if f"`{code}`" not in rows] == []


def test_the_docs_tables_of_checks_list_no_other_code():
    tables = re.findall(
        r"\| Codes \| Meaning \|\n((?:\|.*\n)+)", "".join(p.read_text("utf-8") for p in PAGES)
    )
    named = re.findall(r"`(.+?)`", "".join(tables))
    assert len(named) > 50
    assert set(named) <= set(Code)
