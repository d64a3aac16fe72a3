"""One year of holding a level output, compiled. Time is the outer loop, and designs the vectorised inner one."""

from typing import TYPE_CHECKING

import numpy as np
from numba import njit

from engine.runtime.arrays import Floats
from engine.runtime.compiling import kernel

if TYPE_CHECKING:
    from engine.studies.pumped_storage.pumped_hydro import Station

LANES = 16
_ROUNDING = 1e-9

# As in `rule_kernels`, the state is one flat array of blocks. The first are a `Scheme`, and the last the `TOTALS`.
(
    (_TURBINE_KW, _ARRAY_KW, _UNIT_KW, _STORAGE_KW, _USABLE_KWH, _LEVEL_KW),
    (_UNITS_PER_KW, _TURBINES, _ARRAYS, _STORED, _PUMPS, _GENERATORS),
    (_AVAILABLE, _DIRECT, _PUMPED, _GENERATED, _UNSERVED, _SHORT),
    (_STARTS, _STOPS, _WIND_DIRECT, _WIND_USED, _PV_DIRECT, _PV_USED),
) = (LANES * np.arange(24).reshape(4, 6)).tolist()
_END = _PV_USED + LANES


@kernel(nogil=True, error_model="numpy", fastmath={"nnan", "nsz"})
def run_year(
    totals: Floats,
    schemes: Floats,
    turbine_changes: Floats,
    array_changes: Floats,
    wind_pu: Floats,
    pv_pu: Floats,
    station: "Station",
    traces: Floats,
) -> None:
    """Fills in the `TOTALS` of `LANES` designs, with a column for each as in the next three arrays.

    Unless `traces` is empty, it gets the first design's `TRACES` instead. Reservoirs start at their floor.
    """
    state = np.zeros(_END)  # whole-array statements would treble the time to compile
    for lane in range(LANES):
        for row in range(len(schemes)):
            state[row * LANES + lane] = schemes[row, lane]
        state[_UNITS_PER_KW + lane] = 1 / state[_UNIT_KW + lane]
    for t in range(len(wind_pu)):
        _step(state, turbine_changes[t], array_changes[t], wind_pu[t], pv_pu[t], station)
        if len(traces):
            traces[0, t] = state[_TURBINES] * state[_TURBINE_KW] * wind_pu[t]
            traces[1, t] = state[_ARRAYS] * state[_ARRAY_KW] * pv_pu[t]
            traces[2, t] = state[_PUMPED]
            traces[3, t] = state[_GENERATED]
            traces[4, t] = state[_UNSERVED]
            traces[5, t] = state[_STORED]
            state[_PUMPED] = state[_GENERATED] = state[_UNSERVED] = 0.0
    for lane in range(LANES):
        state[_STOPS + lane] = state[_STARTS + lane] - state[_PUMPS + lane] - state[_GENERATORS + lane]
        for row, block in enumerate(range(_AVAILABLE, _END, LANES)):
            is_a_count = _STARTS <= block <= _STOPS
            totals[row, lane] = state[block + lane] * (1.0 if is_a_count else station.step_hours)


@njit(inline="always")
def _step(
    state: Floats, turbines: Floats, arrays: Floats, wind_pu: float, pv_pu: float, station: "Station"
) -> None:
    least_pumping, least_generating, efficiency, hours = station
    pumping_kw_per_kwh = 1 / (efficiency * hours)
    generating_kw_per_kwh = 1 / hours
    for lane in range(LANES):
        state[_TURBINES + lane] += turbines[lane]
        state[_ARRAYS + lane] += arrays[lane]
        wind_kw = state[_TURBINES + lane] * state[_TURBINE_KW + lane] * wind_pu
        pv_kw = state[_ARRAYS + lane] * state[_ARRAY_KW + lane] * pv_pu
        level_kw = state[_LEVEL_KW + lane]
        unit_kw = state[_UNIT_KW + lane]
        stored_kwh = state[_STORED + lane]
        surplus_kw = wind_kw + pv_kw - level_kw
        usable_kwh = state[_USABLE_KWH + lane]
        is_pumping = surplus_kw > 0

        room_kw = (
            (usable_kwh - stored_kwh) * pumping_kw_per_kwh if is_pumping else stored_kwh * generating_kw_per_kwh
        )
        wanted_kw = min(abs(surplus_kw), state[_STORAGE_KW + lane], room_kw)
        # The fewest units that carry it run. One that would be under its least load stays off.
        units = np.ceil(wanted_kw * state[_UNITS_PER_KW + lane] - _ROUNDING)
        is_too_light = wanted_kw < units * unit_kw * (least_pumping if is_pumping else least_generating)
        units = max(units - 1 if is_too_light else units, 0.0)
        power_kw = min(wanted_kw, units * unit_kw)

        pump_kw = power_kw if is_pumping else 0.0
        pumps = units if is_pumping else 0.0
        generate_kw = power_kw - pump_kw
        generators = units - pumps
        short_kw = max(-surplus_kw - generate_kw, 0.0)
        state[_STORED + lane] = max(min(stored_kwh + (pump_kw * efficiency - generate_kw) * hours, usable_kwh), 0.0)
        state[_STARTS + lane] += max(pumps - state[_PUMPS + lane], 0.0) + max(
            generators - state[_GENERATORS + lane], 0.0
        )
        state[_PUMPS + lane] = pumps
        state[_GENERATORS + lane] = generators
        state[_AVAILABLE + lane] += wind_kw + pv_kw
        state[_DIRECT + lane] += min(wind_kw + pv_kw, level_kw)
        state[_PUMPED + lane] += pump_kw
        state[_GENERATED + lane] += generate_kw
        state[_UNSERVED + lane] += short_kw
        state[_SHORT + lane] += 1.0 if short_kw > _ROUNDING * level_kw else 0.0
        state[_WIND_DIRECT + lane] += min(wind_kw, level_kw)
        state[_WIND_USED + lane] += min(wind_kw, level_kw + pump_kw)
        state[_PV_DIRECT + lane] += min(pv_kw, level_kw)
        state[_PV_USED + lane] += min(pv_kw, level_kw + pump_kw)
