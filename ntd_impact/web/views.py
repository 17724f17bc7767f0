"""The five views of a workspace. Each is a function that gives what its template shows."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from typing import NamedTuple
from urllib.parse import urlencode

from jinja2 import ChoiceLoader, Environment, PackageLoader

from ntd_impact.errors import InputError
from ntd_impact.model.settings import RULES, spelled
from ntd_impact.reports import checks, pages, report
from ntd_impact.reports.cautions import by_hand, data
from ntd_impact.reports.cautions.slice import Weighty
from ntd_impact.reports.trend.story import TrendStory
from ntd_impact.reports.worldmap import world_map
from ntd_impact.review.corrections import listed
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.sources.tables.files import RUN_RECORD, SUFFIXES
from ntd_impact.web.choices import year_from
from ntd_impact.web.country_table import CountryTable
from ntd_impact.web.delay_form import delay_context
from ntd_impact.web.district_rows import district_rows
from ntd_impact.web.documents import links
from ntd_impact.web.job import Job
from ntd_impact.web.toolbar import Toolbar
from ntd_impact.web.uploads import MAX_UPLOAD
from ntd_impact.web.workspace import Workspace

Context = dict[str, object]
CAUTIONS_SHOWN = 2
UNKNOWN_STAKE = 0.5  # of the total: a caution that is not weighed is not thereby slight


@cache
def _environment() -> Environment:
    return pages.environment().overlay(
        loader=ChoiceLoader([PackageLoader(f"ntd_impact.{part}") for part in ("web", "reports")])
    )


def render(template: str, **context: object) -> str:
    return _environment().get_template(template).render({"synthetic": False, **context})


def _ranking(workspace: Workspace, asked: Mapping[str, str]) -> Context:
    findings = workspace.findings
    context = report.page_context(findings, Portfolio(findings.scores), links(findings.scores))
    said = findings.cautions(None)
    # The analyst's own changes and the diseases that are left out are never folded away.
    others = findings.cautions(None, but=[by_hand.corrected, by_hand.credit_changed, data.left_out])
    others.sort(key=lambda one: one.stake if isinstance(one, Weighty) else UNKNOWN_STAKE, reverse=True)
    folded = others[CAUTIONS_SHOWN:]
    return context | {"cautions": [one for one in said if one not in folded], "more_cautions": folded}


def _countries(workspace: Workspace, asked: Mapping[str, str]) -> Context:
    run = workspace.run.require_scores()
    table = CountryTable(run.scores, asked)
    return {
        "scores": run.scores,
        "table": table,
        "links": links(run.scores, asked=table.asked),
        "world": world_map(table.portfolio.by_country, run.inputs.position),
        "synthetic": run.inputs.synthetic,
    }


def _trend(workspace: Workspace, asked: Mapping[str, str]) -> Context:
    trend = workspace.trend(year_from(asked, "from"), year_from(asked, "to"))
    ends = {"from": trend.years[0], "to": trend.years[-1]}
    return {
        "story": TrendStory(trend),
        "ends": urlencode(ends),
        "links": links(trend.last.scores, asked=ends, first=trend.years[0]),
        "synthetic": trend.synthetic,
    }


def _checks(workspace: Workspace, asked: Mapping[str, str]) -> Context:
    run = workspace.run
    return {
        "inputs": run.inputs,
        "run": run,
        "checks": checks.sift(run.checks, run.scores.total),
        "corrections": listed(run.inputs),
        "links": links(run.scores),
        "synthetic": run.inputs.synthetic,
    }


def _trachoma(workspace: Workspace, asked: Mapping[str, str]) -> Context:
    """Its form needs no files. To open it starts the forecast."""
    workspace.start_forecast()
    table, started = workspace.surveys, workspace.forecasting
    # In this order, so that a forecast that ends meanwhile is not missed.
    progress = started.job.progress if started and started.job.running else None
    finished = started.finished if started and not progress else None
    context = delay_context(asked) | {
        "surveys": table,
        "progress": progress,
        "forecast": finished,
        "forecast_faults": started.job.faults if started else (),
        "delays": [],
        "synthetic": bool(table and table.synthetic),
    }
    overview = finished.overview if finished else ()
    with suppress(InputError):
        if delays := workspace.run.delays:
            context |= {
                "delays": delays,
                "districts": district_rows(delays, table.surveys if table else (), overview),
                "run": workspace.run,
                "synthetic": context["synthetic"] or workspace.inputs.synthetic,
            }
    return context


class View(NamedTuple):
    title: str
    context: Callable[[Workspace, Mapping[str, str]], Context]


# By address.
VIEWS = {
    "": View("Ranking", _ranking),
    "countries": View("Countries", _countries),
    "trend": View("Trend", _trend),
    "checks": View("Checks", _checks),
    "trachoma": View("Trachoma", _trachoma),
}


def progress(job: Job) -> str:
    return render("progress.html", views=VIEWS, address=job.view, job=job)


def show(workspace: Workspace, address: str, asked: Mapping[str, str]) -> str:
    """A view, or if the files give it nothing to show, what they lack."""
    view, gone = VIEWS[address], workspace.tell_what_is_gone()
    try:
        template, context = f"views/{view.title.lower()}.html", view.context(workspace, asked)
    except InputError as error:
        template, context = "start.html", {"fault": str(error) if workspace.uploads.files else ""}
        context["surveys"] = workspace.surveys
    return render(
        template,
        views=VIEWS,
        address=address,
        query=urlencode(list(asked.items())),
        toolbar=Toolbar(workspace),
        rules=RULES,
        spelled=spelled,
        gone=gone,
        job_faults=workspace.job.faults if workspace.job and workspace.job.view == address else (),
        accepted={"bytes": MAX_UPLOAD, "suffixes": SUFFIXES, "runRecord": RUN_RECORD},
        **context,
    )
