"""The best few designs that a search has found so far."""

import math
from typing import NamedTuple

from engine.runtime.arrays import Flags, Floats, Integers
from engine.search.exact import ROUNDING


class Standing(NamedTuple):
    """By how much the limits are missed, and at what cost. Missing them by less comes before costing less."""

    violations: Floats
    costs: Floats

    def of(self, some: Integers | Flags) -> "Standing":
        """The standing of some of the designs or cells."""
        return Standing(self.violations[some], self.costs[some])

    def plus(self, extra_costs: Floats) -> "Standing":
        """The same, with more to pay."""
        return Standing(self.violations, self.costs + extra_costs)


class Leader(NamedTuple):
    """A design that is costed in full. Better ones sort first, and of two equal ones the smaller does."""

    violation: float
    cost: float
    position: tuple[int, ...]
    """Units from the lower end of each axis."""


class Leaders:
    """The `keep` best designs among those that meet the limits or, if none does, come nearest."""

    def __init__(self, keep: int) -> None:
        self.keep = keep
        self.ranked: list[Leader] = []

    @property
    def best(self) -> Leader:
        """The one in first place."""
        return self.ranked[0]

    @property
    def violation(self) -> float:
        """By how much each of them misses the limits."""
        return self.best.violation if self.ranked else math.inf

    @property
    def cost_to_beat(self) -> float:
        """That of the last place, once every place is taken."""
        return self.ranked[-1].cost if len(self.ranked) == self.keep else math.inf

    def enter(self, positions: Integers, standing: Standing) -> None:
        """Let more designs compete. Each has a row of `positions`. One entered twice keeps its first figures."""
        entries = zip(standing.violations.tolist(), standing.costs.tolist(), positions.tolist(), strict=True)
        newcomers = [Leader(violation, cost, tuple(position)) for violation, cost, position in entries]
        by_position = {leader.position: leader for leader in (*newcomers, *self.ranked)}
        foremost = sorted(by_position.values())[: self.keep]
        self.ranked = [leader for leader in foremost if leader.violation == foremost[0].violation]

    def may_be_joined_by(self, standing: Standing) -> Flags:
        """Which could take a place. A tie may, since it goes to the smaller design."""
        is_nearer = standing.violations < self.violation
        is_as_near = standing.violations == self.violation
        is_cheap_enough = standing.costs <= self.cost_to_beat + abs(self.cost_to_beat) * ROUNDING
        may_join: Flags = is_nearer | (is_as_near & is_cheap_enough)
        return may_join
