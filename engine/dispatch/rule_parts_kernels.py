"""Kernels that follow one part of the load-following rule, and are several times faster than the whole.

What the battery does depends on the surplus or deficit alone, and not on the grid. What wind and PV send straight
to the load does not depend on the battery.
"""

import numpy as np
from numba import njit

from engine.dispatch.parameters import Profiles, StepParameters
from engine.runtime.arrays import Floats
from engine.runtime.compiling import kernel

LANES = 32

# As in `rule_kernels`, the state of the designs that run side by side is one flat array of blocks.
_WIND, _PV, _BATTERY, _STORED, _RISE, _FALL, _END = (block * LANES for block in range(7))


@njit(inline="always")
def _new_state() -> Floats:
    spare = np.empty(_END + 8)
    return spare[-np.int64(spare.ctypes.data) % 64 // 8 :]


@njit(inline="always")
def _start_year(state: Floats, sizes: Floats, first: int, parameters: StepParameters) -> None:
    for lane in range(LANES):
        design = min(first + lane, sizes.shape[1] - 1)
        state[_WIND + lane] = sizes[0, design]
        state[_PV + lane] = sizes[1, design]
        state[_BATTERY + lane] = sizes[2, design]
        state[_STORED + lane] = parameters.soc_min * sizes[2, design]
        state[_RISE + lane] = state[_FALL + lane] = 0.0


@njit(inline="always")
def _step(state: Floats, load_kw: float, wind_pu: float, pv_pu: float, parameters: StepParameters) -> None:
    for lane in range(LANES):
        battery_kwh = state[_BATTERY + lane]
        floor_kwh = parameters.soc_min * battery_kwh
        power_kw = parameters.c_rate * battery_kwh
        net_kw = state[_WIND + lane] * wind_pu + state[_PV + lane] * pv_pu - load_kw
        net_kw = max(min(net_kw, power_kw), -power_kw)
        # Losses make a surplus store less and a deficit draw more, so the lower figure is the one that applies.
        wanted_kwh = min(
            net_kw * parameters.stored_kwh_per_charge_kw, net_kw * parameters.drawn_kwh_per_discharge_kw
        )
        before_kwh = max(state[_STORED + lane] * parameters.retention, floor_kwh)
        after_kwh = max(min(before_kwh + wanted_kwh, parameters.soc_max * battery_kwh), floor_kwh)
        rise_kwh = max(after_kwh - before_kwh, 0.0)
        state[_RISE + lane] += rise_kwh
        state[_FALL + lane] += rise_kwh - (after_kwh - before_kwh)
        state[_STORED + lane] = after_kwh


@kernel(nogil=True, error_model="numpy", fastmath={"nnan", "nsz"})
def throughput_kwh(sizes: Floats, profiles: Profiles, parameters: StepParameters) -> Floats:
    """A row of energy charged and a row of energy discharged."""
    designs = sizes.shape[1]
    state = _new_state()
    totals_kwh = np.empty((2, designs))
    for first in range(0, designs, LANES):
        _start_year(state, sizes, first, parameters)
        for t in range(len(profiles.load_kw)):
            _step(state, profiles.load_kw[t], profiles.wind_pu[t], profiles.pv_pu[t], parameters)
        for lane in range(min(LANES, designs - first)):
            totals_kwh[0, first + lane] = (
                state[_RISE + lane] / parameters.stored_kwh_per_charge_kw * parameters.step_hours
            )
            totals_kwh[1, first + lane] = (
                state[_FALL + lane] / parameters.drawn_kwh_per_discharge_kw * parameters.step_hours
            )
    return totals_kwh


@kernel(nogil=True, error_model="numpy", fastmath={"nnan", "nsz"})
def fill_stored(stored_kwh: Floats, sizes: Floats, profiles: Profiles, parameters: StepParameters) -> None:
    """A row for each of at most `LANES` designs: the stored energy at the start, and after each step."""
    state = _new_state()
    _start_year(state, sizes, 0, parameters)
    for t in range(len(profiles.load_kw) + 1):
        if t > 0:
            _step(state, profiles.load_kw[t - 1], profiles.wind_pu[t - 1], profiles.pv_pu[t - 1], parameters)
        for lane in range(sizes.shape[1]):
            stored_kwh[lane, t] = state[_STORED + lane]


@kernel(nogil=True, error_model="numpy", fastmath={"nnan", "nsz", "reassoc"})
def direct_kwh(sizes: Floats, profiles: Profiles, step_hours: float) -> Floats:
    """A row of wind and a row of PV that go straight to the load. They share it in proportion to their output."""
    totals_kwh = np.empty((2, sizes.shape[1]))
    load_kw, wind_pu, pv_pu = profiles
    for design in range(sizes.shape[1]):
        wind_kw = sizes[0, design]
        pv_kw = sizes[1, design]
        wind_used_pu = 0.0
        pv_used_pu = 0.0
        for t in range(len(load_kw)):
            used_fraction = min(load_kw[t] / max(wind_kw * wind_pu[t] + pv_kw * pv_pu[t], 1e-100), 1.0)
            wind_used_pu += wind_pu[t] * used_fraction
            pv_used_pu += pv_pu[t] * used_fraction
        totals_kwh[0, design] = wind_kw * wind_used_pu * step_hours
        totals_kwh[1, design] = pv_kw * pv_used_pu * step_hours
    return totals_kwh
