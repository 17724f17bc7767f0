"""The sums for any slice of a result: all of it, or that of a company, drug, country or diseases."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property

import numpy as np

from ntd_impact.model.catalog import (
    DISEASES,
    DRUGS,
    IN_ALGORITHM,
    TREATMENTS,
    Term,
    Treatment,
    diseases_of,
)
from ntd_impact.model.credit import company_shares, part_of
from ntd_impact.model.inputs import Array
from ntd_impact.model.scores import Cell, Scores, ranked
from ntd_impact.review import delivery
from ntd_impact.review.headroom import headroom
from ntd_impact.sources.codes import FLAG, Code
from ntd_impact.sources.records import Check, for_outsiders
from ntd_impact.text import listing, with_share

BASES = ("country", "regional", "global", "default")


class Portfolio:
    def __init__(
        self,
        scores: Scores,
        company: str | None = None,
        diseases: Collection[str] = DISEASES,
        iso3: str | None = None,
        drug: str | None = None,
    ) -> None:
        self.scores, self.company, self.iso3, self.drug = scores, company, iso3, drug
        self.here = np.array([iso3 in (None, country.iso3) for country in scores.inputs.countries], bool)
        shares = company_shares(scores.inputs.credit, scores.settings.credit)
        self.drugs = dict.fromkeys(DRUGS, 1.0) if company is None else shares[company]
        if drug:
            self.drugs = {drug: self.drugs.get(drug, 0.0)}
        treatments = [t for t in TREATMENTS if t.disease in diseases]
        wanted = {t: part_of(t, self.drugs) for t in treatments if self.drugs.keys() & t.drug_shares.keys()}
        self.diseases = list(dict.fromkeys(treatment.disease for treatment in wanted))  # scored or not
        self.left_out = [disease for disease in self.diseases if disease in scores.left_out]
        # A country has only the treatments that are credited there.
        self.parts = {
            t: part
            for t, part in wanted.items()
            if t.disease not in scores.left_out and (iso3 is None or scores.shares[t][self.here].any())
        }

    @property
    def drug_names(self) -> str:
        return listing(with_share(DRUGS[drug], part) for drug, part in self.drugs.items())

    @property
    def treatment(self) -> str:
        """What a figure is credited to, in words. Treatments exceed what a company gave."""
        named = self.drug_names if self.company or self.drug else "these drugs"
        return f"treatment with {named}"

    def _each_country(self, cells: Mapping[Treatment, Array]) -> dict[str, float]:
        """Those above 0, with unscored cells as 0."""
        own = (np.nan_to_num(cells[t]) * part * self.here for t, part in self.parts.items())
        totals = sum(own, np.zeros(len(self.here))).tolist()
        named = zip(self.scores.inputs.position, totals, strict=True)
        return ranked({iso3: total for iso3, total in named if total > 0})

    def _each_treatment(self, cells: Mapping[Treatment, Array]) -> dict[Treatment, float]:
        """In the slice's countries, before the company's part is taken."""
        return {treatment: float(np.nansum(cells[treatment][self.here])) for treatment in self.parts}

    def _each_disease(self, cells: Mapping[Treatment, Array]) -> dict[str, float]:
        totals: dict[str, float] = defaultdict(float)
        for treatment, total in self._each_treatment(cells).items():
            totals[treatment.disease] += total * self.parts[treatment]
        return ranked(totals)

    @cached_property
    def total(self) -> float:
        return sum(
            (total * self.parts[t] for t, total in self._each_treatment(self.scores.impact).items()), 0.0
        )

    @cached_property
    def cells(self) -> list[Cell]:
        return [cell for cell in self.scores.cells() if cell.treatment in self.parts and self.here[cell.row]]

    @cached_property
    def by_country(self) -> dict[str, float]:
        return self._each_country(self.scores.impact)

    @property
    def by_drug(self) -> dict[str, float]:
        totals: dict[str, float] = {}
        for treatment, total in self._each_treatment(self.scores.impact).items():
            for drug in (drug for drug in treatment.drug_shares if drug in self.drugs):
                totals[drug] = totals.get(drug, 0) + total * treatment.drug_shares[drug] * self.drugs[drug]
        return ranked(totals)

    @cached_property
    def by_disease(self) -> dict[str, float]:
        return self._each_disease(self.scores.impact)

    @property
    def by_company(self) -> dict[str, float]:
        """Those with a part above 0."""
        companies = [self.company] if self.company else self.scores.by_company
        totals = {c: Portfolio(self.scores, c, self.diseases, self.iso3, self.drug).total for c in companies}
        return ranked({company: total for company, total in totals.items() if total})

    @property
    def remaining(self) -> dict[str, float]:
        """The DALYs that each of its diseases still causes."""
        return {disease: float(self.scores.burden(disease)[self.here].sum()) for disease in self.by_disease}

    @cached_property
    def _gains(self) -> dict[Treatment, Array]:
        return {treatment: headroom(self.scores, treatment) for treatment in self.parts}

    @cached_property
    def headroom(self) -> dict[str, float]:
        """By country."""
        return self._each_country(self._gains)

    @property
    def headroom_by_disease(self) -> dict[str, float]:
        return {disease: gain for disease, gain in self._each_disease(self._gains).items() if gain > 0}

    @cached_property
    def headroom_unreported(self) -> float:
        """The part of it where people require treatment and no coverage is reported."""
        gains = {
            treatment: headroom(self.scores, treatment, only_unreported=True) for treatment in self.parts
        }
        return sum(self._each_disease(gains).values(), 0.0)

    def by_basis(self, measure: str) -> dict[str, float]:
        """The impact that rests on each basis of coverage, of efficacy or of the mix."""
        totals = dict.fromkeys(BASES, 0.0)
        for treatment, part in self.parts.items():
            for term in treatment.terms:
                credited = part * self.scores.credited(term) * self.here
                for row in np.flatnonzero(credited).tolist():
                    totals[self._basis(row, term, measure)] += float(credited[row])
        return totals

    def _basis(self, row: int, term: Term, measure: str) -> str:
        if measure != "mix":
            return self.scores.basis(row, getattr(term, measure))
        return self.scores.basis(row, term.shares[0]) if term.shares else "country"

    @cached_property
    def not_given(self) -> float:
        """The impact credited to drugs that, by the mix reported, that age group did not get."""
        programmes = {DISEASES[disease].programme for disease in self.by_disease}
        return sum(
            found.impact * self.drugs.get(found.drug, 0)
            for found in delivery.not_given(self.scores)
            if self.here[found.row] and found.mix.programme in programmes
        )

    def borrowed(self, measure: str) -> float:
        """The share of the impact that rests on a value which is not the country's own."""
        totals = self.by_basis(measure)
        return 1 - totals["country"] / sum(totals.values()) if self.total else 0.0

    def touching(self, checks: Iterable[Check]) -> list[Check]:
        if self.company is None and self.iso3 is None:
            return list(checks)
        here = (c for c in for_outsiders(checks) if self.iso3 in (None, c.iso3))
        return [check for check in here if self.company is None or self._touches(check)]

    def _touches(self, check: Check) -> bool:
        if check.drug:
            return check.drug in self.drugs
        there = [cell for cell in self.cells if cell.country.iso3 == check.iso3]
        if check.code in (Code.DOMINANT_CELL, Code.EFFECT_REACHES_ONE):
            unscored = check.code == Code.EFFECT_REACHES_ONE
            return any(c.treatment.disease == check.disease and (c.impact is None) == unscored for c in there)
        mixed = any(len(DISEASES[disease].regimens) > 1 for disease in diseases_of(check.disease))
        if check.iso3 and mixed and not there and self.scores.settings.missing_coverage == "zero":
            return False  # its drugs are not given there, and no other country borrows from it
        # Any flag changes the plan, and so the regimens for LF and the worms.
        replans = FLAG in check.code.traits and check.impact > 0 and check.disease in IN_ALGORITHM
        if replans and any(len(DISEASES[cell.treatment.disease].regimens) > 1 for cell in there):
            return True
        diseases = {treatment.disease for treatment in self.parts}.union(self.left_out)
        return check.disease in {"", *diseases, *(DISEASES[disease].programme for disease in diseases)}
