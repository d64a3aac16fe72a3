"""The designs to try: every combination of whole units."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats, Integers


class Axis(NamedTuple):
    """The values that one size may take."""

    unit_size: float
    min_units: int
    max_units: int

    @classmethod
    def of(cls, unit_size: float, min_units: int, max_units: int, pinned: float | None) -> "Axis":
        return cls(unit_size, min_units, max_units) if pinned is None else cls(pinned, 1, 1)

    @property
    def length(self) -> int:
        return self.max_units - self.min_units + 1

    def sizes(self) -> Floats:
        return self.unit_size * np.arange(self.min_units, self.max_units + 1.0)

    def ladder(self, ratio: float) -> Floats:
        """Both ends, and sizes between them that grow by about `ratio`, or else by one unit."""
        rungs = [self.min_units]
        while rungs[-1] < self.max_units:
            rungs.append(min(max(rungs[-1] + 1, round(rungs[-1] * ratio)), self.max_units))
        return np.array([self.unit_size * units for units in rungs], dtype=np.float64)

    def edge(self, size: float) -> str | None:
        """'upper' or 'lower' if a wider range might hold something better than `size`."""
        if self.length > 1 and size == self.unit_size * self.max_units:
            return "upper"
        if self.length > 1 and self.min_units > 0 and size == self.unit_size * self.min_units:
            return "lower"
        return None


def design_count(axes: Sequence[Axis]) -> int:
    return math.prod(axis.length for axis in axes)


def all_designs(axes: Sequence[Axis]) -> Floats:
    """A row for each axis and a column for each design, smallest first; the last axis changes fastest."""
    return np.reshape(np.meshgrid(*(axis.sizes() for axis in axes), indexing="ij"), (len(axes), -1))


def sizes_at(axes: Sequence[Axis], positions: Integers) -> Floats:
    """As `all_designs`, for the rows of `positions`, which count units from the lower end of each axis."""
    return np.array(
        [axis.unit_size * (axis.min_units + along) for axis, along in zip(axes, positions.T, strict=True)], float
    )


class Grid:
    """A lattice as arrays, with a value for each axis, for searches that move about in sizes."""

    def __init__(self, axes: Sequence[Axis]) -> None:
        self.units, fewest, most = np.array(axes, dtype=float).T
        self.low, self.high = self.units * fewest, self.units * most
        self._divisors = np.where(self.units, self.units, 1)

    def rounded(self, sizes: Floats, way: np.ufunc = np.rint) -> Floats:
        """To whole units within the range."""
        whole = self.units * way(np.round(sizes / self._divisors, 6))
        within: Floats = np.minimum(np.maximum(whole, self.low), self.high) + 0.0  # no negative zeros
        return within
