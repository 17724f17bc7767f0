"""The two methods in a reader's words, and their scores side by side."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ntd_impact.model.catalog import DRUGS, MIXES, disease_name, drugs_of
from ntd_impact.model.scores import Scores
from ntd_impact.reports.waterfall import Step, waterfall
from ntd_impact.review import delivery
from ntd_impact.review.both_methods import BothMethods
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.review.sensitivity import rank_of
from ntd_impact.text import countries, listing, rounded, sentence, share

MEANINGS = {
    "published": (
        "The Global Health Impact project's (GHI's) method, on these inputs. It credits the drugs that WHO "
        "recommends, whatever was given, and weights DALYs by prevalence. Quote it to compare with GHI."
    ),
    "delivered": (
        "Credits the drugs that countries report to WHO as given, with the part of today's burden that those "
        "treatments cure. Quote it for what treatment with a drug averted."
    ),
}
# What each of the delivered method's settings does.
_STEPS = {
    "old": "Published",
    "new": "Delivered",
    "regimens": "Crediting the drugs given, wherever they were given",
    "missing_coverage": "Counting only the coverage that a country reports",
    "weight_by_prevalence": "No longer multiplying DALYs by prevalence",
    "untreated_burden": "No longer enlarging DALYs to guess the untreated burden",
    "limit_by_treated": "Letting one treatment cure at most one case",
}
NO_SCORE = "no score"


class Answer(NamedTuple):
    """What one method says of a company, or of them all."""

    method: str
    meaning: str
    scores: Scores
    impact: float | None
    rank: int | None


class SideBySide(NamedTuple):
    answers: list[Answer]
    sentences: list[str]
    steps: list[Step]

    def shows(self, scores: Scores) -> bool:
        return any(answer.scores.settings == scores.settings for answer in self.answers)


def answers(both: BothMethods, company: str | None) -> list[Answer]:
    found = []
    for method, scores in (("published", both.published), ("delivered", both.delivered)):
        total = scores.total if scores.treatments else None
        impact = total if company is None else scores.by_company.get(company)
        rank = rank_of(company, scores.by_company) if company and company in scores.by_company else None
        found.append(Answer(method, MEANINGS[method], scores, impact, rank))
    return found


def answers_for(both: BothMethods | None, company: str | None) -> list[Answer]:
    """Empty, unless there are two methods to show."""
    return answers(both, company) if both and company in (None, *both.companies) else []


def side_by_side(both: BothMethods, company: str | None) -> SideBySide | None:
    if not (found := answers_for(both, company)):
        return None
    steps = waterfall(both.change(company), _STEPS)
    return SideBySide(found, sentences(both, company), steps)


def sentences(both: BothMethods, company: str | None) -> list[str]:
    said = [*_what_was_given(both, company), *_largest_cell(Portfolio(both.published, company))]
    if diseases := [d for d in both.only_delivered if d in Portfolio(both.delivered, company).by_disease]:
        said.append(
            f"The published method leaves out {listing(map(disease_name, diseases))}, for lack of "
            "prevalence, which the delivered method does not need."
        )
    return said


def _what_was_given(both: BothMethods, company: str | None) -> Iterator[str]:
    """How many treatments WHO reports with a company's drugs, and how much of its score is for none given."""
    published = Portfolio(both.published, company)
    in_mixes = {drug for mix in MIXES for regimen in mix.regimens for drug in drugs_of(regimen)}
    drugs = [drug for drug in published.drugs if drug in in_mixes]
    if not drugs:
        yield (
            f"Both methods credit {listing(map(DRUGS.__getitem__, published.drugs))}, the only drug for its "
            "disease."
        )
        return
    if company and (counts := _treatments(both.delivered, drugs)):
        named = listing((DRUGS[drug] for drug in drugs), joiner="or")
        yield f"With {named}, WHO reports {counts}, counting every round."
    if company:
        given = Portfolio(both.delivered, company).by_country
        if missed := len(given.keys() - published.by_country.keys()):
            yield (
                f"In {'all' if missed == len(given) else missed} of the {countries(len(given))} where the "
                "delivered method credits it, the published one does not, mostly as WHO's algorithm "
                "recommends other drugs there, or none."
            )
    if published.total:
        yield _not_given(published)


def _not_given(published: Portfolio) -> str:
    """The portfolio is one whose regimens come from WHO's algorithm."""
    noun = "score" if published.company else "total"
    wrong, unknown = published.not_given / published.total, published.borrowed("mix")
    parts = [(wrong, "is for drugs that were not given, going by the drugs reported")]
    if unknown > 0.1:
        parts.append((unknown, "is for people with no drug reported"))
    said = (f"{share(part)} {words}" for part, words in sorted(parts, reverse=True))
    return f"Of the published {noun}, {', and '.join(said)}."


def _largest_cell(published: Portfolio) -> Iterator[str]:
    cells: defaultdict[tuple[str, str], float] = defaultdict(float)
    for cell in published.cells:
        cells[cell.treatment.disease, cell.country.name] += (cell.impact or 0) * published.parts[
            cell.treatment
        ]
    for (disease, country), impact in cells.items():
        if impact > published.total / 2:
            yield (
                f"{sentence(disease_name(disease))} in {country} alone is {share(impact / published.total)} "
                "of the published figure."
            )


def _treatments(scores: Scores, drugs: Sequence[str]) -> str:
    """For LF and the worms, where the inputs hold counts. One tablet can be in both, so there is no sum."""
    everyone, own = (delivery.treatments_reported(scores.inputs, chosen) for chosen in (DRUGS, drugs))
    names = {"lf": "lymphatic filariasis", "sth": "the worms"}
    treated = {mix.programme for mix in MIXES for regimen in mix.regimens if {*drugs} & {*drugs_of(regimen)}}
    shown = [key for key in names if everyone[key] and (own[key] or key in treated)]
    return listing(f"{people(own[key]) if own[key] else 'no'} treatments for {names[key]}" for key in shown)


def people(number: float) -> str:
    return f"{rounded(number / 1e6, 3)} million" if number >= 1e6 else f"{number:,.0f}"
