"""The code of every check. A new one needs a line here, a mention in the docs, and a test that raises it."""

from enum import Flag, StrEnum, auto
from typing import Self


class Trait(Flag):
    NOTE = auto()  # any other is a warning
    OPERATOR = auto()  # only whoever runs the tool can act on it, so it is not sent to others
    ROUTINE = auto()  # the inputs were read as meant. Any other may mean a misreading, or lost work
    STAKE = auto()  # it works out what rests on it, so an impact of 0 means none, and not unknown
    FLAG = auto()  # it doubts whether a disease is endemic


NOTE, OPERATOR, ROUTINE, STAKE, FLAG = Trait
WEIGHED = ROUTINE | STAKE


class Code(StrEnum):
    meaning: str
    traits: Trait

    def __new__(cls, value: str, meaning: str = "", traits: Trait | None = None) -> Self:
        code = str.__new__(cls, value)
        code._value_, code.meaning, code.traits = value, meaning, traits or Trait(0)
        return code

    # Files, and parts of them, that are left out
    FILE_NOT_USED = "file-not-used", "A file gives nothing", OPERATOR
    PAIR_INCOMPLETE = "pair-incomplete", "A file is half of a pair", OPERATOR
    TAB_NOT_USED = "tab-not-used", "A tab is left out", OPERATOR
    COLUMN_NOT_USED = "column-not-used", "A column is left out", OPERATOR
    ROW_NOT_USED = "row-not-used", "A row is left out", OPERATOR
    NO_VALUE = "no-value", "A row has no value", OPERATOR
    GBD_NOT_USABLE = "gbd-not-usable", "A GBD selection gives no total", OPERATOR

    # Reading
    HIDDEN_TAB = "hidden-tab", "A tab is hidden but read", OPERATOR
    HIDDEN_CELLS = "hidden-cells", "Rows or columns are hidden but read", OPERATOR
    MERGED_ACROSS = "merged-across", "A number is merged across columns", OPERATOR
    FORMATS_NOT_READ = "formats-not-read", "A file's formats cannot be seen", OPERATOR
    YEAR_IN_DOUBT = "year-in-doubt", "A tab names another year", OPERATOR
    AGES_IN_DOUBT = "ages-in-doubt", "A sheet of WHO's estimates names no ages", OPERATOR
    HEADER_REPAIRED = "header-repaired", "A GHI sheet's header is damaged", OPERATOR
    ROWS_MISSING = "rows-missing", "A GHI sheet's rows fall short of its total"
    AMBIGUOUS_NUMBER = "ambiguous-number", "A point may part thousands"
    MALFORMED_NUMBER = "malformed-number", "A cell is no number"
    FALSE_IN_NUMBER_CELL = "false-in-number-cell", "A cell says FALSE"
    TWO_UNITS = "two-units", "A column may mix fractions and percentages"
    BOUNDS_DROPPED = "bounds-dropped", "A value's bounds are not used"
    UNKNOWN_DRUG = "unknown-drug", "A cell names no known drugs"
    UNKNOWN_COUNTRY = "unknown-country", "A row's place is not known", OPERATOR
    AMBIGUOUS_COUNTRY = "ambiguous-country", "A name may be of another place", OPERATOR
    NAME_AND_CODE_DISAGREE = "name-and-code-disagree", "A row names two countries", OPERATOR
    ROUNDS_DIFFER = "rounds-differ", "The rounds of a year differ", NOTE | ROUTINE
    TREATED_WITHOUT_COVERAGE = "treated-without-coverage", "Treated, but with no coverage", NOTE | ROUTINE

    # Merging
    REGIONS_DISAGREE = "regions-disagree", "Sheets put a country in different regions"
    ESTIMATED_COLUMN_USED = "estimated-column-used", "A sheet's estimate stands in for an input"
    GBD_PARTS_MISSING = "gbd-parts-missing", "A GBD total lacks some parts"
    GHE_PARTS_MISSING = "ghe-parts-missing", "WHO's estimates lack an age group or a sex"
    ONE_PUBLISHER_USED = "one-publisher-used", "Both IHME and WHO give a disease's DALYs", NOTE | ROUTINE
    PREVALENCE_FROM_PERCENT = "prevalence-from-percent", "Prevalence is a share of all cases"
    INFANTS_LEFT_OUT = "infants-left-out", "Ages 1-4 stand in for under 5"
    OLD_VALUES_REMAIN = "old-values-remain", "Downloads update most countries, not these", ROUTINE
    SHEET_UPDATED = "sheet-updated", "Downloads change a sheet's values", NOTE | ROUTINE | OPERATOR
    SHEET_REVISED = "sheet-revised", "A sheet has changed since its workbook was made", OPERATOR
    NEWER_DOWNLOAD_USED = "newer-download-used", "The newer of two downloads wins", NOTE | OPERATOR
    REQUIRING_DIFFERS = "requiring-differs", "Two files disagree on the need", NOTE | ROUTINE | OPERATOR
    CARRIED_FORWARD = "carried-forward", "Values come from an earlier year", NOTE
    SYNTHETIC_DATA = "synthetic-data", "The inputs are made up", NOTE

    # Edits to our workbook
    YEAR_CHANGED = "year-changed", "Another year is typed on Settings", OPERATOR
    METHOD_CHANGED = "method-changed", "The delivered method has changed since a workbook was made", OPERATOR
    NOT_CARRIED = "not-carried", "Something typed stays in the original only", OPERATOR
    ROW_MISSING = "row-missing", "A row is deleted", OPERATOR
    SOURCE_COLUMN_MISSING = "source-column-missing", "A column of sources is deleted", OPERATOR
    SORTED_IN_PART = "sorted-in-part", "Only some columns are sorted", OPERATOR
    TYPED_ON_CORRECTIONS = "typed-on-corrections", "A figure on Corrections is not read", OPERATOR
    CORRECTION_LOST = "correction-lost", "A correction is gone", OPERATOR
    CORRECTION_UNDONE = "correction-undone", "A value has its old figure again", NOTE | OPERATOR
    CORRECTION_OVERRULED = "correction-overruled", "A plain table beats a correction", OPERATOR
    CORRECTION_NOT_CARRIED = "correction-not-carried", "A correction is for another year", NOTE | OPERATOR
    CORRECTED_VALUE_CHANGED = "corrected-value-changed", "A download changes a corrected value", OPERATOR
    WORKBOOK_DISAGREES = "workbook-disagrees", "A stored score is not what its inputs give", OPERATOR

    # The result
    DOMINANT_CELL = "dominant-cell", "One disease in one country dominates the total", ROUTINE
    EFFECT_REACHES_ONE = "effect-reaches-one", "A cell is unscored"
    DRUG_NOT_GIVEN = "drug-not-given", "A drug is credited that was not given", WEIGHED
    TREATED_NOT_CREDITED = "treated-not-credited", "Treatment is not credited", NOTE | WEIGHED
    ALBENDAZOLE_ALONE = "albendazole-alone", "LF is treated with ALB alone", NOTE | ROUTINE
    STH_LEVEL_UNKNOWN = "sth-level-unknown", "The algorithm has no STH level"
    ENDEMIC_WITHOUT_BURDEN = "endemic-without-burden", "Flagged, but with no DALYs", WEIGHED | FLAG
    BURDEN_NOT_ENDEMIC = "burden-not-endemic", "DALYs, but not flagged", WEIGHED | FLAG
    ENDEMIC_ASSUMED = "endemic-assumed", "DALYs, and no flag is given", WEIGHED | FLAG
    COVERAGE_NOT_ENDEMIC = "coverage-not-endemic", "A country has coverage but is not flagged", WEIGHED
    ZERO_COVERAGE_REPLACED = "zero-coverage-replaced", "A reported 0 is scored at an average", WEIGHED
    COVERAGE_OVER_100 = "coverage-over-100", "Coverage is read as 100%", WEIGHED
    REQUIRING_EXCEEDS_POPULATION = "requiring-exceeds-population", "More in need than live there", WEIGHED
    BEYOND_REACH = "beyond-reach", "A burden is more than the people in need can bear", WEIGHED
    PARTIAL_DISEASE = "partial-disease", "A disease's coverage is known for too few countries"
    BLANK_COUNTED_AS_ZERO = "blank-counted-as-zero", "An endemic country lacks DALYs", ROUTINE
    BURDEN_WITHOUT_PREVALENCE = "burden-without-prevalence", "DALYs, but no prevalence", ROUTINE
    TRACHOMA_NOT_COMPARABLE = "trachoma-not-comparable", "Trachoma is scored without prevalence"
    DISEASE_LEFT_OUT = "disease-left-out", "A disease lacks an input", NOTE | OPERATOR
    BAD_DISTRICT = "bad-district", "A trachoma district has no control delay", OPERATOR
