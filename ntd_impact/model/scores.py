"""Score one year's inputs, and add the cells up by drug, disease, company, country and region."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ntd_impact.model import formula, mixes
from ntd_impact.model.catalog import (
    DISEASES,
    DRUGS,
    GLOBAL,
    PROGRAMMES,
    REGIONS,
    SERIES,
    TREATMENTS,
    Series,
    Term,
    Treatment,
    mix_of,
    series_of,
    treatments_of,
)
from ntd_impact.model.credit import company_shares, part_of
from ntd_impact.model.fallback import Filled, fill
from ntd_impact.model.inputs import Array, Country, Inputs
from ntd_impact.model.plans import PLANS, Plan
from ntd_impact.model.settings import Settings
from ntd_impact.model.source import Source
from ntd_impact.text import countries


class Cell(NamedTuple):
    """A credited regimen in one country."""

    row: int
    country: Country
    treatment: Treatment
    impact: float | None  # None: unscored


@dataclass(frozen=True, eq=False)
class Scores:
    inputs: Inputs
    settings: Settings
    filled: Mapping[Series, Filled]  # coverage and efficacy
    used: Mapping[Series, Array]
    left_out: Mapping[str, tuple[str, ...]]  # a disease, and the measures that it wholly lacks
    plans: NDArray[np.intp]
    shares: Mapping[Treatment, Array]
    impact: Mapping[Treatment, Array]  # NaN: unscored

    @property
    def treatments(self) -> list[Treatment]:
        return [treatment for treatment in TREATMENTS if treatment.disease not in self.left_out]

    def plan(self, row: int) -> Plan:
        return PLANS[int(self.plans[row])]

    def basis(self, row: int, series: Series) -> str:
        """Whose value a country is scored with: country, regional, global or default."""
        if series in self.filled:
            return self.filled[series].basis[row]
        if series.measure == "mix" and (mix := mix_of(series)):
            return "country" if self.inputs.has_mix[mix][row] else "default"
        return "default" if np.isnan(self.inputs.own[series][row]) else "country"

    def source(self, row: int, series: Series) -> Source:
        """Where the value that a country is scored with comes from."""
        country, basis = self.inputs.countries[row], self.basis(row, series)
        if basis == "country":
            return self.inputs.source(country.iso3, series)
        if basis == "default":
            return Source(wording=_default_wording(series))
        averages = self.filled[series].averages
        area = averages[country.region].area
        if (area, series) in self.inputs.given:
            return self.inputs.source(area, series)
        members = countries(len(averages[area].members))
        return Source(wording=f"{'global' if area == GLOBAL else area} mean of {members}")

    def counted_twice(self, row: int, disease: str) -> bool:
        """Whether a country's impact for a disease credits the same people to more than one regimen."""
        credited = sum(self.shares[t][row] for t in treatments_of(disease) if self.impact[t][row] > 0)
        return self.settings.regimens == "algorithm" and bool(credited > 1)

    def credited(self, term: Term) -> Array:
        """What one age group adds to each country's score for a regimen."""
        treatment = Treatment(term.dalys.disease, term.efficacy.regimen)
        averted = self.shares[treatment] * formula.averted(term, self.used, self.settings)
        return np.where(self.impact[treatment] > 0, averted, 0.0)

    def with_values(self, changes: Mapping[Series, Array]) -> "Scores":
        """The scores if some flags or rates were used in place of these."""
        return _score(self.inputs, self.settings, self.filled, {**self.used, **changes})

    def cells(self) -> Iterator[Cell]:
        for row, country in enumerate(self.inputs.countries):
            for treatment in TREATMENTS:
                if self.shares[treatment][row] > 0:
                    impact = float(self.impact[treatment][row])
                    yield Cell(row, country, treatment, None if np.isnan(impact) else impact)

    def by_country(self, disease: str | None = None) -> Array:
        treatments = treatments_of(disease) if disease else TREATMENTS
        return np.asarray(np.nansum([self.impact[treatment] for treatment in treatments], axis=0))

    def by_country_if(self, disease: str, values: formula.Values, settings: Settings) -> Array:
        """With other values or settings, and the same regimens credited."""
        cells = [formula.impact(t, self.shares[t], values, settings) for t in treatments_of(disease)]
        return np.asarray(np.nansum(cells, axis=0))

    def burden(self, disease: str) -> Array:
        """Each country's DALYs, over the age groups."""
        return np.asarray(np.sum([self.used[series] for series in series_of(disease, "dalys")], axis=0))

    @cached_property
    def by_treatment(self) -> dict[Treatment, float]:
        return {treatment: float(np.nansum(self.impact[treatment])) for treatment in self.treatments}

    @property
    def total(self) -> float:
        return sum(self.by_treatment.values(), 0.0)

    @property
    def by_disease(self) -> dict[str, float]:
        return {
            disease: sum(self.by_treatment[treatment] for treatment in treatments_of(disease))
            for disease in DISEASES
            if disease not in self.left_out
        }

    @property
    def by_drug(self) -> dict[str, float]:
        return {
            drug: sum(total * t.drug_shares.get(drug, 0) for t, total in self.by_treatment.items())
            for drug in DRUGS
            if any(drug in treatment.drug_shares for treatment in self.treatments)
        }

    @property
    def by_region(self) -> dict[str, float]:
        totals = self.by_country()
        return {region: float(totals[self.inputs.regions == region].sum()) for region in REGIONS}

    @cached_property
    def company_drugs(self) -> dict[str, dict[str, float]]:
        """Each company's share of its drugs. One whose diseases are all left out is not listed."""
        scored = self.by_drug
        shares = company_shares(self.inputs.credit, self.settings.credit)
        kept = {name: {d: part for d, part in drugs.items() if d in scored} for name, drugs in shares.items()}
        return {name: drugs for name, drugs in kept.items() if drugs}

    def company_part(self, company: str, treatment: Treatment) -> float:
        """The part of a treatment's impact that goes to a company."""
        return part_of(treatment, self.company_drugs.get(company, {}))

    @cached_property
    def by_company(self) -> dict[str, float]:
        """The ranking, highest first."""
        totals = {
            company: sum(total * self.company_part(company, t) for t, total in self.by_treatment.items())
            for company in self.company_drugs
        }
        return ranked(totals)


