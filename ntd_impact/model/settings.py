"""The method's settings, each declared once with its meaning and valid values."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from ntd_impact import constants
from ntd_impact.errors import InputError
from ntd_impact.model.catalog import PROGRAMMES
from ntd_impact.text import listing, share

PRESETS: dict[str, dict[str, Any]] = {
    "published": {},
    "conservative": {"overlapping_regimens": "once", "missing_coverage": "zero", "max_effect": 0.9},
    "delivered": {
        "regimens": "reported",
        "missing_coverage": "zero",
        "weight_by_prevalence": False,
        "untreated_burden": "remaining",
        "limit_by_treated": True,
    },
}
_WORDS = {"none": None, "true": True, "false": False}


@dataclass(frozen=True)
class Rule:
    """What a setting means and takes: one of `choices`, or a number above 0 and up to `highest`."""

    meaning: str
    choices: tuple[str, ...] = ()
    highest: float | None = None
    scoring: bool = True  # whether it can change a score

    @property
    def is_switch(self) -> bool:
        return set(self.choices) == {"true", "false"}

    @property
    def allowed(self) -> str:
        options = list(self.choices)
        if self.highest is not None:
            limit = "" if math.isinf(self.highest) else f" and at most {self.highest:g}"
            options.append(f"a number above 0{limit}")
        return listing(options, joiner="or")

    def parse(self, name: str, value: object) -> object:
        text = str(value).strip().lower()
        if text in self.choices:
            return _WORDS.get(text, text)
        try:
            number = float(text[:-1]) / 100 if text.endswith("%") else float(text)
        except ValueError:
            number = math.nan
        if self.highest is None or not (math.isfinite(number) and 0 < number <= self.highest):
            raise InputError(f"The setting {name} cannot be '{value}'. It takes {self.allowed}.")
        return number


def _rule(meaning: str, *choices: str, highest: float | None = None, scoring: bool = True) -> dict[str, Rule]:
    return {"rule": Rule(meaning, choices, highest, scoring)}


def _case(disease: str) -> dict[str, Rule]:
    return _rule(f"The DALYs of one case of {disease}, for limit_by_treated.", highest=100)


def _delay(meaning: str, highest: float) -> dict[str, Rule]:
    return _rule(f"For the Trachoma delay sheet: {meaning}.", highest=highest, scoring=False)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The choices that the method leaves open. The defaults are the published method."""

    overlapping_regimens: str = field(
        default="all",
        metadata=_rule(
            "all: credit every regimen that the plan allows for a worm, which counts the same children "
            "twice. once: count them once.",
            "all",
            "once",
        ),
    )
    missing_coverage: str = field(
        default="average",
        metadata=_rule(
            "average: a country with no coverage borrows its region's or the world's. "
            "zero: only its own reported coverage counts.",
            "average",
            "zero",
        ),
    )
    max_effect: float | None = field(
        default=None,
        metadata=_rule(
            "A cap on efficacy × coverage in each age group. The formula grows without limit as that "
            "product nears 1.",
            "none",
            highest=1,
        ),
    )
    credit: str = field(
        default="originator",
        metadata=_rule("Credit each drug to its originator, or to today's donor.", "originator", "donor"),
    )
    sth_level_from: str = field(
        default="mean",
        metadata=_rule(
            "Where no input gives the STH level: take it from the mean prevalence of the three worms at "
            "ages 5-14, or from the chance of having any of them.",
            "mean",
            "any",
        ),
    )
    onchocerciasis_divisor: float = field(
        default=30.0,
        metadata=_rule(
            "Onchocerciasis impact is divided by this: two doses a year over the worm's 15 years.",
            highest=math.inf,
        ),
    )
    trachoma_uses_prevalence: bool = field(
        default=False,
        metadata=_rule(
            "The published trachoma score leaves out prevalence, so it is not comparable with the others. "
            "true puts it in.",
            "false",
            "true",
        ),
    )
    regimens: str = field(
        default="algorithm",
        metadata=_rule(
            "algorithm: credit the drugs that WHO's algorithm recommends. reported: credit those that WHO "
            "reports as given, by their mix.",
            "algorithm",
            "reported",
        ),
    )
    weight_by_prevalence: bool = field(
        default=True,
        metadata=_rule(
            "true: multiply DALYs by prevalence, as published. false: do not, for any disease, as DALYs "
            "already count only the infected.",
            "true",
            "false",
        ),
    )
    untreated_burden: str = field(
        default="inferred",
        metadata=_rule(
            "The burden without treatment. inferred: DALYs / (1 − efficacy × coverage). remaining: the DALYs "
            "themselves, which is the least that it can have been.",
            "inferred",
            "remaining",
        ),
    )
    limit_by_treated: bool = field(
        default=False,
        metadata=_rule(
            "true: one treatment cures at most one case, so DALYs count only up to the people requiring "
            "treatment × the DALYs of a case. false: all of them count, as published.",
            "false",
            "true",
        ),
    )
    # GBD 2017's DALYs for the world, over its cases.
    case_dalys_lf: float = field(default=0.021, metadata=_case("lymphatic filariasis"))
    case_dalys_schistosomiasis: float = field(default=0.010, metadata=_case("schistosomiasis"))
    case_dalys_onchocerciasis: float = field(default=0.064, metadata=_case("onchocerciasis"))

    coverage_target: float | str = field(
        default=0.75,
        metadata=_rule(
            "The reports tell how many more DALYs would be averted at this coverage. who: at WHO's "
            "target for each disease. It changes no score.",
            "who",
            highest=1,
            scoring=False,
        ),
    )
    delay_coverage: float = field(
        default=constants.ROUND_COVERAGE,
        metadata=_delay("coverage where the inputs have none for trachoma", 1),
    )
    delay_efficacy: float = field(
        default=constants.DELAY_EFFICACY, metadata=_delay("efficacy where they have no trachoma coverage", 1)
    )
    infection_years: float = field(
        default=constants.INFECTION_YEARS, metadata=_delay("how long an infection lasts", 100)
    )
    years_between_rounds: float = field(
        default=constants.YEARS_BETWEEN_ROUNDS, metadata=_delay("the time between regular rounds", 100)
    )
    program_delay: float = field(
        default=constants.PROGRAM_DELAY, metadata=_delay("the years missed, where a district gives none", 100)
    )

    def __post_init__(self) -> None:
        for name, rule in RULES.items():
            object.__setattr__(self, name, rule.parse(name, getattr(self, name)))
        if self.delay_coverage * self.delay_efficacy >= 1:
            raise InputError("The settings delay_coverage and delay_efficacy cannot both be 1.")

    @classmethod
    def preset(cls, method: str) -> "Settings":
        """The settings of the `published`, `conservative` or `delivered` method."""
        if method.lower() not in PRESETS:
            raise InputError(f"There is no method '{method}'. Choose {listing(PRESETS, joiner='or')}.")
        return cls(**PRESETS[method.lower()])


