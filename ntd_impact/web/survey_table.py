"""The table of trachoma surveys among a tab's files."""

import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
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
    return _read(next(part for part in unpack(upload) if part.name == found[0].name))


def _read(file: SourceFile) -> SurveyTable:
    """From a copy, as the reader takes a path and the table may lie in a zip."""
    with tempfile.TemporaryDirectory(dir=file.path.parent) as folder:
        copy = Path(folder, file.path.name)
        with file.open() as source, copy.open("wb") as target:
            shutil.copyfileobj(source, target)
        try:
            rows, warnings, synthetic = surveys.read_surveys(copy)
        except InputError as error:
            return SurveyTable(fault=str(error).replace(copy.name, file.name))
    return SurveyTable(rows, [warning.replace(copy.name, file.name) for warning in warnings], synthetic)
