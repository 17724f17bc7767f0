"""Synthetic inputs, and plain tables made by the tests."""

import csv
import math
import random

import ntd_impact
from ntd_impact.model.catalog import ALL_SERIES, MIXES, SERIES
from ntd_impact.model.inputs import Observation
from ntd_impact.model.plans import PLANS
from ntd_impact.model.settings import PRESETS
from ntd_impact.model.source import Source
from ntd_impact.review.run import Run
from ntd_impact.sources.countries import COUNTRIES
from ntd_impact.sources.records import Loaded

DELIVERED = PRESETS["delivered"]


def world(seed, size=40):
    """Every disease and all 24 codes, with blanks, zeros, 100%s, coverage over 100% and limited burdens."""
    rng = random.Random(seed)
    countries = sorted(rng.sample(sorted(COUNTRIES.values()), size))
    given = {}
    for row, country in enumerate(countries):
        code = PLANS[row].code + str(row % 2) if row < len(PLANS) else ""
        digits = iter(code)
        for series in ALL_SERIES:
            if series.measure == "requiring":
                continue
            share = rng.randint(1, 9999) / 10_000
            value = {
                "dalys": rng.choice([None, 0, share * 1e3, share * 1e5]),
                "prevalence": rng.choice([None, share, share, share]),
                "coverage": rng.choice([None, None, None, 0, 1, 1.25, share, share]),
                "efficacy": rng.choice([None, None, None, 1, share, share]),
                "mix": rng.choice([None, None, 0, share, 3 * share]),
                "population": round(share * 1e8),
            }.get(series.measure)
            if series.measure == "endemic" and code:
                value = int(next(digits))
            elif row == 0 and series.measure != "endemic":
                value = share  # so that no disease is left out, and no default is needed
            if value is not None:
                given[country.iso3, series] = Observation(
                    country.iso3, 2020, series, float(value), Source("synthetic")
                )
        for mix in MIXES:  # as a reader gives it: whole, or not at all
            if any((country.iso3, series) in given for series in mix.series()):
                for series in mix.series():
                    zero = Observation(country.iso3, 2020, series, 0.0, Source("synthetic"))
                    given.setdefault((country.iso3, series), zero)
    for country in countries:
        for series in SERIES["requiring"]:
            few, many = rng.randint(1, 10_000), rng.randint(10_000, 10_000_000)
            if (people := rng.choice([None, 0, few, many, many])) is not None:
                given[country.iso3, series] = Observation(
                    country.iso3, 2020, series, float(people), Source("synthetic")
                )
    return Loaded(2020, tuple(countries), given, synthetic=True)


def run(*paths, year=None, carry_forward=False, carry_burden=False, **settings):
    inputs = ntd_impact.load(*paths, year=year, carry_forward=carry_forward, carry_burden=carry_burden)
    return Run(inputs, ntd_impact.Settings(**settings) if settings else inputs.settings)


def real_2013(data):
    """GHI's sheet with the downloads that update it."""
    who = ("LF_data.xlsx", "STH_data.xlsx", "SCH_data.csv", "NTD_ONCHEMO.csv", "NTD_ONCTREAT.csv")
    return [
        data / "ghi/ntd_2013.csv",
        *(data / "who" / name for name in who),
        data / "ihme/schistosomiasis_dalys.csv",
    ]


def cells(scores):
    """Each credited cell's impact. An unscored one is infinite, which `pytest.approx` can compare."""
    return {
        (c.country.iso3, *c.treatment): math.inf if c.impact is None else c.impact for c in scores.cells()
    }


def values(inputs):
    """Each value under 'AGO coverage sth under5', without its source."""
    return {
        " ".join(part for part in (place, *series) if part not in ("", "all")): found.value
        for (place, series), found in inputs.given.items()
    }


def flagged(checks, code):
    return {check.iso3 or check.disease: check for check in checks if check.code == code}


def write_csv(path, rows, encoding="utf-8", **dialect):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, **dialect).writerows(rows)
    return path


def read_csv(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def plain_table(path, *rows, header="country,year,measure,disease,age_group,regimen,value"):
    path.write_text("\n".join([header, *rows, ""]), encoding="utf-8")
    return path


def three_years(path, *more):
    """Synthetic. Schistosomiasis in 2018-2020 with an efficacy of 50%, and LF in 2019 alone.

    By the delivered method, schistosomiasis scores 250, 50 and 400: Mali 100, 50 and 250, and Chad and Niger
    75 each, except in 2019, when they report nothing. LF scores 40, for DEC+ALB.
    """
    rows = ["Mali,2019,dalys,lf,,,200", "Mali,2019,coverage,lf,,,40%", "Mali,2019,efficacy,lf,,DEC+ALB,50%"]
    for year, dalys, coverage in ((2018, 1000, 20), (2019, 500, 20), (2020, 1000, 50)):
        rows += [
            f"Mali,{year},dalys,schistosomiasis,,,{dalys}",
            f"Mali,{year},coverage,schistosomiasis,,,{coverage}%",
        ]
        for country in ("Chad", "Niger"):
            rows.append(f"{country},{year},dalys,schistosomiasis,,,300")
            rows += [f"{country},{year},coverage,schistosomiasis,,,50%"] * (year != 2019)
    return plain_table(path, "Mali,2018,efficacy,schistosomiasis,,PZQ,50%", *rows, *more)
