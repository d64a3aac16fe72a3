"""The best design of a lattice whose every cost is known."""

import numpy as np

from engine.runtime.arrays import Floats

ROUNDING = 1e-12


def excess(values: Floats, limit: float) -> Floats:
    """How far each share is above `limit`; rounding does not count."""
    return np.where(values > limit + ROUNDING, values - limit, 0.0)


def nearest_to_limits(costs: Floats, violations: Floats) -> Floats:
    """The costs of the designs that meet the limits or, if none does, come nearest. The rest are infinite."""
    least = violations.min()
    return np.where(violations <= least + ROUNDING * (least > 0), costs, np.inf)


def cheapest(costs: Floats) -> int:
    """The position of the lowest cost. A tie goes to the earliest, which is the smallest design."""
    lowest = costs.min()
    return int(np.argmax(costs <= lowest + abs(lowest) * ROUNDING))


def next_cheapest(costs: Floats, best: int, count: int) -> list[int]:
    """Up to `count` runners-up with a finite cost, cheapest first."""
    kth = min(count, len(costs) - 1)
    near = np.flatnonzero((costs <= np.partition(costs, kth)[kth]) & np.isfinite(costs))
    ranked = near[np.argsort(costs[near], kind="stable")][: count + 1]
    return [int(design) for design in ranked if design != best][:count]
