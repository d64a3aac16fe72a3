"""Count the swings of stored energy that every design between two corners must make, compiled.

In each step, a design's stored energy rises by at least some amount unless the battery fills, and falls by at least
another unless it empties. A swing is counted when those amounts add up to more than a depth, upwards and downwards
in turn. A battery that fills or empties on the way still swings that far, if the depth is less than its window.

With the two corners swapped, every "least" here is a "most", and the count is one that no design exceeds.
"""

from collections import namedtuple
from typing import Any

import numpy as np
from numba import njit

from engine.dispatch.parameters import PlantSizes, Profiles, StepParameters
from engine.dispatch.rule_kernels import new_state
from engine.dispatch.stored_energy_kernels import retained_kwh, wanted_change_kwh, within_window_kwh
from engine.runtime.arrays import Floats
from engine.runtime.compiling import kernel

LANES = 64
"""Cells that run side by side. With 32, the compiler unrolls some loops instead of vectorising them."""

# As in `rule_kernels`, their state is one flat array, with a block of `LANES` numbers for each of these names.
_CELL_BLOCKS = (
    *("least_wind_kw", "least_pv_kw", "least_battery_kwh"),
    *("most_wind_kw", "most_pv_kw", "most_battery_kwh"),
    *("least_stored_kwh", "most_stored_kwh"),
    *("step_rise_kwh", "step_fall_kwh"),  # the least of each, in this step
    *("run_rise_kwh", "run_fall_kwh"),  # the same, summed over the steps that are not counted yet
)
_CELL: Any = namedtuple("_CELL", _CELL_BLOCKS)(*range(0, LANES * len(_CELL_BLOCKS), LANES))
_CELLS_LENGTH = LANES * len(_CELL_BLOCKS)

# Each depth has a counter of the same form.
_COUNTER_BLOCKS = ("depth_kwh", "travelled_kwh", "swings")
_COUNTER: Any = namedtuple("_COUNTER", _COUNTER_BLOCKS)(*range(0, LANES * len(_COUNTER_BLOCKS), LANES))
_COUNTER_LENGTH = LANES * len(_COUNTER_BLOCKS)


@njit(inline="always")
def _start_year(
    cells: Floats, smallest: PlantSizes[Floats], largest: PlantSizes[Floats], first: int, parameters: StepParameters
) -> None:
    for lane in range(LANES):
        cell = min(first + lane, len(smallest.battery_kwh) - 1)  # spare lanes repeat the last cell
        cells[_CELL.least_wind_kw + lane] = smallest.wind_kw[cell]
        cells[_CELL.least_pv_kw + lane] = smallest.pv_kw[cell]
        cells[_CELL.least_battery_kwh + lane] = smallest.battery_kwh[cell]
        cells[_CELL.most_wind_kw + lane] = largest.wind_kw[cell]
        cells[_CELL.most_pv_kw + lane] = largest.pv_kw[cell]
        cells[_CELL.most_battery_kwh + lane] = largest.battery_kwh[cell]
        cells[_CELL.least_stored_kwh + lane] = parameters.soc_min * smallest.battery_kwh[cell]
        cells[_CELL.most_stored_kwh + lane] = parameters.soc_min * largest.battery_kwh[cell]
        cells[_CELL.run_rise_kwh + lane] = 0.0
        cells[_CELL.run_fall_kwh + lane] = 0.0


@njit(inline="always")
def _leak_kwh(stored_kwh: float, battery_kwh: float, parameters: StepParameters) -> float:
    """Self-discharge, which stops at the floor."""
    above_floor_kwh = stored_kwh - parameters.soc_min * battery_kwh
    return max(min(stored_kwh * (1 - parameters.retention), above_floor_kwh), 0.0)


@njit(inline="always")
def _stored_after_kwh(
    stored_kwh: float, wanted_kwh: float, battery_kwh: float, parameters: StepParameters
) -> float:
    before_kwh = retained_kwh(stored_kwh, battery_kwh, parameters)
    return within_window_kwh(before_kwh + wanted_kwh, battery_kwh, parameters)


