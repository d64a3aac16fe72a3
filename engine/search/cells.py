"""A lattice cut into cells, coarse at first and finer on demand, down to single designs.

Where the cuts fall depends on the lattice alone. So a cell is measured once, whatever search asks for it, and
no search can tell what another has measured before it.
"""

import itertools
import threading
from collections.abc import Callable, Sequence

import numpy as np

from engine.runtime.arrays import Floats, Integers
from engine.search.lattice import Lattice

_FIRST_HALVINGS = 9
"""Up to 512 cells at first. Larger ones have bounds that rule nothing out."""
_LATER_HALVINGS = 2
"""Then each is cut in four. More cuts at once would measure cells that a coarser bound rules out."""
_SPARE_ROOM = 1.25
"""The arrays grow by a quarter more than is needed, so that few searches copy them."""

Measure = Callable[[Floats, Floats], Floats]
"""From the smallest and the largest sizes of some cells to their figures. Each has a column for each cell."""


class CellTree:
    """Cells are known by number. Number 0 is the whole lattice. Threads may share a tree."""

    def __init__(
        self, axes: Lattice, weights: Sequence[float], measure: Measure, figures: int, lazy_figures: int
    ) -> None:
        """`weights` says roughly how much one kW or kWh of each axis matters, so that cells stay well shaped."""
        self.axes = axes
        self._measure = measure
        self._last = np.array([axis.length - 1 for axis in axes])
        self._widths = _cell_widths(axes, weights)
        self._lock = threading.Lock()
        self._count = 1
        self._figures = np.zeros((1, figures))
        self._lazy_figures = np.zeros((1, lazy_figures))
        self._corners = np.zeros((1, len(axes)), dtype=np.int64)
        self._first_child = np.zeros(1, dtype=np.int32)
        self._child_count = np.zeros(1, dtype=np.int32)

    @property
    def levels(self) -> int:
        """How many cuts lead from the whole lattice to single designs."""
        return len(self._widths) - 1

    @property
    def nbytes(self) -> int:
        """The memory that the cells take."""
        arrays = (self._figures, self._lazy_figures, self._corners, self._first_child, self._child_count)
        return sum(each.nbytes for each in arrays)

    def split(self, cells: Integers, level: int) -> Integers:
        """The children of `cells`, which are `level` cuts below the whole lattice."""
        with self._lock:
            uncut = cells[self._child_count[cells] == 0]
            if len(uncut):
                self._grow(uncut, level)
            first = self._first_child[cells]
            counts = self._child_count[cells]
        place_of_first = np.cumsum(counts) - counts
        children: Integers = np.repeat(first - place_of_first, counts) + np.arange(counts.sum())
        return children

    def child_counts(self, cells: Integers) -> Integers:
        """Into how many each of `cells` was split."""
        return self._child_count[cells].astype(np.int64)

    def figures(self, cells: Integers) -> Floats:
        """What `measure` gave for them."""
        return self._figures.take(cells, axis=0).T

    def lazy_figure(self, which: int, cells: Integers, measure: Callable[[Integers], Floats]) -> Floats:
        """One of the figures that are too costly to measure for every cell."""
        figure: Floats = self._lazy_figures[cells, which]
        is_new = np.isnan(figure)
        if is_new.any():
            figure[is_new] = measure(cells[is_new])
            with self._lock:
                self._lazy_figures[cells, which] = figure
        return figure

    def largest_designs(self, cells: Integers, level: int) -> Integers:
        """A row for each cell: its largest design, in units from the lower end of each axis."""
        return self._tops(self._corners[cells], level)

    def _tops(self, corners: Integers, level: int) -> Integers:
        tops: Integers = np.minimum(corners + self._widths[level] - 1, self._last)
        return tops

    def _grow(self, cells: Integers, level: int) -> None:
        widths = zip(self._widths[level], self._widths[level + 1], strict=True)
        starts = [range(0, width, child_width) for width, child_width in widths]
        corners = self._corners[cells, np.newaxis] + np.array(list(itertools.product(*starts)))
        is_inside = (corners <= self._last).all(axis=2)
        corners = corners[is_inside]
        counts = is_inside.sum(axis=1)
        # This may be interrupted, so nothing has changed yet.
        figures = self._measure(
            self.axes.designs_at(corners).table, self.axes.designs_at(self._tops(corners, level + 1)).table
        )

        new = slice(self._count, self._count + len(corners))
        if new.stop > len(self._figures):
            self._make_room(int(new.stop * _SPARE_ROOM))
        self._figures[new] = figures.T
        self._lazy_figures[new] = np.nan
        self._corners[new] = corners
        self._first_child[cells] = new.start + np.cumsum(counts) - counts
        self._child_count[cells] = counts
        self._count = new.stop

    def _make_room(self, cells: int) -> None:
        for name in ("_figures", "_lazy_figures", "_corners", "_first_child", "_child_count"):
            old = getattr(self, name)
            roomier = np.zeros((cells, *old.shape[1:]), old.dtype)
            roomier[: len(old)] = old
            setattr(self, name, roomier)


def _cell_widths(axes: Lattice, weights: Sequence[float]) -> list[Integers]:
    """The units along each edge of a cell, level by level. The edge that matters most is halved first."""
    width = np.array([2 ** (axis.length - 1).bit_length() for axis in axes])
    unit_weights = np.multiply(weights, [axis.unit_size for axis in axes])
    widths = [width.copy()]
    while len(widths) == 1 or width.max() > 1:
        halvings = _FIRST_HALVINGS if len(widths) == 1 else _LATER_HALVINGS
        for _ in range(halvings):
            widest = np.argmax(np.where(width > 1, (width - 1) * unit_weights, -1))
            width[widest] = max(width[widest] // 2, 1)
        widths.append(width.copy())
    return widths