def ranked(totals: Mapping[str, float]) -> dict[str, float]:
    return dict(sorted(totals.items(), key=lambda item: -item[1]))


def _default_wording(series: Series) -> str:
    if series.measure == "endemic":
        return "from the DALYs" if PROGRAMMES[series.disease].flagged else "from the worms' prevalence"
    if series.measure == "mix":
        return mixes.ASSUMED[series.disease]
    if series.measure == "efficacy":
        return DISEASES[series.disease].efficacy[series.regimen].source
    return "none given: counts as 0"


def needed(disease: str, settings: Settings) -> dict[str, list[Series]]:
    """The measures without which a disease is left out."""
    measures = ["dalys", "coverage"]
    if formula.uses_prevalence(disease, settings):
        measures.append("prevalence")
    return {measure: series_of(disease, measure) for measure in measures}


def lacking(disease: str, inputs: Inputs, settings: Settings) -> tuple[str, ...]:
    return tuple(m for m, series in needed(disease, settings).items() if not any(map(inputs.has, series)))


def compute(inputs: Inputs, settings: Settings) -> Scores:
    filled = {
        series: fill(series, inputs.own[series], inputs.regions, inputs.overrides(series), settings)
        for series in SERIES["coverage"] + SERIES["efficacy"]
    }
    used = {series: fallback.values for series, fallback in filled.items()}
    used |= {s: np.nan_to_num(inputs.own[s]) for m in ("dalys", "prevalence", "requiring") for s in SERIES[m]}
    used |= {s: formula.endemicity(s, inputs.own[s], used, settings) for s in SERIES["endemic"]}
    used |= {t.treating: _treating(t, inputs) for t in TREATMENTS}
    return _score(inputs, settings, filled, used)


def _treating(treatment: Treatment, inputs: Inputs) -> Array:
    return np.asarray(np.any([inputs.own[term.coverage] > 0 for term in treatment.terms], axis=0), float)


def _score(
    inputs: Inputs, settings: Settings, filled: Mapping[Series, Filled], used: formula.Values
) -> Scores:
    used = {**used, **mixes.shares(inputs.own, used[mixes.ONCHOCERCIASIS])}
    left_out = {disease: gaps for disease in DISEASES if (gaps := lacking(disease, inputs, settings))}
    plans = formula.plan_index(used)
    shares = {t: formula.share(t, plans, used, settings) * (t.disease not in left_out) for t in TREATMENTS}
    impact = {t: formula.impact(t, shares[t], used, settings) for t in TREATMENTS}
    return Scores(inputs, settings, filled, used, left_out, plans, shares, impact)
