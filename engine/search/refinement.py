"""The best of millions of designs, by a coarse lattice and refinement (branch and bound).

Each cell has a bound that none of its designs can beat. A cell whose bound is worse than a design already found
is ruled out, and the others are cut finer. If none is left over, that proves the best design.

A part of the cost, the surcharge, is slow to work out and slow to bound. Both are done only where they can matter.

If too many cells stay open, the least promising are set aside and the search ends with a local one. The bounds of
those cells say how much better their designs might be.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from engine.runtime import progress
from engine.runtime.arrays import Floats, Integers
from engine.search.cells import CellTree
from engine.search.exact import ROUNDING
from engine.search.lattice import Designs
from engine.search.lazy import settled_costs
from engine.search.leaders import Leader, Leaders, Standing
from engine.search.neighbourhood import search_neighbourhood

ALWAYS_PROVED = 30_000
"""So many designs can be enumerated at worst, so the search takes no short cut."""
_MOST_CELLS_CUT = 12_000
"""At one level. Measuring their children takes about half a second for a year of hours."""
_MOST_CELLS_CUT_WITH_SURCHARGES = 4_000
"""Bounding the surcharge too takes about three times as long."""
_MOST_SURCHARGES = 2_000
"""At the last level. It is reached only where so many designs tie."""
_SURCHARGES_ON_THE_WAY = 2
"""Above the last level they only sharpen the test for ruling a cell out, so few are worth their time."""


class Problem(Protocol):
    """What a search needs to know about cells and designs."""

    def judge(self, cells: Integers) -> tuple[Standing, Standing]:
        """A bound for each cell, and the standing of its largest design. Both leave out the surcharge."""

    def surcharges(self, cells: Integers) -> Floats:
        """A part of each largest design's cost that is never negative, and slow to work out."""

    def least_surcharges(self, cells: Integers) -> Floats:
        """No design in each cell has a lower surcharge."""

    def standing(self, designs: Designs) -> Standing:
        """That of any designs. Those with the least violation have their surcharge in it."""


class Outcome(NamedTuple):
    """What a search found, and what it can vouch for."""

    leaders: list[Leader]
    """The best first."""
    least_violation: float
    least_cost: float
    """No design misses the limits by less and, if they can be met, none that meets them costs less."""
    is_ranking_proved: bool
    """No other design belongs among the leaders."""
    evaluations: int
    """The cells that were judged, and the designs that the local search tried."""

    @property
    def is_proved(self) -> bool:
        """The leader is the best design or, if it misses the limits, every design does."""
        best = self.leaders[0]
        if best.violation:
            return self.least_violation > 0
        return self.least_cost == best.cost


def refine(tree: CellTree, problem: Problem, keep: int = 1) -> Outcome:
    """The `keep` best designs among those that meet the limits or, if none does, come nearest."""
    search = _Search(tree, problem, keep)
    for level in range(1, tree.levels + 1):
        if len(search.open_cells):
            with progress.step(level - 1, tree.levels, "Refining the search"):
                search.cut_finer(level)
    if not search.outcome().is_ranking_proved:
        with progress.step(tree.levels - 1, tree.levels, "Searching around the best design"):
            search.search_locally()
    return search.outcome()


