"""Rainflow counting by ASTM E1049-85, section 5.4.4, compiled."""

import numpy as np
from numba import njit

from engine.runtime.arrays import Floats
from engine.runtime.compiling import kernel

ROUNDING = 1e-9
"""A cycle shallower than this share of capacity is rounding. So much may also stand over a bin's edge."""


@njit(inline="always")
def _find_reversals(series: Floats, reversals: Floats) -> int:
    """Fills `reversals` with the first point, every peak and valley, and the last point. Returns how many."""
    last = 0
    previous = series[0]
    direction = 0
    reversals[0] = previous
    for point in series:
        heading = (point > previous) - (point < previous)
        last += (heading != 0) & (heading != direction)
        direction = heading if heading != 0 else direction
        reversals[last] = previous = point
    return last + 1


@kernel(nogil=True)
def fill_cycles(series: Floats, ranges: Floats, counts: Floats, stack: Floats) -> int:
    """Fills in the range of each cycle and its count, 1 or 0.5, and returns how many there are.

    All four arrays are as long as `series`.
    """
    cycles = bottom = top = 0
    for next_reversal in range(_find_reversals(series, stack)):
        stack[top] = stack[next_reversal]
        top += 1
        while top - bottom >= 3:
            earlier = abs(stack[top - 2] - stack[top - 3])
            if abs(stack[top - 1] - stack[top - 2]) < earlier:
                break
            ranges[cycles] = earlier
            if top - bottom == 3:  # the range holds the starting point, so it never closes
                counts[cycles] = 0.5
                bottom += 1
            else:
                counts[cycles] = 1.0
                stack[top - 3] = stack[top - 1]
                top -= 2
            cycles += 1
    for at in range(bottom, top - 1):
        ranges[cycles] = abs(stack[at + 1] - stack[at])
        counts[cycles] = 0.5
        cycles += 1
    return cycles


@kernel(nogil=True, error_model="numpy")
def binned_cycles(stored_kwh: Floats, battery_kwh: Floats, bin_tops: Floats) -> Floats:
    """For each row of `stored_kwh`, the cycles whose depth is above one top and up to the next."""
    binned = np.zeros((len(battery_kwh), len(bin_tops)))
    points = stored_kwh.shape[1]
    ranges_kwh = np.empty(points)
    counts = np.empty(points)
    stack = np.empty(points)
    for design in range(len(battery_kwh)):
        for cycle in range(fill_cycles(stored_kwh[design], ranges_kwh, counts, stack)):
            depth = ranges_kwh[cycle] / battery_kwh[design] - ROUNDING
            if depth > 0:
                binned[design, np.searchsorted(bin_tops[:-1], depth)] += counts[cycle]
    return binned
