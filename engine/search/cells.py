"""A lattice cut into cells, coarse at first and finer on demand, down to single designs.

Where the cuts fall depends on the lattice alone. So a cell is measured once, whatever search asks for it, and
no search can tell what another has measured before it.

A position counts units from the lower end of each axis.
"""

import itertools
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.runtime.arrays import Floats, Integers
from engine.search.lattice import Designs, Lattice

_FIRST_HALVINGS = 9
"""Up to 512 cells at first. Larger ones have bounds that rule nothing out."""
_LATER_HALVINGS = 2
"""Then each is cut in four. More cuts at once would measure cells that a coarser bound rules out."""
_SPARE_ROOM = 1.25
"""The arrays grow by a quarter more than is needed, so that few searches copy them."""

MeasureCells = Callable[[Designs, Designs], Mapping[str, Floats]]
"""From the smallest and the largest design of some cells to their figures, by name."""


class CellTree:
    """Cells are known by number. Number 0 is the whole lattice. Threads may share a tree."""

    def __init__(
        self, lattice: Lattice, weights: Mapping[str, float], measure: MeasureCells, lazy_names: Sequence[str] = ()
    ) -> None:
        """`weights` says roughly how much one kW or kWh of each size matters, so that cells stay well shaped.

        `lazy_names` are those of the figures that are too costly to measure for every cell.
        """
        self.lattice = lattice
        self._measure = measure
        self._last_position = np.array(lattice.shape) - 1
        self._widths = _cell_widths(lattice, weights)
        self._figure_names: tuple[str, ...] = ()  # the first cut tells them
        self._lazy_names = tuple(lazy_names)
        self._lock = threading.Lock()
        self._count = 1
        # Each array has a row for each cell, and spare rows after them.
        self._figures = np.zeros((1, 0))
        self._lazy_figures = np.zeros((1, len(lazy_names)))
        self._smallest_positions = np.zeros((1, len(lattice)), dtype=np.int64)
        self._level = np.zeros(1, dtype=np.int16)
        self._first_child = np.zeros(1, dtype=np.int32)
        self._child_count = np.zeros(1, dtype=np.int32)

    @property
    def levels(self) -> int:
        """How many cuts lead from the whole lattice to single designs."""
        return len(self._widths) - 1

    @property
    def nbytes(self) -> int:
        """The memory that the cells take."""
        figures = self._figures.nbytes + self._lazy_figures.nbytes
        places = self._smallest_positions.nbytes + self._level.nbytes
        children = self._first_child.nbytes + self._child_count.nbytes
        return figures + places + children

    def split(self, cells: Integers) -> Integers:
        """The children of `cells`, which are all of one level. Those of one cell stand together."""
        with self._lock:
            uncut = cells[self._child_count[cells] == 0]
            if len(uncut):
                self._cut(uncut)
            first_children = self._first_child[cells]
            counts = self._child_count[cells]
        # A cell's children have consecutive numbers, so number less place in the answer is the same for them all.
        places_of_first = np.cumsum(counts) - counts
        children: Integers = np.repeat(first_children - places_of_first, counts) + np.arange(counts.sum())
        return children

    def child_counts(self, cells: Integers) -> Integers:
        """Into how many each of `cells` was split."""
        return self._child_count[cells].astype(np.int64)

    def figures(self, cells: Integers) -> dict[str, Floats]:
        """What `measure` gave for them."""
        return dict(zip(self._figure_names, self._figures.take(cells, axis=0).T, strict=True))

    def figure(self, name: str, cells: Integers) -> Floats:
        """One of their `figures`."""
        figure: Floats = self._figures[cells, self._figure_names.index(name)]
        return figure

    def lazy_figure(self, name: str, cells: Integers, measure: Callable[[Integers], Floats]) -> Floats:
        """One of the costly figures. `measure` is given the cells that do not have it yet."""
        column = self._lazy_names.index(name)
        figure: Floats = self._lazy_figures[cells, column]
        is_new = np.isnan(figure)
        if is_new.any():
            figure[is_new] = measure(cells[is_new])
            with self._lock:
                self._lazy_figures[cells, column] = figure
        return figure

    def smallest_designs(self, cells: Integers) -> Designs:
        """The design at the lower end of each cell, along every axis."""
        return self.lattice.designs_at(self._smallest_positions[cells])

    def largest_designs(self, cells: Integers) -> Designs:
        """The design at the upper end of each cell, along every axis."""
        return self.lattice.designs_at(self.largest_positions(cells))

    def largest_positions(self, cells: Integers) -> Integers:
        """A row for each cell: where its largest design is."""
        return self._far_corners(self._smallest_positions[cells], self._widths[self._level[cells]])

    def _far_corners(self, smallest_positions: Integers, widths: Integers) -> Integers:
        """A cell at the upper end of an axis may be narrower than the others."""
        corners: Integers = np.minimum(smallest_positions + widths - 1, self._last_position)
        return corners

    def _cut(self, parents: Integers) -> None:
        """Measure the children of `parents`, and add them to the tree."""
        level = int(self._level[parents[0]]) + 1
        offsets = _child_offsets(self._widths[level - 1], self._widths[level])
        candidates = self._smallest_positions[parents, np.newaxis] + offsets  # by parent, child and axis
        is_inside = (candidates <= self._last_position).all(axis=2)
        counts = is_inside.sum(axis=1)
        smallest = candidates[is_inside]
        largest = self._far_corners(smallest, self._widths[level])
        # This may be interrupted, so nothing has changed yet.
        figures = self._measure(self.lattice.designs_at(smallest), self.lattice.designs_at(largest))

        if not self._figure_names:
            self._figure_names = tuple(figures)
            self._figures = np.zeros((1, len(figures)))
        children = slice(self._count, self._count + len(smallest))
        if children.stop > len(self._figures):
            self._make_room(int(children.stop * _SPARE_ROOM))
        self._figures[children] = np.transpose([figures[name] for name in self._figure_names])
        self._lazy_figures[children] = np.nan
        self._smallest_positions[children] = smallest
        self._level[children] = level
        self._first_child[parents] = children.start + np.cumsum(counts) - counts
        self._child_count[parents] = counts
        self._count = children.stop

    def _make_room(self, rows: int) -> None:
        self._figures = _lengthened(self._figures, rows)
        self._lazy_figures = _lengthened(self._lazy_figures, rows)
        self._smallest_positions = _lengthened(self._smallest_positions, rows)
        self._level = _lengthened(self._level, rows)
        self._first_child = _lengthened(self._first_child, rows)
        self._child_count = _lengthened(self._child_count, rows)


