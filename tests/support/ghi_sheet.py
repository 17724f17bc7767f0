"""A synthetic sheet in the Global Health Impact project's layout, to be changed and saved in many ways."""

import openpyxl

from tests.support.worlds import write_csv

REGIMENS = {
    "Whipworm": ("Alb", "Mbd", "Ivm+Alb"),
    "Hookworm": ("Alb", "Mbd"),
    "Roundworm": ("Alb", "Mbd", "Ivm+Alb"),
}


def _columns():
    """Each column's short name, and its three headers."""
    yield from [
        ("name", "Country", "", ""),
        ("region", "WHO Region", "", ""),
        ("population", "Population", "", ""),
    ]
    yield from [("lf D", "LF DALYs", "Total", ""), ("sch D", "SCHIST DALYs", "Total", "")]
    for worm in REGIMENS:
        yield from [
            (f"{worm} D0", f"{worm} DALYs", "Under 5 Years", ""),
            (f"{worm} D5", "", "5-14 Years", ""),
        ]
    yield from [
        ("lf need", "LF Treatment Coverage", "Prevalence", ""),
        ("lf treated", "", "Number Treated", ""),
    ]
    for key, group, name in [
        ("lf", "", "LF"),
        ("sch", "SCHIST Treatment Coverage", "SCHIST"),
        ("sth0", "STH", "STH Pre-SAC"),
        ("sth5", "", "STH SAC"),
    ]:
        yield f"{key} c", group, f"{name} Treatment Coverage", ""
        yield f"{key} c est", "", f"Estimated {name} Treatment Coverage", ""
    yield from [("lf p", "Prevalence (%)", "LF", ""), ("sch p", "", "SCHIST All Ages", "")]
    for worm in REGIMENS:
        yield from [(f"{worm} p0", "", worm, "1-4 years"), (f"{worm} p5", "", worm, "5-14 years")]
    for disease, regimens in {"LF": ("DEC + ALB", "ALB + IVM"), "SCHIST": ("PZQ",), **REGIMENS}.items():
        for place, regimen in enumerate(regimens):
            yield f"{disease} {regimen} e", "" if place else f"{disease} Efficacy", regimen, "Original"
            yield f"{disease} {regimen} e est", "", "", "Estimated"
    yield "lf flag", "Treatment Guidelines", "LF", "1 if endemic"
    yield from [
        ("onch flag", "", "ONCH", ""),
        ("sch flag", "", "SCHIST", ""),
        ("sth level", "", "STH Level", ""),
    ]
    yield from [("DEC impact", "Impact of LF", "DEC+ALB", ""), ("IVM impact", "", "IVM+ALB", "")]
    yield "PZQ impact", "Impact of Schist", "PZQ", ""


def _country(name, region, people, dalys, coverage, efficacy, impact, **more):
    row = {"name": name, "region": region, "population": people, "sch D": dalys, "sch p": "10.00%"}
    row |= {
        "sch c": coverage,
        "SCHIST PZQ e": efficacy,
        "sch flag": "1",
        "sth level": "0",
        "PZQ impact": impact,
    }
    return row | {key.replace("_", " "): value for key, value in more.items()}


# 1,200 × 0.4 / 0.6 × 10% = 80; 3,600 × 0.1 / 0.9 × 10% = 40;
# Namibia borrows 35% and 65%: 2,000 × 0.2275 / 0.7725 × 10%.
PZQ = {"BEN": 80, "CIV": 40, "NAM": 58.89967637540453, "BRA": 0}


class Sheet:
    def __init__(self, folder):
        self.folder, self.columns = folder, list(_columns())
        self.countries = [
            _country(
                "Benin",
                "AFR",
                "9,100,000",
                "1,200.00",
                "50.00%",
                "80.00%",
                "80",
                lf_D="900",
                lf_c="25.00%",
                lf_p="2.00%",
            ),
            _country("Côte d'Ivoire", "AFR", "20,400,000", "3,600.00", "20.00%", "50.00%", "40"),
            _country("Namibia", "AFR", "2,100,000", "2,000.00", "", "", "58.90"),
            _country("Brazil", "AMR", "196,000,000", "500.5", "0.00%", "", "0"),
        ]

    def change(self, row, **cells):
        self.countries[row] |= {key.replace("_", " "): value for key, value in cells.items()}
        return self

    def rows(self):
        headers = [[column[level] for column in self.columns] for level in (1, 2, 3)]
        return headers + [
            [country.get(column[0], "") for column in self.columns] for country in self.countries
        ]

    def csv(self, name="synthetic_2012.csv", rows=None, **options):
        return write_csv(self.folder / name, rows or self.rows(), **options)

    def xlsx(self, name="synthetic_2012.xlsx"):
        """With numbers as numbers and percentages as formats, on the second sheet."""
        book = openpyxl.Workbook()
        book.active["A1"] = "Notes"
        page = book.create_sheet("NTD")
        for number, row in enumerate(self.rows(), start=1):
            for column, text in enumerate(row, start=1):
                cell = page.cell(number, column, text or None)
                if text[:1].isdigit() and text.replace(",", "").replace(".", "").rstrip("%").isdigit():
                    cell.value = float(text.replace(",", "").rstrip("%")) / (100 if "%" in text else 1)
                    cell.number_format = "0.00%" if "%" in text else "General"
        book.save(self.folder / name)
        return self.folder / name
