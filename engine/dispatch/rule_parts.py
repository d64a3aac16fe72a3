"""Parts of the load-following rule for many designs, where the grid's flows are not wanted.

`sizes` has rows of wind kW, PV kW and battery kWh, and a column for each design.
"""

from collections.abc import Callable

import numpy as np

from engine.dispatch.parameters import Profiles, StepParameters
from engine.runtime.arrays import Floats
from engine.runtime.threads import batch_size_for, in_batches

_MOST_STORED_VALUES = 2_000_000


def battery_throughput_kwh(sizes: Floats, profiles: Profiles, parameters: StepParameters) -> Floats:
    """A row of energy charged and a row of energy discharged, at the terminals."""
    from engine.dispatch.rule_parts_kernels import throughput_kwh

    return _two_rows(lambda some: throughput_kwh(some, profiles, parameters), sizes, len(profiles.load_kw))


def direct_supply_kwh(sizes: Floats, profiles: Profiles, step_hours: float) -> Floats:
    """A row of wind and a row of PV that go straight to the load. `sizes` needs no row for the battery."""
    from engine.dispatch.rule_parts_kernels import direct_kwh

    pairs, position = np.unique(sizes[0] + 1j * sizes[1], return_inverse=True)  # each pair of sizes only once
    distinct = np.array([pairs.real, pairs.imag])
    return _two_rows(lambda some: direct_kwh(some, profiles, step_hours), distinct, len(profiles.load_kw))[
        :, position
    ]


def measure_storage(
    measure: Callable[[Floats, Floats], Floats],
    sizes: Floats,
    profiles: Profiles,
    parameters: StepParameters,
    activity: str,
) -> Floats:
    """One figure a design, from `measure(stored_kwh, battery_kwh)`, which gets a few designs at a time.

    `stored_kwh` has a row for each: the stored energy at the start of the year, and after each step.
    """
    from engine.dispatch.rule_parts_kernels import LANES, fill_stored

    designs = sizes.shape[1]
    points = len(profiles.load_kw) + 1
    figures = np.empty(designs)
    at_once = max(1, min(LANES, _MOST_STORED_VALUES // points))

    def work(start: int, stop: int) -> None:
        stored_kwh = np.empty((at_once, points))
        for first in range(start, stop, at_once):
            some = np.ascontiguousarray(sizes[:, first : min(first + at_once, stop)])
            fill_stored(stored_kwh, some, profiles, parameters)
            figures[first : first + some.shape[1]] = measure(stored_kwh[: some.shape[1]], some[2])

    in_batches(work, designs, batch_size_for(designs, 10 * points, at_once), activity)
    return figures


def fewest_swings(
    smallest: Floats, largest: Floats, depths: Floats, profiles: Profiles, parameters: StepParameters
) -> Floats:
    """No design from `smallest` to `largest` makes fewer half cycles that are deeper than a depth.

    It has a row for each of `depths`, which are shares of capacity, and a column for each pair of corners.
    """
    return _swings(smallest, largest, depths, profiles, parameters)


def most_swings(
    smallest: Floats, largest: Floats, depths: Floats, profiles: Profiles, parameters: StepParameters
) -> Floats:
    """As `fewest_swings`, but no design makes more."""
    return _swings(largest, smallest, depths, profiles, parameters)


def _swings(
    corners: Floats, opposite_corners: Floats, depths: Floats, profiles: Profiles, parameters: StepParameters
) -> Floats:
    from engine.dispatch.swing_kernels import LANES, count_swings

    cells = corners.shape[1]
    swings = np.zeros((len(depths), cells))
    is_possible = depths < parameters.soc_max - parameters.soc_min
    if not is_possible.any():
        return swings

    def work(start: int, stop: int) -> None:
        some = np.ascontiguousarray(corners[:, start:stop])
        opposite = np.ascontiguousarray(opposite_corners[:, start:stop])
        swings[is_possible, start:stop] = count_swings(some, opposite, depths[is_possible], profiles, parameters)

    # Two corners are followed through the year, and counting takes about as long again.
    batch_size = batch_size_for(cells, 4 * len(profiles.load_kw), LANES)
    in_batches(work, cells, batch_size, "Bounding the battery's wear")
    return swings


def _two_rows(kernel: Callable[[Floats], Floats], sizes: Floats, steps: int) -> Floats:
    from engine.dispatch.rule_parts_kernels import LANES

    designs = sizes.shape[1]
    totals = np.empty((2, designs))

    def work(start: int, stop: int) -> None:
        totals[:, start:stop] = kernel(np.ascontiguousarray(sizes[:, start:stop]))

    in_batches(work, designs, batch_size_for(designs, steps, LANES), f"Simulating {designs:,} designs")
    return totals
