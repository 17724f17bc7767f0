"""One tab's files and choices, and the results that they give. Each is worked out when it is first needed."""

import threading
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import IO

from ntd_impact.errors import InputError
from ntd_impact.loading import Batch
from ntd_impact.model.settings import Settings
from ntd_impact.reports.findings import Findings
from ntd_impact.review.run import Run
from ntd_impact.review.trend import Trend
from ntd_impact.sources.records import Loaded
from ntd_impact.sources.tables.files import SourceFile
from ntd_impact.web.choices import Choices
from ntd_impact.web.forecasting import Forecasting
from ntd_impact.web.job import Job
from ntd_impact.web.survey_table import SurveyTable, survey_table
from ntd_impact.web.uploads import Uploads

_RESTARTED = (
    "This tab's files are gone: ntd-impact was restarted, and it deletes uploads when it stops. Your own "
    "copies are untouched. Drop them here again."
)


class Workspace:
    def __init__(self, private: Path, lost: bool) -> None:
        """`lost`: the tab is from before a restart."""
        self.lock, self._lost = threading.Lock(), lost
        self.uploads, self.choices = Uploads(private), Choices()
        self.job: Job | None = None  # the latest download
        self.forecasting: Forecasting | None = None
        self._examples: set[str] = set()  # those of the files that the page itself put there
        self._cleared: list[str] = []  # the names of the uploads that the system has deleted
        self._untold = False  # no view has said so yet

    @property
    def running(self) -> Job | None:
        return self.job if self.job and self.job.running else None

    def drop_cleared(self) -> None:
        if cleared := self.uploads.drop_cleared():
            self._cleared += [file.name for file in cleared]
            self._untold = True
            self._forget("_as_they_are")

    @property
    def _gone(self) -> str:
        if self._cleared:
            return (
                f"The system has cleared its temporary files, so this tab no longer has "
                f"{', '.join(self._cleared)}. Your own copies are untouched. Drop them here again."
            )
        return _RESTARTED if self._lost else ""

    def tell_what_is_gone(self) -> str:
        """Until a view has told it there is no result, so that a download never lacks a file in silence."""
        self._untold = False
        return self._gone

    def _forget(self, *names: str) -> None:
        for name in (*names, "batch", "inputs", "run", "findings", "surveys"):
            self.__dict__.pop(name, None)

    def add(self, name: str, content: IO[bytes], example: bool = False) -> None:
        self._keep(self.uploads.store(name, content), example)
        self._forget_job()

    def adopt(self, path: Path) -> None:
        """A file that is in the private folder already."""
        self._keep(SourceFile(path.name, path, path.stat().st_size, named=False), example=False)

    def _forget_job(self) -> None:
        """What went wrong in it is told until the analyst changes the files."""
        self.job = self.running

    def _keep(self, file: SourceFile, example: bool) -> None:
        if self._examples and not example:
            self.clear()
        self.uploads.keep(file)
        self._examples |= {file.path.name} if example else set()
        self._lost = False
        self._cleared = [name for name in self._cleared if name != file.name]
        self._forget("_as_they_are")

    def clear(self) -> None:
        self.remove(*self.uploads.files, *self._examples)
        self._cleared = []

    def remove(self, *keys: str) -> None:
        for key in keys:
            self.uploads.remove(key)
            self._examples.discard(key)
        if not self.uploads.files:
            self.choices = Choices()
        self._forget_job()
        self._forget("_as_they_are")

    def choose(self, choices: Choices) -> None:
        self.choices = choices
        self._forget()

    @cached_property
    def _as_they_are(self) -> Batch:
        return Batch(self.uploads.in_order, None, forgiving=True)

    @property
    def undated(self) -> list[str]:
        """The sheets that take their year from the one that is chosen."""
        return self._as_they_are.undated

    @cached_property
    def batch(self) -> Batch:
        """The files are read once, unless one of them needs the year."""
        if self.undated and self.choices.year:
            return Batch(self.uploads.in_order, self.choices.year, forgiving=True)
        return self._as_they_are

    @property
    def own_settings(self) -> Settings:
        """A workbook's, else the default method's. If the files give neither, the views say what is wrong."""
        with suppress(InputError):
            return self.batch.timeline.workbook_settings or self.inputs.settings
        return Settings()

    @property
    def settings(self) -> Settings:
        """This, and all that follows, raises InputError if the files together give no result."""
        if not self.uploads.files or (self._untold and self._cleared):
            raise InputError(self._gone or "There is nothing to score. Add some files first.")
        return self.choices.settings(self.batch.timeline.workbook_settings or self.own_settings)

    @cached_property
    def inputs(self) -> Loaded:
        return self.batch.inputs(self.choices.year, self.choices.carry_forward, self.choices.carry_burden)

    @cached_property
    def run(self) -> Run:
        settings = self.settings
        return Run(self.inputs, settings).require_scores(districts_will_do=True)

    @cached_property
    def findings(self) -> Findings:
        return Findings(self.run.require_scores())

    @cached_property
    def surveys(self) -> SurveyTable | None:
        return survey_table(self.uploads.in_order, self._as_they_are)

    def start_forecast(self) -> None:
        """Unless these surveys have one."""
        if not self.forecasting and (table := self.surveys) and table.surveys:
            self.forecasting = Forecasting(table.surveys, table.synthetic)

    def drop_stale_forecast(self) -> None:
        if old := self.forecasting:
            table = self.surveys or SurveyTable()
            if (table.surveys, table.synthetic) != (old.surveys, old.synthetic):
                old.stop()
                self.forecasting = None

    def trend(self, first: int | None, last: int | None, settings: Settings | None = None) -> Trend:
        settings, choices = settings or self.settings, self.choices
        return Trend(self.batch.timeline, settings, first, last, choices.carry_forward, choices.carry_burden)
