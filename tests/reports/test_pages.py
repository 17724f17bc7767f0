import re
from dataclasses import replace

import pytest

from ntd_impact import InputError, load, score
from ntd_impact.model.credit import PUBLISHED_CREDIT, Credit
from ntd_impact.reports.company_names import file_stems, find_company
from ntd_impact.sources.countries import COUNTRIES
from ntd_impact.text import rounded, share
from tests.support import office, worlds

COMPANIES = sorted({name for row in PUBLISHED_CREDIT for name in (row.originator, row.donor)})


def rows(page, index):
    """A table's cells, by the key of each row."""
    script = (
        "rows => Object.fromEntries(rows.map(r => [r.dataset.key, "
        "[...r.querySelectorAll('td:not(.plot)')].map(c => c.innerText)]))"
    )
    return page.locator(f"[data-index={index}]").first.locator("tr[data-key]").evaluate_all(script)


def number(text):
    return float(text.replace(",", "").replace("−", "-"))


def shows(value, digits=4):
    return pytest.approx(float(value), rel=0.5 * 10 ** (1 - digits), abs=0.005)


def test_the_numbers_shown_are_the_csvs(cli, visit, tmp_path):
    cli("example", "demo")
    assert cli("report", "demo").status == cli("run", "demo").status == 0
    out = tmp_path / "results"
    index = visit(out / "index.html")
    for row in worlds.read_csv(out / "uncertainty.csv"):
        company = row["company"]
        page = visit(out / index.get_by_role("link", name=company).get_attribute("href"))
        assert "SYNTHETIC" in page.inner_text("main")
        for impact, interval, _ in (rows(shown, "company")[company] for shown in (index, page)):
            assert number(impact) == shows(row["impact"], 2)
            assert list(map(number, interval.split(" to "))) == [
                shows(row["lower"], 2),
                shows(row["upper"], 2),
            ]
        own = {
            name: [r for r in worlds.read_csv(out / f"{name}.csv") if r["company"] == company]
            for name in ("companies", "sensitivity", "headroom", "rank_chances")
        }
        assert {d: number(cells[0]) for d, cells in rows(page, "disease").items()} == {
            r["disease"]: shows(r["impact"]) for r in own["companies"]
        }
        assert all(
            number(rows(page, "sensitivity")[r["setting"]][0]) == shows(r["impact"])
            for r in own["sensitivity"]
        )
        assert number(rows(page, "headroom")[own["headroom"][0]["iso3"]][0]) == shows(
            own["headroom"][0]["headroom"]
        )
        assert rows(page, "chances")[company] == [share(float(r["chance"])) for r in own["rank_chances"]]
    country, (impact, _) = next(iter(rows(index, "country").items()))
    assert number(impact) == shows(
        sum(float(r["impact"]) for r in worlds.read_csv(out / "scores.csv") if r["iso3"] == country)
    )
    stored = office.stored(out / "pfizer.xlsx")
    assert "SYNTHETIC" in office.at(stored, "Summary!A1")
    assert office.at(stored, "Scores!I3") == pytest.approx(
        sum(v for (sheet, r, c), v in stored.items() if (sheet, c) == ("Scores", 9) and r > 5)
    )

    assert "SYNTHETIC" in cli("compare", "demo", "demo", "--old-year", 2019).out
    changes = rows(visit(out / "changes.html"), "changes")
    for company, *values in (row.values() for row in worlds.read_csv(out / "changes.csv")):
        assert list(map(number, changes[company])) == list(map(shows, values))


def test_2010_tells_its_faults_on_the_first_page(cli, visit, data, tmp_path):
    assert cli("report", data / "ghi/ntd_2010.csv").status == 0
    bayer, gsk, index = (
        visit(tmp_path / f"results/{name}.html") for name in ("bayer-healthcare", "glaxosmithkline", "index")
    )
    assert "about 190,000 DALYs in 2010, which ranks Bayer Healthcare 2nd" in bayer.inner_text(".lede")
    assert "52% of the score rests on borrowed coverage" in bayer.inner_text(".cautions")
    assert "Cameroon" not in bayer.inner_text(".checks")
    assert "Roundworm in Cameroon alone is 55%" in gsk.inner_text(".cautions")
    assert "Bayer Healthcare comes first, not GlaxoSmithKline, if children" in index.inner_text(".cautions")


def test_the_worked_example_and_companies_with_no_impact(cli, visit, tmp_path):
    assert cli("report").status == cli("report", "--company", "pliva").status == 0
    pages = {path.stem: visit(path) for path in (tmp_path / "results").glob("*.html")}
    assert "Why the score is 0" in pages["merck"].inner_text("main")
    assert "Pliva has no score" in pages["pliva"].inner_text(".lede")
    assert (
        pages["glaxosmithkline"]
        .locator("circle:not(.zero, .absent)")
        .text_content()
        .startswith("Comoros: 175.8")
    )
    inside = """map => [...map.children].filter(mark => { const a = mark.getBBox(), b = map.viewBox.baseVal;
        return a.x >= b.x && a.x + a.width <= b.x + b.width
            && a.y >= b.y && a.y + a.height <= b.y + b.height })
        .map(mark => mark.textContent.split(':')[0])"""
    assert {country.name for country in COUNTRIES.values()} <= set(
        pages["index"].locator(".map").evaluate(inside)
    )


