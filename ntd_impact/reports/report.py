"""The files of `ntd-impact report`."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ntd_impact.model.credit import company_shares
from ntd_impact.model.scores import Scores
from ntd_impact.outputs.tables import table
from ntd_impact.reports import checks, methods
from ntd_impact.reports.cautions import Slice
from ntd_impact.reports.company_book import company_book
from ntd_impact.reports.company_names import country_stem, file_stems
from ntd_impact.reports.country import country_context
from ntd_impact.reports.findings import Findings
from ntd_impact.reports.pages import Back, render
from ntd_impact.reports.worldmap import world_map
from ntd_impact.review.corrections import listed
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.sources.merging import gaps

_OVERVIEW = Back("index.html", "Overview")


def all_companies(scores: Scores) -> list[str]:
    """The ranked ones, and then those whose diseases are all left out."""
    return list(
        dict.fromkeys([*scores.by_company, *company_shares(scores.inputs.credit, scores.settings.credit)])
    )


class Links(NamedTuple):
    """The addresses of the other pages that exist."""

    companies: Mapping[str, str]
    countries: Mapping[str, str]  # by ISO3 code
    briefs: Callable[..., tuple[str, str, str]] | None = None  # only the local page can write one on request


def page_context(findings: Findings, portfolio: Portfolio, links: Links) -> dict[str, object]:
    """What the templates' sections need."""
    scores = findings.scores
    return {
        "findings": findings,
        "run": findings.run,
        "inputs": findings.inputs,
        "scores": scores,
        "portfolio": portfolio,
        "links": links,
        "corrections": listed(findings.inputs),
        "answers": methods.answers_for(findings.both, portfolio.company),
        "synthetic": findings.inputs.synthetic,
        "world": world_map(portfolio.by_country, scores.inputs.position),
        "checks": checks.beside_cautions(Slice(findings.run, portfolio.company)),
        "unranked": all_companies(scores)[len(scores.by_company) :],
        "remedies": {
            disease: gaps.remedy(disease, scores.left_out[disease], scores.inputs)
            for disease in portfolio.left_out
            if not portfolio.company
        },
    }


def page(findings: Findings, portfolio: Portfolio, links: Links, back: Back | None) -> bytes:
    """The overview, or a company's report."""
    company = portfolio.company
    return render(
        "company.html" if company else "overview.html",
        back=back,
        both=findings.both and methods.side_by_side(findings.both, company),
        story=findings.story(company),
        **page_context(findings, portfolio, links),
    )


def stems_of(scores: Scores) -> dict[str, str]:
    return file_stems(sorted(all_companies(scores)))


def _tables(findings: Findings) -> dict[str, bytes]:
    scores, intervals = findings.scores, findings.uncertainty.companies
    chances = findings.uncertainty.rank_chances
    tables = {
        "uncertainty.csv": table(
            "company impact lower upper",
            ((c, impact, intervals[c].lower, intervals[c].upper) for c, impact in scores.by_company.items()),
        ),
        "rank_chances.csv": table(
            "company rank chance",
            ((c, *chance) for c, own in chances.items() for chance in enumerate(own, start=1)),
        ),
        "sensitivity.csv": table(
            "setting company impact rank",
            ((v.setting, c, impact, v.rank(c)) for v in findings.variants for c, impact in v.impact.items()),
        ),
        "headroom.csv": table(
            "company iso3 headroom",
            ((c, *gain) for c in scores.by_company for gain in Portfolio(scores, c).headroom.items()),
        ),
    }
    return {name: rows.csv() for name, rows in tables.items()}


def report_files(findings: Findings, companies: Sequence[str], rows: Sequence[int] = ()) -> dict[str, bytes]:
    """`rows` are those of the countries that get a page."""
    scores, countries = findings.scores, findings.inputs.countries
    stems = stems_of(scores)
    links = Links(
        {company: f"{stems[company]}.html" for company in companies},
        {countries[row].iso3: f"{country_stem(countries[row].name)}.html" for row in rows},
    )
    files = {_OVERVIEW.address: page(findings, Portfolio(scores), links, None)}
    for company in companies:
        portfolio = Portfolio(scores, company)
        files[links.companies[company]] = page(findings, portfolio, links, _OVERVIEW)
        files[f"{stems[company]}.xlsx"] = company_book(findings, portfolio, company)
    for row in rows:
        context = country_context(findings.run, row)
        files[links.countries[countries[row].iso3]] = render(
            "country.html", back=_OVERVIEW, links=links, **context
        )
    return files | _tables(findings)
