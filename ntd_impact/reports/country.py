"""A country's page."""

from ntd_impact.model.catalog import TREATMENTS
from ntd_impact.reports import checks, methods
from ntd_impact.reports.cautions import Slice, cautions
from ntd_impact.review import uncertainty
from ntd_impact.review.corrections import listed
from ntd_impact.review.country import programmes
from ntd_impact.review.explain import plan_section
from ntd_impact.review.run import Run
from ntd_impact.sources.codes import FLAG, Code

_ON_FLAGS = {Code.COVERAGE_NOT_ENDEMIC, *(code for code in Code if FLAG in code.traits)}


def country_context(run: Run, row: int) -> dict[str, object]:
    scores, country = run.scores, run.inputs.countries[row]
    subject = Slice(run, iso3=country.iso3)
    own = subject.portfolio.touching(run.checks)
    by_algorithm = scores.settings.regimens != "reported"
    # The plan tells of a flag with no burden. Where there is no plan, a flag is told only if it matters.
    shown, folded = checks.beside_cautions(subject, [Code.ENDEMIC_WITHOUT_BURDEN] if by_algorithm else [])
    folded = [kind for kind in folded if by_algorithm or kind[0].code not in _ON_FLAGS]
    answers = [
        answer._replace(impact=subject.part_of(answer.scores).total if answer.scores.treatments else None)
        for answer in (methods.answers(run.both, None) if run.both else ())
    ]
    return {
        "estimate": uncertainty.interval(subject.portfolio),
        "inputs": run.inputs,
        "scores": scores,
        "country": country,
        "portfolio": subject.portfolio,
        "programmes": programmes(scores, row),
        "answers": answers,
        "run": run,
        "cautions": cautions(subject),
        "plan": scores.plan(row) if by_algorithm else None,
        "flags": plan_section(scores, row, TREATMENTS).inputs,
        "doubted": [check.disease for check in own if check.code == Code.ENDEMIC_WITHOUT_BURDEN],
        "checks": checks.Sifted(shown, folded),
        "corrections": [c for c in listed(run.inputs) if c.place == country.iso3],
        "remedies": {},
        "synthetic": run.inputs.synthetic,
    }
