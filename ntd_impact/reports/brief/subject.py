"""What a brief is about, from the name that a user types."""

from collections.abc import Mapping

from ntd_impact.errors import InputError
from ntd_impact.model.catalog import DRUGS
from ntd_impact.model.credit import company_shares
from ntd_impact.model.settings import Settings, changed, under
from ntd_impact.reports.cautions import Slice
from ntd_impact.reports.company_names import find_one_company, in_full, slug
from ntd_impact.review.trend import Trend
from ntd_impact.sources import countries, vocabulary
from ntd_impact.text import listing, sentence, span


def settings_for(own: Settings, method: str | None, changes: Mapping[str, object]) -> Settings:
    """The delivered method, and today's donors, unless others are asked for."""
    chosen = Settings.preset(method) if method else under("delivered", own)
    return changed(chosen, {"credit": "donor", **changes})


def find(
    trend: Trend, company: str | None = None, drug: str | None = None, country: str | None = None
) -> Slice:
    if sum(name is not None for name in (company, drug, country)) > 1:
        raise InputError("A brief is for one company, one drug or one country. Name only one of them.")
    subject = Slice(
        trend,
        None if company is None else _company(company, trend),
        None if country is None else _country(country, trend),
        drug=None if drug is None else _drug(drug),
    )
    if not subject.diseases and not subject.iso3:
        raise InputError(
            f"There is no figure for {name(subject)} in every year of {span(trend.years)}. "
            f"{trend.years_of(subject.left_out)}"
        )
    return subject


def name(subject: Slice) -> str:
    if subject.company:
        return in_full(subject.company)
    if subject.iso3:
        return countries.place_name(subject.iso3)
    return DRUGS[subject.drug] if subject.drug else "the world"


def stem(company: str | None = None, drug: str | None = None, country: str | None = None) -> str:
    """A brief's file name, from a drug's or country's code."""
    named = company or DRUGS.get(drug or "") or countries.place_name(country or "") or "world"
    return f"brief_{slug(named) or 'company'}"


def _company(typed: str, trend: Trend) -> str:
    role = trend.settings.credit
    try:
        return find_one_company(typed, company_shares(trend.last.inputs.credit, role))
    except InputError as error:
        other = "originator" if role == "donor" else "donor"
        raise InputError(f"{error} These are the {role}s. For the {other}s, set credit={other}.") from error


def _drug(typed: str) -> str:
    if (drug := vocabulary.regimen(typed)) is None or drug not in DRUGS:
        raise InputError(f"There is no drug '{typed}'. Choose {listing(DRUGS.values(), joiner='or')}.")
    return drug


def _country(typed: str, trend: Trend) -> str:
    held = {country.iso3: country.name for run in trend.runs.values() for country in run.inputs.countries}
    if (iso3 := countries.by_name(typed)) is not None and iso3 in held:
        return iso3
    fault = (
        f"{sentence(countries.place_name(iso3))} is not in the inputs."
        if iso3
        else f"'{typed}' is not a known country."
    )
    choices = countries.suggestion(typed) if iso3 is None else ""
    raise InputError(fault + (choices or f" Choose {listing(sorted(held.values()), most=8, joiner='or')}."))
