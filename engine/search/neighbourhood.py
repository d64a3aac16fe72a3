"""Local search on a lattice: try a whole box of designs around the best one, and move there if one is better.

A box finds its way where steps along the axes would not: along a limit that runs askew, and over the bumps that
bins of cycle depth put in the cost.
"""

import itertools
from collections.abc import Callable

import numpy as np

from engine.runtime.arrays import Integers
from engine.search.lattice import Designs, Lattice
from engine.search.leaders import Leaders, Standing

_REACH = 3
"""Strides each way along each axis. With three axes that is 343 designs, or about 10 ms for a year of hours."""
_MOST_DESIGNS_IN_A_BOX = 4_000
"""A box grows sevenfold with each axis. From five axes on, its reach is shortened to keep it quick."""
_FIRST_STRIDE_FRACTION = 1 / 64
"""Of each axis, so that the first box spans about a tenth of it."""
_MOST_BOXES = 60
"""Halving a stride of 10,000 units takes 14 boxes, and the rest leaves room for moves."""


def search_neighbourhood(leaders: Leaders, lattice: Lattice, standing_of: Callable[[Designs], Standing]) -> int:
    """Improve `leaders` with ever smaller boxes, down to single units. Returns how many designs were tried.

    Of the costs that `standing_of` gives, only those with the least violation are read.
    """
    last_position = np.array(lattice.shape) - 1
    box = _box_offsets(lattice)
    strides = np.maximum(last_position * _FIRST_STRIDE_FRACTION, 1).astype(np.int64)
    tried = 0
    for _ in range(_MOST_BOXES):
        centre = leaders.best
        within_lattice = np.clip(centre.position + box * strides, 0, last_position)
        positions = np.unique(within_lattice, axis=0)
        standing = standing_of(lattice.designs_at(positions))
        is_nearest = standing.violations == standing.violations.min()
        leaders.enter(positions[is_nearest], standing.of(is_nearest))
        tried += len(positions)

        if leaders.best == centre:
            if strides.max() == 1:
                break
            strides = np.maximum(strides // 2, 1)
    return tried


def _box_offsets(lattice: Lattice) -> Integers:
    """A row for each design of a box: its strides from the centre along each axis."""
    free_axes = sum(axis.length > 1 for axis in lattice)
    reach = _REACH
    while reach > 1 and (2 * reach + 1) ** free_axes > _MOST_DESIGNS_IN_A_BOX:
        reach -= 1
    along_each_axis = [range(-reach, reach + 1) if axis.length > 1 else [0] for axis in lattice]
    return np.array(list(itertools.product(*along_each_axis)))
