"""The two parts of the firm plant's supply, compiled: what goes straight to the grid, and the battery's part."""

from engine.dispatch.parameters import PlantSizes, Profiles, StepParameters
from engine.dispatch.rule_kernels import new_state
from engine.dispatch.stored_energy_kernels import AT, LANES, STATE_LENGTH, run_step, start_year
from engine.runtime.arrays import Floats
from engine.runtime.compiling import kernel

_NO_OUTPUT_KW = 1e-100
"""Dividing by it in place of 0 needs no branch."""


@kernel(nogil=True, error_model="numpy", fastmath={"nnan", "nsz"})
def fill_throughput(
    charge_kwh: Floats,
    discharge_kwh: Floats,
    sizes: PlantSizes[Floats],
    profiles: Profiles,
    parameters: StepParameters,
) -> None:
    """Fill in the energy that each design charges and discharges, at the battery's terminals."""
    designs = len(sizes.battery_kwh)
    state = new_state(STATE_LENGTH)
    for first in range(0, designs, LANES):
        start_year(state, sizes, first, parameters)
        for t in range(len(profiles.load_kw)):
            run_step(state, profiles.load_kw[t], profiles.wind_pu[t], profiles.pv_pu[t], parameters)
        for lane in range(min(LANES, designs - first)):
            summed_charge_kw = state[AT.total_rise_kwh + lane] / parameters.stored_kwh_per_charge_kw
            summed_discharge_kw = state[AT.total_fall_kwh + lane] / parameters.drawn_kwh_per_discharge_kw
            charge_kwh[first + lane] = summed_charge_kw * parameters.step_hours
            discharge_kwh[first + lane] = summed_discharge_kw * parameters.step_hours


@kernel(nogil=True, error_model="numpy", fastmath={"nnan", "nsz", "reassoc"})
def fill_direct_supply(
    wind_kwh: Floats, pv_kwh: Floats, sizes: PlantSizes[Floats], profiles: Profiles, step_hours: float
) -> None:
    """Fill in the wind and the PV that each design sends straight to the load.

    No step depends on another, so time is the inner loop. `reassoc` lets the compiler vectorise its sums.
    """
    for design in range(len(sizes.wind_kw)):
        wind_kw = sizes.wind_kw[design]
        pv_kw = sizes.pv_kw[design]
        wind_used_pu = 0.0
        pv_used_pu = 0.0
        for t in range(len(profiles.load_kw)):
            wind_pu = profiles.wind_pu[t]
            pv_pu = profiles.pv_pu[t]
            output_kw = wind_kw * wind_pu + pv_kw * pv_pu
            used_fraction = min(profiles.load_kw[t] / max(output_kw, _NO_OUTPUT_KW), 1.0)
            wind_used_pu += wind_pu * used_fraction
            pv_used_pu += pv_pu * used_fraction
        wind_kwh[design] = wind_kw * wind_used_pu * step_hours
        pv_kwh[design] = pv_kw * pv_used_pu * step_hours
