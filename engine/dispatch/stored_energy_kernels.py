"""The battery's part of the load-following rule, compiled. It is several times faster than the whole rule.

What the battery does depends on the surplus or deficit alone, and not on the grid. The model is that of Wu, Zhou
and Liu (2014): equations 6 and 7 for the stored energy, and 10 and 11 for the power.
"""

from collections import namedtuple
from typing import Any

from numba import njit

from engine.dispatch.parameters import PlantSizes, Profiles, StepParameters
from engine.dispatch.rule_kernels import new_state
from engine.runtime.arrays import Floats
from engine.runtime.compiling import kernel

LANES = 32
"""Designs that run side by side. More would waste work on the few designs that a search often asks for."""

# As in `rule_kernels`, their state is one flat array, with a block of `LANES` numbers for each of these names.
_BLOCKS = (*PlantSizes._fields, "stored_kwh", "total_rise_kwh", "total_fall_kwh")
AT: Any = namedtuple("AT", _BLOCKS)(*range(0, LANES * len(_BLOCKS), LANES))
STATE_LENGTH = LANES * len(_BLOCKS)


@njit(inline="always")
def wanted_change_kwh(
    net_kw: float, charge_limit_kw: float, discharge_limit_kw: float, parameters: StepParameters
) -> float:
    """What a surplus or a deficit does to the stored energy, if the battery neither fills nor empties."""
    power_kw = max(min(net_kw, charge_limit_kw), -discharge_limit_kw)
    # Losses make a surplus store less and a deficit draw more, so the lower figure is the one that applies.
    return min(power_kw * parameters.stored_kwh_per_charge_kw, power_kw * parameters.drawn_kwh_per_discharge_kw)


@njit(inline="always")
def retained_kwh(stored_kwh: float, battery_kwh: float, parameters: StepParameters) -> float:
    """What a step's self-discharge leaves. It stops at the floor."""
    return max(stored_kwh * parameters.retention, parameters.soc_min * battery_kwh)


@njit(inline="always")
def within_window_kwh(stored_kwh: float, battery_kwh: float, parameters: StepParameters) -> float:
    """The stored energy, held between the battery's floor and its ceiling."""
    return max(min(stored_kwh, parameters.soc_max * battery_kwh), parameters.soc_min * battery_kwh)


@njit(inline="always")
def start_year(state: Floats, sizes: PlantSizes[Floats], first: int, parameters: StepParameters) -> None:
    """Put the designs from `first` on in the lanes, with their batteries at the floor."""
    for lane in range(LANES):
        design = min(first + lane, len(sizes.battery_kwh) - 1)  # spare lanes repeat the last design
        state[AT.wind_kw + lane] = sizes.wind_kw[design]
        state[AT.pv_kw + lane] = sizes.pv_kw[design]
        state[AT.battery_kwh + lane] = sizes.battery_kwh[design]
        state[AT.stored_kwh + lane] = parameters.soc_min * sizes.battery_kwh[design]
        state[AT.total_rise_kwh + lane] = 0.0
        state[AT.total_fall_kwh + lane] = 0.0


@njit(inline="always")
def run_step(state: Floats, load_kw: float, wind_pu: float, pv_pu: float, parameters: StepParameters) -> None:
    """Charge or discharge the battery in every lane."""
    for lane in range(LANES):
        battery_kwh = state[AT.battery_kwh + lane]
        limit_kw = parameters.c_rate * battery_kwh
        net_kw = state[AT.wind_kw + lane] * wind_pu + state[AT.pv_kw + lane] * pv_pu - load_kw
        wanted_kwh = wanted_change_kwh(net_kw, limit_kw, limit_kw, parameters)
        before_kwh = retained_kwh(state[AT.stored_kwh + lane], battery_kwh, parameters)
        after_kwh = within_window_kwh(before_kwh + wanted_kwh, battery_kwh, parameters)
        change_kwh = after_kwh - before_kwh
        rise_kwh = max(change_kwh, 0.0)
        state[AT.total_rise_kwh + lane] += rise_kwh
        state[AT.total_fall_kwh + lane] += rise_kwh - change_kwh
        state[AT.stored_kwh + lane] = after_kwh


@kernel(nogil=True, error_model="numpy", fastmath={"nnan", "nsz"})
def fill_stored(
    stored_kwh: Floats, sizes: PlantSizes[Floats], profiles: Profiles, parameters: StepParameters
) -> None:
    """A row for each of at most `LANES` designs: the stored energy at the start, and after each step."""
    state = new_state(STATE_LENGTH)
    start_year(state, sizes, 0, parameters)
    for lane in range(len(stored_kwh)):
        stored_kwh[lane, 0] = state[AT.stored_kwh + lane]
    for t in range(len(profiles.load_kw)):
        run_step(state, profiles.load_kw[t], profiles.wind_pu[t], profiles.pv_pu[t], parameters)
        for lane in range(len(stored_kwh)):
            stored_kwh[lane, t + 1] = state[AT.stored_kwh + lane]
