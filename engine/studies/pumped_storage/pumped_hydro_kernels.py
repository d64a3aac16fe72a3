"""Hold a level output with pumped storage (Xu et al., equations 12, 13, 15 and 16), compiled.

A surplus pumps or is curtailed, and a deficit generates or is short. Time is the outer loop and designs the inner
one, since steps depend on each other and designs do not.
"""

from collections import namedtuple
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from engine.runtime.arrays import Floats
from engine.runtime.compiling import kernel
from engine.studies.pumped_storage.outage_kernels import resize_fleet
from engine.studies.pumped_storage.parameters import (
    LANES,
    OPERATING_TOTALS,
    TOTALS_OVER_TIME,
    Fleet,
    HydroFlows,
    HydroParameters,
    Scheme,
)

_ROUNDING = 1e-9
"""A share of a unit's rating or of the level. So little starts no further unit, and is no shortage."""

# The state is one flat array, with a block of `LANES` numbers for each of these names. Fixed offsets let the
# compiler see that the blocks do not overlap, and so use vector instructions.
_CARRIED = ("units_per_kw", "working_turbines", "working_arrays", "stored_kwh", "pumps", "generators")
_BLOCKS = (*Scheme._fields, *_CARRIED, *OPERATING_TOTALS)
_STATE_LENGTH = LANES * len(_BLOCKS)
_AT: Any = namedtuple("_AT", _BLOCKS)(*range(0, _STATE_LENGTH, LANES))
_FIRST_TOTAL = _STATE_LENGTH - LANES * len(OPERATING_TOTALS)
_ROWS_OVER_TIME = len(TOTALS_OVER_TIME)


class UnitLoading(NamedTuple):
    """How many storage units run, and their power together."""

    units: float
    power_kw: float


@kernel(nogil=True)
def run_designs(
    totals: Floats, flows: HydroFlows, schemes: Floats, wind: Fleet, pv: Fleet, hydro: HydroParameters
) -> None:
    """Run every design through one sample year, in turns of `LANES` designs.

    `schemes` is by turn, field of a `Scheme` and lane. `totals` is by turn, name in `OPERATING_TOTALS` and lane.
    Unless the arrays of `flows` are empty, they are filled in for the first lane, and `totals` is of no use.
    """
    steps = len(wind.output_pu)
    turbine_changes = np.zeros((steps + 1, LANES))  # an outage may end with the year
    array_changes = np.zeros((steps + 1, LANES))
    for turn in range(len(schemes)):
        _resize_fleets(turbine_changes, wind, turn)
        _resize_fleets(array_changes, pv, turn)
        _run_turn(
            totals[turn], flows, schemes[turn], turbine_changes, array_changes, wind.output_pu, pv.output_pu, hydro
        )


@njit(inline="always")
def _resize_fleets(changes: Floats, fleet: Fleet, turn: int) -> None:
    """Only the units in which a lane's design differs from its last one are looked at."""
    for lane in range(LANES):
        old_units = fleet.units[turn - 1, lane] if turn else 0
        resize_fleet(changes[:, lane], fleet.history, old_units, fleet.units[turn, lane])


@kernel(nogil=True, error_model="numpy", fastmath={"nnan", "nsz"})
def _run_turn(
    totals: Floats,
    flows: HydroFlows,
    schemes: Floats,
    turbine_changes: Floats,
    array_changes: Floats,
    wind_pu: Floats,
    pv_pu: Floats,
    hydro: HydroParameters,
) -> None:
    """Reservoirs start at their floor. There are no whole-array statements, which treble the time to compile."""
    state = np.zeros(_STATE_LENGTH)
    for lane in range(LANES):
        for row in range(len(schemes)):
            state[LANES * row + lane] = schemes[row, lane]
        state[_AT.units_per_kw + lane] = 1 / state[_AT.storage_unit_kw + lane]

    keeps_flows = len(flows.stored_kwh) > 0
    for t in range(len(wind_pu)):
        _step(state, turbine_changes[t], array_changes[t], wind_pu[t], pv_pu[t], hydro)
        if keeps_flows:
            flows.wind_available_kw[t] = state[_AT.working_turbines] * state[_AT.turbine_kw] * wind_pu[t]
            flows.pv_available_kw[t] = state[_AT.working_arrays] * state[_AT.array_kw] * pv_pu[t]
            flows.stored_kwh[t] = state[_AT.stored_kwh]
            # These sums are emptied after each step, so they hold its power.
            flows.pump_kw[t] = state[_AT.pumped_kwh]
            flows.generate_kw[t] = state[_AT.generated_kwh]
            flows.unserved_kw[t] = state[_AT.unserved_kwh]
            state[_AT.pumped_kwh] = 0.0
            state[_AT.generated_kwh] = 0.0
            state[_AT.unserved_kwh] = 0.0

    for lane in range(LANES):
        # Every unit that has started has also stopped, unless it still runs.
        still_running = state[_AT.pumps + lane] + state[_AT.generators + lane]
        state[_AT.stops + lane] = state[_AT.starts + lane] - still_running
        for row in range(len(totals)):
            factor = hydro.step_hours if row < _ROWS_OVER_TIME else 1.0
            totals[row, lane] = state[_FIRST_TOTAL + LANES * row + lane] * factor


