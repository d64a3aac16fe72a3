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
from engine.runtime.arrays import Flags, Floats, Integers
from engine.search.cells import CellTree
from engine.search.exact import ROUNDING
from engine.search.lattice import Design, Designs
from engine.search.lazy import settled_costs
from engine.search.leaders import Leaders, Standing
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


class CellStandings(NamedTuple):
    """How some cells stand, without the surcharge."""

    bound: Standing
    """No design in the cell does better."""
    largest: Standing
    """That of the cell's largest design."""


class CellProblem(Protocol):
    """What the search needs to know about cells and designs."""

    def judge(self, cells: Integers) -> CellStandings:
        """A bound for each cell, and the standing of its largest design."""

    def surcharges(self, cells: Integers) -> Floats:
        """A part of each largest design's cost that is never negative, and slow to work out."""

    def least_surcharges(self, cells: Integers) -> Floats:
        """No design in each cell has a lower surcharge."""

    def standing(self, designs: Designs) -> Standing:
        """That of any designs. Those with the least violation have their surcharge in it."""


class RankedDesign(NamedTuple):
    """One of the best designs that the search found."""

    design: Design
    cost: float
    violation: float


class Refinement(NamedTuple):
    """What a search found, and what it can vouch for."""

    ranking: list[RankedDesign]
    """The best first."""
    least_violation: float
    """No design misses the limits by less."""
    least_cost: float
    """If the limits can be met, no design that meets them costs less."""
    is_ranking_proved: bool
    """No other design belongs in the ranking."""
    evaluations: int
    """The cells that were judged, and the designs that the local search tried."""

    @property
    def best(self) -> RankedDesign:
        """The first of the ranking."""
        return self.ranking[0]

    @property
    def is_proved(self) -> bool:
        """No design is better than `best` or, if that misses the limits, every design does."""
        if self.best.violation:
            return self.least_violation > 0
        return self.least_cost == self.best.cost


def refine(tree: CellTree, problem: CellProblem, keep: int = 1) -> Refinement:
    """The `keep` best designs among those that meet the limits or, if none does, come nearest."""
    search = _BranchAndBound(tree, problem, keep)
    for level in range(1, tree.levels + 1):
        if search.has_open_cells:
            with progress.step(level - 1, tree.levels, "Refining the search"):
                search.cut_finer(is_last_level=level == tree.levels)
    found = search.found()
    if found.is_ranking_proved:
        return found
    with progress.step(tree.levels - 1, tree.levels, "Searching around the best design"):
        search.search_locally()
    return search.found()


class _Contenders(NamedTuple):
    """Some cells, each with its largest design."""

    cells: Integers
    largest: Standing
    """Without the surcharge."""
    least_surcharges: Floats

    def of(self, some: Integers | Flags) -> "_Contenders":
        return _Contenders(self.cells[some], self.largest.of(some), self.least_surcharges[some])