@njit(inline="always")
def _bound_step(cells: Floats, load_kw: float, wind_pu: float, pv_pu: float, parameters: StepParameters) -> None:
    """Bound this step's rise and fall, and the energy that is stored after it."""
    for lane in range(LANES):
        least_battery_kwh = cells[_CELL.least_battery_kwh + lane]
        most_battery_kwh = cells[_CELL.most_battery_kwh + lane]
        least_limit_kw = parameters.c_rate * least_battery_kwh
        most_limit_kw = parameters.c_rate * most_battery_kwh
        least_output_kw = cells[_CELL.least_wind_kw + lane] * wind_pu + cells[_CELL.least_pv_kw + lane] * pv_pu
        most_output_kw = cells[_CELL.most_wind_kw + lane] * wind_pu + cells[_CELL.most_pv_kw + lane] * pv_pu
        least_wanted_kwh = wanted_change_kwh(least_output_kw - load_kw, least_limit_kw, most_limit_kw, parameters)
        most_wanted_kwh = wanted_change_kwh(most_output_kw - load_kw, most_limit_kw, least_limit_kw, parameters)

        least_stored_kwh = cells[_CELL.least_stored_kwh + lane]
        most_stored_kwh = cells[_CELL.most_stored_kwh + lane]
        least_leak_kwh = _leak_kwh(least_stored_kwh, most_battery_kwh, parameters)
        most_leak_kwh = _leak_kwh(most_stored_kwh, least_battery_kwh, parameters)
        cells[_CELL.step_rise_kwh + lane] = least_wanted_kwh - most_leak_kwh
        cells[_CELL.step_fall_kwh + lane] = least_leak_kwh - most_wanted_kwh

        least_after_kwh = _stored_after_kwh(least_stored_kwh, least_wanted_kwh, least_battery_kwh, parameters)
        most_after_kwh = _stored_after_kwh(most_stored_kwh, most_wanted_kwh, most_battery_kwh, parameters)
        cells[_CELL.least_stored_kwh + lane] = least_after_kwh
        cells[_CELL.most_stored_kwh + lane] = most_after_kwh


@njit(inline="always")
def _ends_run(cells: Floats) -> bool:
    """A run is steps that all head the same way. It holds one swing at most, so it is counted as one step."""
    turns = np.int64(0)
    for lane in range(LANES):
        rise_kwh = cells[_CELL.step_rise_kwh + lane]
        fall_kwh = cells[_CELL.step_fall_kwh + lane]
        run_rise_kwh = cells[_CELL.run_rise_kwh + lane]
        run_fall_kwh = cells[_CELL.run_fall_kwh + lane]
        # Each is above zero if it is so. One comparison of numbers is much faster here than several joined by `or`.
        changes_sign = max(-rise_kwh * run_rise_kwh, -fall_kwh * run_fall_kwh)
        heads_both_ways = min(run_rise_kwh + rise_kwh, run_fall_kwh + fall_kwh)
        turns += np.int64(max(changes_sign, heads_both_ways) > 0)
    return bool(turns)


@njit(inline="always")
def _extend_run(cells: Floats) -> None:
    for lane in range(LANES):
        cells[_CELL.run_rise_kwh + lane] += cells[_CELL.step_rise_kwh + lane]
        cells[_CELL.run_fall_kwh + lane] += cells[_CELL.step_fall_kwh + lane]


@njit(inline="always")
def _count_run(counters: Floats, cells: Floats) -> None:
    """Add the run to the swing that each counter waits for, and start a new run."""
    for row in range(len(counters)):
        for lane in range(LANES):
            swings = counters[row, _COUNTER.swings + lane]
            rise_kwh = cells[_CELL.run_rise_kwh + lane]
            fall_kwh = cells[_CELL.run_fall_kwh + lane]
            is_upwards = np.int64(swings) % 2 == 0  # the year starts at the floor, so the first swing is upwards
            onwards_kwh = rise_kwh if is_upwards else fall_kwh
            travelled_kwh = max(counters[row, _COUNTER.travelled_kwh + lane] + onwards_kwh, 0.0)
            is_complete = travelled_kwh > counters[row, _COUNTER.depth_kwh + lane]
            counters[row, _COUNTER.travelled_kwh + lane] = 0.0 if is_complete else travelled_kwh
            counters[row, _COUNTER.swings + lane] = swings + (1.0 if is_complete else 0.0)
    for lane in range(LANES):
        cells[_CELL.run_rise_kwh + lane] = 0.0
        cells[_CELL.run_fall_kwh + lane] = 0.0


@kernel(nogil=True, error_model="numpy", fastmath={"nnan", "nsz"})
def count_swings(
    smallest: PlantSizes[Floats],
    largest: PlantSizes[Floats],
    depths: Floats,
    profiles: Profiles,
    parameters: StepParameters,
) -> Floats:
    """A row for each of `depths`, which are shares of capacity, and a column for each cell."""
    cell_count = len(smallest.battery_kwh)
    swings = np.empty((len(depths), cell_count))
    cells = new_state(_CELLS_LENGTH)
    for first in range(0, cell_count, LANES):
        _start_year(cells, smallest, largest, first, parameters)
        counters = np.zeros((len(depths), _COUNTER_LENGTH))
        for row in range(len(depths)):
            for lane in range(LANES):
                counters[row, _COUNTER.depth_kwh + lane] = depths[row] * cells[_CELL.most_battery_kwh + lane]

        for t in range(len(profiles.load_kw)):
            _bound_step(cells, profiles.load_kw[t], profiles.wind_pu[t], profiles.pv_pu[t], parameters)
            if _ends_run(cells):
                _count_run(counters, cells)
            _extend_run(cells)
        _count_run(counters, cells)

        for row in range(len(depths)):
            for lane in range(min(LANES, cell_count - first)):
                swings[row, first + lane] = counters[row, _COUNTER.swings + lane]
    return swings
