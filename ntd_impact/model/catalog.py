"""The regions, programmes, diseases, drugs and kinds of input, stated once."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

REGIONS = {
    "AFR": "Africa",
    "AMR": "Americas",
    "EMR": "Eastern Mediterranean",
    "EUR": "Europe",
    "SEA": "South-East Asia",
    "WPR": "Western Pacific",
}
GLOBAL = "Global"
AREAS = (*REGIONS, GLOBAL)

DRUGS = {
    "ALB": "albendazole",
    "PZQ": "praziquantel",
    "IVM": "ivermectin",
    "MBD": "mebendazole",
    "DEC": "diethylcarbamazine",
    "AZM": "azithromycin",
}
AGE_GROUPS = {"all": "all ages", "under5": "under 5", "5to14": "5-14"}
MEASURES = {
    "dalys": "DALYs",
    "prevalence": "prevalence",
    "coverage": "coverage",
    "efficacy": "efficacy",
    "endemic": "endemicity",
    "population": "population",
    "mix": "mix",
    "requiring": "people requiring treatment",
}
PROPORTIONS = ("prevalence", "coverage", "efficacy")


class Programme(NamedTuple):
    """Mass treatment with its own coverage and endemicity. One for a single disease has that one's key."""

    name: str  # in short
    coverage_download: str
    target: float = 0.75  # WHO's, for coverage
    lay_name: str = ""  # if its disease's will not do
    synonyms: tuple[str, ...] = ()
    in_algorithm: bool = False  # whether it is a digit of WHO's code; if not, its flag alone credits it
    zero_is_missing: bool = False  # GHI's sheets take a coverage of 0 for no report
    flagged: bool = True  # its endemicity is 0 or 1; if not, a level from the worms' prevalence


# Those in WHO's algorithm stand in the order of their digits.
PROGRAMMES = {
    "lf": Programme(
        name="LF",
        target=0.65,
        coverage_download="the LF file of WHO's PCT databank",
        in_algorithm=True,
        zero_is_missing=True,
    ),
    "onchocerciasis": Programme(
        name="onchocerciasis",
        target=0.65,
        coverage_download="NTD_ONCTREAT and NTD_ONCHEMO from WHO's Global Health Observatory",
        synonyms=("onch", "oncho", "river blindness"),
        in_algorithm=True,
        zero_is_missing=True,
    ),
    "schistosomiasis": Programme(
        name="schistosomiasis",
        coverage_download="the schistosomiasis file of WHO's PCT databank",
        synonyms=("sch", "schist", "schisto"),
        in_algorithm=True,
    ),
    "sth": Programme(
        name="STH",
        lay_name="intestinal worms",
        flagged=False,
        coverage_download="the STH file of WHO's PCT databank",
        synonyms=("worms", "soil transmitted helminths", "soil transmitted helminthiases"),
        in_algorithm=True,
    ),
    "trachoma": Programme(
        name="trachoma",
        target=0.8,
        coverage_download="NTD_8 and NTD_7 from WHO's Global Health Observatory",
        zero_is_missing=True,
    ),
}


class Cause(NamedTuple):
    """A disease as the Global Burden of Disease study knows it."""

    id: int
    name: str


class Efficacy(NamedTuple):
    """A regimen's efficacy in percent, for when no input gives one."""

    world: float
    regions: tuple[float | None, ...] = (None,) * len(REGIONS)  # in their order. None takes the world's
    source: str = "built-in average of GHI's 2015 efficacies"


class Disease(NamedTuple):
    name: str
    programme: str  # whose coverage and endemicity it takes: the three worms share "sth"
    efficacy: Mapping[str, Efficacy]  # for each of its regimens
    cause: Cause | None = None
    age_groups: tuple[str, ...] = ("all",)
    unplanned: tuple[str, ...] = ()  # regimens that are given, though WHO's algorithm never names them
    without_prevalence: bool = False  # as published; the setting trachoma_uses_prevalence puts it in
    divisor: str = ""  # the setting that its impact is divided by
    case_dalys: str = ""  # the setting that gives the DALYs of one case, if its burden can be limited
    bounds: tuple[float, float] = (1, 1)  # over the value, for DALYs with none: GBD 2015's, for the world
    ghe_code: int | None = None  # its cause in WHO's Global Health Estimates

    @property
    def regimens(self) -> tuple[str, ...]:
        return tuple(self.efficacy)