class _Search:
    def __init__(self, tree: CellTree, problem: Problem, keep: int) -> None:
        self._tree = tree
        self._problem = problem
        self._is_thorough = tree.axes.design_count <= ALWAYS_PROVED
        self._leaders = Leaders(keep)
        self._has_met_a_surcharge = False
        self._set_aside: list[Standing] = []
        self._evaluations = 0
        self.open_cells: Integers = np.zeros(1, dtype=np.int64)
        self._least_surcharges: Floats = np.zeros(1)  # one for each open cell

    def cut_finer(self, level: int) -> None:
        """Split the open cells, let each child's largest design compete, and keep the promising open."""
        cells = self._tree.split(self.open_cells, level - 1)
        self._evaluations += len(cells)
        bare_bound, largest = self._problem.judge(cells)
        # What holds for a whole cell holds for its children, and often saves bounding their surcharges.
        least_surcharges = np.repeat(self._least_surcharges, self._tree.child_counts(self.open_cells))
        bound = bare_bound.plus(least_surcharges)
        few = max(_SURCHARGES_ON_THE_WAY, self._leaders.keep)
        self._promote(cells, level, largest, least_surcharges, few)

        if self._has_met_a_surcharge:
            # A cell that may come nearer to the limits stays open whatever it costs.
            is_open = self._leaders.may_be_joined_by(bound) & (bound.violations == self._leaders.violation)
            own = self._problem.least_surcharges(cells[is_open])
            least_surcharges[is_open] = np.maximum(least_surcharges[is_open], own)
            bound = bare_bound.plus(least_surcharges)
            self._promote(cells[is_open], level, largest.of(is_open), least_surcharges[is_open], few)

        chosen = np.flatnonzero(self._leaders.may_be_joined_by(bound))
        if level == self._tree.levels:
            most = math.inf if self._is_thorough else _MOST_SURCHARGES
            settled = self._promote(cells[chosen], level, largest.of(chosen), least_surcharges[chosen], most)
            chosen = chosen[settled]
        elif not self._is_thorough:
            most_cut = _MOST_CELLS_CUT_WITH_SURCHARGES if least_surcharges[chosen].any() else _MOST_CELLS_CUT
            chosen = chosen[self._most_promising(bound.of(chosen), largest.of(chosen), most_cut)]

        is_left = self._leaders.may_be_joined_by(bound)
        is_left[chosen] = False
        self._set_aside.append(bound.of(is_left))
        self.open_cells = cells[chosen]
        self._least_surcharges = least_surcharges[chosen]

    def search_locally(self) -> None:
        """Look around the best design, where a cell that was set aside may hold a better one."""
        self._evaluations += search_neighbourhood(self._leaders, self._tree.axes, self._problem.standing)

    def outcome(self) -> Outcome:
        """The leaders so far, held against the cells that were set aside."""
        violations = np.concatenate([each.violations for each in self._set_aside])
        costs = np.concatenate([each.costs for each in self._set_aside])
        best = self._leaders.ranked[0]
        may_be_better = (violations == 0) & (costs < best.cost - abs(best.cost) * ROUNDING)
        return Outcome(
            leaders=self._leaders.ranked,
            least_violation=float(violations.min(initial=best.violation)),
            least_cost=float(costs[may_be_better].min(initial=best.cost)),
            is_ranking_proved=not self._leaders.may_be_joined_by(Standing(violations, costs)).any(),
            evaluations=self._evaluations,
        )

    def _most_promising(self, bound: Standing, largest: Standing, most: int) -> Integers:
        """Which of the open cells to cut: all of them, unless they are more than `most`."""
        if len(bound.costs) <= most:
            return np.arange(len(bound.costs))
        if self._leaders.violation:  # until a design meets the limits, the search is after one that does
            order = np.lexsort((bound.costs, bound.violations + largest.violations))
        else:
            order = np.argsort(bound.costs, kind="stable")
        return np.sort(order[:most])

    def _promote(
        self, cells: Integers, level: int, largest: Standing, least_surcharges: Floats, most: float
    ) -> Integers:
        """Cost up to `most` of the cells' largest designs in full, and return where in `cells` those are."""
        at_best = largest.plus(least_surcharges)
        violation = float(largest.violations.min(initial=math.inf))
        contenders = np.flatnonzero((largest.violations == violation) & self._leaders.may_be_joined_by(at_best))
        surcharges = np.zeros(len(cells))

        def rest_of_surcharges(some: Integers) -> Floats:
            places = contenders[some]
            surcharges[places] = self._problem.surcharges(cells[places])
            return surcharges[places] - least_surcharges[places]

        is_settled = np.isfinite(
            settled_costs(at_best.costs[contenders], rest_of_surcharges, self._leaders.keep, most)
        )
        settled = contenders[is_settled]
        if surcharges.any():
            self._has_met_a_surcharge = True

        costs = largest.costs[settled] + surcharges[settled]
        positions = self._tree.largest_designs(cells[settled], level)
        found = zip(costs.tolist(), positions.tolist(), strict=True)
        self._leaders.enter(Leader(violation, cost, tuple(position)) for cost, position in found)
        return settled
