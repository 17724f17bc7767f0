"""Which inputs, settings and drugs a workbook was written with.

One that it predates may be absent. One that it has lost was taken out by hand, and the reader says so.
"""

from ntd_impact.model.catalog import ALL_SERIES, DRUGS, Series
from ntd_impact.model.settings import RULES
from ntd_impact.workbook.layout import METHOD

# What each format brought, for the workbooks that have no record. Later additions do not belong here.
_BROUGHT = {
    1: """
        population dalys prevalence coverage efficacy endemic ALB PZQ IVM MBD DEC AZM
        lf lf:DEC+ALB lf:IVM+ALB schistosomiasis schistosomiasis:PZQ sth sth:under5 sth:5to14
        whipworm:under5 whipworm:5to14 whipworm:ALB whipworm:MBD whipworm:IVM+ALB
        hookworm:under5 hookworm:5to14 hookworm:ALB hookworm:MBD
        roundworm:under5 roundworm:5to14 roundworm:ALB roundworm:MBD roundworm:IVM+ALB
        onchocerciasis onchocerciasis:IVM trachoma trachoma:AZM
        overlapping_regimens missing_coverage max_effect credit sth_level_from onchocerciasis_divisor
        trachoma_uses_prevalence
    """,
    2: "coverage_target delay_coverage delay_efficacy infection_years years_between_rounds program_delay",
    3: """
        mix lf:IVM+DEC+ALB lf:DEC lf:ALB
        sth:under5:ALB sth:under5:MBD sth:under5:IVM+ALB sth:5to14:ALB sth:5to14:MBD sth:5to14:IVM+ALB
        regimens weight_by_prevalence untreated_burden
    """,
    4: "requiring limit_by_treated case_dalys_lf case_dalys_schistosomiasis case_dalys_onchocerciasis",
}


def names(series: Series) -> set[str]:
    """A workbook has an input if it has these: its measure, and what it is about."""
    age_group = "" if series.age_group == "all" else series.age_group
    subject = ":".join(filter(None, (series.disease, age_group, series.regimen)))
    return {series.measure, subject} - {""}


def held(version: int, record: str) -> set[str]:
    """What a workbook was written with, from its format and the record on its Settings sheet."""
    brought = (text for since, text in _BROUGHT.items() if since <= version)
    return {name for text in (record, *brought) for name in text.split()}


RECORD = " ".join(sorted({METHOD, *RULES, *DRUGS}.union(*map(names, ALL_SERIES))))
