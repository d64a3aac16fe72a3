"""Work out a slow part of the cost only for the designs that could still win."""

import math
from collections.abc import Callable

import numpy as np

from engine.runtime.arrays import Floats, Integers
from engine.search.exact import ROUNDING

_FIRST_BATCH = 8
"""Often the first few settle it."""
_BATCH_GROWTH = 4
"""If they do not, larger batches keep the number of calls low."""


def settled_costs(
    bounds: Floats, surcharges: Callable[[Integers], Floats], keep: int = 1, most: float = math.inf
) -> Floats:
    """`bounds` plus a surcharge that is never negative, or infinity where the bound alone is too high to matter.

    The `keep` lowest sums are all there, unless that takes more than `most` surcharges. The lowest bounds go first.
    """
    costs = np.full(len(bounds), np.inf)
    waiting = np.flatnonzero(np.isfinite(bounds))
    lowest = np.full(keep, np.inf)
    batch_size = _FIRST_BATCH
    while len(waiting) and most > 0:
        count = int(min(batch_size, most, len(waiting)))
        order = np.argpartition(bounds[waiting], count - 1)
        batch = waiting[order[:count]]
        costs[batch] = bounds[batch] + surcharges(batch)

        lowest = np.sort(np.concatenate([lowest, costs[batch]]))[:keep]
        cost_to_beat = lowest[-1] + abs(lowest[-1]) * ROUNDING
        waiting = waiting[order[count:]]
        waiting = waiting[bounds[waiting] <= cost_to_beat]
        most -= count
        batch_size *= _BATCH_GROWTH
    return costs
