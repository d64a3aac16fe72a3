"""Work out a slow part of the cost only for the designs that could still win."""

import math
from collections.abc import Callable

import numpy as np

from engine.runtime.arrays import Floats, Integers
from engine.search.exact import ROUNDING

_FIRST_BATCH = 8


def settled_costs(
    bounds: Floats,
    surcharges: Callable[[Integers], Floats],
    keep: int = 1,
    promise: Floats | None = None,
    most: float = math.inf,
) -> Floats:
    """`bounds` plus a surcharge that is never negative, or infinity where the bound alone is too high to matter.

    The `keep` lowest sums are all there, unless that takes more than `most` surcharges. Designs are tried in the
    order of `promise`, or else of their bounds.
    """
    costs, promise = np.full(len(bounds), np.inf), bounds if promise is None else promise
    waiting, lowest, batch_size = np.flatnonzero(np.isfinite(bounds)), np.full(keep, np.inf), _FIRST_BATCH
    while len(waiting) and most > 0:
        count = int(min(batch_size, most, len(waiting)))
        order = np.argpartition(promise[waiting], count - 1)
        batch, waiting = waiting[order[:count]], waiting[order[count:]]
        costs[batch] = bounds[batch] + surcharges(batch)
        lowest = np.sort(np.r_[lowest, costs[batch]])[:keep]
        waiting = waiting[bounds[waiting] <= lowest[-1] + abs(lowest[-1]) * ROUNDING]
        most, batch_size = most - count, batch_size * 4
    return costs