def test_a_result_with_no_impact_at_all(cli, visit, sheet, tmp_path):
    for row in range(4):
        sheet.change(row, sch_c="0%")
    assert cli("report", sheet.csv()).status == cli("compare", sheet.csv(), sheet.csv()).status == 0
    assert "about 0 " in visit(tmp_path / "results/index.html").inner_text(".lede")


def test_text_from_inputs_stays_text(cli, visit, tmp_path):
    name = '=../<img src=x onerror="alert(1)">'
    inputs = load()
    score(replace(inputs, credit=(Credit("ALB", name, name), *inputs.credit[1:]))).write(tmp_path / "in")
    assert cli("report", "in/impact.xlsx").status == 0
    page = visit(tmp_path / "results/img-src-x-onerror-alert-1.html")
    assert (page.inner_text("h1"), page.locator("img").count()) == (name, 0)
    assert office.at(office.stored(tmp_path / "results/img-src-x-onerror-alert-1.xlsx"), "Summary!A1") == name


def test_file_names_are_safe_and_distinct():
    assert list(file_stems(["Index", "CON", "A/B", "a b", "武田"]).values()) == [
        "index-2",
        "con-2",
        "a-b",
        "a-b-2",
        "company",
    ]


@pytest.mark.parametrize(
    ("typed", "company"),
    [
        ("gsk", "GlaxoSmithKline"),
        ("J&J", "Johnson and Johnson"),
        ("BAYER", "Bayer Healthcare"),
        ("merck", "Merck"),
        ("kgaa", "Merck KGaA"),
    ],
)
def test_a_company_by_its_short_form(typed, company):
    assert find_company(typed, COMPANIES) == company


@pytest.mark.parametrize("typed", ["Mer", "Novartis", ""])
def test_an_unclear_company_gets_the_list(typed):
    with pytest.raises(InputError, match="Choose Bayer Healthcare, Eisai"):
        find_company(typed, COMPANIES)


def test_digits():
    assert [rounded(v) for v in (190_944.14, 604.54, 1.3687, 9999.7, 0.001, 0, -52_341)] == [
        "190,900",
        "604.5",
        "1.37",
        "10,000",
        "<0.01",
        "0",
        "−52,340",
    ]
    assert [share(v) for v in (0, 0.001, 0.519, 0.999, 1)] == ["0%", "<1%", "52%", ">99%", "100%"]


def test_an_interval_with_no_upper_limit_is_told_in_the_same_words(cli, visit, data, tmp_path):
    said = " ".join(cli("report", data / "ghi/ntd_2013.csv").out.split())
    (words,) = re.findall(r"Merck \(\d+% of the draws\)", said)
    for name in ("index", "merck"):
        cautions = visit(tmp_path / f"results/{name}.html").inner_text(".cautions")
        assert words in cautions and "The interval has no upper limit for" in cautions
    assert any(words in str(text) for text in office.stored(tmp_path / "results/merck.xlsx").values())
    limits = {row["company"]: row["upper"] for row in worlds.read_csv(tmp_path / "results/uncertainty.csv")}
    assert limits["Merck"] == "inf"


@pytest.mark.parametrize("method", ["published", "delivered"])
def test_both_answers_stand_on_page_one(cli, visit, data, tmp_path, method):
    assert cli("report", *worlds.real_2013(data), "--method", method).status == 0
    page = visit(tmp_path / "results/johnson-and-johnson.html")
    assert page.locator(".answers strong").all_inner_texts() == ["3,000", "170,000"]
    published, *steps, delivered = (number(text) for (text,) in rows(page, "bridge").values())
    assert (len(steps), published + sum(steps)) == (5, pytest.approx(delivered, rel=0.001))
    assert "With mebendazole, WHO reports 155 million treatments for the worms" in page.inner_text(".given")
    assert "Of the published score, 79% is for drugs" in visit(
        tmp_path / "results/glaxosmithkline.html"
    ).inner_text(".given")
    assert visit(tmp_path / "results/index.html").locator(".answers strong").all_inner_texts() == [
        "1,100,000",
        "820,000",
    ]


def test_a_carried_burden_and_dalys_with_no_bounds_are_told_first(cli, sheet, tmp_path):
    rows = "Benin,2015,coverage,sch,,,50%", "Namibia,2015,coverage,sch,,,20%"
    options = "--year", 2015, "--carry-burden", "--company", "Bayer"
    assert cli("report", sheet.csv(), worlds.plain_table(tmp_path / "t.csv", *rows), *options).status == 0
    page = (tmp_path / "results/bayer-healthcare.html").read_text("utf-8")
    assert "carried forward: DALYs from 2012 and prevalence from 2012" in page
    assert "those of GBD 2015 for the world are assumed" in page
