"""Made-up trachoma districts. Their names say so, as some results show nothing else of their source.

The two tables describe the same districts, so that the delay and the forecast tell one story of each.
"""

from ntd_impact.outputs.tables import Rows
from ntd_impact.sources.layouts import districts, surveys
from ntd_impact.sources.tables.table import SYNTHETIC

SURVEYS = f"{SYNTHETIC}_trachoma_surveys.csv"
_TABLES = {
    f"{SYNTHETIC}_trachoma_districts.csv": Rows(
        districts.COLUMNS,
        [
            ("Malawi", "Synthetic Lakeside", 0.95, "", "", "", 1, "80%", "87.5%"),
            ("Ethiopia", "Synthetic Lowland", "", "30%", "8%", 3, 1, "80%", "87.5%"),
            ("Ethiopia", "Synthetic Highland", 1.65, "", "", "", 2, "75%", "87.5%"),
        ],
    ),
    SURVEYS: Rows(
        list(surveys.SURVEY_COLUMNS),
        [
            ("Ethiopia", "Synthetic Lowland", "8%", 3, 1, "80%"),
            ("Ethiopia", "Synthetic Highland", "24%", 8, 2, "75%"),
            ("Malawi", "Synthetic Lakeside", "1%", 1, 1, "80%"),
        ],
    ),
}


def district_tables() -> dict[str, bytes]:
    return {
        name: Rows([*table.columns, SYNTHETIC], [(*row, SYNTHETIC) for row in table.rows]).csv()
        for name, table in _TABLES.items()
    }
