"""WHO's decision algorithm: from what is endemic to the MDA type, and the regimens that it credits."""

from itertools import product
from typing import NamedTuple

import numpy as np

from ntd_impact.model.catalog import IN_ALGORITHM, PROGRAMMES, TREATMENTS, WORMS, Treatment

NO_ACTION = "no action required"
# The digits for LF, onchocerciasis and schistosomiasis, then the MDA type at STH level 0, 1 and 2.
_MDA_TYPES = {
    "000": (NO_ACTION, "T3", "T3+T3"),
    "001": ("T2", "T1", "T1+T3"),
    "010": ("MDA3", "MDA1", "MDA1+T3"),
    "011": ("MDA3+T2", "MDA1+T2", "MDA1+T1"),
    "100": ("MDA1/2", "MDA1/2", "MDA1/2+T3"),
    "101": ("MDA1/2+T2", "MDA1/2+T2", "MDA1/2+T1"),
    "110": ("MDA1", "MDA1", "MDA1+T3"),
    "111": ("MDA1+T2", "MDA1+T2", "MDA1+T1"),
}
_DRUGS = {
    "MDA1": "IVM+ALB",
    "MDA1/2": "DEC+ALB",
    "MDA3": "IVM",
    "T1": "ALB+PZQ or MBD+PZQ",
    "T2": "PZQ",
    "T3": "ALB or MBD",
}

STH_LOW, STH_HIGH = 0.2, 0.5
STH_DECIMALS = 10  # so that the mean of three prevalences of 20% is 20%, here and in a spreadsheet


class Plan(NamedTuple):
    code: str
    mda_type: str

    @property
    def parts(self) -> list[str]:
        return [] if self.mda_type == NO_ACTION else self.mda_type.split("+")

    @property
    def drugs(self) -> str:
        return "; ".join(_DRUGS[part] for part in self.parts) or "none"

    @property
    def targets(self) -> str:
        digits = zip(IN_ALGORITHM, self.code, strict=True)
        names = [PROGRAMMES[key].name for key, digit in digits if digit != "0"]
        return ", ".join(names) or "none"

    def share(self, treatment: Treatment, overlapping_regimens: str) -> float:
        """How much of a treatment's impact the plan credits: 1, a half or 0."""
        lf, onchocerciasis, schistosomiasis, sth = (digit != "0" for digit in self.code)
        if treatment.disease in WORMS:
            return self._worm_shares(treatment.disease, overlapping_regimens).get(treatment.regimen, 0) * sth
        credited = {
            "lf": lf and treatment.regimen == _DRUGS[self.parts[0]],
            "onchocerciasis": onchocerciasis,
            "schistosomiasis": schistosomiasis,
        }
        return float(credited[treatment.disease])

    def _worm_shares(self, worm: str, overlapping_regimens: str) -> dict[str, float]:
        combination = "MDA1" in self.parts and Treatment(worm, "IVM+ALB") in TREATMENTS
        if overlapping_regimens == "all":
            either_drug = "T1" in self.parts or "T3" in self.parts
            return {"ALB": 1.0, "MBD": float(either_drug), "IVM+ALB": float(combination)}
        if combination:
            return {"IVM+ALB": 1.0}
        if "MDA1" in self.parts or "MDA1/2" in self.parts:
            return {"ALB": 1.0}
        return {"ALB": 0.5, "MBD": 0.5}


CODE_SHAPE = (2, 2, 2, 3)
PLANS = tuple(
    Plan(
        f"{lf}{onchocerciasis}{schistosomiasis}{sth}",
        _MDA_TYPES[f"{lf}{onchocerciasis}{schistosomiasis}"][sth],
    )
    for lf, onchocerciasis, schistosomiasis, sth in product(*map(range, CODE_SHAPE))
)
PLANNED = tuple(t for t in TREATMENTS if t.planned and t.in_algorithm)
SHARES = {
    rule: {t: np.array([plan.share(t, rule) for plan in PLANS], dtype=float) for t in PLANNED}
    for rule in ("all", "once")
}
