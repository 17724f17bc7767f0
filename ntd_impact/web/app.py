"""The routes. Each tab has an address of its own that cannot be guessed, and a workspace behind it."""

import io
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

from flask import (
    Blueprint,
    Flask,
    abort,
    current_app,
    jsonify,
    redirect,
    request,
    send_file,
    send_from_directory,
)
from flask.typing import ResponseReturnValue as Reply
from werkzeug.exceptions import HTTPException

from ntd_impact.example.districts import district_tables
from ntd_impact.example.downloads import downloads
from ntd_impact.loading import WORKED_EXAMPLE
from ntd_impact.outputs.templates import templates
from ntd_impact.reports.brief import files as brief_files
from ntd_impact.reports.pages import Back
from ntd_impact.review.corrections import listed
from ntd_impact.review.explain import country_row, explain
from ntd_impact.sources.tables.limits import MEGABYTE
from ntd_impact.web import briefs, documents, downloading, guard, views
from ntd_impact.web.job import failure
from ntd_impact.web.uploads import MAX_UPLOAD
from ntd_impact.web.workspace import Workspace

# Left to itself Flask asks the Windows registry, which may call a script text/plain, and then it is blocked.
CONTENT_TYPES = {
    ".csv": "text/csv",
    ".html": "text/html",
    ".js": "text/javascript",
    ".pptx": "application/vnd.openxmlformats-officedocument.presentationml.presentation",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}

_templates = cache(templates)
tab = Blueprint("tab", __name__, url_prefix="/<uuid:key>")


@contextmanager
def _workspace(key: uuid.UUID) -> Iterator[Workspace]:
    """A workspace is kept only once something is posted to it."""
    config = current_app.config
    kept, new = config["WORKSPACES"], Workspace(config["PRIVATE"], lost=key not in config["ISSUED"])
    workspace = kept.setdefault(key, new) if request.method == "POST" else kept.get(key, new)
    with workspace.lock:
        workspace.drop_cleared()
        workspace.drop_stale_forecast()
        yield workspace


def _start() -> Reply:
    current_app.config["ISSUED"].add(key := uuid.uuid4())
    return redirect(f"/{key}/")


def _back(key: uuid.UUID) -> Reply:
    """To the view that the form was on."""
    view = request.form.get("view", "")
    query = urlencode(parse_qsl(request.form.get("query", "")))
    return redirect(f"/{key}/{view if view in views.VIEWS else ''}{'?' * bool(query)}{query}", 303)


@tab.get("/")
@tab.get('/<any("countries", "trend", "checks", "trachoma"):address>')
def view(key: uuid.UUID, address: str = "") -> Reply:
    if not address and "r0" in request.args:
        address = "trachoma"  # programs ask for the delay at this address too
    with _workspace(key) as workspace:
        if (job := workspace.running) and job.view == address:
            return views.progress(job), {"Refresh": "1"}
        return views.show(workspace, address, request.args)


@tab.post("/files")
def add(key: uuid.UUID) -> Reply:
    with _workspace(key) as workspace:
        for upload in request.files.getlist("files"):
            if upload.filename:
                workspace.add(upload.filename, upload.stream)
    return _back(key)


@tab.post("/example")
def example(key: uuid.UUID) -> Reply:
    files = (
        downloads(0) | district_tables()
        if request.form.get("kind") == "synthetic"
        else {WORKED_EXAMPLE.name: WORKED_EXAMPLE.read_bytes()}
    )
    with _workspace(key) as workspace:
        for name, content in files.items():
            workspace.add(name, io.BytesIO(content), example=True)
    return _back(key)


@tab.post("/download")
def download_from_who(key: uuid.UUID) -> Reply:
    config = current_app.config
    with _workspace(key) as workspace:
        workspace.job = workspace.running or downloading.start(workspace, config["PRIVATE"], config["MIRROR"])
    return redirect(f"/{key}/", 303)


@tab.post("/remove")
def remove(key: uuid.UUID) -> Reply:
    with _workspace(key) as workspace:
        if "all" in request.form:
            workspace.clear()
        else:
            workspace.remove(*request.form.getlist("file"))
    return _back(key)


@tab.post("/choices")
def choose(key: uuid.UUID) -> Reply:
    with _workspace(key) as workspace:
        workspace.choose(workspace.choices.updated(request.form, workspace.own_settings))
    return _back(key)


