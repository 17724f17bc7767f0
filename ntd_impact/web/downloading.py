"""The button that fetches WHO's tables. Nothing else on the page touches the network."""

from pathlib import Path

from ntd_impact import download
from ntd_impact.web.job import Job, Progress, Report
from ntd_impact.web.uploads_folder import inner_folder
from ntd_impact.web.workspace import Workspace


def start(workspace: Workspace, private: Path, mirror: str | None) -> Job:
    def work(report: Report) -> list[str]:
        # The files stay in a folder of their own, beside the record of when they were downloaded.
        folder = inner_folder(private)
        fetched = download.fetch(folder, mirror, lambda progress: report(_in_words(progress)))
        failed = [found for found in fetched if found.status is download.Status.FAILED]
        with workspace.lock:
            for found in fetched:
                if found not in failed:
                    workspace.adopt(found.path)
        return [f"{found.path.name} was not downloaded. {found.message}" for found in failed]

    return Job("Downloading WHO's data", "", work)


def _in_words(progress: download.Progress) -> Progress:
    tables, step = len(download.TABLES), progress.table.title
    if progress.total and progress.unit == "rows":
        step += f", {progress.done:,} of {progress.total:,} rows"
    within = progress.done / progress.total if progress.total else 0
    return Progress(f"Table {progress.place} of {tables}: {step}", (progress.place - 1 + within) / tables)
