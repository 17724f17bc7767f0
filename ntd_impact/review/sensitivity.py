"""Each company's score and rank when one setting at a time is changed."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ntd_impact.model.scores import Scores, compute
from ntd_impact.model.settings import Settings, changed, differences, spelled, under
from ntd_impact.review.both_methods import leaves_only_unweighted

# Each setting's published value and its alternatives, and how to say "if ..." of each.
_CHOICES: dict[str, dict[object, str]] = {
    "overlapping_regimens": {
        "all": "every regimen that a plan allows is credited",
        "once": "children treated for worms are counted once",
    },
    "missing_coverage": {"average": "missing coverage is borrowed", "zero": "only reported coverage counts"},
    "max_effect": {None: "efficacy × coverage has no cap", 0.9: "efficacy × coverage is capped at 90%"},
    "credit": {"originator": "originators are credited", "donor": "today's donors are credited"},
    "sth_level_from": {
        "mean": "the STH level comes from the worms' mean",
        "any": "the STH level comes from any worm",
    },
    "onchocerciasis_divisor": {
        30.0: "onchocerciasis is divided by 30",
        15.0: "onchocerciasis is divided by 15",
        1.0: "onchocerciasis is not divided",
    },
    "trachoma_uses_prevalence": {
        False: "trachoma leaves out prevalence",
        True: "trachoma includes prevalence",
    },
    "regimens": {
        "algorithm": "the drugs that WHO recommends are credited",
        "reported": "the drugs reported as given are credited",
    },
    "weight_by_prevalence": {
        True: "DALYs are weighted by prevalence",
        False: "DALYs are not weighted by prevalence",
    },
    "untreated_burden": {
        "inferred": "the burden without treatment is inferred",
        "remaining": "only the burden that remains is counted",
    },
    "limit_by_treated": {
        False: "a treatment may cure more than one case",
        True: "a treatment cures at most one case",
    },
}


class Variant(NamedTuple):
    name: str  # of the setting or the method
    setting: str  # as the user would type it
    condition: str
    impact: Mapping[str, float]  # by company, highest first

    def rank(self, company: str) -> int:
        return rank_of(company, self.impact)


def rank_of(company: str, impact: Mapping[str, float]) -> int:
    """Companies that tie share the better rank."""
    return 1 + sum(other > impact[company] for other in impact.values())


def _alternatives(settings: Settings) -> Iterator[tuple[str, str, str, Settings]]:
    for name, choices in _CHOICES.items():
        for value, words in choices.items():
            yield name, f"{name}={spelled(value)}", words, changed(settings, {name: value})
    for method in ("conservative", "delivered"):
        yield method, method, f"the {method} method is used", under(method, settings)
    if differences(settings, "published"):
        only_method = under("published", settings) == Settings()
        words = "the published method is used" if only_method else "all settings are as published"
        yield "published", "published", words, Settings()


def variants(scores: Scores) -> list[Variant]:
    return [
        Variant(name, setting, words, other.by_company)
        for name, setting, words, settings in _alternatives(scores.settings)
        if settings != scores.settings
        and not leaves_only_unweighted(other := compute(scores.inputs, settings), scores)
    ]
