"""Rainflow counting by ASTM E1049-85, section 5.4.4, compiled."""

import numpy as np
from numba import njit

from engine.runtime.arrays import Floats
from engine.runtime.compiling import kernel

DEPTH_ROUNDING = 1e-9
"""A cycle shallower than this share of capacity is rounding. So much may also stand over a bin's edge."""


@njit(inline="always")
def _fill_reversals(series: Floats, reversals: Floats) -> int:
    """Fills in the first point, every peak and valley, and the last point. Returns how many there are.

    Each point overwrites the newest reversal until the series turns. That needs no branch, which is faster.
    """
    newest = 0
    previous = series[0]
    direction = 0  # 1 is up and -1 is down
    reversals[0] = previous
    for point in series:
        heading = (point > previous) - (point < previous)
        has_turned = (heading != 0) & (heading != direction)
        newest += has_turned
        direction = heading if heading != 0 else direction
        reversals[newest] = point
        previous = point
    return newest + 1


@kernel(nogil=True)
def fill_cycles(series: Floats, ranges: Floats, counts: Floats, stack: Floats) -> int:
    """Fills in the range of each cycle and its count, 1 or 0.5, and returns how many there are.

    All four arrays are as long as `series`. `stack` is room to work in: it holds the reversals that are still to
    be read and, from `bottom` up to `top`, those that are read but not yet counted.
    """
    cycles = 0
    bottom = 0
    top = 0
    for next_reversal in range(_fill_reversals(series, stack)):
        stack[top] = stack[next_reversal]
        top += 1
        while top - bottom >= 3:
            latest_range = abs(stack[top - 1] - stack[top - 2])  # the standard's X
            earlier_range = abs(stack[top - 2] - stack[top - 3])  # the standard's Y
            if latest_range < earlier_range:
                break
            ranges[cycles] = earlier_range
            if top - bottom == 3:  # the earlier range holds the starting point, so it never closes
                counts[cycles] = 0.5
                bottom += 1
            else:  # it is a whole cycle, and its peak and valley are dropped
                counts[cycles] = 1.0
                stack[top - 3] = stack[top - 1]
                top -= 2
            cycles += 1

    for left_over in range(bottom, top - 1):
        ranges[cycles] = abs(stack[left_over + 1] - stack[left_over])
        counts[cycles] = 0.5
        cycles += 1
    return cycles


@kernel(nogil=True, error_model="numpy")
def binned_cycles(stored_kwh: Floats, battery_kwh: Floats, bin_depths: Floats) -> Floats:
    """For each row of `stored_kwh`, the cycles in each bin: deeper than the bin before, and up to its own depth."""
    binned = np.zeros((len(battery_kwh), len(bin_depths)))
    inner_edges = bin_depths[:-1]  # the last bin takes whatever is deeper
    points = stored_kwh.shape[1]
    ranges_kwh = np.empty(points)
    counts = np.empty(points)
    stack = np.empty(points)
    for design in range(len(battery_kwh)):
        cycles = fill_cycles(stored_kwh[design], ranges_kwh, counts, stack)
        for cycle in range(cycles):
            depth = ranges_kwh[cycle] / battery_kwh[design] - DEPTH_ROUNDING
            if depth > 0:
                binned[design, np.searchsorted(inner_edges, depth)] += counts[cycle]
    return binned
