"""One year's inputs as scored, with what is worked out from them once for every file and page."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from ntd_impact.errors import InputError
from ntd_impact.messages import ANOTHER_YEAR, CARRY_BURDEN, CARRY_FORWARD, Message, spaced
from ntd_impact.model.catalog import DISEASES, disease_name
from ntd_impact.model.scores import compute, needed
from ntd_impact.model.settings import Settings
from ntd_impact.review.both_methods import BothMethods, leaves_only_unweighted
from ntd_impact.review.checks import run_checks
from ntd_impact.review.checks.burden import what_it_needs
from ntd_impact.review.districts import Delay, delays
from ntd_impact.sources.codes import Code
from ntd_impact.sources.merging import gaps
from ntd_impact.sources.merging.years import Holdings
from ntd_impact.sources.records import Check, Loaded
from ntd_impact.text import listing, spans


class Run:
    def __init__(self, inputs: Loaded, settings: Settings) -> None:
        self.inputs, self.scores = inputs, compute(inputs, settings)

    @cached_property
    def delays(self) -> list[Delay]:
        return delays(self.scores, self.inputs.districts)

    @cached_property
    def checks(self) -> list[Check]:
        return run_checks(self.inputs, self.scores, self.delays)

    @cached_property
    def both(self) -> BothMethods | None:
        """None unless the inputs say which drugs were given, and suit both methods."""
        if not self.inputs.any_mix:
            return None
        both = BothMethods(self.scores)
        return both if both.companies and not leaves_only_unweighted(both.published, self.scores) else None

    @property
    def why_method(self) -> str:
        """Why the published method is not used, if the inputs are the reason."""
        return "" if self.scores.settings.weight_by_prevalence else self.inputs.why_delivered

    @property
    def input_paths(self) -> list[Path]:
        return [file.path for file in self.inputs.files if file.path]

    def require_scores(self, districts_will_do: bool = False) -> "Run":
        scores, inputs = self.scores, self.inputs
        if (scores.treatments and inputs.countries) or (districts_will_do and inputs.districts):
            return self
        causes = (Code.YEAR_CHANGED, Code.FILE_NOT_USED, Code.PAIR_INCOMPLETE)
        unused = [check.message for code in causes for check in inputs.checks if check.code == code]
        nothing = f"There is nothing to score for {inputs.year or 'any year'}."
        raise InputError(spaced([nothing, *self._with_these_files(), *self._nearest(), *unused[:3]]))

    def _with_these_files(self) -> Iterator[str]:
        """The least carrying forward that gives a score, and the years that need none."""
        period, settings = self.inputs.period, self.scores.settings
        if period is None:
            return
        holdings = Holdings(self.inputs.years_held)
        carrying = {
            CARRY_BURDEN: period._replace(carry_burden=True),
            CARRY_FORWARD: period._replace(carry_forward=True),
        }
        for option, wider in carrying.items():
            if gained := holdings.diseases(wider, settings) - holdings.diseases(period, settings):
                names = listing(disease_name(disease) for disease in DISEASES if disease in gained)
                yield Message(f"To score {names}, ", option, ".")
                break
        if years := holdings.scorable(settings, False, False).keys() - {period.year}:
            yield Message(f"The files allow {spans(years)}, if you ", ANOTHER_YEAR, ".")

    def _nearest(self) -> Iterator[str]:
        """Of the diseases that have anything at all, the one that lacks least."""
        scores, lacking = self.scores, self.scores.left_out
        if begun := [d for d in lacking if len(lacking[d]) < len(needed(d, scores.settings))]:
            disease = min(begun, key=lambda disease: len(lacking[disease]))
            yield f"The nearest disease is {disease_name(disease)}, which has {gaps.lacks(lacking[disease])}."
            yield what_it_needs(scores, disease)
