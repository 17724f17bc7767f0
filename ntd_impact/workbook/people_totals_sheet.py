"""The People totals sheet: by disease, drug and company. Age groups are added, but never programmes."""

from collections.abc import Callable, Mapping, Sequence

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
    drugs_of,
    mix_of,
)
from ntd_impact.model.credit import company_shares
from ntd_impact.model.inputs import Array
from ntd_impact.model.scores import Scores
from ntd_impact.text import sentence
from ntd_impact.workbook import companies_sheet, impact_sheet
from ntd_impact.workbook.book import Book, Fill, Fills
from ntd_impact.workbook.layout import (
    COMPLETENESS,
    CREDIT,
    HOLDERS,
    LEFT_OUT,
    MIX,
    NOTHING,
    PEOPLE,
    UNREPORTED,
    Column,
    Grid,
    plain,
    subject,
)
from ntd_impact.workbook.settings_sheet import PER_PEOPLE

_SHEET = "People totals"
_WIDTH = 16
Held = Mapping[str, float]  # the share of each drug
Count = Callable[[Scores, Series], Array]


def _in_need(scores: Scores, coverage: Series) -> Array:
    return people.requiring(scores, coverage) - people.reached(scores, coverage)


_COUNTS: dict[str, Count] = {"reached": people.reached, "in_need": _in_need}
_COVERAGES = {key: coverages_of(key) for key in PROGRAMMES}
_AGE_GROUPS = [coverage for group in _COVERAGES.values() if len(group) > 1 for coverage in group]
_GROUPS = [*_COVERAGES.values(), *([coverage] for coverage in _AGE_GROUPS)]  # the rows by disease
_REGIMENS = [
    (coverage, regimen)
    for coverage in SERIES["coverage"]
    for regimen in (mix_of(coverage) or DISEASES[coverage.disease]).regimens
]
_PARTS = {term: treatment.drug_shares for treatment in TREATMENTS for term in treatment.terms}
_BY_DISEASE = Grid(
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


def _rates(impacts: Fill, reached: Fill, impact_cell: str, reached_cell: str) -> Fill:
    rates = [
        PER_PEOPLE * impact / count
        if isinstance(impact, float) and isinstance(count, float) and count
        else NOTHING
        for impact, count in zip(impacts.values, reached.values, strict=True)
    ]
    known = f"AND(ISNUMBER({impact_cell}),N({reached_cell})>0)"
    return Fill(rates, "amount", _WIDTH, f'=IF({known},per_people*{impact_cell}/{reached_cell},"{NOTHING}")')


def _people_by_disease(scores: Scores) -> Fills:
    rows, here = len(scores.plans), _BY_DISEASE.here

    def totals(count: Count) -> list[float]:
        return [float(sum(count(scores, coverage).sum() for coverage in group)) for group in _GROUPS]

    def column(role: str, coverage: Series) -> str:
        return PEOPLE.data((role, coverage.requiring), rows)

    def sums(role: str) -> list[str]:
        return [f"SUM({','.join(column(role, coverage) for coverage in group)})" for group in _GROUPS]

    def if_counted(values: Sequence[float], formulas: Sequence[str], style: str = "count") -> Fill:
        """With nobody known to require treatment, 0 would pass for a finding."""
        return Fill(
            [value if counted else NOTHING for value, counted in zip(values, requiring, strict=True)],
            style,
            _WIDTH,
            [f'=IF({here("requiring")}>0,{formula},"{NOTHING}")' for formula in formulas],
        )

    requiring = totals(people.requiring)
    shares = [part / (whole or 1) for part, whole in zip(totals(people.reached), requiring, strict=True)]
    unreported = [
        "+".join(f'SUMIF({column("reached", s)},"{UNREPORTED}",{column("own", s)})' for s in group)
        for group in _GROUPS
    ]
    names = [sentence(programme.name) for programme in PROGRAMMES.values()]
    return {
        "key": Fill([None] * len(_GROUPS), width=14),
        "name": Fill([*names, *(f"{subject(coverage)} alone" for coverage in _AGE_GROUPS)], width=30),
        "requiring": Fill(requiring, "people", _WIDTH, [f"={added}" for added in sums("own")]),
        "share": if_counted(shares, [f"{here('reached')}/{here('requiring')}"] * len(_GROUPS), "percent"),
        "unreported": if_counted(totals(people.unreported), unreported),
        **{role: if_counted(totals(count), sums(role)) for role, count in _COUNTS.items()},
    }


def reached_by_programme(scores: Scores) -> list[Fill]:
    """The people reached, and their share of those who require treatment, for another sheet to show."""
    fills, rows = _people_by_disease(scores), range(len(PROGRAMMES))
    return [
        Fill(
            fills[key].values[: len(rows)],
            fills[key].style,
            0,
            ["=" + _BY_DISEASE.fixed(key, r) for r in rows],
        )
        for key in ("reached", "share")
    ]


class _Tables:
    """Drugs and companies draw on two tables of steps, which stand below them."""

    def __init__(self, scores: Scores) -> None:
        self.scores, self.company_rows = scores, companies_sheet.credit_rows(scores.inputs)
        self.drugs = _below(_BY_DISEASE, len(_GROUPS), _holder_columns("By drug"))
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
        # Countries with no count of people would swell the DALYs for each person.
        self.averted = {
            term: float(scores.credited(term)[people.requiring(scores, term.coverage) > 0].sum())
            for term in TERMS
        }
        self.left_out = {DISEASES[disease].programme for disease in scores.left_out}

    def _term_column(self, key: str) -> str:
        return self.terms.local(key, len(TERMS))

    def by_disease(self) -> Fills:
        fills, impacts, formulas = _people_by_disease(self.scores), list[float | str](), []
        for group in _GROUPS:
            programme = group[0].disease
            averted = sum(self.averted[term] for term in TERMS if term.coverage in group)
            impacts.append(LEFT_OUT if programme in self.left_out else averted)
            left_out = ",".join(
                f'{COMPLETENESS.fixed("status", row)}="{LEFT_OUT}"'
                for row, disease in enumerate(DISEASES.values())
                if disease.programme == programme
            )
            added = "+".join(
                f'SUMIF({self._term_column("group")},"{subject(coverage)}",{self._term_column("impact")})'
                for coverage in group
            )
            formulas.append(f'=IF(OR({left_out}),"{LEFT_OUT}",{added})')
        fills["impact"] = Fill(impacts, "people", _WIDTH, formulas)
        cells = _BY_DISEASE.here("impact"), _BY_DISEASE.here("reached")
        return fills | {"rate": _rates(fills["impact"], fills["reached"], *cells)}

    def by_drug(self) -> Fills:
        def averted(programme: str) -> list[str]:
            within = f'--({self._term_column("programme")}="{sentence(PROGRAMMES[programme].name)}")'
            return [
                f"SUMPRODUCT({within},{self._term_column('impact')},{self._term_column(d)})" for d in DRUGS
            ]

        fills = self._holders([{drug: 1.0} for drug in DRUGS], averted)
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
        shares = company_shares(scores.inputs.credit, scores.settings.credit)
        holdings = [shares.get(name, {}) for name in names]
        fills = self._holders(holdings, averted)
        fills["key"] = Fill(range(1, rows + 1), "centre note")
        fills["name"] = Fill(names, formula=companies_sheet.at_rank(CREDIT, "company", rows))
        company, drugs, share = (CREDIT.data(key, rows) for key in ("company", "drug", "share"))
        for drug in DRUGS:
            held = f'=SUMPRODUCT(({company}={self.companies.here("name")})*({drugs}="{drug}"),{share})'
            fills["held", drug] = Fill([own.get(drug, 0.0) for own in holdings], "share note", 0, held)
        return fills

    def _holders(self, holdings: Sequence[Held], averted: Callable[[str], list[str]]) -> Fills:
        """The columns that drugs and companies share. `averted` gives a programme's formulas."""
        fills: Fills = {}
        for row, programme in enumerate(PROGRAMMES):
            fills |= self._people_of(holdings, programme)
            whole = f"${_BY_DISEASE.letter('impact')}${_BY_DISEASE.first + row}"
            fills["impact", programme] = Fill(
                [self._credited(held, programme) for held in holdings],
                "people note",
                _WIDTH,
                [f'=IF(ISNUMBER({whole}),{formula},"{LEFT_OUT}")' for formula in averted(programme)],
            )
            keys = ("impact", programme), ("reached", programme)
            fills["rate", programme] = _rates(fills[keys[0]], fills[keys[1]], *map(self.drugs.here, keys))
        return fills

    def _credited(self, held: Held, programme: str) -> float | str:
        if programme in self.left_out:
            return LEFT_OUT
        return sum(
            self.averted[term] * part * held.get(drug, 0.0)
            for term in TERMS
            if term.coverage.disease == programme
            for drug, part in _PARTS[term].items()
        )

    def _people_of(self, holdings: Sequence[Held], programme: str) -> Fills:
        fills: Fills = {}
        coverages, regimens = _COVERAGES[programme], self.regimens
        shares = [{s: people.with_drugs(self.scores, s, held) for s in coverages} for held in holdings]
        for role, count in _COUNTS.items():
            counted = {coverage: count(self.scores, coverage) for coverage in coverages}
            totals = [float(sum((counted[s] * own[s]).sum() for s in coverages)) for own in shares]
            parts = (
                f"${regimens.letter(role)}${regimens.first + row}"
                f"*MAX({self.drugs.each(('held', drug) for drug in drugs_of(regimen))})"
                for row, (coverage, regimen) in enumerate(_REGIMENS)
                if coverage in coverages
            )
            fills[role, programme] = Fill(totals, "people", _WIDTH, "=" + "+".join(parts))
        return fills

    def by_regimen(self) -> Fills:
        scores, rows = self.scores, len(self.scores.plans)
        fills: Fills = {
            "regimen": Fill([regimen for _, regimen in _REGIMENS]),
            "name": Fill([subject(coverage) for coverage, _ in _REGIMENS]),
        }
        for role, count in _COUNTS.items():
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
            "impact": Fill(list(self.averted.values()), "people", formula=formulas),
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
    book.table(_BY_DISEASE, tables.by_disease(), header_lines=2)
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
