"""What to tell an analyst who runs a template with nothing in it, or a table that is not for scoring."""

from collections.abc import Iterable, Iterator, Sequence

from ntd_impact.sources.layouts import aliases, districts, plain, schedules, surveys
from ntd_impact.sources.layouts.reading import OUR_WORKBOOK
from ntd_impact.sources.layouts.strict_table import row_to_type
from ntd_impact.sources.records import FileRecord
from ntd_impact.sources.tables.table import Table

_ROWS = {
    plain.LAYOUT: (
        row_to_type(plain.COLUMNS, "Kenya,2021,dalys,trachoma,,,300,,,,made up")
        + " A score needs its coverage too, in a row such as 'Kenya,2021,coverage,trachoma,,,80%,,,,made up'."
    ),
    districts.LAYOUT: row_to_type(districts.COLUMNS, "Ethiopia,North,,30%,6%,3,1,80%,"),
    aliases.LAYOUT: row_to_type(aliases.COLUMNS, "Congo-Kinshasa,COD"),
    surveys.LAYOUT: surveys.ROW_TO_TYPE,
    schedules.LAYOUT: schedules.ROW_TO_TYPE,
    OUR_WORKBOOK: (
        "Type the year on its Settings sheet. Then fill a country's row of yellow cells on DALYs, Prevalence "
        "and Coverage, such as 300, 2% and 80% for trachoma in Kenya."
    ),
}
USES = {
    aliases.LAYOUT: "used only beside other inputs",
    surveys.LAYOUT: "read by 'ntd-impact trachoma forecast', and not scored",
    schedules.LAYOUT: "read by 'ntd-impact trachoma simulate', and not scored",
}


def hint(layout: str) -> list[str]:
    """A row to type, if the layout has a template."""
    return [_ROWS[layout]] if layout in _ROWS else []


def not_for_scoring(tables: Sequence[Table]) -> str | None:
    """The layout of a table that is for one of the trachoma commands."""
    for header in (header for table in tables for header in table.headers()):
        if surveys.is_header(header):
            return surveys.LAYOUT
        if schedules.is_header(header):
            return schedules.LAYOUT
    return None


def why_not_scored(records: Iterable[FileRecord]) -> Iterator[str]:
    for record in records:
        if record.layout in USES:
            yield f"{record.name} is {record.layout}, which is {USES[record.layout]}. {_ROWS[record.layout]}"