class _BranchAndBound:
    """One search, level by level."""

    def __init__(self, tree: CellTree, problem: CellProblem, keep: int) -> None:
        self._tree = tree
        self._problem = problem
        self._leaders = Leaders(keep)
        self._is_thorough = tree.lattice.design_count <= ALWAYS_PROVED
        self._surcharges_on_the_way = max(_SURCHARGES_ON_THE_WAY, keep)
        self._has_met_a_surcharge = False
        self._evaluations = 0
        self._open_cells: Integers = np.zeros(1, dtype=np.int64)  # the whole lattice
        self._least_surcharges: Floats = np.zeros(1)  # one for each open cell
        self._bounds_set_aside: list[Standing] = []

    @property
    def has_open_cells(self) -> bool:
        """Some cell may still hold a better design."""
        return len(self._open_cells) > 0

    def cut_finer(self, is_last_level: bool) -> None:
        """Split the open cells, let each child's largest design compete, and keep the promising children open."""
        cells = self._tree.split(self._open_cells)
        self._evaluations += len(cells)
        standings = self._problem.judge(cells)
        # What holds for a whole cell holds for its children, and often saves bounding their surcharges.
        inherited = np.repeat(self._least_surcharges, self._tree.child_counts(self._open_cells))
        children = _Contenders(cells, standings.largest, inherited)
        self._compete(children, self._surcharges_on_the_way)
        if self._has_met_a_surcharge:
            self._bound_surcharges(children, standings.bound)

        bound = standings.bound.plus(children.least_surcharges)
        chosen = np.flatnonzero(self._leaders.may_be_joined_by(bound))
        if is_last_level:  # each cell is one design, so costing it in full settles it
            most_surcharges = math.inf if self._is_thorough else _MOST_SURCHARGES
            chosen = chosen[self._compete(children.of(chosen), most_surcharges)]
        elif not self._is_thorough:
            chosen = chosen[self._most_promising(children.of(chosen), bound.of(chosen))]

        is_set_aside = self._leaders.may_be_joined_by(bound)
        is_set_aside[chosen] = False
        self._bounds_set_aside.append(bound.of(is_set_aside))
        self._open_cells = cells[chosen]
        self._least_surcharges = children.least_surcharges[chosen]

    def search_locally(self) -> None:
        """Look around the best design, where a cell that was set aside may hold a better one."""
        self._evaluations += search_neighbourhood(self._leaders, self._tree.lattice, self._problem.standing)

    def found(self) -> Refinement:
        """The leaders so far, held against the cells that were set aside."""
        set_aside = Standing(
            violations=np.concatenate([bound.violations for bound in self._bounds_set_aside]),
            costs=np.concatenate([bound.costs for bound in self._bounds_set_aside]),
        )
        best = self._leaders.best
        may_cost_less = set_aside.costs < best.cost - abs(best.cost) * ROUNDING
        may_be_better = may_cost_less & (set_aside.violations == 0)
        return Refinement(
            ranking=self._ranking(),
            least_violation=float(set_aside.violations.min(initial=best.violation)),
            least_cost=float(set_aside.costs[may_be_better].min(initial=best.cost)),
            is_ranking_proved=not self._leaders.may_be_joined_by(set_aside).any(),
            evaluations=self._evaluations,
        )

    def _ranking(self) -> list[RankedDesign]:
        leaders = self._leaders.ranked
        designs = self._tree.lattice.designs_at(np.array([leader.position for leader in leaders]))
        return [
            RankedDesign(designs.design(place), leader.cost, leader.violation)
            for place, leader in enumerate(leaders)
        ]

    def _bound_surcharges(self, children: _Contenders, bound_without_surcharges: Standing) -> None:
        """Raise `children.least_surcharges` where that may rule a cell out, and let those cells compete again."""
        bound = bound_without_surcharges.plus(children.least_surcharges)
        # A cell that may come nearer to the limits stays open whatever it costs.
        cost_decides = self._leaders.may_be_joined_by(bound) & (bound.violations == self._leaders.violation)
        inherited = children.least_surcharges[cost_decides]
        own = self._problem.least_surcharges(children.cells[cost_decides])
        children.least_surcharges[cost_decides] = np.maximum(inherited, own)
        self._compete(children.of(cost_decides), self._surcharges_on_the_way)

    def _most_promising(self, contenders: _Contenders, bound: Standing) -> Integers:
        """The places of the cells to cut: all of them, unless they are too many."""
        most = _MOST_CELLS_CUT_WITH_SURCHARGES if contenders.least_surcharges.any() else _MOST_CELLS_CUT
        if len(contenders.cells) <= most:
            return np.arange(len(contenders.cells))
        if self._leaders.violation:  # until a design meets the limits, the search is after one that does
            order = np.lexsort((bound.costs, bound.violations + contenders.largest.violations))
        else:
            order = np.argsort(bound.costs, kind="stable")
        return np.sort(order[:most])

    def _compete(self, contenders: _Contenders, most_surcharges: float) -> Integers:
        """Cost the most hopeful of the largest designs in full, and enter them. Returns their places."""
        largest = contenders.largest
        at_best = largest.plus(contenders.least_surcharges)
        is_nearest = largest.violations == largest.violations.min(initial=math.inf)
        hopeful = np.flatnonzero(is_nearest & self._leaders.may_be_joined_by(at_best))
        if not len(hopeful):
            return hopeful
        surcharges = np.zeros(len(contenders.cells))

        def rest_of_surcharges(some: Integers) -> Floats:
            places = hopeful[some]
            surcharges[places] = self._problem.surcharges(contenders.cells[places])
            return surcharges[places] - contenders.least_surcharges[places]

        costs = settled_costs(at_best.costs[hopeful], rest_of_surcharges, self._leaders.keep, most_surcharges)
        settled = hopeful[np.isfinite(costs)]
        if surcharges.any():
            self._has_met_a_surcharge = True

        # The sum is made afresh, so that a design's cost does not depend on the bound that it had.
        in_full = largest.of(settled).plus(surcharges[settled])
        self._leaders.enter(self._tree.largest_positions(contenders.cells[settled]), in_full)
        return settled
