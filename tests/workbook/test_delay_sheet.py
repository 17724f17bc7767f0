import math
from dataclasses import replace

import pytest

from ntd_impact import Settings, load, score
from ntd_impact.model.catalog import Series
from ntd_impact.model.settings import RULES
from ntd_impact.workbook import layout
from tests.support import office, worlds

HEADER = "country,district,r0,prevalence_before,prevalence_after,rounds,program_delay,coverage,efficacy"
DISTRICTS = {
    "Ethiopia,linked,1.3,,,,,,": "mda-subcritical",
    "ETH,=surveyed,,30%,6%,3,2,,": "mda-subcritical",
    "Kenya,borrowing,0.9,,,,,,": "subcritical",
    "Ethiopia,own,1.7,,,,,80%,87.5%": "supercritical",
    ",no country,1.3,,,,0,,": "mda-subcritical",
    "Ethiopia,untreated,1,,,,,0%,": "supercritical",
    "Ethopia,a,1.3,,,,,,": "unknown country",
    "Ethiopia,b,high,,,,,,": "not a number",
    "Ethiopia,c,1.3,,,,-1,,": "negative value",
    "Ethiopia,d,1.3,,,,,120%,": "over 100%",
    "Ethiopia,e,1.3,,,,,100%,100%": "cures everyone",
    "Ethiopia,f,,30%,,3,,,": "needs R0",
    "Ethiopia,g,,30%,0%,3,,,": "0 in a survey",
    "Ethiopia,h,,90%,0.01%,1,,,": "fall too steep",
}
COVERAGE = Series("coverage", "trachoma")


def closed_form(r0, coverage, efficacy):
    theta = -math.log(1 - coverage * efficacy)
    return theta / (theta - (r0 - 1) * 2)


def paths(folder, coverage="70%"):
    rows = [
        f"Ethiopia,2020,{row}"
        for row in ("dalys,trachoma,,,100", f"coverage,trachoma,,,{coverage}", "efficacy,trachoma,,,90%")
    ]
    return worlds.plain_table(folder / "t.csv", *rows), worlds.plain_table(
        folder / "d.csv", *DISTRICTS, header=HEADER
    )


def test_one_bad_district_does_not_stop_the_rest(cli, tmp_path):
    assert cli("run", *paths(tmp_path)).status == 0
    rows = worlds.read_csv(tmp_path / "results/trachoma_delay.csv")
    assert [row["category"] for row in rows] == list(DISTRICTS.values())
    assert list(rows[0]) == [
        "iso3",
        "district",
        "r0",
        "coverage",
        "efficacy",
        "category",
        "control_delay_years",
        "workbook_cell",
    ]
    stored = office.stored(tmp_path / "results/impact.xlsx")
    assert office.at(stored, rows[0]["workbook_cell"]) == pytest.approx(closed_form(1.3, 0.7, 0.9))
    assert (office.at(stored, rows[3]["workbook_cell"]), rows[3]["control_delay_years"]) == (
        "not controlled",
        "",
    )
    assert (rows[2]["coverage"], rows[4]["coverage"]) == ("0.7", "0.8")
    assert sum(row["code"] == "bad-district" for row in worlds.read_csv(tmp_path / "results/checks.csv")) == 8
    assert cli("run", "results/impact.xlsx", "--out", "again").status == 0
    assert worlds.read_csv(tmp_path / "again/trachoma_delay.csv") == rows


@pytest.mark.slow
def test_libreoffice_gives_pythons_delays_also_after_edits(tmp_path):
    inputs = load(*paths(tmp_path))
    coverage = layout.COVERAGE.address(("own", COVERAGE), inputs.position["ETH"])
    changed = {
        "delay_coverage": 0.6,
        "delay_efficacy": 0.7,
        "infection_years": 0.8,
        "years_between_rounds": 0.5,
        "program_delay": 3,
    }
    cases = {
        "unchanged": ({}, inputs),
        "coverage": ({coverage: 0.85}, load(*paths(tmp_path, "85%"))),
        "no_coverage": ({coverage: None}, replace(load(*paths(tmp_path, "")), listed=inputs.listed)),
        "settings": (
            {
                layout.SETTINGS.address("value", 1 + list(RULES).index(name)): value
                for name, value in changed.items()
            },
            replace(inputs, settings=Settings(**changed)),
        ),
    }
    for name, (_, expected) in cases.items():
        score(expected).write(tmp_path / name)
    edited = [
        office.edit(tmp_path / "unchanged/impact.xlsx", edits, tmp_path / f"{name}.xlsx")
        for name, (edits, _) in cases.items()
    ]
    calculated = dict(zip(cases, office.convert(edited, tmp_path / "calculated"), strict=True))
    for name, path in calculated.items():
        office.assert_same(path, tmp_path / name / "impact.xlsx")
    first = [
        office.at(office.stored(calculated[name]), layout.DELAY.address("years", 0))
        for name in ("coverage", "no_coverage")
    ]
    assert first == pytest.approx([closed_form(1.3, 0.85, 0.9), closed_form(1.3, 0.8, 0.875)])


