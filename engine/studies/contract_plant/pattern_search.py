"""Pattern search: try a step each way, take the best, and halve the steps when none helps."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.runtime.arrays import Floats
from engine.search.lattice import Lattice

_FIRST_STEP = 0.4
_LAST_STEP = 0.01


def climb(best_of: Callable[[Sequence[Floats]], Floats], start: Floats, moves: Floats, lattice: Lattice) -> None:
    """`best_of` tries some sizes, and returns the best that it has seen. Each row of `moves` is a direction."""
    sizes = start
    step = _FIRST_STEP
    while step > _LAST_STEP:
        strides = np.where(moves, np.maximum(step * moves, lattice.unit_sizes), 0)
        better = best_of(list(lattice.rounded(np.vstack([sizes + strides, sizes - strides]))))
        step /= 2 if np.array_equal(better, sizes) else 1
        sizes = better
