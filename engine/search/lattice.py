"""The designs to try: every combination of whole units of some named sizes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from engine.runtime.arrays import Flags, Floats, Integers

Design = Mapping[str, float]
"""One design: each size by its name, such as `wind_kw`."""


class Axis(NamedTuple):
    """The values that one size may take: `unit_size` times a whole number."""

    name: str
    unit_size: float
    min_units: int
    max_units: int

    @classmethod
    def fixed(cls, name: str, size: float) -> "Axis":
        """An axis with one value, which need not be whole units."""
        return cls(name, size, 1, 1)

    @property
    def length(self) -> int:
        """How many values it has."""
        return self.max_units - self.min_units + 1

    @property
    def smallest(self) -> float:
        """The size at its lower end."""
        return float(self.unit_size * self.min_units)

    @property
    def largest(self) -> float:
        """The size at its upper end."""
        return float(self.unit_size * self.max_units)

    def sizes(self) -> Floats:
        """Every value, rising."""
        return self.unit_size * np.arange(self.min_units, self.max_units + 1.0)

    def edge(self, size: float) -> Literal["upper", "lower"] | None:
        """The end that `size` is at, if a wider range might hold something better."""
        if self.length == 1:
            return None
        if size == self.largest:
            return "upper"
        if size == self.smallest and self.min_units > 0:
            return "lower"
        return None


@dataclass(frozen=True, eq=False)
class Designs(Mapping[str, Floats]):
    """Many designs. `designs["pv_kw"]` has that size of each of them."""

    names: tuple[str, ...]
    table: Floats
    """A row for each name and a column for each design."""

    @classmethod
    def of(cls, designs: Sequence[Design]) -> "Designs":
        """From one or more designs with the same sizes."""
        names = tuple(designs[0])
        return cls(names, np.array([[design[name] for design in designs] for name in names], dtype=float))

    @classmethod
    def of_rows(cls, rows: Mapping[str, Floats]) -> "Designs":
        """From an array for each size."""
        return cls(tuple(rows), np.array(list(rows.values()), dtype=float))

    def __getitem__(self, name: str) -> Floats:
        if name not in self.names:
            raise KeyError(name)
        row: Floats = self.table[self.names.index(name)]
        return row

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)

    @property
    def count(self) -> int:
        """How many designs there are."""
        return int(self.table.shape[1])

    @property
    def nbytes(self) -> int:
        """The memory that they take."""
        return self.table.nbytes

    def design(self, place: int) -> dict[str, float]:
        """One of them."""
        return dict(zip(self.names, self.table[:, place].tolist(), strict=True))

    def some(self, places: Integers | Flags | slice) -> "Designs":
        """A few of them."""
        return Designs(self.names, np.ascontiguousarray(self.table[:, places]))


class Lattice(tuple[Axis, ...]):
    """An axis for each size. Its arrays have a value for each axis, in that order."""

    @property
    def names(self) -> tuple[str, ...]:
        """Those of the sizes."""
        return tuple(axis.name for axis in self)

    @property
    def shape(self) -> tuple[int, ...]:
        """How many values each size has."""
        return tuple(axis.length for axis in self)

    @property
    def design_count(self) -> int:
        """How many combinations there are."""
        return math.prod(self.shape)

    @cached_property
    def unit_sizes(self) -> Floats:
        """The step along each axis."""
        return np.array([axis.unit_size for axis in self], dtype=float)

    @cached_property
    def smallest(self) -> Floats:
        """The sizes of the smallest design."""
        return np.array([axis.smallest for axis in self])

    @cached_property
    def largest(self) -> Floats:
        """The sizes of the largest design."""
        return np.array([axis.largest for axis in self])

    def axis(self, name: str) -> Axis:
        """That of one size."""
        return self[self.names.index(name)]

    def without(self, name: str) -> "Lattice":
        """With one size held at 0."""
        return Lattice(Axis.fixed(name, 0) if axis.name == name else axis for axis in self)

    def named(self, sizes: Floats) -> dict[str, float]:
        """The design with a size for each axis."""
        return dict(zip(self.names, sizes.tolist(), strict=True))

    def all_designs(self) -> Designs:
        """The smallest comes first, and the last axis changes fastest."""
        grids = np.meshgrid(*(axis.sizes() for axis in self), indexing="ij")
        return Designs(self.names, np.reshape(grids, (len(self), -1)))

    def designs_at(self, positions: Integers) -> Designs:
        """`positions` has a row for each design, which counts units from the lower end of each axis."""
        rows = [axis.unit_size * (axis.min_units + along) for axis, along in zip(self, positions.T, strict=True)]
        return Designs(self.names, np.array(rows, dtype=float))

    def rounded(self, sizes: Floats, way: np.ufunc = np.rint) -> Floats:
        """To whole units within the range. `way` may also be `np.floor` or `np.ceil`."""
        units = sizes / np.where(self.unit_sizes, self.unit_sizes, 1)
        whole = self.unit_sizes * way(np.round(units, 6))  # so that 2.9999999 units are not rounded down to 2
        within: Floats = np.minimum(np.maximum(whole, self.smallest), self.largest) + 0.0  # no negative zeros
        return within
