"""The table of trachoma surveys among a tab's files."""

from collections.abc import Sequence
from typing import NamedTuple

from ntd_impact.errors import InputError
from ntd_impact.loading import Batch
from ntd_impact.sources.layouts import surveys
from ntd_impact.sources.tables.files import SourceFile, unpack
from ntd_impact.text import listing
from ntd_impact.trachoma.individual.surveys import Survey


class SurveyTable(NamedTuple):
    surveys: Sequence[Survey] = ()
    warnings: Sequence[str] = ()
    synthetic: bool = False
    fault: str = ""


def survey_table(uploads: Sequence[SourceFile], batch: Batch) -> SurveyTable | None:
    found = [record for record in batch.records if record.layout == surveys.LAYOUT]
    if not found:
        return None
    if len({record.sha256 for record in found}) > 1:
        names = listing([record.name for record in found])
        return SurveyTable(fault=f"A forecast takes one table of surveys. Of {names}, remove all but one.")
    upload = next(file for file in uploads if file.path == found[0].path)
    try:
        return SurveyTable(*surveys.read_surveys(next(p for p in unpack(upload) if p.name == found[0].name)))
    except InputError as error:
        return SurveyTable(fault=str(error))
