"""A workspace's briefs, and the addresses that ask for them."""

from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import urlencode

from ntd_impact.model.credit import company_shares
from ntd_impact.reports.brief import subject
from ntd_impact.reports.brief.content import Brief
from ntd_impact.reports.cautions import Slice
from ntd_impact.review.trend import Trend
from ntd_impact.web.choices import year_from
from ntd_impact.web.workspace import Workspace


@dataclass(frozen=True)
class Addresses:
    home: str  # leads to the tab's own address
    first: int | None
    last: int | None

    def __call__(self, kind: str = "", name: str = "") -> tuple[str, str, str]:
        """Of the page and of the slide, and the slide's file name. With no `kind`, the world's."""
        asked = {kind: name, "from": self.first, "to": self.last}
        query = urlencode({key: value for key, value in asked.items() if value})
        stem = subject.stem(*(name if kind == one else None for one in ("company", "drug", "country")))
        return f"{self.home}brief.html?{query}", f"{self.home}brief.pptx?{query}", f"{stem}.pptx"


def brief(workspace: Workspace, asked: Mapping[str, str]) -> Brief:
    """By the brief's own method and credit, unless others were chosen on the page."""
    choices, shown = workspace.choices, workspace.settings

    def trend(**changes: str) -> Trend:
        chosen = {**choices.changes, **changes}
        settings = subject.settings_for(workspace.own_settings, choices.method, chosen)
        return workspace.trend(year_from(asked, "from"), year_from(asked, "to"), settings)

    usual, company = trend(), asked.get("company")
    named = company if asked.keys().isdisjoint({"drug", "country"}) else None
    # The page may credit originators, and show a company that has no figure as a donor.
    if named and (found := _exactly(named, usual) or _exactly(named, trend(credit=shown.credit))):
        return Brief(found)
    return Brief(subject.find(usual, company, asked.get("drug"), asked.get("country")))


def _exactly(company: str, trend: Trend) -> Slice | None:
    """A link has the very name, so Merck is not taken for the start of Merck KGaA."""
    if company not in company_shares(trend.last.inputs.credit, trend.settings.credit):
        return None
    found = Slice(trend, company)
    return found if found.diseases else None
