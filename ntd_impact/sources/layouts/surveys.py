"""A table of districts' latest surveys, for the trachoma forecast."""

from pathlib import Path

from ntd_impact.constants import ROUND_COVERAGE
from ntd_impact.sources.layouts.strict_table import StrictTable, row_to_type
from ntd_impact.sources.tables import files
from ntd_impact.sources.tables.files import SourceFile
from ntd_impact.sources.tables.table import Header
from ntd_impact.trachoma.individual.surveys import MOST_DISTRICTS, MOST_MISSED, MOST_PAST_ROUNDS, Survey

LAYOUT = "a table of trachoma surveys"
SURVEY_COLUMNS = {
    "country": ("country",),
    "district": ("district",),
    "tf": ("tf", "latest tf"),
    "rounds": ("rounds", "rounds so far"),
    "missed": ("missed", "rounds missed", "missed rounds"),
    "coverage": ("coverage",),
}
_REQUIRED = ("district", "tf", "rounds")
ROW_TO_TYPE = row_to_type(SURVEY_COLUMNS, "Ethiopia,North,24%,5,1,80%")


def is_header(header: Header) -> bool:
    return all(header.has(*SURVEY_COLUMNS[name]) for name in _REQUIRED)


def read_surveys(file: Path | SourceFile) -> tuple[list[Survey], list[str], bool]:
    """The surveys, the warnings on reading them, and whether the table is synthetic."""
    table = StrictTable(file, SURVEY_COLUMNS, _REQUIRED, ROW_TO_TYPE)
    if len(table.rows) > MOST_DISTRICTS:
        raise files.too_large(file.name, f"{MOST_DISTRICTS:,} districts")
    columns = (
        *(table.texts("country"), table.texts("district"), table.numbers("tf", 1)),
        map(int, table.numbers("rounds", MOST_PAST_ROUNDS, whole=True)),
        map(int, table.numbers("missed", MOST_MISSED, 0, whole=True)),
        table.numbers("coverage", 1, ROUND_COVERAGE),
    )
    surveys = [Survey(*row) for row in zip(*columns, strict=True)]
    return _once(surveys), table.warnings(), table.synthetic


def _once(surveys: list[Survey]) -> list[Survey]:
    """A named district that is pasted twice is one district."""
    kept: list[Survey] = []
    for survey in surveys:
        if not survey.district or survey not in kept:
            kept.append(survey)
    return kept
