"""The People totals sheet: by disease, drug and company. Age groups are added, but never programmes."""

from collections.abc import Callable, Hashable, Sequence
from operator import attrgetter

from ntd_impact.model import people
from ntd_impact.model.catalog import (
    DISEASES,
    DRUGS,
    PROGRAMMES,
    SERIES,
    TERMS,
    TREATMENTS,
    Series,
    coverages_of,
    diseases_of,
    drugs_of,
    mix_of,
)
from ntd_impact.model.scores import Scores
from ntd_impact.review import reach
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.review.reach import Reach
from ntd_impact.text import sentence
from ntd_impact.workbook import companies_sheet, impact_sheet
from ntd_impact.workbook.book import Book, Fill, Fills
from ntd_impact.workbook.layout import (
    CREDIT,
    HOLDERS,
    LEFT_OUT,
    MIX,
    NOTHING,
    PEOPLE,
    UNREPORTED,
    Column,
    Grid,
    has_status,
    plain,
    subject,
)

_SHEET = "People totals"
_WIDTH = 16
_NOBODY = Reach(0.0, 0.0, 0.0, 0.0)


_COUNTS = ("reached", "in_need")
_COVERAGES = {key: coverages_of(key) for key in PROGRAMMES}
_AGE_GROUPS = [coverage for group in _COVERAGES.values() if len(group) > 1 for coverage in group]
_GROUPS = [*_COVERAGES.values(), *([coverage] for coverage in _AGE_GROUPS)]  # the rows by disease
_REGIMENS = [
    (coverage, regimen)
    for coverage in SERIES["coverage"]
    for regimen in (mix_of(coverage) or DISEASES[coverage.disease]).regimens
]
_PARTS = {term: treatment.drug_shares for treatment in TREATMENTS for term in treatment.terms}
BY_DISEASE = Grid(
    _SHEET,
    [
        *plain("By disease", key="", name="Disease"),
        *plain("People", requiring="Requiring treatment", reached="Reached", share="Share reached"),
        *plain("People", in_need="Still in need", unreported="Of them, unreported"),
        *plain("DALYs averted", impact="Where people are counted", rate="For each 1,000 reached"),
    ],
)


def _below(grid: Grid, rows: int, columns: Sequence[Column]) -> Grid:
    return Grid(_SHEET, columns, first=grid.first + rows + 3)


def _holder_columns(title: str) -> list[Column]:
    return [column if column.band else column._replace(band=title) for column in HOLDERS]


def _rates(found: Sequence[Reach], grid: Grid, impact: Hashable, reached: Hashable) -> Fill:
    averted, counted = grid.here(impact), grid.here(reached)
    formula = f'=IF(AND(ISNUMBER({averted}),N({counted})>0),per_people*{averted}/{counted},"{NOTHING}")'
    return Fill(
        [NOTHING if r.per_thousand is None else r.per_thousand for r in found], "amount", _WIDTH, formula
    )


def _averted(found: Sequence[Reach]) -> list[float | str]:
    return [LEFT_OUT if one.averted is None else one.averted for one in found]


def _people_by_disease(found: Sequence[Reach], rows: int) -> Fills:
    here = BY_DISEASE.here

    def column(role: str, coverage: Series) -> str:
        return PEOPLE.data((role, coverage.requiring), rows)

    def sums(role: str) -> list[str]:
        return [f"SUM({','.join(column(role, coverage) for coverage in group)})" for group in _GROUPS]

    def if_counted(value: Callable[[Reach], float], formulas: Sequence[str], style: str = "count") -> Fill:
        """With nobody known to require treatment, 0 would pass for a finding."""
        guarded = [f'=IF({here("requiring")}>0,{formula},"{NOTHING}")' for formula in formulas]
        return Fill([value(one) if one.requiring else NOTHING for one in found], style, _WIDTH, guarded)

    unreported = [
        "+".join(f'SUMIF({column("reached", s)},"{UNREPORTED}",{column("own", s)})' for s in group)
        for group in _GROUPS
    ]
    shares = [f"{here('reached')}/{here('requiring')}"] * len(_GROUPS)
    names = [sentence(programme.name) for programme in PROGRAMMES.values()]
    return {
        "key": Fill([None] * len(_GROUPS), width=14),
        "name": Fill([*names, *(f"{subject(coverage)} alone" for coverage in _AGE_GROUPS)], width=30),
        "requiring": Fill([r.requiring for r in found], "people", _WIDTH, [f"={s}" for s in sums("own")]),
        "share": if_counted(lambda one: one.reached / one.requiring, shares, "percent"),
        "unreported": if_counted(attrgetter("unreported"), unreported),
        **{role: if_counted(attrgetter(role), sums(role)) for role in _COUNTS},
    }