@tab.get("/explain")
def explanation(key: uuid.UUID) -> Reply:
    with _workspace(key) as workspace:
        run = workspace.run
        found = explain(
            run.scores,
            run.checks,
            request.args.get("country", ""),
            request.args.get("subject", ""),
            listed(run.inputs),
        )
    country = run.inputs.countries[country_row(run.scores, request.args["country"])]
    back = Back(f"country/{country.iso3}", f"Back to {country.name}")
    return views.render("explain.html", explanation=found, back=back, synthetic=run.inputs.synthetic)


@tab.get("/country/<name>")
def country(key: uuid.UUID, name: str) -> Reply:
    with _workspace(key) as workspace:
        return documents.country_page(workspace, name, request.args)


@tab.get("/reports/<stem>.html")
def report(key: uuid.UUID, stem: str) -> Reply:
    with _workspace(key) as workspace:
        return documents.report_page(workspace, stem, request.args) or abort(404)


@tab.get("/brief.html")
def brief_page(key: uuid.UUID) -> Reply:
    with _workspace(key) as workspace:
        back = Back(
            "trend?" + urlencode({end: request.args.get(end, "") for end in ("from", "to")}),
            "Back to the trend",
        )
        brief = briefs.brief(workspace, request.args)
        return brief_files.page(brief, back if "from" in request.args else Back("./", "Back to the ranking"))


@tab.get("/brief.pptx")
def brief_slide(key: uuid.UUID) -> Reply:
    with _workspace(key) as workspace:
        brief = briefs.brief(workspace, request.args)
        return _attachment(f"{brief.stem}.pptx", brief_files.slide(brief))


@tab.get('/<any("impact.xlsx", "reports.zip", "all.zip"):name>')
@tab.get('/<any("trend.xlsx", "trend.csv", "trend.html", "trend_details.csv", "trend_people.csv"):name>')
def download(key: uuid.UUID, name: str) -> Reply:
    with _workspace(key) as workspace:
        return _attachment(name, documents.download(workspace, name, request.args))


@tab.get("/forecast-progress")
def forecast_progress(key: uuid.UUID) -> Reply:
    with _workspace(key) as workspace:
        started = workspace.forecasting
        return jsonify(started.job.progress._asdict() if started and started.job.running else None)


@tab.get('/<any("forecast.html", "forecast.xlsx", "forecast.csv", "forecast_years.csv"):name>')
def forecast_file(key: uuid.UUID, name: str) -> Reply:
    with _workspace(key) as workspace:
        if not (workspace.forecasting and (finished := workspace.forecasting.finished)):
            abort(404, "No forecast is ready. The Trachoma view makes one from a table of surveys.")
        return _attachment(name, finished.files[name])


def _template(name: str) -> Reply:
    return _attachment(name, _templates().get(name) or abort(404))


def _attachment(name: str, content: bytes) -> Reply:
    content_type = CONTENT_TYPES[Path(name).suffix]
    return send_file(io.BytesIO(content), content_type, as_attachment=True, download_name=name)


def _static(filename: str) -> Reply:
    content_type = CONTENT_TYPES.get(Path(filename).suffix) or abort(404)
    return send_from_directory("static", filename, mimetype=content_type)


def _refuse(error: Exception) -> Reply:
    """Every failure is a page with one message, and never a traceback."""
    if isinstance(error, HTTPException):
        status, message = error.code or 500, error.description or error.name
        if status == 413:
            message = f"That is too much at once: the limit is {MAX_UPLOAD // MEGABYTE} MB. Zip it first."
    else:
        status, message = failure(error, str(request.endpoint))
    key = (request.view_args or {}).get("key")
    return views.render("refusal.html", message=message, home=f"/{key}/" if key else "/"), status


def create_app(private: Path, port: int, mirror: str | None = None) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config.update(
        PRIVATE=private, MIRROR=mirror, WORKSPACES={}, ISSUED=set(), MAX_CONTENT_LENGTH=MAX_UPLOAD
    )
    guard.protect(app, port)
    app.add_url_rule("/", "start", _start)
    app.add_url_rule("/templates/<name>", "template", _template)
    app.add_url_rule("/static/<path:filename>", "static", _static)
    app.register_blueprint(tab)
    app.register_error_handler(Exception, _refuse)
    return app
