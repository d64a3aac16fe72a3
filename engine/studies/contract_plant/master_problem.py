"""Cutting planes: a concave function lies below each of its tangent planes, and so below the least of them.

The best point under the planes is a small linear program. It bounds the function, and says where to look next.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats
from engine.runtime.linear import Model
from engine.search.lattice import Lattice


class Tangent(NamedTuple):
    height: float
    """Where all sizes are zero."""
    slopes: Floats


class MasterProblem:
    """The most that the function, less prices × sizes, can be."""

    def __init__(self, tangents: Sequence[Tangent], prices: Floats, lattice: Lattice, scales: Floats) -> None:
        """`scales` has a typical size for each axis, which keeps the program's numbers near 1."""
        self._heights, self._slopes = (np.array(each) for each in zip(*tangents, strict=True))
        self._prices = prices
        self._lattice = lattice
        self._scales = scales
        self._money = money = float(np.abs(self._slopes * scales).max() + np.abs(prices) @ scales) or 1.0
        model = Model()
        sizes = scales * model.variables("sizes", len(prices))
        value = model.variables("value", 1, (-np.inf, np.inf))
        above_planes = value[np.zeros(len(tangents), dtype=np.int64)] - (self._slopes / money) @ sizes
        model.require("planes", above_planes, between=(-np.inf, self._heights / money))
        model.require("budget", cost := ((prices / money) * sizes).sums(), between=(-np.inf, np.inf))
        self._program = model.maximising(value - cost)

    def best(self, low: Floats, high: Floats, budget: float = np.inf) -> tuple[float, Floats]:
        """For any sizes from `low` to `high` that cost up to `budget`. Also returns those sizes."""
        box = low / self._scales, high / self._scales
        solution = self._program.solve({"sizes": box, "budget": (-np.inf, budget / self._money)})
        return solution.objective * self._money, np.clip(solution.values["sizes"] * self._scales, low, high)

    def best_in_whole_units(self, low: Floats, high: Floats, near: Floats) -> tuple[float, Floats]:
        """The dearest unit is rounded both ways. The other sizes are fitted to it, and rounded every way."""
        is_dearest = np.arange(len(near)) == np.argmax(self._lattice.unit_sizes * self._prices * (low < high))
        corners: list[tuple[float, ...]] = []
        for fixed in self._neighbours(near)[is_dearest.argmax()]:
            _, fitted = self.best(np.where(is_dearest, fixed, low), np.where(is_dearest, fixed, high))
            corners += itertools.product(*self._neighbours(fitted))
        designs = np.array(corners)
        values = (self._heights + np.einsum("ds,ts->dt", designs, self._slopes)).min(
            axis=1
        ) - designs @ self._prices
        return float(values.max()), designs[values.argmax()]

    def _neighbours(self, sizes: Floats) -> list[list[float]]:
        below = self._lattice.rounded(sizes, np.floor)
        above = self._lattice.rounded(sizes, np.ceil)
        return [sorted(set(both)) for both in zip(below.tolist(), above.tolist(), strict=True)]
