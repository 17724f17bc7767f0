"""The method again, one cell at a time and with none of the package's code, to check the package against."""

from math import inf
from statistics import mean

WORMS = {"whipworm": True, "hookworm": False, "roundworm": True}  # whether IVM+ALB is scored for it
MDA_TYPES = """
1 1 1 MDA1+T2 MDA1+T2 MDA1+T1
1 1 0 MDA1 MDA1 MDA1+T3
1 0 1 MDA1/2+T2 MDA1/2+T2 MDA1/2+T1
1 0 0 MDA1/2 MDA1/2 MDA1/2+T3
0 1 1 MDA3+T2 MDA1+T2 MDA1+T1
0 1 0 MDA3 MDA1 MDA1+T3
0 0 1 T2 T1 T1+T3
0 0 0 none T3 T3+T3
"""
PLAN = {
    "".join(line.split()[:3]) + str(level): mda_type
    for line in MDA_TYPES.strip().splitlines()
    for level, mda_type in enumerate(line.split()[3:])
}


def rate(own, regions, country, zero_is_missing):
    """`own` holds the countries that report."""
    own = {c: min(value, 1) for c, value in own.items()}
    if country in own and (own[country] > 0 or not zero_is_missing):
        return own[country]
    neighbours = [value for c, value in own.items() if regions[c] == regions[country]]
    if neighbours and (mean(neighbours) > 0 or not zero_is_missing):
        return mean(neighbours)
    return mean([value for value in own.values() if value > 0 or not zero_is_missing] or [0])


def credited(code, once):
    parts = PLAN[code].split("+")
    shares = {}
    if code[0] == "1":
        shares["lf", "IVM+ALB" if "MDA1" in parts else "DEC+ALB"] = 1
    if code[1] == "1":
        shares["onchocerciasis", "IVM"] = 1
    if code[2] == "1":
        shares["schistosomiasis", "PZQ"] = 1
    for worm, combined in WORMS.items() if code[3] != "0" else ():
        if not once:
            shares[worm, "ALB"] = 1
            if "T1" in parts or "T3" in parts:
                shares[worm, "MBD"] = 1
            if "MDA1" in parts and combined:
                shares[worm, "IVM+ALB"] = 1
        elif "MDA1" in parts:
            shares[worm, "IVM+ALB" if combined else "ALB"] = 1
        elif "MDA1/2" in parts:
            shares[worm, "ALB"] = 1
        else:
            shares[worm, "ALB"] = shares[worm, "MBD"] = 0.5
    return shares


MIXED = {
    "lf": ("DEC+ALB", "IVM+ALB", "IVM+DEC+ALB", "DEC", "ALB"),
    **dict.fromkeys(WORMS, ("ALB", "MBD", "IVM+ALB")),
}
LIMITED = ("lf", "schistosomiasis", "onchocerciasis")
ONLY = {"schistosomiasis": "PZQ", "onchocerciasis": "IVM", "trachoma": "AZM"}


def programme(disease):
    return "sth" if disease in WORMS else disease


def ages(disease):
    return ("under5", "5to14") if disease in WORMS else ("all",)


def mix(values, country, disease, age, flags):
    """The shares above 0."""
    if disease in ONLY:
        return {ONLY[disease]: 1}
    typed = {r: values.get(("mix", programme(disease), age, r), {}).get(country, 0) for r in MIXED[disease]}
    if not any(typed.values()):
        typed = (
            {"ALB": 1, "MBD": 1}
            if disease in WORMS
            else {"IVM+ALB" if flags["onchocerciasis"] else "DEC+ALB": 1}
        )
    if disease == "hookworm":
        typed["ALB"] += typed.pop("IVM+ALB", 0)
    return {regimen: share / sum(typed.values()) for regimen, share in typed.items() if share}


def reported(values, country, flags):
    shares = {}
    for disease in (*MIXED, *ONLY):
        coverages = [
            values.get(("coverage", programme(disease), age, ""), {}).get(country, 0) for age in ages(disease)
        ]
        if flags[programme(disease)] or any(coverages):
            for age in ages(disease):
                shares |= {(disease, regimen): 1 for regimen in mix(values, country, disease, age, flags)}
    return shares


def impacts(values, regions, settings):
    """`values[measure, disease, age group, regimen][country]` to each cell's impact, or infinity."""

    def own(*key):
        return values.get(key, {})

    cells = {}
    for country in regions:
        flags = {
            d: own("endemic", d, "all", "").get(country)
            for d in ("lf", "onchocerciasis", "schistosomiasis", "sth", "trachoma")
        }
        for disease in [disease for disease, flag in flags.items() if flag is None]:
            a, b, c = (own("prevalence", worm, "5to14", "").get(country, 0) for worm in WORMS)
            level = round(
                a + b + c - a * b - a * c - b * c + a * b * c
                if settings.sth_level_from == "any"
                else (a + b + c) / 3,
                10,
            )
            burden = own("dalys", disease, "all", "").get(country, 0)
            flags[disease] = (level >= 0.2) + (level >= 0.5) if disease == "sth" else burden > 0
        shares = credited(
            "".join(str(int(flag)) for flag in flags.values())[:4], settings.overlapping_regimens == "once"
        )
        shares |= {("trachoma", "AZM"): 1} if flags["trachoma"] else {}
        if settings.regimens == "reported":
            shares = reported(values, country, flags)
        for (disease, regimen), share in shares.items():
            total = 0
            for age in ages(disease):
                reports = own("coverage", programme(disease), age, "")
                coverage = rate(reports, regions, country, disease in ("lf", "onchocerciasis", "trachoma"))
                if settings.missing_coverage == "zero":
                    coverage = min(reports.get(country, 0), 1)
                given = (
                    mix(values, country, disease, age, flags)
                    if settings.regimens == "reported"
                    else {regimen: 1}
                )
                cures = {
                    r: m * rate(own("efficacy", disease, "all", r), regions, country, False)
                    for r, m in given.items()
                }
                effect = min(coverage * sum(cures.values()), settings.max_effect or 1)
                burden = own("dalys", disease, age, "").get(country, 0)
                people = own("requiring", programme(disease), age, "").get(country)
                if settings.limit_by_treated and people and disease in LIMITED:
                    burden = min(burden, people * getattr(settings, f"case_dalys_{disease}"))
                if settings.weight_by_prevalence and (
                    disease != "trachoma" or settings.trachoma_uses_prevalence
                ):
                    burden *= own("prevalence", disease, age, "").get(country, 0)
                averted = effect and burden * effect * cures.get(regimen, 0) / sum(cures.values())
                if settings.untreated_burden == "inferred":
                    averted = inf if effect > 1 - 1e-12 else averted / (1 - effect)
                total += averted
            divisor = settings.onchocerciasis_divisor if disease == "onchocerciasis" else 1
            cells[country, disease, regimen] = share * total / divisor
    return cells
