"""Which company is credited with each drug."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ntd_impact.errors import InputError
from ntd_impact.model.catalog import DRUGS, Treatment


class Credit(NamedTuple):
    drug: str
    originator: str
    donor: str
    share: float = 1.0

    def company(self, role: str) -> str:
        return self.donor if role == "donor" else self.originator


# "Merck" is Merck & Co. (MSD), a different company from Merck KGaA.
PUBLISHED_CREDIT = (
    Credit("ALB", "GlaxoSmithKline", "GlaxoSmithKline"),
    Credit("PZQ", "Bayer Healthcare", "Merck KGaA"),
    Credit("IVM", "Merck", "Merck"),
    Credit("MBD", "Johnson and Johnson", "Johnson and Johnson"),
    Credit("DEC", "Pfizer", "Eisai"),
    Credit("AZM", "Pliva", "Pfizer"),
)
SHARE_TOLERANCE = 1e-9


def require_whole_shares(table: Iterable[Credit], where: str) -> None:
    totals = dict.fromkeys(DRUGS, 0.0)
    for row in table:
        totals[row.drug] += row.share
    for drug, total in totals.items():
        if not math.isclose(total, 1, abs_tol=SHARE_TOLERANCE):
            raise InputError(
                f"{where}: the shares of {drug} add up to {total:.10g}. Make them add up to 1 "
                "(for thirds, type =1/3)."
            )


def company_shares(table: Iterable[Credit], role: str) -> dict[str, dict[str, float]]:
    """Each company's share of each of its drugs."""
    shares: dict[str, dict[str, float]] = {}
    for row in table:
        drugs = shares.setdefault(row.company(role), {})
        drugs[row.drug] = drugs.get(row.drug, 0) + row.share
    return shares


def part_of(treatment: Treatment, drugs: Mapping[str, float]) -> float:
    """The part of a treatment's impact that goes with these shares of drugs."""
    return sum(part * drugs.get(drug, 0) for drug, part in treatment.drug_shares.items())