class _Tables:
    """Drugs and companies draw on two tables of steps, which stand below them."""

    def __init__(self, scores: Scores) -> None:
        self.scores, self.company_rows = scores, companies_sheet.credit_rows(scores.inputs)
        self.drugs = _below(BY_DISEASE, len(_GROUPS), _holder_columns("By drug"))
        self.companies = _below(self.drugs, len(DRUGS), _holder_columns("By company"))
        by_regimen = plain(
            "Step: people by regimen",
            regimen="Regimen",
            name="Disease",
            reached="Reached",
            in_need="Still in need",
        )
        self.regimens = _below(self.companies, self.company_rows, by_regimen)
        by_term = plain(
            "Step: DALYs averted where people are counted",
            regimen="Regimen",
            name="Disease",
            impact="DALYs averted",
        )
        by_term += plain("Counted under", programme="Programme", group="People")
        by_term += plain("Each drug's part", **{drug: drug for drug in DRUGS})
        self.terms = _below(self.regimens, len(_REGIMENS), by_term)
        self.whole = Portfolio(scores)

    def _term_column(self, key: str) -> str:
        return self.terms.local(key, len(TERMS))

    def by_disease(self) -> Fills:
        found, formulas = [reach.over(self.whole, group) for group in _GROUPS], []
        for group in _GROUPS:
            left_out = ",".join(has_status(disease, LEFT_OUT) for disease in diseases_of(group[0].disease))
            added = "+".join(
                f'SUMIF({self._term_column("group")},"{subject(coverage)}",{self._term_column("impact")})'
                for coverage in group
            )
            formulas.append(f'=IF(OR({left_out}),"{LEFT_OUT}",{added})')
        return _people_by_disease(found, len(self.scores.plans)) | {
            "impact": Fill(_averted(found), "people", _WIDTH, formulas),
            "rate": _rates(found, BY_DISEASE, "impact", "reached"),
        }

    def by_drug(self) -> Fills:
        def averted(programme: str) -> list[str]:
            within = f'--({self._term_column("programme")}="{sentence(PROGRAMMES[programme].name)}")'
            return [
                f"SUMPRODUCT({within},{self._term_column('impact')},{self._term_column(d)})" for d in DRUGS
            ]

        fills = self._holders([Portfolio(self.scores, drug=drug) for drug in DRUGS], averted)
        fills["key"], fills["name"] = Fill(list(DRUGS)), Fill([sentence(name) for name in DRUGS.values()])
        for drug in DRUGS:
            fills["held", drug] = Fill([int(drug == other) for other in DRUGS], "fixed share")
        return fills

    def by_company(self) -> Fills:
        def averted(programme: str) -> list[str]:
            letter = self.drugs.letter(("impact", programme))
            parts = (
                f"{self.companies.here(('held', drug))}*{letter}${self.drugs.first + row}"
                for row, drug in enumerate(DRUGS)
            )
            return ["+".join(parts)] * rows

        scores, rows = self.scores, self.company_rows
        names = [*companies_sheet.ranking(scores), *[NOTHING] * rows][:rows]
        holders = [Portfolio(scores, name) if name in scores.by_company else None for name in names]
        fills = self._holders(holders, averted)
        fills["key"] = Fill(range(1, rows + 1), "centre note")
        fills["name"] = Fill(names, formula=companies_sheet.at_rank(CREDIT, "company", rows))
        company, drugs, share = (CREDIT.data(key, rows) for key in ("company", "drug", "share"))
        for drug in DRUGS:
            held = f'=SUMPRODUCT(({company}={self.companies.here("name")})*({drugs}="{drug}"),{share})'
            shares = [holder.drugs.get(drug, 0.0) if holder else 0.0 for holder in holders]
            fills["held", drug] = Fill(shares, "share note", 0, held)
        return fills

    def _holders(self, holders: Sequence[Portfolio | None], averted: Callable[[str], list[str]]) -> Fills:
        """The columns that drugs and companies share. `averted` gives a programme's formulas."""
        fills: Fills = {}
        for row, (programme, coverages) in enumerate(_COVERAGES.items()):
            found = [reach.over(holder, coverages) if holder else _NOBODY for holder in holders]
            if self.scores.left_out.keys() & diseases_of(programme):
                found = [one._replace(averted=None) for one in found]
            for role in _COUNTS:
                counts = [getattr(one, role) for one in found]
                fills[role, programme] = Fill(counts, "people", _WIDTH, self._people_of(role, coverages))
            whole = f"${BY_DISEASE.letter('impact')}${BY_DISEASE.first + row}"
            formulas = [f'=IF(ISNUMBER({whole}),{formula},"{LEFT_OUT}")' for formula in averted(programme)]
            fills["impact", programme] = Fill(_averted(found), "people note", _WIDTH, formulas)
            fills["rate", programme] = _rates(
                found, self.drugs, ("impact", programme), ("reached", programme)
            )
        return fills

    def _people_of(self, role: str, coverages: Sequence[Series]) -> str:
        return "=" + "+".join(
            f"${self.regimens.letter(role)}${self.regimens.first + row}"
            f"*MAX({self.drugs.each(('held', drug) for drug in drugs_of(regimen))})"
            for row, (coverage, regimen) in enumerate(_REGIMENS)
            if coverage in coverages
        )

    def by_regimen(self) -> Fills:
        scores, rows = self.scores, len(self.scores.plans)
        fills: Fills = {
            "regimen": Fill([regimen for _, regimen in _REGIMENS]),
            "name": Fill([subject(coverage) for coverage, _ in _REGIMENS]),
        }
        for role, count in zip(_COUNTS, (people.reached, people.in_need), strict=True):
            values, formulas = [], []
            for coverage, regimen in _REGIMENS:
                counted, column = count(scores, coverage), PEOPLE.data((role, coverage.requiring), rows)
                if mix_of(coverage):
                    share = coverage._replace(measure="mix", regimen=regimen)
                    counted = counted * scores.used[share]
                    # By code, as either sheet may be sorted.
                    codes, shares = MIX.data("iso3", rows), MIX.data(("used", share), rows)
                    formulas.append(
                        f"=SUMPRODUCT({column},SUMIF({codes},{PEOPLE.data('iso3', rows)},{shares}))"
                    )
                else:
                    formulas.append(f"=SUM({column})")
                values.append(float(counted.sum()))
            fills[role] = Fill(values, "people", formula=formulas)
        return fills

    def by_term(self) -> Fills:
        formulas = [impact_sheet.averted_where_counted(term, len(self.scores.plans)) for term in TERMS]
        return {
            "regimen": Fill([term.efficacy.regimen for term in TERMS]),
            "name": Fill([subject(term.dalys) for term in TERMS]),
            "impact": Fill(
                [reach.averted_where_counted(self.whole, term) for term in TERMS], "people", formula=formulas
            ),
            "programme": Fill([sentence(PROGRAMMES[term.coverage.disease].name) for term in TERMS]),
            "group": Fill([subject(term.coverage) for term in TERMS]),
            **{drug: Fill([_PARTS[term].get(drug, 0) for term in TERMS], "fixed share") for drug in DRUGS},
        }


def write(book: Book, scores: Scores) -> None:
    page = book.open_sheet(
        _SHEET,
        "People reached, and still in need",
        "Do not add diseases together, as one tablet can serve two. A drug counts the people whose treatment "
        "contains it, whoever supplied it. Each country is on the People sheet.",
        "DALYs averted count here only where the people requiring treatment are known. A borrowed coverage "
        "averts DALYs but reaches nobody. The steps stand below and to the right.",
    )
    tables = _Tables(scores)
    book.table(BY_DISEASE, tables.by_disease(), header_lines=2)
    book.table(tables.drugs, tables.by_drug())
    book.table(tables.companies, tables.by_company())
    book.table(tables.regimens, tables.by_regimen())
    book.table(tables.terms, tables.by_term())
    companies, last = tables.companies, ("rate", list(PROGRAMMES)[-1])
    book.highlight(
        companies, "key", last, tables.company_rows, f'=${companies.here("name")}="{NOTHING}"', "faint"
    )
    page.freeze_panes(0, 2)
    page.print_area(0, 0, companies.first + tables.company_rows - 2, companies.index[last])
