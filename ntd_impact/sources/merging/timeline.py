"""Files that were read once, as the inputs for any year."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from ntd_impact.model.settings import Settings
from ntd_impact.sources.layouts.publishers import GHE, work_of
from ntd_impact.sources.layouts.reading import Reading, WorkbookReading, of_kind
from ntd_impact.sources.merging.default_method import with_default
from ntd_impact.sources.merging.merge import merge, one_choice
from ntd_impact.sources.merging.years import Holdings, years_held
from ntd_impact.sources.period import Period
from ntd_impact.sources.records import Check, FileRecord, Loaded
from ntd_impact.sources.tables.files import SourceFile


class Merged(NamedTuple):
    inputs: Loaded
    unused: dict[SourceFile, str]  # the files that give nothing for the period, each with the reason


class Timeline:
    def __init__(
        self, readings: Sequence[Reading], records: Sequence[FileRecord], checks: Sequence[Check]
    ) -> None:
        """`records` and `checks` are on the files that have no reading."""
        self._readings, self._records, self._checks = readings, records, checks
        self._merged: dict[Period, Merged] = {}

    @cached_property
    def holdings(self) -> Holdings:
        return Holdings(years_held(self._readings))

    @property
    def workbook_settings(self) -> Settings | None:
        workbook = one_choice(of_kind(WorkbookReading, self._readings))
        return workbook.settings if workbook else None

    @property
    def has_ghe(self) -> bool:
        return any(work_of(reading.layout) == GHE for reading in self._readings)

    def partial(self, period: Period) -> Collection[str]:
        return self.merged(period).inputs.partial

    def merged(self, period: Period) -> Merged:
        if period not in self._merged:
            inputs, unused = merge(self._readings, period)
            if self.workbook_settings is None:
                inputs = with_default(inputs)
            useful = {reading.request.file for reading in self._readings if reading not in unused}
            files = sorted([*inputs.files, *self._records], key=lambda record: record.name)
            self._merged[period] = Merged(
                replace(
                    inputs,
                    files=tuple(files),
                    checks=(*inputs.checks, *self._checks),
                    period=period,
                    years_held=self.holdings.by_kind,
                ),
                {r.request.file: why for r, why in unused.items() if r.request.file not in useful},
            )
        return self._merged[period]
