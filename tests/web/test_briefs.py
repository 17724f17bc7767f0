"""The briefs that the page offers."""

import io
import re
from urllib.parse import urljoin

import pytest
from pptx import Presentation

from tests.support import worlds
from tests.support.page import get, post, upload


@pytest.fixture
def scored(client, tmp_path):
    upload(client, worlds.three_years(tmp_path / "years.csv"))
    post(client, "choices", method="delivered", year="2019")
    return client


@pytest.mark.parametrize(
    ("address", "queries"),
    [
        ("", ["to=2019", "company=Bayer+Healthcare&to=2019", "drug=PZQ&to=2019", "country=MLI&to=2019"]),
        ("countries", ["country=MLI&to=2019"]),
        ("country/MLI", ["country=MLI&to=2019", "company=GlaxoSmithKline&to=2019"]),
        ("reports/index.html", ["to=2019", "drug=ALB&to=2019"]),
        ("reports/pfizer.html", ["company=Pfizer&to=2019", "drug=DEC&to=2019"]),
        ("trend?from=2018&to=2020", ["from=2018&to=2020", "company=Bayer+Healthcare&from=2018&to=2020"]),
    ],
)
def test_a_brief_and_a_slide_are_offered_for_what_is_shown(scored, address, queries):
    links = {urljoin(f"/{address}", link) for link in re.findall(r'href="(.*?)"', get(scored, address))}
    assert {f"/brief.{form}?{query}" for query in queries for form in ("html", "pptx")} <= links


def test_it_is_the_commands_brief(scored, cli, tmp_path):
    cli("brief", tmp_path / "years.csv", "--drug", "PZQ", "--from", 2018, "--to", 2020)
    written = (tmp_path / "results/brief_praziquantel.html").read_text(encoding="utf-8")
    served = scored.get(f"{scored.home}brief.html?drug=PZQ&from=2018&to=2020").text
    assert served.partition("<main>")[2] == written.partition("<main>")[2]
    slide = scored.get(f"{scored.home}brief.pptx?drug=PZQ&from=2018&to=2020")
    assert "brief_praziquantel.pptx" in slide.headers["Content-Disposition"]
    assert len(Presentation(io.BytesIO(slide.data)).slides) == 1


@pytest.mark.parametrize(
    ("company", "drug"),
    [("Bayer Healthcare", "praziquantel"), ("Pfizer", "diethylcarbamazine"), ("Merck", "ivermectin")],
)
def test_every_company_in_the_ranking_has_one(scored, company, drug):
    reply = scored.get(f"{scored.home}brief.html", query_string={"company": company, "to": 2019})
    assert reply.status_code == 200
    assert drug in re.search("<h1>.*</h1>", reply.text)[0]


def test_the_briefs_own_method_holds_until_another_is_chosen(client, sheet):
    upload(client, sheet.csv())
    assert "by the published method" in get(client)
    assert "countries report to WHO" in get(client, "brief.html")
    post(client, "choices", method="conservative")
    assert "a cautious form" in get(client, "brief.html")


def test_an_unknown_name_lists_the_choices(scored):
    assert "Choose albendazole" in get(scored, "brief.html?drug=aspirin")


def test_a_countrys_page_has_the_algorithms_plan_only_if_that_is_credited(client, sheet):
    upload(client, sheet.csv())
    assert "STH level" in get(client, "country/BEN")
    post(client, "choices", method="delivered")
    assert not re.search("STH level|Treatment plan", get(client, "country/BEN"))


@pytest.mark.parametrize("name", ["trend_details.csv", "trend_people.csv"])
def test_the_trend_offers_its_tables_to_pivot(scored, name):
    assert f'href="{name}?from=2018&to=2020"' in get(scored, "trend?from=2018&to=2020")
    assert get(scored, f"{name}?from=2018&to=2020").startswith("year,iso3,")
