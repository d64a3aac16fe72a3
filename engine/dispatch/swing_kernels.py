"""Count the swings of stored energy that every design between two corners must make, compiled.

In each step, a design's stored energy rises by at least some amount unless the battery fills, and falls by at least
another unless it empties. A swing is counted when those amounts add up to more than a depth, upwards and downwards
in turn. A battery that fills or empties on the way still swings that far, if the depth is less than its window.

With the two corners swapped, every "least" here is a "most", and the count is one that no design exceeds.
"""

import numpy as np
from numba import njit

from engine.dispatch.parameters import Profiles, StepParameters
from engine.runtime.arrays import Floats
from engine.runtime.compiling import kernel

LANES = 64
"""Cells that run side by side. With 32, the compiler unrolls some loops instead of vectorising them."""

# As in `rule_parts_kernels`, their state is one flat array of blocks.
_LEAST_WIND = 0 * LANES
_LEAST_PV = 1 * LANES
_LEAST_BATTERY = 2 * LANES
_MOST_WIND = 3 * LANES
_MOST_PV = 4 * LANES
_MOST_BATTERY = 5 * LANES
_LEAST_STORED = 6 * LANES
_MOST_STORED = 7 * LANES
_LEAST_RISE = 8 * LANES
_LEAST_FALL = 9 * LANES
_RUN_RISE = 10 * LANES
_RUN_FALL = 11 * LANES
_CELL_BLOCKS = 12 * LANES

# The same for the counter of one depth.
_DEPTH = 0 * LANES
_TRAVELLED = 1 * LANES
_SWINGS = 2 * LANES
_COUNTER_BLOCKS = 3 * LANES


