"""How often TF has come back to 5% or more in real districts. The model cannot predict it.

The counts are of surveillance surveys, in the 2021 district file of
NTD-Modelling-Consortium/trachoma-amis-integration (commit 6220b156).
"""

from typing import NamedTuple

from ntd_impact.sources import countries
from ntd_impact.trachoma.individual.forecast import Forecast
from ntd_impact.trachoma.individual.question import Question


class Observed(NamedTuple):
    where: str
    rebounds: int
    districts: int

    @property
    def rate(self) -> float:
        return self.rebounds / self.districts


ETHIOPIA, ELSEWHERE = Observed("in Ethiopia", 46, 110), Observed("elsewhere in Africa", 28, 633)


def chance_and_basis(found: Forecast, question: Question) -> tuple[float | None, str | None]:
    """For a survey below 5%. Only an ideal forecast gives the model's own chance."""
    if not found.survey.below_threshold:
        return None, None
    if question.ideal:
        return found.rebound, None if found.rebound is None else "model"
    country = found.survey.country
    observed = ETHIOPIA if "ETH" in (countries.by_name(country), countries.by_code(country)) else ELSEWHERE
    return observed.rate, f"observed {observed.where}"
