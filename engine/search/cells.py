"""A lattice cut into cells, coarse at first and finer on demand, down to single designs.

Where the cuts fall depends on the lattice alone. So a cell is measured once, whatever search asks for it, and
no search can tell what another has measured before it.
"""

import itertools
import threading
from collections.abc import Callable, Sequence

import numpy as np

from engine.runtime.arrays import Floats, Integers
from engine.search.lattice import Axis, sizes_at

_FIRST_HALVINGS, _LATER_HALVINGS = 9, 2

Measure = Callable[[Floats, Floats], Floats]
"""From the smallest and the largest sizes of some cells to their figures. Each has a column for each cell."""


class CellTree:
    """Cells are known by number. Number 0 is the whole lattice. Threads may share a tree."""

    def __init__(self, axes: Sequence[Axis], weights: Sequence[float], measure: Measure, figures: int) -> None:
        """`weights` says roughly how much one kW or kWh of each axis matters, so that cells stay well shaped."""
        self.axes, self._measure = axes, measure
        self._last = np.array([axis.length - 1 for axis in axes])
        self._widths = _cell_widths(axes, weights)
        self._lock, self._count = threading.Lock(), 1
        self._figures = np.zeros((1, figures))
        self._lazy_figure = np.zeros(1)
        self._corners = np.zeros((1, len(axes)), dtype=np.int64)
        self._children = np.zeros((1, 2), dtype=np.int32)  # the first one's number, and how many

    @property
    def levels(self) -> int:
        return len(self._widths) - 1

    @property
    def nbytes(self) -> int:
        return sum(each.nbytes for each in (self._figures, self._lazy_figure, self._corners, self._children))

    def split(self, cells: Integers, level: int) -> Integers:
        """The children of `cells`, which are `level` cuts below the whole lattice."""
        with self._lock:
            if len(whole := cells[self._children[cells, 1] == 0]):
                self._grow(whole, level)
            first, counts = self._children[cells].T
        children: Integers = np.repeat(first - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
        return children

    def figures(self, cells: Integers) -> Floats:
        """What `measure` gave for them."""
        return self._figures.take(cells, axis=0).T

    def lazy_figure(self, cells: Integers, measure: Callable[[Integers], Floats]) -> Floats:
        """One more figure, too costly to measure for every cell."""
        figure: Floats = self._lazy_figure[cells]
        if (is_new := np.isnan(figure)).any():
            figure[is_new] = measure(cells[is_new])
            self._lazy_figure[cells] = figure
        return figure

    def largest_designs(self, cells: Integers, level: int) -> Integers:
        """The place of each cell's largest design in the order of `all_designs`."""
        return np.asarray(np.ravel_multi_index(tuple(self._tops(self._corners[cells], level).T), self._last + 1))

    def _tops(self, corners: Integers, level: int) -> Integers:
        tops: Integers = np.minimum(corners + self._widths[level] - 1, self._last)
        return tops

    def _grow(self, cells: Integers, level: int) -> None:
        starts = map(range, itertools.repeat(0), self._widths[level], self._widths[level + 1])
        corners = self._corners[cells, np.newaxis] + np.array(list(itertools.product(*starts)))
        is_inside = (corners <= self._last).all(axis=2)
        corners, counts = corners[is_inside], is_inside.sum(axis=1)
        # This may be interrupted, so nothing has changed yet.
        figures = self._measure(sizes_at(self.axes, corners), sizes_at(self.axes, self._tops(corners, level + 1)))

        new = slice(self._count, self._count + len(corners))
        self._make_room(new.stop)
        self._figures[new], self._lazy_figure[new], self._corners[new] = figures.T, np.nan, corners
        self._children[cells] = np.column_stack([new.start + np.cumsum(counts) - counts, counts])
        self._count = new.stop

    def _make_room(self, cells: int) -> None:
        if cells > len(self._figures):
            for name in ("_figures", "_lazy_figure", "_corners", "_children"):
                old = getattr(self, name)
                roomier = np.zeros((cells * 5 // 4, *old.shape[1:]), old.dtype)
                roomier[: len(old)] = old
                setattr(self, name, roomier)


def _cell_widths(axes: Sequence[Axis], weights: Sequence[float]) -> list[Integers]:
    """The units along each edge of a cell, level by level. The edge that matters most is halved first."""
    width = np.array([1 << (axis.length - 1).bit_length() for axis in axes])
    unit_weights = np.multiply(weights, [axis.unit_size for axis in axes])
    widths = [width.copy()]
    while len(widths) == 1 or width.max() > 1:
        for _ in range(_FIRST_HALVINGS if len(widths) == 1 else _LATER_HALVINGS):
            widest = np.argmax(np.where(width > 1, (width - 1) * unit_weights, -1))
            width[widest] = max(width[widest] // 2, 1)
        widths.append(width.copy())
    return widths
