"""The reports and downloads of a workspace. They are what the commands write."""

import io
import zipfile
from collections.abc import Mapping
from urllib.parse import urlencode

from ntd_impact.model.scores import Scores
from ntd_impact.outputs.results import result_files
from ntd_impact.reports import pages, report
from ntd_impact.reports.country import country_context
from ntd_impact.reports.findings import Findings
from ntd_impact.reports.pages import Back
from ntd_impact.reports.trend.files import trend_file
from ntd_impact.reports.trend.story import TrendStory
from ntd_impact.review.explain import country_row
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.web import briefs
from ntd_impact.web.choices import year_from
from ntd_impact.web.workspace import Workspace
from ntd_impact.workbook.writer import workbook


def links(
    scores: Scores, home: str = "", asked: Mapping[str, object] | None = None, first: int | None = None
) -> report.Links:
    """`home` leads to the tab's own address. `asked` is passed on, so that a page can lead back to it.

    `first` is the first year of a trend that ends with these scores.
    """
    query = _query(asked or {})
    return report.Links(
        {company: f"{home}reports/{stem}.html{query}" for company, stem in report.stems_of(scores).items()},
        {iso3: f"{home}country/{iso3}{query}" for iso3 in scores.inputs.position},
        briefs.Addresses(home, first, scores.inputs.year),
    )


def _query(asked: Mapping[str, object]) -> str:
    return f"?{urlencode(list(asked.items()))}" if asked else ""


def report_page(workspace: Workspace, stem: str, asked: Mapping[str, str]) -> bytes | None:
    if first := year_from(asked, "from"):
        # It is for the trend's last year, which the country pages may not be.
        trend = workspace.trend(first, year_from(asked, "to"))
        findings = Findings(trend.last, trend=trend)
        back = Back(f"../trend{_query(asked)}", "Back to the trend")
        others = links(findings.scores, "../", asked, first)._replace(countries={})
    else:
        findings, back = workspace.findings, Back("../", "Back to the ranking")
        others = links(findings.scores, "../")
    companies = {name: company for company, name in report.stems_of(findings.scores).items()}
    if stem not in ("index", *companies):
        return None
    return report.page(findings, Portfolio(findings.scores, companies.get(stem)), others, back)


def country_page(workspace: Workspace, name: str, asked: Mapping[str, str]) -> bytes:
    run = workspace.run.require_scores()
    row = country_row(run.scores, name)
    return pages.render(
        "country.html",
        back=Back(f"../countries{_query(asked)}", "Back to the countries"),
        links=links(run.scores, "../"),
        explain=f"../explain?country={run.inputs.countries[row].iso3}&subject=",
        **country_context(run, row),
    )


def download(workspace: Workspace, name: str, asked: Mapping[str, str]) -> bytes:
    if name == "impact.xlsx":
        return workbook(workspace.run)
    if name.startswith("trend"):
        trend = workspace.trend(year_from(asked, "from"), year_from(asked, "to"))
        return trend_file(TrendStory(trend), name)
    files = report.report_files(workspace.findings, list(workspace.run.scores.by_company))
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, content in (files | (result_files(workspace.run) if name == "all.zip" else {})).items():
            archive.writestr(member, content)
    return stream.getvalue()
