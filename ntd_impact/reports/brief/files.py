"""The files of `ntd-impact brief`."""

from ntd_impact.reports.brief.charts import NEED
from ntd_impact.reports.brief.content import Brief
from ntd_impact.reports.pages import Back, render


def page(brief: Brief, back: Back | None = None) -> bytes:
    return render("brief.html", brief=brief, need=NEED, synthetic=brief.synthetic, back=back)


def slide(brief: Brief) -> bytes:
    from ntd_impact.reports.brief.slide import slide  # python-pptx is slow to load

    return slide(brief)


def brief_files(brief: Brief) -> dict[str, bytes]:
    return {f"{brief.stem}.html": page(brief), f"{brief.stem}.pptx": slide(brief)}
