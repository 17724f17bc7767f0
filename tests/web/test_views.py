import re
import uuid

import pytest

from ntd_impact.model.catalog import Series
from ntd_impact.model.settings import RULES
from ntd_impact.sources.tables.files import SourceFile
from ntd_impact.workbook import layout
from tests.support import office, worlds
from tests.support.page import get, post, upload


@pytest.fixture
def table(tmp_path):
    return worlds.three_years(tmp_path / "years.csv")


@pytest.fixture
def scored(client, table):
    upload(client, table)
    post(client, "choices", method="delivered")
    return client


def options(page, name):
    field = re.search(rf'<select name="{name}">(.*?)</select>', page)[1]
    return re.findall(r"<option.*?>(.*?)</option>", field)


def countries(client, query=""):
    return re.findall(r'<tr data-key="([A-Z]{3})">', get(client, f"countries?{query}"))


def test_the_checklist_ticks_itself(client, tmp_path):
    def ticked(page):
        row = re.search(r'<tr data-key="lf">.*?</tr>', page, re.DOTALL)[0]
        return re.findall(r'data-label="([\w ]+)" class="done">(?:<span.*?</span>)?(.*?)<', row)

    assert ticked(get(client)) == []
    page = upload(client, worlds.plain_table(tmp_path / "a.csv", "Mali,2019,dalys,lf,,,200"))
    assert ticked(page) == [("DALYs", "2019")]
    rows = ("Mali,2019,prevalence,lf,,,5%", "Mali,2018,coverage,lf,,,9%", "Mali,2019,coverage,lf,,,9%")
    page = upload(client, worlds.plain_table(tmp_path / "b.csv", *rows))
    assert ticked(page)[2:] == [("Coverage", "2018-2019"), ("Can be scored", "2019")]


def test_the_templates_are_there(client):
    for address in re.findall(r'href="(/templates/.*?)"', get(client)):
        assert client.get(address).status_code == 200
    assert client.get("/templates/plain_table.csv").text.startswith("country,year")
    assert client.get("/templates/none.csv").status_code == 404


def test_the_years_offered_are_those_that_can_be_scored(scored):
    assert options(get(scored), "year") == ["2020 (1 disease)", "2019 (2 diseases)", "2018 (1 disease)"]
    page = post(scored, "choices", method="delivered", carry_burden="on", year="2019").text
    assert "90 DALYs averted in 2019" in page


def test_no_change_of_choice_reads_a_file_again(scored, monkeypatch):
    monkeypatch.delattr(SourceFile, "open")
    assert "250 DALYs averted in 2018" in post(scored, "choices", method="delivered", year="2018").text
    assert "700 DALYs averted in 2018-2020" in get(scored, "trend?from=2018")


def test_every_setting_can_be_changed_and_undone(scored):
    assert set(RULES) <= set(re.findall(r'name="(\w+)"', get(scored)))
    page = post(
        scored, "choices", method="delivered", max_effect="10%", credit="donor", regimens="reported"
    ).text
    assert "160 DALYs averted in 2020" in page and "Merck KGaA" in page and "(2 changed)" in page
    post(scored, "choices", method="delivered", year="2018")
    assert "(2 changed)" in get(scored), "a change of year keeps them"
    assert "(1 changed)" in post(scored, "choices", method="conservative").text, (
        "no method has a view on credit"
    )
    assert "changed)" not in post(scored, "choices", method="conservative", reset="reset").text


def test_a_bad_setting_is_refused_and_changes_nothing(scored):
    refused = post(scored, "choices", max_effect="7", credit="donor")
    assert (refused.status_code, "max_effect cannot be" in refused.text) == (400, True)
    assert "Bayer Healthcare" in get(scored)


def test_a_workbook_keeps_its_own_settings_through_a_change_of_year(client, cli, table, tmp_path):
    upload(client, table)
    assert '<option value="" selected>delivered' in get(client), "the table has no prevalence"
    cli("run", table, "--method", "delivered", "--set", "max_effect=0.1", "--year", 2020)
    upload(client, tmp_path / "results/impact.xlsx")
    assert options(get(client), "method")[0] == "the workbook's own"
    assert "max_effect=0.1" in post(client, "choices", year="2018", method="").text


def test_a_choice_leads_back_to_its_view_and_to_no_other_place(scored):
    def after(**fields):
        return scored.post(scored.home + "choices", data=fields).location.removeprefix(scored.home)

    assert after(view="countries", query="sort=name&search=a b") == "countries?sort=name&search=a+b"
    assert after(view="//example.test", query="") == ""


