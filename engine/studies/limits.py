"""A limit on one figure of a design."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats
from engine.runtime.wording import amount_text
from engine.search.exact import excess


class Limit(NamedTuple):
    figure: str
    value: float
    subject: str
    """As in 'Unserved energy is {} of demand'."""
    unit: str = "%"
    is_least: bool = False

    def violations(self, figures: Floats) -> Floats:
        return excess(-figures, -self.value) if self.is_least else excess(figures, self.value)

    def breach_text(self, figure: float) -> str:
        reached, allowed = (amount_text(each, self.unit, digits=4) for each in (figure, self.value))
        rule = "must be at least" if self.is_least else "the limit is"
        return f"{self.subject.format(reached)}, and {rule} {allowed}."


def total_violations(limits: Iterable[Limit], figures: Mapping[str, Floats], designs: int) -> Floats:
    return sum((limit.violations(figures[limit.figure]) for limit in limits), np.zeros(designs))


def breaches(limits: Iterable[Limit], figures: Mapping[str, float]) -> list[str]:
    """A sentence for each limit that one design misses."""
    missed = (limit for limit in limits if limit.violations(np.array(figures[limit.figure])))
    return [limit.breach_text(figures[limit.figure]) for limit in missed]
