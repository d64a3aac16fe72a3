"""The best of millions of designs, by a coarse lattice and refinement (branch and bound).

Each cell has a bound that none of its designs can beat. A cell whose bound is worse than a design already found
is ruled out, and the others are cut finer. If none is left over, that proves the best design.

The bounds leave out a surcharge that is slow to work out. Where it is large they rule out too little, so the
search gives up the proof and goes by a guess at it. The bounds of the cells that it then sets aside say how much
better their designs might be.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from engine.runtime import progress
from engine.runtime.arrays import Flags, Floats, Integers
from engine.search.cells import CellTree
from engine.search.exact import ROUNDING
from engine.search.lattice import design_count
from engine.search.lazy import settled_costs

ALWAYS_PROVED = 30_000
"""So many designs can be enumerated at worst, so the search takes no short cut."""
_MOST_OPEN_FOR_A_PROOF = 1_500
_MOST_CELLS_CUT = 12_000
_MOST_SURCHARGES = 2_000
_SURCHARGES_ON_THE_WAY = 2
"""Above the last level they only sharpen the test for ruling a cell out, so few are worth their time."""
_TRUST_IN_A_GUESS = 0.97


class Standing(NamedTuple):
    """By how much the limits are missed, and at what cost. Missing them by less comes before costing less."""

    violations: Floats
    costs: Floats


class Problem(Protocol):
    def judge(self, cells: Integers) -> tuple[Standing, Standing]:
        """A bound for each cell, and the standing of its largest design. Both leave out the surcharge."""

    def surcharges(self, cells: Integers) -> Floats:
        """A part of each largest design's cost that is never negative, and slow to work out."""

    def guess_surcharges(self, cells: Integers, like: int) -> Floats:
        """A quick guess at the least surcharge in each cell, from that of the cell `like`. No proof rests on it."""


class Leader(NamedTuple):
    violation: float
    cost: float
    design: int
    cell: int
    """The design is this cell's largest."""


class Outcome(NamedTuple):
    leaders: list[Leader]
    """The best first."""
    least_violation: float
    least_cost: float
    """No design misses the limits by less and, if they can be met, none that meets them costs less."""
    cells_judged: int

    @property
    def is_proved(self) -> bool:
        """The leader is the best design or, if it misses the limits, every design does."""
        best = self.leaders[0]
        return self.least_violation > 0 if best.violation else self.least_cost == best.cost


def refine(tree: CellTree, problem: Problem, keep: int = 1) -> Outcome:
    """The `keep` best designs among those that meet the limits or, if none does, come nearest."""
    search, cells = _Search(tree, problem, keep), np.zeros(1, dtype=np.int64)
    for level in range(1, tree.levels + 1):
        if len(cells):
            with progress.step(level - 1, tree.levels, "Refining the search"):
                cells = search.sift(tree.split(cells, level - 1), level)
    return search.outcome()


class _Search:
    def __init__(self, tree: CellTree, problem: Problem, keep: int) -> None:
        self._tree, self._problem, self._keep = tree, problem, keep
        self._is_thorough, self._is_guessing = design_count(tree.axes) <= ALWAYS_PROVED, False
        self._leaders: list[Leader] = []
        self._set_aside: list[Standing] = []
        self._judged = 0

    def sift(self, cells: Integers, level: int) -> Integers:
        """Let each cell's largest design compete, and return the cells that are worth cutting finer."""
        bound, largest = self._problem.judge(cells)
        self._judged += len(cells)
        is_last, guesses = level == self._tree.levels, self._guesses(cells)
        self._promote(cells, level, largest, largest.costs + guesses, max(_SURCHARGES_ON_THE_WAY, self._keep))

        is_open, guesses = self._may_win(bound), self._guesses(cells)
        self._is_guessing |= not self._is_thorough and bool(is_open.sum() > _MOST_OPEN_FOR_A_PROOF)
        likely = Standing(bound.violations, bound.costs + _TRUST_IN_A_GUESS * guesses)
        chosen = np.flatnonzero(self._may_win(likely) if self._is_guessing else is_open)
        if is_last and len(chosen):
            most = math.inf if self._is_thorough else _MOST_SURCHARGES
            finalists = Standing(largest.violations[chosen], largest.costs[chosen])
            chosen = chosen[self._promote(cells[chosen], level, finalists, likely.costs[chosen], most)]
            is_open = self._may_win(bound)
        elif len(chosen) > _MOST_CELLS_CUT and not self._is_thorough:
            # Until a design meets the limits, the search is after one that does.
            promise = bound.violations + largest.violations if self._leaders[0].violation else likely.costs
            chosen = np.sort(chosen[np.lexsort((likely.costs[chosen], promise[chosen]))[:_MOST_CELLS_CUT]])
        is_open[chosen] = False
        self._set_aside.append(Standing(bound.violations[is_open], bound.costs[is_open]))
        return cells[chosen]

    def outcome(self) -> Outcome:
        best, (violations, costs) = self._leaders[0], map(np.concatenate, zip(*self._set_aside, strict=True))
        may_be_better = (violations == 0) & (costs < best.cost - abs(best.cost) * ROUNDING)
        least_violation, least_cost = (
            violations.min(initial=best.violation),
            costs[may_be_better].min(initial=best.cost),
        )
        return Outcome(self._leaders, float(least_violation), float(least_cost), self._judged)

    def _guesses(self, cells: Integers) -> Floats:
        return (
            self._problem.guess_surcharges(cells, self._leaders[0].cell) if self._leaders else np.zeros(len(cells))
        )

    def _may_win(self, standing: Standing) -> Flags:
        """A tie may, since it goes to the smaller design."""
        violation, last = self._leaders[0].violation, self._leaders[-1].cost
        cost = last + abs(last) * ROUNDING if len(self._leaders) == self._keep else math.inf
        may_win: Flags = (standing.violations < violation) | (
            (standing.violations == violation) & (standing.costs <= cost)
        )
        return may_win

    def _promote(self, cells: Integers, level: int, largest: Standing, promise: Floats, most: float) -> Integers:
        """Cost up to `most` of the cells' largest designs in full, and return where in `cells` those are."""
        violation = float(largest.violations.min())
        is_contender = largest.violations == violation
        if self._leaders and self._leaders[0].violation <= violation:
            is_contender &= self._may_win(largest)
        else:
            self._leaders = []
        contenders = np.flatnonzero(is_contender)
        costs = settled_costs(
            largest.costs[contenders],
            lambda some: self._problem.surcharges(cells[contenders[some]]),
            self._keep,
            promise[contenders],
            most,
        )
        settled, costs = contenders[np.isfinite(costs)], costs[np.isfinite(costs)]
        designs = self._tree.largest_designs(cells[settled], level)
        found = [
            Leader(violation, float(costs[at]), int(designs[at]), int(cells[settled[at]]))
            for at in np.lexsort((designs, costs))[: self._keep]
        ]
        self._leaders = sorted({leader.design: leader for leader in (*self._leaders, *found)}.values())[
            : self._keep
        ]
        return settled
