"""What a brief says. Its figures are those of the trend and the reports."""

from functools import cached_property

from ntd_impact.model.catalog import WORMS, disease_name, lay_name
from ntd_impact.model.settings import differences, nearest_method
from ntd_impact.reports import citations
from ntd_impact.reports.brief import charts, subject
from ntd_impact.reports.cautions import Slice, weightiest
from ntd_impact.reports.company_names import in_full
from ntd_impact.reports.trend.story import HEADLINE_DIGITS
from ntd_impact.review import reach, uncertainty
from ntd_impact.review.portfolio import Portfolio
from ntd_impact.review.uncertainty import Interval
from ntd_impact.text import compact, count, listing, rounded, sentence, span

MOST_CAUTIONS = 3
MILLION = " million"
_METHODS = {
    "delivered": "modelled from the treatments that countries report to WHO",
    "published": "the Global Health Impact project's model, for the drugs that WHO recommends",
    "conservative": "a cautious form of the Global Health Impact project's model",
}


class Brief:
    def __init__(self, about: Slice) -> None:
        self.about, self.stem = about, subject.stem(about.company, about.drug, about.iso3)
        self.synthetic = any(run.inputs.synthetic for run in about.runs.values())
        self.eyebrow = f"{sentence(subject.name(about))}: neglected tropical diseases, {span(about.runs)}"
        self.cautions = weightiest(about, MOST_CAUTIONS)
        self.sources = f"Sources: {'; '.join(citations.citations(about.runs.values()))}."
        self.terms = citations.terms(about.runs.values())

    @cached_property
    def _interval(self) -> Interval:
        """From the same draws as the report on the same slice, where there is one."""
        portfolio, scores = self.about.portfolio, self.about.run.scores
        for company in () if portfolio.iso3 else (None, *scores.by_company):
            if Portfolio(scores, company).parts == portfolio.parts:
                return uncertainty.simulate(scores).of(company)
        return uncertainty.interval(portfolio)

    @property
    def title(self) -> str:
        about = self.about
        treatment = about.portfolio.treatment if about.company or about.drug else "mass treatment"
        place = f" in {subject.name(about)}" if about.iso3 else ""
        if not about.portfolio.total:
            return f"No DALYs averted by {treatment} are on record{place} for {about.year}"
        saved = f"saved about {self._interval.quoted} years of healthy life"
        return f"{sentence(treatment)}{place} {saved} in {about.year}"

    @property
    def figures(self) -> list[tuple[str, str]]:
        """Each of the headline's numbers, with what it is."""
        about, interval = self.about, self._interval.limits
        averted = f"DALYs averted in {about.year}" + (f" (95% interval: {interval})" if interval else "")
        if about.left_out:
            averted += f", not counting {listing(map(disease_name, about.left_out), joiner='or')}"
        found = [self._people(), (self._interval.quoted, averted)]
        if len(about.runs) > 1:
            found.append((rounded(about.total, HEADLINE_DIGITS), f"DALYs averted in all, {span(about.runs)}"))
        return found

    def _people(self) -> tuple[str, str]:
        """The largest programme leads. They are not added, as one tablet can serve two."""
        about, found = self.about, reach.by_programme(self.about.whole(self.about.year))
        reached = sorted(
            ((own.reached, lay_name(key)) for key, own in found.items() if own.reached), reverse=True
        )
        if not reached:
            return "No count", f"of people reached is on record for {about.year}"
        (most, programme), *others = reached
        said = f"people reached for {programme} in {about.year}"
        if others and not about.iso3:  # a country's charts give each
            named = listing(f"{compact(number, MILLION)} for {name}" for number, name in others)
            said += f"; {named} (some are the same people)"
        return compact(most, MILLION), said

    @cached_property
    def charts(self) -> list[charts.Chart]:
        about = self.about
        dalys = [charts.over_the_years(about)] if about.total else []
        if about.iso3:
            return [*charts.need(about), *dalys]
        return [*dalys, charts.where(about)] if about.portfolio.total else dalys

    @property
    def method(self) -> str:
        about = self.about
        method = nearest_method(about.settings)
        changed = set(differences(about.settings, method)) - {"credit"}
        altered = f", with {count(len(changed), 'assumption')} changed" if changed else ""
        said = f"A DALY is one year of healthy life. {sentence(method)} method{altered}: {_METHODS[method]}."
        role = about.settings.credit
        if about.company:
            drugs = about.portfolio.drug_names
            said += f" As {role}, {subject.name(about)} is credited with {drugs}, whoever made the tablets."
            rows = (row for row in about.run.inputs.credit if row.company(role) == about.company)
            if donors := list(dict.fromkeys(row.donor for row in rows if row.donor != about.company)):
                said += f" Today it is donated by {listing(map(in_full, donors))}."
        elif about.drug:
            companies = [row.company(role) for row in about.run.inputs.credit if row.drug == about.drug]
            said += f" The drug is credited to its {role}, {listing(map(in_full, companies))}."
        else:
            said += f" Drugs are credited to their {role}s."
        if set(about.diseases) & set(WORMS):
            said += " For intestinal worms, only children count."
        if (about.company or about.drug) and any(len(t.drug_shares) > 1 for t in about.portfolio.parts):
            said += " Drugs given together share the DALYs equally."
        return said
