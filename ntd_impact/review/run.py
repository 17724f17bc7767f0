"""One year's inputs as scored, with what is worked out from them once for every file and page."""

from functools import cached_property
from pathlib import Path

from ntd_impact.errors import InputError
from ntd_impact.model.catalog import disease_name
from ntd_impact.model.scores import compute
from ntd_impact.model.settings import Settings
from ntd_impact.review.both_methods import BothMethods
from ntd_impact.review.checks import run_checks
from ntd_impact.review.districts import Delay, delays
from ntd_impact.sources.codes import Code
from ntd_impact.sources.merging import gaps
from ntd_impact.sources.records import Check, Loaded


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
        """None unless the inputs say which drugs were given."""
        both = BothMethods(self.scores) if self.inputs.any_mix else None
        return both if both and both.companies else None

    @property
    def input_paths(self) -> list[Path]:
        return [file.path for file in self.inputs.files if file.path]

    def require_scores(self, districts_will_do: bool = False) -> "Run":
        scores, inputs = self.scores, self.inputs
        if (scores.treatments and inputs.countries) or (districts_will_do and inputs.districts):
            return self
        message = f"There is nothing to score for {inputs.year or 'any year'}."
        if scores.left_out:
            disease = min(scores.left_out, key=lambda disease: len(scores.left_out[disease]))
            measures = scores.left_out[disease]
            message += (
                f" The nearest disease is {disease_name(disease)}, which has {gaps.lacks(measures)}. "
                f"Add {gaps.remedy(disease, measures)}."
            )
        causes = (Code.YEAR_CHANGED, Code.FILE_NOT_USED, Code.PAIR_INCOMPLETE)
        unused = [check.message for code in causes for check in inputs.checks if check.code == code]
        raise InputError(" ".join([message, *unused[:3]]))
