"""A table of rounds of treatment, for the individual-based trachoma model."""

import unicodedata
from pathlib import Path

from ntd_impact.constants import ROUND_COVERAGE
from ntd_impact.sources import vocabulary
from ntd_impact.sources.layouts.strict_table import StrictTable, row_to_type
from ntd_impact.sources.tables.table import Header
from ntd_impact.trachoma.individual.parameters import MOST_YEARS, OLDEST, YEAR, Round, Schedule

LAYOUT = "a table of trachoma rounds"
SCHEDULE_COLUMNS = {
    name: (name.replace("_", " "),) for name in ("scenario", "year", "coverage", "from_age", "under_age")
}
_REQUIRED = ("scenario", "year")
ROW_TO_TYPE = row_to_type(SCHEDULE_COLUMNS, "my plan,1,80%,1,10")


def is_header(header: Header) -> bool:
    """Many a table has a scenario and a year, so it may have no column but ours."""
    return all(map(header.has, _REQUIRED)) and not header.unread(header.columns(SCHEDULE_COLUMNS))


def _scenario_key(name: str) -> str:
    """Without case, extra spaces or a full stop. Other signs stay, as "A+" is not "A-"."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())


def read_schedules(path: Path) -> tuple[dict[str, Schedule], list[str]]:
    """Each scenario's rounds, and the warnings on reading them."""
    table, every_age = StrictTable(path, SCHEDULE_COLUMNS, _REQUIRED, ROW_TO_TYPE), OLDEST / YEAR + 1
    columns = (
        *(
            map(vocabulary.unless_blank, table.texts("scenario")),
            table.numbers("year", MOST_YEARS),
            table.numbers("coverage", 1, ROUND_COVERAGE),
        ),
        *(table.numbers("from_age", 120, 0), table.numbers("under_age", 120, every_age)),
    )
    rounds: dict[str, list[Round]] = {}
    spellings: dict[str, str] = {}
    for name, year, coverage, youngest, under in zip(*columns, strict=True):
        found = Round(round(year * YEAR), coverage, round(youngest * YEAR), round(under * YEAR) - 1)
        scenario = spellings.setdefault(_scenario_key(name or "own"), name or "own")
        rounds.setdefault(scenario, []).append(found)
    return {name: tuple(sorted(schedule)) for name, schedule in rounds.items()}, table.warnings()
