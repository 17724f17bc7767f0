"""A score's row, declared once for scores.csv, the DataFrame and a company's workbook."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ntd_impact.model.catalog import disease_name
from ntd_impact.model.scores import Cell, Scores
from ntd_impact.workbook.layout import IMPACT, UNSCORED


class Column(NamedTuple):
    value: Callable[[Scores, Cell], object]
    # In a workbook:
    header: str = ""
    width: int = 0
    style: str = ""
    worded: Callable[[Any], object] = str

    def shown(self, scores: Scores, cell: Cell) -> Any:
        value = self.value(scores, cell)
        return UNSCORED if value is None else self.worded(value)


SCORE_ROW = {
    "year": Column(lambda scores, _: scores.inputs.year),
    "iso3": Column(lambda _, cell: cell.country.iso3, "ISO3", 8),
    "country": Column(lambda _, cell: cell.country.name, "Country", 33),
    "region": Column(lambda _, cell: cell.country.region, "Region", 9),
    "mda_type": Column(lambda scores, cell: scores.plan(cell.row).mda_type, "MDA type", 18),
    "disease": Column(lambda _, cell: cell.treatment.disease, "Disease", 20, worded=disease_name),
    "regimen": Column(lambda _, cell: cell.treatment.regimen, "Regimen", 11),
    "impact": Column(lambda _, cell: cell.impact, "DALYs averted by the regimen", 18, "amount", float),
    "status": Column(lambda _, cell: "unscored" if cell.impact is None else "scored"),
    "workbook_cell": Column(lambda _, cell: IMPACT.address(("impact", cell.treatment), cell.row)),
}