def test_a_typed_district_survives_and_the_examples_are_not_districts(tmp_path):
    score(load()).write(tmp_path)
    stored = office.stored(tmp_path / "impact.xlsx")
    examples = [office.at(stored, layout.DELAY.address("years", row)) for row in range(3)]
    assert examples == [pytest.approx(0.92331, abs=1e-5), pytest.approx(1.99342, abs=1e-5), "not controlled"]
    edits = {
        layout.DELAY.address(key, 5): value
        for key, value in (("country", "Ethiopia"), ("district", "Mine"), ("r0", 1.5))
    }
    mine = office.edit(tmp_path / "impact.xlsx", edits, tmp_path / "mine.xlsx")
    found = score(load(mine)).trachoma_delay
    assert (list(found.district), found.control_delay_years[0]) == (
        ["Mine"],
        pytest.approx(5.90261, abs=1e-5),
    )
    table = worlds.plain_table(
        tmp_path / "d.csv", "ETH,mine,1.3", "ETH,Other,1", header="Country,District,R0"
    )
    assert list(score(load(mine, table)).trachoma_delay.r0) == [1.3, 1]


def test_districts_alone_use_the_papers_values(cli, tmp_path):
    table = worlds.plain_table(tmp_path / "d.csv", "Mali,A,1.3", header="country,district,r0")
    assert cli("run", table).status == 0
    assert float(
        worlds.read_csv(tmp_path / "results/trachoma_delay.csv")[0]["control_delay_years"]
    ) == pytest.approx(1.99342, abs=1e-5)
    cli("report", table).refused("nothing to score")


def test_ethiopia_in_2015(data, tmp_path):
    table = worlds.plain_table(tmp_path / "d.csv", "Ethiopia,Synthetic,1.3", header="country,district,r0")
    (found,) = score(load(data / "ghi/trachoma_2015.csv", table)).trachoma_delay.itertuples()
    assert (round(found.coverage, 4), round(found.efficacy, 4)) == (0.7145, 0.8583)
    assert found.control_delay_years == pytest.approx(closed_form(1.3, found.coverage, found.efficacy))


def test_a_cell_in_another_unit_fails_only_its_own_district(tmp_path):
    rows = (
        "Mali,A,30,6,3,80",
        "Mali,B,30,6,3,75",
        "Mali,C,30%,0.06,3,80",
        "Mali,D,30,6,3,0.8",
        "Mali,E,30,6,3,0.7",
    )
    header = "country,district,prevalence_before,prevalence_after,rounds,coverage"
    found = score(load(worlds.plain_table(tmp_path / "d.csv", *rows, header=header))).trachoma_delay
    assert list(found.category) == ["mda-subcritical"] * 2 + ["not a number"] * 3


def test_an_absurd_delay_is_infinite_and_no_crash(tmp_path):
    table = worlds.plain_table(
        tmp_path / "d.csv", "Mali,A,1.6,1e308", header="country,district,r0,program_delay"
    )
    assert score(load(table)).trachoma_delay.control_delay_years[0] == math.inf


def test_absurd_surveys_give_a_category_and_no_crash(tmp_path):
    rows = ("Mali,A,10%,30%,1e-320", "Mali,B,30%,10%,1e-320")
    header = "country,district,prevalence_before,prevalence_after,rounds"
    result = score(load(worlds.plain_table(tmp_path / "d.csv", *rows, header=header)))
    assert result.trachoma_delay.category.tolist() == ["supercritical", "fall too steep"]
    result.write(tmp_path / "results")
