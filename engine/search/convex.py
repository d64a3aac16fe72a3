"""The cheapest design of a lattice whose cost is convex in the sizes, with a proof.

Each design that is tried gives a plane that lies below every design's cost. Designs whose planes are above the best
cost are ruled out, and the one with the lowest is tried next, until none is left.
"""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.runtime import progress
from engine.runtime.arrays import Floats, Integers
from engine.runtime.cache import cached
from engine.search.lattice import Lattice

_MOST_TRIES = 400
_MORE_TRIES = 25
"""After the planes have closed in. Where the cost is not convex they never rule out all that is near."""
_NEIGHBOURS = np.array([each for each in itertools.product((-1, 0, 1), repeat=3) if 0 < np.abs(each).sum() < 3])


class Trial(NamedTuple):
    cost: float
    """Infinite if the design misses the limits. `plane` is then above zero only for designs that do too."""
    bound: float
    plane: Floats
    """A height, and a slope for each size."""


class Searched(NamedTuple):
    costs: dict[tuple[float, ...], float]
    """Of the designs tried, by their sizes, the cheapest first."""
    bound: float


def search_convex(axes: Lattice, trial_of: Callable[[Floats], Trial], slack: float, keep: int = 1) -> Searched:
    """It finds the `keep` cheapest. A difference of `slack` is rounding, in a cost or in a plane for the limits."""
    if axes.design_count == 1:
        only = trial_of(sizes := np.array([axis.unit_size * axis.min_units for axis in axes], dtype=float))
        return Searched({tuple(sizes.tolist()): only.cost}, only.bound)
    search = _Search(axes, trial_of, slack, keep)
    search.try_design(int(np.ravel_multi_index([axis.length // 3 for axis in axes], search.shape)))
    while len(search.waiting) and len(search.tried) < _MOST_TRIES and not search.planes_have_closed_in():
        search.try_lowest()
    if len(search.waiting):
        search.descend()
    for _ in range(_MORE_TRIES):
        if len(search.waiting):
            search.try_lowest()
    ranked = sorted(search.tried, key=lambda design: (round(search.tried[design].cost / slack, 0), design))
    costs = {tuple(search.sizes[:, design].tolist()): search.tried[design].cost for design in ranked}
    return Searched(
        costs, float(min([*(each.bound for each in search.tried.values()), search.bounds.min(initial=np.inf)]))
    )


_lattice = cached(megabytes=30, on_disk=False)(Lattice.all_designs)


class _Search:
    def __init__(self, axes: Lattice, trial_of: Callable[[Floats], Trial], slack: float, keep: int) -> None:
        self._trial_of = trial_of
        self._slack = slack
        self._keep = keep
        self.shape = [axis.length for axis in axes]
        self.sizes = _lattice(axes).table
        self.tried: dict[int, Trial] = {}
        self.waiting: Integers = np.arange(self.sizes.shape[1])
        self.bounds = np.full(len(self.waiting), -np.inf)
        self._waiting_sizes = self.sizes
        self._lowest_touch = np.inf

    def try_design(self, design: int) -> None:
        done = 1 - np.log(len(self.waiting) + 1) / np.log(self.sizes.shape[1] + 1)
        progress.report(float(done), f"Ruling out designs: {len(self.waiting):,} are left")
        self.tried[design] = trial = self._trial_of(sizes := self.sizes[:, design].copy())
        heights = trial.plane[0] + np.einsum("s,sd->d", trial.plane[1:], self._waiting_sizes)
        if trial.cost == np.inf:
            is_open = heights <= self._slack
        else:
            self.bounds = np.maximum(self.bounds, heights)
            self._lowest_touch = min(self._lowest_touch, float(trial.plane[0] + trial.plane[1:] @ sizes))
            costs = sorted(each.cost for each in self.tried.values())
            is_open = self.bounds < (costs[self._keep - 1] if len(costs) >= self._keep else np.inf) - self._slack
        still = np.flatnonzero(is_open & (self.waiting != design))
        self.waiting = self.waiting[still]
        self.bounds = self.bounds[still]
        self._waiting_sizes = self._waiting_sizes.take(still, axis=1)

    def try_lowest(self) -> None:
        """Until a design meets the limits there are no bounds, and the largest is the likeliest to."""
        self.try_design(int(self.waiting[self.bounds.argmin() if self._lowest_touch < np.inf else -1]))

    def planes_have_closed_in(self) -> bool:
        """Further planes could not lift the bound, because they stay below the costs that they came from."""
        best_cost = min(each.cost for each in self.tried.values())
        return bool(self.bounds.min() >= self._lowest_touch and self._lowest_touch < best_cost - self._slack)

    def descend(self) -> None:
        """From the best design to any neighbour that is better, in strides that shrink."""
        stride = max(max(self.shape) // 8, 1)
        while stride and len(self.tried) < _MOST_TRIES:
            best = min(self.tried, key=lambda design: self.tried[design].cost)
            around = np.array(np.unravel_index(best, self.shape)) + stride * _NEIGHBOURS
            for design in np.ravel_multi_index(tuple(around.T), self.shape, mode="clip").tolist():
                if design in self.waiting:
                    self.try_design(design)
                    if self.tried[design].cost < self.tried[best].cost:
                        break
            else:
                stride //= 2
