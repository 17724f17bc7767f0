"""The Companies sheet: who is credited with each drug, and how treatments are split between drugs."""

from ntd_impact.model.catalog import DRUGS, TREATMENTS, disease_name
from ntd_impact.model.inputs import Inputs
from ntd_impact.model.scores import Scores
from ntd_impact.text import sentence
from ntd_impact.workbook.book import Book, Fill, Fills, between, one_of
from ntd_impact.workbook.layout import (
    CREDIT,
    DRUGS_BAND,
    IMPACT,
    LEFT_OUT,
    NOTHING,
    ROW,
    SPLIT,
    TOTALS_ROW,
    Grid,
    plain,
)

SPARE_ROWS = 6
_here = CREDIT.here


def credit_rows(inputs: Inputs) -> int:
    return len(inputs.credit) + SPARE_ROWS


def drug_grid(inputs: Inputs) -> Grid:
    columns = plain(DRUGS_BAND, drug="Drug", name="Name", impact="DALYs averted")
    return Grid("Companies", columns, first=CREDIT.first + credit_rows(inputs) + 3)


def _split_grid(inputs: Inputs) -> Grid:
    return Grid(SPLIT.sheet, SPLIT.columns.values(), first=drug_grid(inputs).first + len(DRUGS) + 3)


def ranking(scores: Scores) -> list[str]:
    """The companies as the sheet ranks them: ties go by the first scored row of each."""
    scored = [
        row.company(scores.settings.credit) for row in scores.inputs.credit if row.drug in scores.by_drug
    ]
    return sorted(dict.fromkeys(scored), key=lambda company: -scores.by_company[company])


def at_rank(grid: Grid, key: str, rows: int) -> str:
    """The formula for a cell of the row whose rank stands in column A."""
    ranks = grid.data("rank", rows)
    return f'=IF($A#>COUNT({ranks}),"{NOTHING}",INDEX({grid.data(key, rows)},MATCH($A#,{ranks},0)))'


def _typed(inputs: Inputs) -> Fills:
    drugs, originators, donors, shares = (
        [*column, *[None] * SPARE_ROWS] for column in zip(*inputs.credit, strict=True)
    )
    return {
        "drug": Fill(drugs, "typed", 11, validation=one_of(list(DRUGS))),
        "originator": Fill(originators, "typed", 24),
        "donor": Fill(donors, "typed", 24),
        "share": Fill(shares, "typed share", 12, validation=between(0, 1, "Type a share from 0 to 1.")),
    }


def _credited(scores: Scores) -> Fills:
    table, spare, rows = scores.inputs.credit, [NOTHING] * SPARE_ROWS, credit_rows(scores.inputs)
    drugs, order = drug_grid(scores.inputs), ranking(scores)
    companies = [row.company(scores.settings.credit) for row in table]
    impacts = [
        scores.by_drug[row.drug] * row.share if row.drug in scores.by_drug else LEFT_OUT for row in table
    ]
    scored = [
        company if impact != LEFT_OUT else "" for company, impact in zip(companies, impacts, strict=True)
    ]
    firsts = [company if scored.index(company) == row else "" for row, company in enumerate(scored)]

    def if_filled(formula: str) -> str:
        return f'=IF({_here("drug")}="","{NOTHING}",{formula})'

    def so_far(key: str) -> str:
        return f"{CREDIT.letter(key)}${CREDIT.first}:{CREDIT.letter(key)}{ROW}"

    def column(key: str) -> str:
        return CREDIT.local(key, rows)

    codes, drug_impacts = (drugs.local(key, len(DRUGS)) for key in ("drug", "impact"))
    drug = f"INDEX({drug_impacts},MATCH({_here('drug')},{codes},0))"
    company, total = _here("company"), _here("total")
    earlier = f"SUMPRODUCT(({so_far('company')}={company})*ISNUMBER({so_far('impact')}))"
    first = f"AND(ISNUMBER({_here('impact')}),{earlier}=1)"
    above = f"SUMPRODUCT(ISNUMBER({column('total')})*({column('total')}>{total}))"
    added = f"SUMIF({column('drug')},{_here('drug')},{column('share')})"
    return {
        "company": Fill(
            companies + spare, "", 24, if_filled(f'IF(credit="donor",{_here("donor")},{_here("originator")})')
        ),
        "impact": Fill(
            [*impacts, *spare],
            "amount",
            16,
            if_filled(f'IF(ISNUMBER({drug}),{_here("share")}*{drug},"{LEFT_OUT}")'),
        ),
        "whole": Fill(
            ["add up to 1"] * len(table) + spare,
            "centre",
            18,
            if_filled(f'IF(ABS({added}-1)<share_tolerance,"add up to 1","must add up to 1")'),
        ),
        "total": Fill(
            [*(scores.by_company.get(name, NOTHING) for name in firsts), *spare],
            "amount bold",
            18,
            f'=IF({first},SUMPRODUCT(--({column("company")}={company}),{column("impact")}),"{NOTHING}")',
        ),
        "rank": Fill(
            [*(order.index(name) + 1 if name else NOTHING for name in firsts), *spare],
            "digit",
            12,
            f'=IF(ISNUMBER({total}),{above}+SUMPRODUCT(--({so_far("total")}={total})),"{NOTHING}")',
        ),
    }


def _drugs(book: Book, scores: Scores) -> None:
    split, rows = _split_grid(scores.inputs), len(TREATMENTS)
    impacts = split.local("impact", rows)
    totals = [
        f'=IF(SUMPRODUCT({parts},--ISNUMBER({impacts}))=0,"{LEFT_OUT}",SUMPRODUCT({parts},{impacts}))'
        for parts in (split.local(drug, rows) for drug in DRUGS)
    ]
    drugs: Fills = {
        "drug": Fill(list(DRUGS)),
        "name": Fill(list(DRUGS.values())),
        "impact": Fill([scores.by_drug.get(drug, LEFT_OUT) for drug in DRUGS], "amount", formula=totals),
    }
    book.table(drug_grid(scores.inputs), drugs)
    treatments: Fills = {
        "regimen": Fill([t.regimen for t in TREATMENTS]),
        "disease": Fill([sentence(disease_name(t.disease)) for t in TREATMENTS]),
        "impact": Fill(
            [scores.by_treatment.get(t, LEFT_OUT) for t in TREATMENTS],
            "amount",
            formula=["=" + IMPACT.fixed(("impact", t), TOTALS_ROW) for t in TREATMENTS],
        ),
    }
    treatments |= {
        drug: Fill([t.drug_shares.get(drug, 0) for t in TREATMENTS], "fixed share") for drug in DRUGS
    }
    book.table(split, treatments)


def write(book: Book, scores: Scores) -> None:
    book.open_sheet(
        "Companies",
        "Companies",
        "A company is credited with the DALYs averted by treatment with its drug, whoever supplied it. The "
        "credit setting chooses the originator or the donor.",
        "To split a drug, give it another row, with shares that add up to 1. Merck is Merck & Co. (MSD), not "
        "Merck KGaA. The donors are today's.",
    )
    book.table(CREDIT, _typed(scores.inputs) | _credited(scores))
    test = f'={_here("whole")}="must add up to 1"'
    book.highlight(CREDIT, "whole", "whole", credit_rows(scores.inputs), test, "alarm")
    book.sheets["Companies"].fit_to_pages(1, 1)
    _drugs(book, scores)
