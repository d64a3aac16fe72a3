"""An input or a result as an axis: its heading, its scale and its texts."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from engine.analysis.what_if import Answer, WhatIfAnalysis, outcome_of
from engine.runtime.arrays import Floats
from engine.runtime.wording import MISSING, amount_text, display_scale, fitting_unit, unit_text


class Scale(NamedTuple):
    label: str
    unit: str
    currency: str

    @classmethod
    def of_input(cls, what_if: WhatIfAnalysis, key: str) -> "Scale":
        return cls(what_if.inputs[key].label, what_if.inputs[key].spec.unit, what_if.scenario.currency)

    @classmethod
    def of_result(cls, what_if: WhatIfAnalysis, name: str) -> "Scale":
        return cls(*what_if.study.results[name][:2], what_if.scenario.currency)

    @property
    def noun(self) -> str:
        """The label within a sentence."""
        return self.label[0].lower() + self.label[1:] if self.label[1:2].islower() else self.label

    def text(self, value: float, digits: int = 3) -> str:
        return amount_text(value, self.unit, self.currency, digits) if np.isfinite(value) else MISSING

    def fitted(self, values: Iterable[float]) -> tuple[float, str]:
        """The factor and the heading under which these read best."""
        largest = max((abs(value) for value in values if np.isfinite(value)), default=0)
        factor, unit = fitting_unit(largest, self.unit, self.currency)
        return factor, self.label + f" ({unit})" * bool(unit)

    def column(self, values: Iterable[float]) -> dict[str, Floats]:
        """For a table, in the unit that the screen uses for inputs."""
        heading = self.label + f" ({unit_text(self.unit, self.currency)})" * bool(self.unit)
        return {heading: np.array(list(values), dtype=float) * display_scale(self.unit)}


def manner(what_if: WhatIfAnalysis) -> str:
    """For a slide that is seen without the page."""
    if not what_if.study.chooses_sizes:
        return "Each point is planned anew"
    return (
        f"The design is held at {what_if.base.design_text()}"
        if what_if.holds_design
        else "Each point is re-optimised"
    )


def design_of(answer: Answer) -> str:
    if answer is None:
        return "no valid scenario"
    return answer.design_text() + " (misses the limits)" * (answer.status == "infeasible")


def answer_columns(what_if: WhatIfAnalysis, answers: list[Answer], outcome: str | None) -> dict[str, object]:
    names = [
        *(name for name in what_if.study.components if name in what_if.study.results),
        outcome or what_if.study.outcomes[0][0],
    ]
    columns: dict[str, object] = {}
    for name in dict.fromkeys(names):
        columns |= Scale.of_result(what_if, name).column(outcome_of(each, name) for each in answers)
    return columns | {"Status": [each.status if each else "invalid" for each in answers]}
