"""The made-up world, written as IHME, WHO and the World Bank write theirs."""

import io
import random
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import chain, groupby, zip_longest

import xlsxwriter

from ntd_impact.example import estimates, world
from ntd_impact.example.world import AGE_SHARES, YEARS, Place
from ntd_impact.outputs.tables import Rows
from ntd_impact.sources.countries import GBD_IDS
from ntd_impact.sources.layouts import observatory, plain, worldbank
from ntd_impact.sources.layouts.gbd import codes
from ntd_impact.sources.tables.table import SYNTHETIC

Row = Sequence[object]
_AGES = {"all": codes.ALL_AGES, "under5": codes.UNDER_5, "5to14": codes.AGES_5_14}
_LOCATIONS = {iso3: number for number, iso3 in GBD_IDS.items()}
_PCT_NAMES = {"lf": "LF", "schistosomiasis": "SCH", "sth": "STH"}
_PCT_COUNTS = ("Reported number of people treated", "National coverage (%)")
# For each age group: those who require treatment, the treated, the coverage, and any drugs.
_PCT_HEADERS: dict[str, dict[str, tuple[str, ...]]] = {
    "lf": {"all": ("Population requiring PC for LF", *_PCT_COUNTS, "Type of MDA")},
    "schistosomiasis": {"all": ("Population requiring PC for SCH annually", *_PCT_COUNTS)},
    "sth": {
        age: (
            f"Population requiring PC for STH, {name}",
            f"Reported number of {name} treated",
            f"National coverage, {name} (%)",
            f"Drug combination, {name}",
        )
        for age, name in (("under5", "Pre-SAC"), ("5to14", "SAC"))
    },
}


def _marked(rows: Iterable[Row]) -> list[Row]:
    """With a last column that says 'synthetic' in every row, so that no part of a file loses the mark."""
    return [(*row, SYNTHETIC) for row in rows]


def _csv(rows: Iterable[Row], preamble: Sequence[Row] = ()) -> bytes:
    first, *rest = [*preamble, *_marked(rows)]
    return Rows([str(cell) for cell in first], rest).csv()


def _xlsx(rows: Iterable[Row]) -> bytes:
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties(
            {"title": "Synthetic data", "created": datetime(YEARS[-1], 12, 31)}
        )  # the same bytes
        page = book.add_worksheet("DATA")
        for number, row in enumerate(_marked(rows)):
            page.write_row(number, 0, row)
        page.autofit()
    return stream.getvalue()


def _gbd(places: Sequence[Place]) -> Iterator[Row]:
    dimensions = ("measure", "location", "sex", "age", "cause", "metric")
    yield [
        *(f"{name}_{kind}" for name in dimensions for kind in ("id", "name")),
        "year",
        "val",
        "upper",
        "lower",
    ]

    def named(dimension: str, code: int) -> Row:
        return code, codes.NAMES[dimension][code][0]

    for place in places:
        for (disease, age), prevalence in place.prevalence.items():
            for measure, metric, value, spread in (
                (codes.DALYS, codes.NUMBER, place.dalys(disease, age), 1.6),
                (codes.PREVALENCE, codes.NUMBER, prevalence * place.population * AGE_SHARES[age], 1.25),
                (codes.PREVALENCE, codes.RATE, prevalence * codes.PER, 1.25),
            ):
                yield (
                    *(*named("measure", measure), _LOCATIONS[place.country.iso3], place.country.name),
                    *(*named("sex", codes.BOTH), *named("age", _AGES[age])),
                    *(*named("cause", codes.CAUSES[disease].id), *named("metric", metric), place.year),
                    *(round(value * factor, 4) for factor in (1, spread, 1 / spread)),
                )


def _treated(place: Place, group: tuple[str, str]) -> int | None:
    return round(place.requiring[group] * place.coverage[group]) if group in place.coverage else None


def _pct_list(place: Place, programme: str, age: str) -> list[Row]:
    """One age group's cells: a row for each regimen, each with the national coverage."""
    requiring, treated = place.requiring[programme, age], _treated(place, (programme, age))
    coverage = treated and round(100 * treated / requiring, 4)
    if programme == "schistosomiasis":
        return [(requiring, treated, coverage)]
    if treated is None:
        return [(requiring, None, None, None)]
    drugs = world.drugs(place, programme, age)
    return [(requiring, round(treated * part), coverage, text) for text, part in drugs.items()]


def _pct(places: Sequence[Place], programme: str) -> Iterator[Row]:
    headers = _PCT_HEADERS[programme]
    yield ["region", "country", "year", *chain(*headers.values()), "country_code"]
    for place in places:
        if all((programme, age) in place.requiring for age in headers):
            lists, country = [_pct_list(place, programme, age) for age in headers], place.country
            for parts in zip_longest(*lists, fillvalue=(None,) * 4):
                yield [country.region, country.name, place.year, *chain(*parts), country.iso3.lower()]


def _gho(places: Sequence[Place], indicator: str) -> Iterator[Row]:
    yield [
        "GHO",
        "PUBLISHSTATE",
        "YEAR",
        "REGION",
        "COUNTRY",
        "Display Value",
        "Numeric",
        "Low",
        "High",
        "Comments",
    ]
    series, _ = observatory.INDICATORS[indicator]
    group = series.disease, "all"
    for place in (place for place in places if group in place.requiring):
        number = place.requiring[group] if series.measure == "requiring" else _treated(place, group)
        where = place.year, place.country.region, place.country.iso3
        yield indicator, "PUBLISHED", *where, "No data" if number is None else number, number, "", "", ""


def _population(places: Sequence[Place]) -> Iterator[Row]:
    yield "Country Name", "Country Code", "Indicator Name", "Indicator Code", *YEARS
    for country, history in groupby(places, key=lambda place: place.country):
        yield (
            country.name,
            country.iso3,
            "Population, total",
            worldbank.INDICATOR,
            *(p.population for p in history),
        )


def _efficacy(places: list[Place], rng: random.Random) -> Iterator[Row]:
    yield plain.COLUMNS
    for country, (measure, disease, _, regimen), value, size in world.studies(places, rng):
        yield (
            country.name,
            YEARS[0],
            measure,
            disease,
            "",
            regimen,
            f"{value:.1%}",
            "",
            "",
            size,
            "synthetic study",
        )


def downloads(seed: int, ghe: bool = False) -> dict[str, bytes]:
    """With `ghe`, the burden is in a workbook of WHO's for each year, in place of IHME's export."""
    rng = random.Random(seed)
    places = world.places(rng)
    if ghe:
        by_year = {year: [place for place in places if place.year == year] for year in YEARS}
        burden = {f"GHE_DALYs_{year}.xlsx": estimates.workbook(own) for year, own in by_year.items()}
    else:
        burden = {"IHME-GBD.csv": _csv(_gbd(places))}
    files = {
        **burden,
        **{f"{name}_data.xlsx": _xlsx(_pct(places, programme)) for programme, name in _PCT_NAMES.items()},
        **{
            f"{code}.csv": _csv(_gho(places, code))
            for code, (s, _) in observatory.INDICATORS.items()
            if s.measure != "status"
        },
        "population.csv": _csv(
            _population(places), [("Data Source", "Synthetic data, made by ntd-impact"), ()]
        ),
        "efficacy_studies.csv": _csv(_efficacy(places, rng)),
    }
    return {f"{SYNTHETIC}_{name}": content for name, content in files.items()}