RULES: dict[str, Rule] = {setting.name: setting.metadata["rule"] for setting in fields(Settings)}
SCORING = [name for name, rule in RULES.items() if rule.scoring]  # they come first


def changed(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    for name in changes:
        if name not in RULES:
            raise InputError(f"There is no setting '{name}'. The settings are {listing(RULES)}.")
    return replace(settings, **changes)


def spelled(value: object) -> str:
    """A setting's value as a user types it."""
    return f"{value:g}" if isinstance(value, float) else str(value).lower()


def under(method: str, settings: Settings) -> Settings:
    """A method's settings, keeping those on which no method has a view, such as `credit`."""
    preset = Settings.preset(method)
    return replace(settings, **{name: getattr(preset, name) for own in PRESETS.values() for name in own})


def differences(settings: Settings, method: str) -> list[str]:
    """The settings that can change a score, and are not the method's."""
    preset = Settings.preset(method)
    return [name for name in SCORING if getattr(settings, name) != getattr(preset, name)]


def target_for(programme: str, settings: Settings) -> float:
    """The coverage at which headroom is measured."""
    target = settings.coverage_target
    return PROGRAMMES[programme].target if isinstance(target, str) else target


def target_in_words(settings: Settings) -> str:
    target = settings.coverage_target
    return "WHO's target" if isinstance(target, str) else share(target)


def nearest_method(settings: Settings) -> str:
    return min(PRESETS, key=lambda method: len(differences(settings, method)))


def describe(settings: Settings) -> str:
    """The nearest method's name, with whatever differs from it."""
    method = nearest_method(settings)
    others = [f"{name}={spelled(getattr(settings, name))}" for name in differences(settings, method)]
    return f"{method} method" + (f" with {listing(others)}" if others else "")
