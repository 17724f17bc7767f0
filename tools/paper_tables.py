"""Write docs/trachoma-tables.md: the individual-based model's results beside the paper's."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from ntd_impact.reports.trachoma.simulation import compared
from ntd_impact.text import listing, sentence
from ntd_impact.trachoma.individual import studies, table_s2, workers
from ntd_impact.trachoma.individual.parameters import Parameters
from ntd_impact.trachoma.individual.published import Cell

RUNS, SEED = 1_000, 0
OPENING = """# Trachoma: does the model match its paper?

`ntd-impact trachoma simulate --table all` puts our results beside those of Borlase et al. With {runs:,} runs
and seed {seed}, **{agreeing} of the {judged} figures that have a tolerance are within it**.
`python tools/paper_tables.py` writes this page.

Each cell is ours, then the paper's in brackets. Bold cells have a tolerance; no agreement is claimed for the
others. A dash is "not reached", and TF is in percent. The command's `comparison.csv` adds the intervals and
other figures with no tolerance. Some differ, such as Setting 2's median TF (0.4 against 1.6).
[The model's page](trachoma-individual.md) explains the settings, and the strategies' codes.

The paper does not define its summaries, so ours were inferred by matching its figures, as were the ranges of
β for Setting 3 and table S2. Mean and median years are when that *curve* across runs first
falls below 5%.
"""
TITLES = {
    "1": "Table 1: years until TF is below 5%, and TF a year after 6 rounds (Setting 1) or 4",
    "2": "Table 2: TF in 2030 in Setting 3",
    "S2": "Table S2: years until TF is below 5%, by the latest survey",
    "S3": "Table S3: TF before treatment in Setting 3",
    "text": "In the text: when median TF falls below 5% in Setting 3",
}
NOTES = {
    "S2": " Rows that neither reaches in 16 years are left out. The 10-14.9% band misses year 1, which "
    "matches the paper's figures, though its text says year 2."
}


def shown(cell: Cell) -> str:
    ours, paper = ("–" if value is None else f"{round(value, 2):g}" for value in (cell.ours, cell.paper))
    text = f"{ours} ({paper})"
    return {None: text, True: f"**{text}**", False: f"**{text}: outside**"}[cell.agrees]


def tolerances(cells: Sequence[Cell]) -> str:
    """Each figure's usual tolerance, and the rows that have a wider one."""
    said = []
    for figure in dict.fromkeys(cell.figure for cell in cells if cell.tolerance):
        by_row = {cell.row: cell.tolerance for cell in cells if cell.figure == figure and cell.tolerance}
        usual = min(by_row.values())
        wider = [f"{value:g} for {row}" for row, value in by_row.items() if value > usual]
        said.append(f"{figure} {usual:g}" + f" ({listing(wider)})" * bool(wider))
    return f"Tolerances: {'; '.join(said)}." if said else ""


def section(table: str, cells: Sequence[Cell]) -> Iterator[str]:
    if judged := {cell.figure for cell in cells if cell.tolerance}:
        cells = [cell for cell in cells if cell.figure in judged]
    figures = list(dict.fromkeys(cell.figure for cell in cells))
    rows = [["", *map(sentence, figures)], ["---"] * (1 + len(figures))]
    for name, group in groupby(cells, key=lambda cell: cell.row):
        own = list(group)
        if any((cell.paper, cell.ours) != (None, None) for cell in own):
            rows.append([name, *map(shown, own)])
    yield f"## {TITLES[table]}\n"
    yield "".join(f"| {' | '.join(row)} |\n" for row in rows)
    if note := tolerances(cells) + NOTES.get(table, ""):
        yield note + "\n"


def main() -> None:
    with workers.started() as pool:
        chosen = studies.of_table("all", Parameters())
        done = [studies.conduct(s, studies.experiment(s, values, SEED), RUNS, pool) for s, values in chosen]
        cells = compared(done, list(table_s2.rows(Parameters(), RUNS, SEED, pool)))
    verdicts = [cell.agrees for cell in cells if cell.tolerance]
    parts = [OPENING.format(runs=RUNS, seed=SEED, agreeing=verdicts.count(True), judged=len(verdicts))]
    for table, group in groupby(cells, key=lambda cell: cell.table):
        parts += section(table, list(group))
    (Path(__file__).parents[1] / "docs/trachoma-tables.md").write_text("\n".join(parts), encoding="utf-8")


if __name__ == "__main__":
    main()
