"""Local search on a lattice: try a whole box of designs around the best one, and move there if one is better.

A box finds its way where steps along the axes would not: along a limit that runs askew, and over the bumps that
bins of cycle depth put in the cost.
"""

import itertools
from collections.abc import Callable

import numpy as np

from engine.search.lattice import Designs, Lattice
from engine.search.leaders import Leader, Leaders, Standing

_REACH = 3
"""Strides each way along each axis. With three axes that is 343 designs, or about 10 ms for a year of hours."""
_FIRST_STRIDE_FRACTION = 1 / 64
"""Of each axis, so that the first box spans about a tenth of it."""
_MOST_BOXES = 60
"""Halving a stride of 10,000 units takes 14 boxes, and the rest leaves room for moves."""

Score = Callable[[Designs], Standing]
"""Only the costs of those with the least violation are read."""


def search_neighbourhood(leaders: Leaders, axes: Lattice, score: Score) -> int:
    """Improve `leaders` with ever smaller boxes, down to single units. Returns how many designs were tried."""
    last = np.array([axis.length - 1 for axis in axes])
    offsets = np.array(list(itertools.product(range(-_REACH, _REACH + 1), repeat=len(axes))))
    strides = np.maximum(last * _FIRST_STRIDE_FRACTION, 1).astype(np.int64)
    tried = 0
    for _ in range(_MOST_BOXES):
        centre = leaders.ranked[0]
        positions = np.unique(np.clip(centre.position + offsets * strides, 0, last), axis=0)
        violations, costs = score(axes.designs_at(positions))
        nearest = np.flatnonzero(violations == violations.min())
        leaders.enter(
            Leader(float(violations[at]), float(costs[at]), tuple(positions[at].tolist())) for at in nearest
        )
        tried += len(positions)

        if leaders.ranked[0] == centre:
            if strides.max() == 1:
                break
            strides = np.maximum(strides // 2, 1)
    return tried
