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
    `surcharges` is given places in `bounds`.
    """
    costs = np.full(len(bounds), np.inf)
    waiting = np.flatnonzero(np.isfinite(bounds))
    lowest_costs = np.full(keep, np.inf)
    batch_size = _FIRST_BATCH
    allowance = most
    while len(waiting) and allowance > 0:
        count = int(min(batch_size, allowance, len(waiting)))
        lowest_first = waiting[np.argpartition(bounds[waiting], count - 1)]
        batch = lowest_first[:count]
        rest = lowest_first[count:]
        costs[batch] = bounds[batch] + surcharges(batch)

        lowest_costs = np.sort(np.concatenate([lowest_costs, costs[batch]]))[:keep]
        last_place = lowest_costs[-1]
        cost_to_beat = last_place + abs(last_place) * ROUNDING
        waiting = rest[bounds[rest] <= cost_to_beat]
        allowance -= count
        batch_size *= _BATCH_GROWTH
    return costs
