"""What stands above every view: the year, the method, the settings and the files."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from ntd_impact.errors import InputError
from ntd_impact.model.catalog import DISEASES
from ntd_impact.model.scores import needed
from ntd_impact.model.settings import PRESETS, Settings
from ntd_impact.sources.codes import Code
from ntd_impact.sources.merging import gaps
from ntd_impact.sources.merging.outcomes import record
from ntd_impact.sources.merging.years import Holdings, years_held
from ntd_impact.sources.records import FileRecord, Loaded
from ntd_impact.sources.tables.files import SourceFile
from ntd_impact.text import count, spans
from ntd_impact.web.workspace import Workspace


class Option(NamedTuple):
    value: str
    label: str
    selected: bool


class Upload(NamedTuple):
    file: SourceFile
    faults: list[str]  # why it, or a part of it, cannot be read
    records: list[FileRecord]
    unused: bool  # for the year


class Needs(NamedTuple):
    """A disease's row of the checklist."""

    disease: str
    held: Mapping[str, str]  # the years of each measure; "" for none
    needs_prevalence: bool
    coverage_download: str
    scorable: str  # years


class Toolbar:
    """Unlike a view, it has something to show whatever state the files are in."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self.choices = workspace, workspace.choices
        self._own, self._holdings = workspace.own_settings, Holdings(years_held(workspace.batch.readings))
        self.undated = workspace.undated
        self.settings = self.choices.settings(self._own)
        self.scorable = self._holdings.scorable(
            self.settings, self.choices.carry_forward, self.choices.carry_burden
        )

    @cached_property
    def _inputs(self) -> Loaded | None:
        try:
            return self._workspace.inputs
        except InputError:
            return None

    @cached_property
    def _own_year(self) -> int | None:
        try:
            return self._workspace.batch.own_year(self.choices.carry_burden)
        except InputError:
            return None

    @property
    def year_is_typed(self) -> bool:
        """Where a file has no year of its own, there is no list to choose from."""
        return bool(self.undated or (self._workspace.batch.readings and not self._holdings.dated()))

    @property
    def years(self) -> list[Option]:
        """The files' own year is sent as none, so that newer files can move it on."""
        shown = self.choices.year or self._own_year
        options = [] if shown else [Option("", "choose…", True)]
        for year in sorted({*self.scorable, *filter(None, [shown])}, reverse=True):
            diseases = count(len(self.scorable[year]), "disease") if year in self.scorable else "no disease"
            value = "" if year == self._own_year else str(year)
            options.append(Option(value, f"{year} ({diseases})", year == shown))
        return options

    @property
    def methods(self) -> list[Option]:
        """Likewise their own method, so that a workbook which is added later keeps its settings."""
        own = next((name for name in PRESETS if Settings.preset(name) == self._own), "the workbook's own")
        chosen = self.choices.method.lower() or own
        return [
            Option("" if name == own else name, name, name == chosen)
            for name in dict.fromkeys([own, *PRESETS])
        ]

    @cached_property
    def uploads(self) -> list[Upload]:
        """What each file was taken for, even where together they give no result."""
        batch, inputs = self._workspace.batch, self._inputs
        records = inputs.files if inputs else (*batch.records, *(record(r, "read") for r in batch.readings))
        unreadable = {part.name for part in batch.reasons}
        unused = {c.source.file for c in (inputs.checks if inputs else ()) if c.code == Code.FILE_NOT_USED}
        uploads = []
        for file in self._workspace.uploads.in_order:
            own = [found for found in records if found.path == file.path and found.name not in unreadable]
            faults = [why for part, why in batch.reasons.items() if part.path == file.path]
            uploads.append(Upload(file, faults, own, any(found.name in unused for found in own)))
        return uploads

    @property
    def checklist(self) -> list[Needs]:
        return [self._needs(disease) for disease in DISEASES]

    def _needs(self, disease: str) -> Needs:
        held = {
            measure: self._holdings.years(measure, disease) for measure in ("dalys", "prevalence", "coverage")
        }
        return Needs(
            disease,
            {
                measure: "any year" if None in years else spans(filter(None, years))
                for measure, years in held.items()
            },
            "prevalence" in needed(disease, self.settings),
            gaps.coverage_download(disease),
            spans(year for year, diseases in self.scorable.items() if disease in diseases),
        )