@njit(inline="always")
def _load_units(wanted_kw: float, unit_kw: float, units_per_kw: float, least_fraction: float) -> UnitLoading:
    """The fewest units that carry `wanted_kw` run. If they would be under their least load, one stays off."""
    units = np.ceil(wanted_kw * units_per_kw - _ROUNDING)
    is_too_light = wanted_kw < units * unit_kw * least_fraction
    units = max(units - 1 if is_too_light else units, 0.0)
    return UnitLoading(units, min(wanted_kw, units * unit_kw))


@njit(inline="always")
def _step(
    state: Floats,
    turbine_changes: Floats,
    array_changes: Floats,
    wind_pu: float,
    pv_pu: float,
    hydro: HydroParameters,
) -> None:
    """Stored energy is counted as what it will generate, so the whole loss falls on pumping."""
    pump_kw_per_kwh = 1 / (hydro.round_trip_efficiency * hydro.step_hours)
    generate_kw_per_kwh = 1 / hydro.step_hours
    for lane in range(LANES):
        state[_AT.working_turbines + lane] += turbine_changes[lane]
        state[_AT.working_arrays + lane] += array_changes[lane]
        wind_kw = state[_AT.working_turbines + lane] * state[_AT.turbine_kw + lane] * wind_pu
        pv_kw = state[_AT.working_arrays + lane] * state[_AT.array_kw + lane] * pv_pu
        level_kw = state[_AT.level_kw + lane]
        surplus_kw = wind_kw + pv_kw - level_kw
        is_pumping = surplus_kw > 0

        stored_kwh = state[_AT.stored_kwh + lane]
        usable_kwh = state[_AT.usable_kwh + lane]
        room_kw = (usable_kwh - stored_kwh) * pump_kw_per_kwh
        reserve_kw = stored_kwh * generate_kw_per_kwh
        reservoir_limit_kw = room_kw if is_pumping else reserve_kw
        wanted_kw = min(abs(surplus_kw), state[_AT.storage_kw + lane], reservoir_limit_kw)
        least_fraction = hydro.least_pumping_fraction if is_pumping else hydro.least_generating_fraction
        unit_kw = state[_AT.storage_unit_kw + lane]
        loading = _load_units(wanted_kw, unit_kw, state[_AT.units_per_kw + lane], least_fraction)

        pump_kw = loading.power_kw if is_pumping else 0.0
        generate_kw = loading.power_kw - pump_kw
        short_kw = max(-surplus_kw - generate_kw, 0.0)
        gain_kwh = (pump_kw * hydro.round_trip_efficiency - generate_kw) * hydro.step_hours
        state[_AT.stored_kwh + lane] = max(min(stored_kwh + gain_kwh, usable_kwh), 0.0)

        pumps = loading.units if is_pumping else 0.0
        generators = loading.units - pumps
        pump_starts = max(pumps - state[_AT.pumps + lane], 0.0)
        generator_starts = max(generators - state[_AT.generators + lane], 0.0)
        state[_AT.pumps + lane] = pumps
        state[_AT.generators + lane] = generators

        state[_AT.starts + lane] += pump_starts + generator_starts
        state[_AT.available_kwh + lane] += wind_kw + pv_kw
        state[_AT.direct_kwh + lane] += min(wind_kw + pv_kw, level_kw)
        state[_AT.pumped_kwh + lane] += pump_kw
        state[_AT.generated_kwh + lane] += generate_kw
        state[_AT.unserved_kwh + lane] += short_kw
        state[_AT.short_hours + lane] += 1.0 if short_kw > _ROUNDING * level_kw else 0.0
        state[_AT.wind_direct_kwh + lane] += min(wind_kw, level_kw)
        state[_AT.wind_used_kwh + lane] += min(wind_kw, level_kw + pump_kw)
        state[_AT.pv_direct_kwh + lane] += min(pv_kw, level_kw)
        state[_AT.pv_used_kwh + lane] += min(pv_kw, level_kw + pump_kw)