CHILDREN = ("under5", "5to14")
DISEASES = {
    "lf": Disease(
        name="lymphatic filariasis",
        programme="lf",
        cause=Cause(354, "Lymphatic filariasis"),
        ghe_code=270,
        efficacy={
            "DEC+ALB": Efficacy(51.44, (40.00, 34.65, 79.35, None, 58.32, 66.20)),
            "IVM+ALB": Efficacy(37.15, (29.43, 75.75, None, None, 14.00, None)),
            "IVM+DEC+ALB": Efficacy(
                90.0,
                source="built-in mean of two trials (doi:10.1056/NEJMoa1706854; "
                "doi:10.1371/journal.pntd.0009069)",
            ),
            "DEC": Efficacy(
                35.74,
                (31.23, 25.90, None, None, 47.82, 38.00),
                source="built-in average of GHI's efficacies for DEC alone",
            ),
            "ALB": Efficacy(
                0.0,
                source="built in: albendazole alone does not clear microfilariae (Cochrane review CD003753)",
            ),
        },
        unplanned=("IVM+DEC+ALB", "DEC", "ALB"),
        case_dalys="case_dalys_lf",
        bounds=(0.54, 1.60),
    ),
    "schistosomiasis": Disease(
        name="schistosomiasis",
        programme="schistosomiasis",
        cause=Cause(351, "Schistosomiasis"),
        ghe_code=250,
        efficacy={"PZQ": Efficacy(74.73, (72.41, 79.15, 77.63, 65.50, None, 94.75))},
        case_dalys="case_dalys_schistosomiasis",
        bounds=(0.54, 1.80),
    ),
    "whipworm": Disease(
        name="whipworm",
        programme="sth",
        cause=Cause(362, "Trichuriasis"),
        ghe_code=350,
        bounds=(0.53, 1.74),
        age_groups=CHILDREN,
        efficacy={
            "ALB": Efficacy(41.44, (38.16, 39.45, None, None, 53.94, 35.72)),
            "MBD": Efficacy(46.92, (48.59, 60.00, None, None, 37.87, 41.55)),
            "IVM+ALB": Efficacy(59.76, (47.17, 79.60, None, None, None, 65.10)),
        },
    ),
    "hookworm": Disease(
        name="hookworm",
        programme="sth",
        cause=Cause(363, "Hookworm disease"),
        ghe_code=360,
        bounds=(0.62, 1.57),
        age_groups=CHILDREN,
        efficacy={
            "ALB": Efficacy(76.14, (86.99, 86.90, None, None, 71.33, 57.69)),
            "MBD": Efficacy(43.63, (70.92, 17.20, None, None, 20.50, 31.45)),
        },
    ),
    "roundworm": Disease(
        name="roundworm",
        programme="sth",
        cause=Cause(361, "Ascariasis"),
        ghe_code=340,
        bounds=(0.64, 1.54),
        age_groups=CHILDREN,
        efficacy={
            "ALB": Efficacy(92.16, (90.67, 98.62, 95.50, None, 83.00, 96.93)),
            "MBD": Efficacy(88.66, (84.83, 76.90, 100.00, None, 100.00, 93.05)),
            "IVM+ALB": Efficacy(84.80, (69.60, 100.00, None, None, None, None)),
        },
    ),
    "onchocerciasis": Disease(
        name="onchocerciasis",
        programme="onchocerciasis",
        cause=Cause(355, "Onchocerciasis"),
        ghe_code=280,
        efficacy={"IVM": Efficacy(78.08, (83.90, 37.34, None, None, None, None))},
        divisor="onchocerciasis_divisor",
        case_dalys="case_dalys_onchocerciasis",
        bounds=(0.48, 1.77),
    ),
    "trachoma": Disease(
        name="trachoma",
        programme="trachoma",
        cause=Cause(356, "Trachoma"),
        ghe_code=310,
        efficacy={"AZM": Efficacy(78.95, (85.83, None, 68.53, 89.58, None, None))},
        without_prevalence=True,
        bounds=(0.69, 1.42),
    ),
}
WORMS = tuple(key for key, disease in DISEASES.items() if disease.programme == "sth")
UNWEIGHTED = tuple(key for key, disease in DISEASES.items() if disease.without_prevalence)
IN_ALGORITHM = tuple(key for key, programme in PROGRAMMES.items() if programme.in_algorithm)


def drugs_of(regimen: str) -> list[str]:
    return regimen.split("+")


def disease_name(key: str) -> str:
    return (DISEASES.get(key) or PROGRAMMES[key]).name


def lay_name(programme: str) -> str:
    return PROGRAMMES[programme].lay_name or disease_name(programme)


def diseases_of(key: str) -> tuple[str, ...]:
    """The diseases that a disease or programme key stands for."""
    return tuple(name for name, disease in DISEASES.items() if key in (name, disease.programme))


class Series(NamedTuple):
    """One kind of input, with one value a country."""

    measure: str
    disease: str = ""
    age_group: str = "all"
    regimen: str = ""

    @property
    def kind(self) -> tuple[str, str]:
        """What the series of all its age groups and regimens have in common."""
        return self.measure, self.disease

    @property
    def subject(self) -> str:
        """What it is about, as in 'whipworm under 5' or 'hookworm ALB'."""
        age = "" if self.age_group == "all" else AGE_GROUPS[self.age_group]
        return " ".join(filter(None, (self.disease and disease_name(self.disease), age, self.regimen)))

    @property
    def requiring(self) -> "Series":
        """For a coverage: the people of whom it is a share."""
        return self._replace(measure="requiring")

    @property
    def label(self) -> str:
        return f"{self.subject} {MEASURES.get(self.measure, self.measure)}".strip()


