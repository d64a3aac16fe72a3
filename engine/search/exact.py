"""The best design of a lattice whose every cost is known. A design is known by its place in the arrays."""

import numpy as np

from engine.runtime.arrays import Floats

ROUNDING = 1e-12
"""A share this small is rounding: a sum over a year's steps can be off by thousands of times a float's 1e-16."""


def excess(values: Floats, limit: float) -> Floats:
    """How far each share is above `limit`; rounding does not count."""
    return np.where(values > limit + ROUNDING, values - limit, 0.0)


def nearest_to_limits(costs: Floats, violations: Floats) -> Floats:
    """The costs of the designs that meet the limits or, if none does, come nearest. The rest are infinite."""
    allowed = violations.min()
    if allowed > 0:
        allowed += ROUNDING
    return np.where(violations <= allowed, costs, np.inf)


def cheapest(costs: Floats) -> int:
    """The place of the lowest cost. A tie goes to the earliest, which is the smallest design."""
    lowest = costs.min()
    is_lowest = costs <= lowest + abs(lowest) * ROUNDING
    return int(np.argmax(is_lowest))


def next_cheapest(costs: Floats, best: int, count: int) -> list[int]:
    """The places of up to `count` runners-up with a finite cost, cheapest first."""
    last_rank = min(count, len(costs) - 1)
    highest_cost = np.partition(costs, last_rank)[last_rank]  # which spares sorting the whole lattice
    shortlist = np.flatnonzero((costs <= highest_cost) & np.isfinite(costs))
    ranked = shortlist[np.argsort(costs[shortlist], kind="stable")]
    runners_up = ranked[ranked != best]
    return [int(place) for place in runners_up[:count]]
