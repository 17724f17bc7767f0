"""What `report`, `trend` and `compare` print."""

from ntd_impact.cli.show import both_methods
from ntd_impact.cli.terminal import bullets, heading, item, say, table
from ntd_impact.model.settings import describe
from ntd_impact.reports import checks
from ntd_impact.reports.changes import cautions, side_name
from ntd_impact.reports.findings import Findings
from ntd_impact.reports.trend.story import TrendStory
from ntd_impact.review.compare import Comparison
from ntd_impact.sources.countries import place_name
from ntd_impact.text import SYNTHETIC_WARNING, amount, rounded, share, signed


def report(findings: Findings) -> None:
    scores, chances = findings.scores, findings.uncertainty.rank_chances
    say(f"DALYs averted in {scores.inputs.year}, {describe(scores.settings)}", "bold")
    rows = [
        (company, found.quoted, found.limits or "the score", share(chances[company][0]))
        for company, found in findings.uncertainty.companies.items()
    ]
    table(rows, "lrrr", ("Company", "Score", "95% interval", "Chance of 1st"))
    if findings.both:
        both_methods(findings.both)
    bullets("Before you quote this", findings.cautions_beside_the_methods(None))
    if story := findings.story(None):
        say()
        trend(story)


def trend(story: TrendStory) -> None:
    say(story.headline, "bold")
    years = zip(story.years, story.yearly, story.cumulative, strict=True)
    rows = [
        (str(year), amount(own), amount(so_far), "; ".join(mark.label for mark in story.marks_of(year)))
        for year, own, so_far in years
    ]
    table(rows, "lrrl", ("Year", "DALYs averted", "Cumulative", ""))
    heading("By company, over all those years")
    table([(company, amount(sum(yearly))) for company, yearly in story.trend.by_company.items()], "lr")
    bullets("The largest moves", list(map(story.in_words, story.moves)))
    shown, folded = checks.of_trend(story.slice, story.warnings)
    if story.cautions or shown or folded:
        heading("Before you quote the trend")
    for caution in story.cautions:
        item("-", caution)
    for check, raised in shown:
        item(f"{check.code} ({raised}):", check.message)
    if folded:
        item("Little rests on:", ", ".join(check.code for check, _ in folded))


def changes(comparison: Comparison) -> None:
    old, new = comparison.old, comparison.new
    if old.inputs.synthetic and not new.inputs.synthetic:
        say(SYNTHETIC_WARNING)
    say(f"From {side_name(old)} to {side_name(new)}, {describe(new.scores.settings)}", "bold")
    rows = [
        (company, rounded(change.old), rounded(change.new), *map(signed, change.causes.values()))
        for company, change in comparison.companies.items()
    ]
    causes = "DALYs", "Prevalence", "Coverage", "Efficacy", "Plan", "Reports"
    table(rows, "lrrrrrrrr", ("Company", "Old", "New", *causes))
    say("Reports: missing or resumed, where a coverage is reported on one side only.")
    heading("The countries that moved most")
    for company in comparison.companies:
        moves = comparison.moved_most(company, 3)
        largest = [f"{place_name(iso3)} {signed(move.difference)}" for iso3, move in moves]
        item(f"{company}:", "; ".join(largest) or "none")
    bullets("Before you quote this", list(cautions(comparison)))