def _lengthened(array: NDArray[Any], rows: int) -> NDArray[Any]:
    longer = np.zeros((rows, *array.shape[1:]), array.dtype)
    longer[: len(array)] = array
    return longer


def _child_offsets(parent_widths: Integers, child_widths: Integers) -> Integers:
    """A row for each child of a cell: where it starts within that cell."""
    starts = [range(0, parent, child) for parent, child in zip(parent_widths, child_widths, strict=True)]
    return np.array(list(itertools.product(*starts)))


def _cell_widths(lattice: Lattice, weights: Mapping[str, float]) -> Integers:
    """A row for each level: the units along each edge of a cell. They are powers of two, and end at 1."""
    unit_weights = np.array([weights[axis.name] * axis.unit_size for axis in lattice], dtype=float)
    whole = np.array([2 ** (axis.length - 1).bit_length() for axis in lattice])
    levels = [whole, _halved(whole, unit_weights, _FIRST_HALVINGS)]
    while levels[-1].max() > 1:
        levels.append(_halved(levels[-1], unit_weights, _LATER_HALVINGS))
    return np.array(levels)


def _halved(widths: Integers, unit_weights: Floats, times: int) -> Integers:
    """Each time, the edge that matters most is halved."""
    widths = widths.copy()
    for _ in range(times):
        weighted_spans = np.where(widths > 1, (widths - 1) * unit_weights, -1)
        longest = np.argmax(weighted_spans)
        widths[longest] = max(widths[longest] // 2, 1)
    return widths
