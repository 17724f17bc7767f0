"""A made-up world. Its magnitudes are plausible; no number in it describes a real country."""

import random
from collections.abc import Iterator
from typing import NamedTuple

from ntd_impact.model.catalog import DISEASES, UNPLANNED_EFFICACY, Series
from ntd_impact.model.defaults import DEFAULT_EFFICACY
from ntd_impact.model.inputs import Country
from ntd_impact.sources.countries import COUNTRIES, GBD_IDS

YEARS = range(2019, 2024)
AGE_SHARES = {"all": 1.0, "under5": 0.13, "5to14": 0.23}
_PROGRAMMES = ("lf", "onchocerciasis", "schistosomiasis", "sth", "trachoma")
# The chance that a country is endemic for each of them.
_ENDEMIC = {
    "AFR": (0.7, 0.55, 0.85, 0.9, 0.5),
    "AMR": (0.1, 0.06, 0.08, 0.45, 0.08),
    "EMR": (0.15, 0.12, 0.25, 0.3, 0.25),
    "EUR": (0, 0, 0, 0, 0),
    "SEA": (0.7, 0, 0.1, 0.8, 0.2),
    "WPR": (0.4, 0, 0.12, 0.5, 0.2),
}
# Enough of the real world that the map does not look absurd.
_RICH = "ARE AUS BHR BMU BRN CAN CHL GRL JPN KOR KWT NZL OMN PRI QAT SAU SGP TWN URY USA"
_LARGE = "BGD BRA CHN COD EGY ETH IDN IND JPN MEX NGA PAK PHL RUS TZA USA VNM"
_SMALL = (
    "AND ASM ATG BHS BLZ BMU BRB BRN BTN COK COM CPV DJI DMA FJI FSM GNQ GRD GRL GUM GUY ISL KIR KNA LCA "
    "MCO MDV MHL MLT MNP MUS NIU NRU PLW SLB SMR STP SUR SWZ SYC TKL TLS TON TTO TUV VCT VIR VUT WSM"
)


class Burden(NamedTuple):
    highest_prevalence: float
    dalys_a_case: float


_BURDEN = {
    "lf": Burden(0.05, 0.03),
    "schistosomiasis": Burden(0.25, 0.012),
    "whipworm": Burden(0.5, 0.0007),
    "hookworm": Burden(0.4, 0.004),
    "roundworm": Burden(0.6, 0.002),
    "onchocerciasis": Burden(0.06, 0.06),
    "trachoma": Burden(0.002, 0.07),
}
_DISEASES = {key: DISEASES[key] for key in _BURDEN}  # the example leaves out any other


class Place(NamedTuple):
    """A country in one year."""

    country: Country
    year: int
    population: int
    prevalence: dict[tuple[str, str], float]  # by disease and age group
    requiring: dict[tuple[str, str], int]  # by endemic programme and age group
    coverage: dict[tuple[str, str], float]  # the same, where it is reported

    def cases(self, disease: str, age: str) -> float:
        return self.prevalence[disease, age] * self.population * AGE_SHARES[age]

    def dalys(self, disease: str, age: str) -> float:
        return self.cases(disease, age) * _BURDEN[disease].dalys_a_case


def places(rng: random.Random) -> list[Place]:
    return [place for iso3 in sorted(GBD_IDS.values()) for place in _history(COUNTRIES[iso3], rng)]


def _history(country: Country, rng: random.Random) -> Iterator[Place]:
    chances = zip(_PROGRAMMES, _ENDEMIC[country.region], strict=True)
    endemic = {
        programme for programme, chance in chances if rng.random() < chance and country.iso3 not in _RICH
    }
    population = 10 ** rng.uniform(
        *(7.8, 8.5) if country.iso3 in _LARGE else (4.3, 6) if country.iso3 in _SMALL else (6.4, 7.6)
    )
    peaks = {
        key: rng.uniform(0.15, 1) * _BURDEN[key].highest_prevalence * (d.programme in endemic)
        for key, d in _DISEASES.items()
    }
    groups = dict.fromkeys(
        (d.programme, age) for d in _DISEASES.values() for age in d.age_groups if d.programme in endemic
    )
    at_risk = {group: rng.uniform(0.1, 0.6) * AGE_SHARES[group[1]] for group in groups}
    if (group := ("schistosomiasis", "all")) in at_risk:
        # It alone can be common enough to have more cases than people at risk.
        at_risk[group] = max(at_risk[group], 1.5 * peaks["schistosomiasis"])
    typical = {group: rng.uniform(0.1, 0.75) for group in groups if rng.random() < 0.8}
    for step, year in enumerate(YEARS):
        people = round(population * 1.02**step)
        prevalence = {
            (key, age): peaks[key] * 0.96**step * (0.65 if age == "under5" else 1)
            for key, disease in _DISEASES.items()
            for age in disease.age_groups
        }
        coverage = {group: level * rng.uniform(0.8, 1.1) + 0.02 * step for group, level in typical.items()}
        requiring = {group: round(people * share) for group, share in at_risk.items()}
        yield Place(country, year, people, prevalence, requiring, coverage)


def drugs(place: Place, programme: str, age: str) -> dict[str, float]:
    """The part of those treated who got each regimen, as WHO words it. A country keeps to its choices."""
    rng = random.Random(f"{place.country.iso3} {programme}")
    with_ivermectin = ("onchocerciasis", "all") in place.requiring
    if programme == "lf":
        triple = rng.choice([0, 0, 0.15]) * (place.year - YEARS[0])
        mixed = {"DEC + ALB": 1 - triple, "IVM + DEC + ALB": triple}
        return {"IVM + ALB": 1.0} if with_ivermectin else {text: part for text, part in mixed.items() if part}
    tablet, with_lf = rng.choice(["Alb", "Alb", "Mbd", "Mbd", "Alb/Mbd"]), rng.uniform(0.2, 0.6)
    if age == "under5" or ("lf", "all") not in place.requiring:
        return {tablet: 1.0}
    return {tablet: 1 - with_lf, "Ivm+Alb" if with_ivermectin else "Dec+Alb": with_lf}


def studies(world: list[Place], rng: random.Random) -> Iterator[tuple[Country, Series, float, int]]:
    """Efficacy studies in a few endemic countries, each with its sample size."""
    for series, defaults in DEFAULT_EFFICACY.items():
        if series in UNPLANNED_EFFICACY or series.disease not in _DISEASES:
            continue
        endemic = dict.fromkeys(
            p.country for p in world if p.cases(series.disease, DISEASES[series.disease].age_groups[0])
        )
        for country in rng.sample(list(endemic), min(8, len(endemic))):
            yield (
                country,
                series,
                min(defaults[country.region] * rng.uniform(0.75, 1.1), 0.97),
                rng.randint(60, 900),
            )