class Mix(NamedTuple):
    """A coverage that may be given with any of several regimens. Each has a share of the treatments."""

    programme: str
    age_group: str
    regimens: tuple[str, ...]

    def series(self, measure: str = "mix") -> list[Series]:
        """One for each regimen: its share, or with "treatments", how many WHO reports."""
        return [Series(measure, self.programme, self.age_group, regimen) for regimen in self.regimens]

    @property
    def coverage(self) -> Series:
        return Series("coverage", self.programme, self.age_group)

    @property
    def label(self) -> str:
        return f"{self.coverage.subject} mix"


MIXES = (
    Mix("lf", "all", DISEASES["lf"].regimens),
    *(Mix("sth", age, ("ALB", "MBD", "IVM+ALB")) for age in CHILDREN),
)


def mix_of(series: Series) -> Mix | None:
    """The mix that a coverage, a share or a count of treatments belongs to."""
    return next((m for m in MIXES if (m.programme, m.age_group) == (series.disease, series.age_group)), None)


class Term(NamedTuple):
    """The four inputs of the formula, for one regimen and age group."""

    dalys: Series
    prevalence: Series
    coverage: Series
    efficacy: Series

    @property
    def shares(self) -> tuple[Series, ...]:
        """The shares of a mix that count as this regimen. There are none for a disease with one regimen."""
        return _shares(self)

    @property
    def mixed_with(self) -> tuple["Term", ...]:
        """This term, and the same for each other regimen of its disease."""
        return _mixed_with(self.dalys)


@cache
def _shares(term: Term) -> tuple[Series, ...]:
    mix, known = mix_of(term.coverage), DISEASES[term.dalys.disease].regimens
    # Ivermectin does nothing for hookworm, so there IVM+ALB is ALB.
    counted_as = {s: s.regimen if s.regimen in known else "ALB" for s in (mix.series() if mix else ())}
    return tuple(series for series, regimen in counted_as.items() if regimen == term.efficacy.regimen)


@cache
def _mixed_with(dalys: Series) -> tuple[Term, ...]:
    return tuple(term for term in TERMS if term.dalys == dalys)


class Treatment(NamedTuple):
    """A regimen used against a disease. With a country, it makes one impact cell."""

    disease: str
    regimen: str

    @property
    def label(self) -> str:
        return f"{disease_name(self.disease)} {self.regimen}"

    @property
    def drug_shares(self) -> dict[str, float]:
        drugs = drugs_of(self.regimen)
        return dict.fromkeys(drugs, 1 / len(drugs))

    @property
    def endemic(self) -> Series:
        return Series("endemic", DISEASES[self.disease].programme)

    @property
    def treating(self) -> Series:
        """1 where a country has a coverage of its own above 0."""
        return Series("treating", DISEASES[self.disease].programme)

    @property
    def planned(self) -> bool:
        """Whether the published method can credit it."""
        return self.regimen not in DISEASES[self.disease].unplanned

    @property
    def in_algorithm(self) -> bool:
        return DISEASES[self.disease].programme in IN_ALGORITHM

    @property
    def terms(self) -> tuple[Term, ...]:
        return _terms(self)


@cache
def _terms(treatment: Treatment) -> tuple[Term, ...]:
    key, regimen = treatment
    return tuple(
        Term(
            Series("dalys", key, age),
            Series("prevalence", key, age),
            Series("coverage", DISEASES[key].programme, age),
            Series("efficacy", key, regimen=regimen),
        )
        for age in DISEASES[key].age_groups
    )


TREATMENTS = tuple(Treatment(key, regimen) for key, d in DISEASES.items() for regimen in d.regimens)
TERMS = tuple(term for treatment in TREATMENTS for term in treatment.terms)
UNPLANNED_EFFICACY = [t.terms[0].efficacy for t in TREATMENTS if not t.planned]
POPULATION = Series("population")
SERIES: dict[str, tuple[Series, ...]] = {
    **{measure: tuple(dict.fromkeys(getattr(term, measure) for term in TERMS)) for measure in Term._fields},
    "endemic": tuple(Series("endemic", programme) for programme in PROGRAMMES),
    "population": (POPULATION,),
    "mix": tuple(series for mix in MIXES for series in mix.series()),
    "requiring": tuple(dict.fromkeys(term.coverage.requiring for term in TERMS)),
}
ALL_SERIES = tuple(series for group in SERIES.values() for series in group)


def treatments_of(key: str) -> list[Treatment]:
    diseases = diseases_of(key)
    return [treatment for treatment in TREATMENTS if treatment.disease in diseases]


def coverages_of(*keys: str) -> list[Series]:
    """Those of some diseases or programmes: one for each programme and age group."""
    programmes = {DISEASES[disease].programme for key in keys for disease in diseases_of(key)}
    return [series for series in SERIES["coverage"] if series.disease in programmes]


def series_of(disease: str, measure: str) -> list[Series]:
    """A disease's DALYs, prevalence or coverage, for each of its age groups."""
    return [getattr(term, measure) for term in treatments_of(disease)[0].terms]