def test_countries_are_sorted_searched_and_filtered(scored):
    assert countries(scored)[0] == "MLI"
    assert countries(scored, "sort=name") == ["TCD", "MLI", "NER"]
    assert countries(scored, "sort=name&order=down") == ["NER", "MLI", "TCD"]
    assert countries(scored, "search=nig") == countries(scored, "search=NER") == ["NER"]
    assert "matches “Atlantis”" in get(scored, "countries?search=Atlantis")
    post(scored, "choices", method="delivered", year="2019")
    assert countries(scored, "disease=lf") == ["MLI"]
    assert countries(scored, "disease=gone&sort=gone") == countries(scored)


def test_only_a_file_that_needs_attention_is_outside_the_fold(scored, tmp_path):
    other = worlds.plain_table(tmp_path / "other.csv", "Mali,2001,dalys,lf,,,5")
    assert 'class="attention' not in get(scored)
    (bad := tmp_path / "bad.csv").write_text("a,b\n1,2\n")
    folded, _, rest = upload(scored, other, bad).partition('class="attention"')
    assert re.findall(r'aria-label="Remove (.*?)"', folded) == ["other.csv", "years.csv"]
    assert "Remove bad.csv" in rest and "Nothing is used for this year from other.csv" in rest


def test_a_sheet_with_no_year_is_said_to_take_the_one_chosen(client, sheet):
    upload(client, sheet.csv("sheet.csv"))
    assert "sheet.csv is taken to be for 2019" in post(client, "choices", year="2019").text


def test_a_report_from_the_trend_has_its_years_and_a_country_leads_back_to_its_search(scored):
    address = re.search(r'href="(reports/bayer.*?)"', get(scored, "trend?from=2018&to=2019"))[1]
    assert "Over the years: 300 DALYs averted in 2018-2019" in get(scored, address)
    address = re.search(r'href="(country/.*?)"', get(scored, "countries?search=mali"))[1]
    assert 'href="../countries?search=mali"' in get(scored, address)


def test_an_old_tab_says_that_its_files_are_gone(client, table):
    assert "files are gone" not in get(client)
    client.home = f"/{uuid.uuid4()}/"
    for address in ("", "trend", "trachoma", "country/AGO", "reports/index.html", "impact.xlsx"):
        assert "files are gone" in get(client, address), address
    assert "files are gone" in post(client, "choices", method="delivered").text
    assert "files are gone" not in upload(client, table)


def test_no_page_speaks_of_an_option(client, sheet, table, tmp_path):
    def pages():
        views = ("", "countries", "trend", "trend?from=2001", "checks", "trachoma?r0=", "country/MLI")
        return [get(client, address) for address in (*views, "reports/index.html?from=2019")]

    shown = [*pages(), upload(client, sheet.csv("undated.csv"))]
    post(client, "remove", all="all")
    for path in (table, sheet.csv("a_2012.csv"), sheet.csv("b_2013.csv")):
        shown += [upload(client, path), *pages()]
    post(client, "choices", method="delivered", year="2020")
    texts = [re.sub(r"<style>.*</style>", "", page, flags=re.DOTALL) for page in shown + pages()]
    assert "carry the burden forward" in "".join(texts)
    assert [option for text in texts for option in re.findall(r"--[a-z-]+", text)] == []


def test_the_trend_downloads_are_the_commands(scored, cli, table, tmp_path):
    cli("trend", table, "--method", "delivered", "--from", 2018)
    for name in ("trend.csv", "trend.html"):
        assert scored.get(f"{scored.home}{name}?from=2018").data == (tmp_path / "results" / name).read_bytes()
    (tmp_path / "got.xlsx").write_bytes(scored.get(scored.home + "trend.xlsx?from=2018").data)
    assert office.stored(tmp_path / "got.xlsx") == office.stored(tmp_path / "results/trend.xlsx")
    for view in ("trend", ""):
        assert "the analyst's own tables" in get(scored, view) and "IHME's data" not in get(scored, view)


def test_districts_alone_show_on_the_trachoma_view(client, tmp_path):
    upload(
        client, worlds.write_csv(tmp_path / "d.csv", [["country", "district", "r0"], ["Mali", "Kayes", 1.3]])
    )
    assert re.search(r"Kayes, Mali</th><td>1.30</td><td>1.99<", get(client, "trachoma"))


def test_the_yearly_update_three_times_over_revising_one_correction(client, sheet, tmp_path):
    benin = layout.COVERAGE.address(("own", Series("coverage", "schistosomiasis")), 0)
    upload(client, sheet.csv())
    for turn, percent in enumerate((60, 55, 40)):
        (path := tmp_path / f"impact ({turn}).xlsx").write_bytes(client.get(client.home + "impact.xlsx").data)
        edits = {benin: percent / 100, layout.COVERAGE.address("notes", 0): f"Survey {turn}"}
        upload(client, office.edit(path, edits, path))
        page = get(client, "reports/index.html")
        assert f"{percent}.00%" in page and f"Survey {turn}" in page
        assert f"Survey {turn - 1}" not in page
