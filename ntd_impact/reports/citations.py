"""Whom to credit for the inputs, and on what terms they may be used."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from ntd_impact.loading import WORKED_EXAMPLE
from ntd_impact.review.run import Run
from ntd_impact.sources.layouts.publishers import GHI, IHME, OWN, WHO, WORKS, Work, work_of
from ntd_impact.sources.records import FileRecord
from ntd_impact.text import listing

_TERMS = {
    WHO: "Read WHO's terms before a company uses this: they restrict commercial and promotional use.",
    IHME: "IHME's data is for non-commercial use, and may not be passed on without its leave.",
}


def citations(runs: Iterable[Run]) -> list[str]:
    """One for each publisher, with no file names."""
    used, cited = _used(runs), []
    for publisher in dict.fromkeys(work.publisher for work in used):
        works = [work for work in used if work.publisher == publisher]
        titles = listing(work.title for work in works if work.title)
        days = sorted({day for work in works for day in used[work]})
        when = f"downloaded {listing(map(_in_words, days))}" if days else ""
        cited.append(", ".join(filter(None, (publisher, titles, when))))
    return cited


def terms(runs: Iterable[Run]) -> list[str]:
    """A sentence for each publisher that restricts the use of its data."""
    publishers = {work.publisher for work in _used(runs)}
    if GHI.publisher in publishers:  # its sheets hold their figures
        publishers |= {WHO, IHME}
    return [said for publisher, said in _TERMS.items() if publisher in publishers]


def credit(runs: Iterable[Run]) -> str:
    """The sources and their terms, as a paragraph."""
    runs = list(runs)
    lead = (
        "Sources, which the synthetic data imitates"
        if any(run.inputs.synthetic for run in runs)
        else "Sources"
    )
    return " ".join([f"{lead}: {'; '.join(citations(runs))}.", *terms(runs)])


def files(run: Run) -> list[tuple[str, str, str]]:
    """The name, layout and years of each file behind a result. Versions of one file count once."""
    return list(dict.fromkeys((file.name, file.layout, file.years) for file in _behind(run)))


def _behind(run: Run) -> list[FileRecord]:
    return [file for file in (*run.inputs.files, *run.inputs.earlier_files) if file.used]


def _in_words(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def _used(runs: Iterable[Run]) -> dict[Work, set[date]]:
    """Each work, with the days on which it is known to have been downloaded."""
    days: defaultdict[Work, set[date]] = defaultdict(set)
    for run in runs:
        for work, day in _works(run):
            days[work].update([day] if day else [])
    return {work: days[work] for work in WORKS.values() if work in days}


def _work(file: FileRecord) -> Work | None:
    return GHI if file.name == WORKED_EXAMPLE.name else work_of(file.layout)


def _works(run: Run) -> Iterator[tuple[Work, date | None]]:
    found = [(work, file.downloaded) for file in _behind(run) if (work := _work(file))]
    yield from found
    if run.inputs.corrections or not found:  # typed into our workbook
        yield OWN, None