@njit(inline="always")
def _new_cells() -> Floats:
    """Their state starts on a cache line of 64 bytes, which is 8 numbers."""
    spare = np.empty(_CELL_BLOCKS + 8)
    bytes_to_skip = -np.int64(spare.ctypes.data) % 64
    return spare[bytes_to_skip // 8 :]


@njit(inline="always")
def _start_year(cells: Floats, smallest: Floats, largest: Floats, first: int, parameters: StepParameters) -> None:
    for lane in range(LANES):
        cell = min(first + lane, smallest.shape[1] - 1)
        cells[_LEAST_WIND + lane] = smallest[0, cell]
        cells[_LEAST_PV + lane] = smallest[1, cell]
        cells[_LEAST_BATTERY + lane] = smallest[2, cell]
        cells[_MOST_WIND + lane] = largest[0, cell]
        cells[_MOST_PV + lane] = largest[1, cell]
        cells[_MOST_BATTERY + lane] = largest[2, cell]
        cells[_LEAST_STORED + lane] = parameters.soc_min * smallest[2, cell]
        cells[_MOST_STORED + lane] = parameters.soc_min * largest[2, cell]
        cells[_RUN_RISE + lane] = 0.0
        cells[_RUN_FALL + lane] = 0.0


@njit(inline="always")
def _wanted_kwh(
    net_kw: float, charge_limit_kw: float, discharge_limit_kw: float, parameters: StepParameters
) -> float:
    """The change in stored energy, if the battery neither fills nor empties."""
    net_kw = max(min(net_kw, charge_limit_kw), -discharge_limit_kw)
    return min(net_kw * parameters.stored_kwh_per_charge_kw, net_kw * parameters.drawn_kwh_per_discharge_kw)


@njit(inline="always")
def _leak_kwh(stored_kwh: float, battery_kwh: float, parameters: StepParameters) -> float:
    """Self-discharge, which stops at the floor."""
    return max(min(stored_kwh * (1 - parameters.retention), stored_kwh - parameters.soc_min * battery_kwh), 0.0)


@njit(inline="always")
def _stored_after_kwh(
    stored_kwh: float, wanted_kwh: float, battery_kwh: float, parameters: StepParameters
) -> float:
    floor_kwh = parameters.soc_min * battery_kwh
    before_kwh = max(stored_kwh * parameters.retention, floor_kwh)
    return max(min(before_kwh + wanted_kwh, parameters.soc_max * battery_kwh), floor_kwh)


@njit(inline="always")
def _step(cells: Floats, load_kw: float, wind_pu: float, pv_pu: float, parameters: StepParameters) -> None:
    """Bound this step's rise and fall, and the energy that is stored after it."""
    for lane in range(LANES):
        least_battery_kwh = cells[_LEAST_BATTERY + lane]
        most_battery_kwh = cells[_MOST_BATTERY + lane]
        least_power_kw = parameters.c_rate * least_battery_kwh
        most_power_kw = parameters.c_rate * most_battery_kwh
        least_net_kw = cells[_LEAST_WIND + lane] * wind_pu + cells[_LEAST_PV + lane] * pv_pu - load_kw
        most_net_kw = cells[_MOST_WIND + lane] * wind_pu + cells[_MOST_PV + lane] * pv_pu - load_kw
        least_wanted_kwh = _wanted_kwh(least_net_kw, least_power_kw, most_power_kw, parameters)
        most_wanted_kwh = _wanted_kwh(most_net_kw, most_power_kw, least_power_kw, parameters)

        least_stored_kwh = cells[_LEAST_STORED + lane]
        most_stored_kwh = cells[_MOST_STORED + lane]
        cells[_LEAST_RISE + lane] = least_wanted_kwh - _leak_kwh(most_stored_kwh, least_battery_kwh, parameters)
        cells[_LEAST_FALL + lane] = _leak_kwh(least_stored_kwh, most_battery_kwh, parameters) - most_wanted_kwh
        cells[_LEAST_STORED + lane] = _stored_after_kwh(
            least_stored_kwh, least_wanted_kwh, least_battery_kwh, parameters
        )
        cells[_MOST_STORED + lane] = _stored_after_kwh(
            most_stored_kwh, most_wanted_kwh, most_battery_kwh, parameters
        )


@njit(inline="always")
def _ends_run(cells: Floats) -> bool:
    """A run is steps that all head the same way. It holds one swing at most, so it is counted as one step."""
    turns = np.int64(0)
    for lane in range(LANES):
        rise_kwh = cells[_LEAST_RISE + lane]
        fall_kwh = cells[_LEAST_FALL + lane]
        run_rise_kwh = cells[_RUN_RISE + lane]
        run_fall_kwh = cells[_RUN_FALL + lane]
        # Each is above zero if it is so. One comparison of numbers is much faster here than several joined by `or`.
        changes_sign = max(-rise_kwh * run_rise_kwh, -fall_kwh * run_fall_kwh)
        heads_both_ways = min(run_rise_kwh + rise_kwh, run_fall_kwh + fall_kwh)
        turns += np.int64(max(changes_sign, heads_both_ways) > 0)
    return bool(turns)


@njit(inline="always")
def _extend_run(cells: Floats) -> None:
    for lane in range(LANES):
        cells[_RUN_RISE + lane] += cells[_LEAST_RISE + lane]
        cells[_RUN_FALL + lane] += cells[_LEAST_FALL + lane]


@njit(inline="always")
def _count_run(counters: Floats, cells: Floats) -> None:
    """The year starts at the floor, so the swing after an even number of them is upwards."""
    for depth in range(len(counters)):
        for lane in range(LANES):
            swings = counters[depth, _SWINGS + lane]
            rise_kwh = cells[_RUN_RISE + lane]
            fall_kwh = cells[_RUN_FALL + lane]
            is_upwards = np.int64(swings) % 2 == 0
            travelled_kwh = max(counters[depth, _TRAVELLED + lane] + (rise_kwh if is_upwards else fall_kwh), 0.0)
            is_complete = travelled_kwh > counters[depth, _DEPTH + lane]
            counters[depth, _TRAVELLED + lane] = 0.0 if is_complete else travelled_kwh
            counters[depth, _SWINGS + lane] = swings + (1.0 if is_complete else 0.0)
    for lane in range(LANES):
        cells[_RUN_RISE + lane] = 0.0
        cells[_RUN_FALL + lane] = 0.0


@kernel(nogil=True, error_model="numpy", fastmath={"nnan", "nsz"})
def count_swings(
    smallest: Floats, largest: Floats, depths: Floats, profiles: Profiles, parameters: StepParameters
) -> Floats:
    """A row for each of `depths`, which are shares of capacity, and a column for each cell."""
    cell_count = smallest.shape[1]
    swings = np.empty((len(depths), cell_count))
    cells = _new_cells()
    for first in range(0, cell_count, LANES):
        _start_year(cells, smallest, largest, first, parameters)
        counters = np.zeros((len(depths), _COUNTER_BLOCKS))
        for depth in range(len(depths)):
            for lane in range(LANES):
                counters[depth, _DEPTH + lane] = depths[depth] * cells[_MOST_BATTERY + lane]
        for t in range(len(profiles.load_kw)):
            _step(cells, profiles.load_kw[t], profiles.wind_pu[t], profiles.pv_pu[t], parameters)
            if _ends_run(cells):
                _count_run(counters, cells)
            _extend_run(cells)
        _count_run(counters, cells)
        for depth in range(len(depths)):
            for lane in range(min(LANES, cell_count - first)):
                swings[depth, first + lane] = counters[depth, _SWINGS + lane]
    return swings
