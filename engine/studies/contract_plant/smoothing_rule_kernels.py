"""A fixed rule that smooths a plant's output with no look-ahead, compiled.

Output aims at the present wind and PV, less what would refill the battery in a set time, and moves there as fast as
the ramp limit allows. The battery meets a deficit and takes a surplus. Each array has a row for each day.
"""

import numpy as np

from engine.dispatch.parameters import StepParameters
from engine.runtime.arrays import Floats
from engine.runtime.compiling import kernel

_MOST_PASSES = 60
_CLOSED = 1e-10
_HALVINGS = 10


@kernel(nogil=True, error_model="numpy")
def smoothed_schedules(
    supply_kw: Floats,
    usable_kwh: float,
    battery_kw: float,
    grid_kw: float,
    paid_kw: Floats,
    ramp_kw: float,
    refill_hours: float,
    parameters: StepParameters,
) -> Floats:
    """For each day, rows of export, charge, discharge and usable energy. Output never aims above `paid_kw`.

    Where the battery could not hold the ramp limit, output is capped for good, as high as bisection finds safe.
    """
    schedules = np.zeros((len(supply_kw), 4, supply_kw.shape[1]))
    trial = np.empty_like(schedules)
    safe_kw = 0.0
    cap_kw = unsafe_kw = min(grid_kw, paid_kw.max())
    for _ in range(_HALVINGS + 1):
        holds = True
        for day in range(len(supply_kw)):
            holds = holds and _run_day(
                trial[day],
                supply_kw[day],
                paid_kw,
                cap_kw,
                usable_kwh,
                battery_kw,
                ramp_kw,
                refill_hours,
                parameters,
            )
        if holds:
            schedules, trial, safe_kw = trial, schedules, cap_kw
        else:
            unsafe_kw = cap_kw
        if safe_kw == unsafe_kw:
            break
        cap_kw = (safe_kw + unsafe_kw) / 2
    return schedules


@kernel(error_model="numpy")
def _run_day(
    schedule: Floats,
    supply_kw: Floats,
    paid_kw: Floats,
    cap_kw: float,
    most_kwh: float,
    battery_kw: float,
    ramp_kw: float,
    refill_hours: float,
    parameters: StepParameters,
) -> bool:
    """Repeats the day until it ends as it started. False if the ramp limit breaks, or it never does."""
    export_kw = 0.0
    usable_kwh = most_kwh
    for _ in range(_MOST_PASSES):
        first_kw = export_kw
        first_kwh = usable_kwh
        for t in range(len(supply_kw)):
            usable_kwh *= parameters.retention
            aim_kw = min(supply_kw[t] - (most_kwh - usable_kwh) / refill_hours, paid_kw[t], cap_kw)
            export_kw = max(min(aim_kw, export_kw + ramp_kw), export_kw - ramp_kw, 0.0)
            discharge_kw = max(export_kw - supply_kw[t], 0.0)
            if discharge_kw > battery_kw or discharge_kw * parameters.drawn_kwh_per_discharge_kw > usable_kwh:
                return False
            room_kw = (most_kwh - usable_kwh) / parameters.stored_kwh_per_charge_kw
            charge_kw = max(min(supply_kw[t] - export_kw, battery_kw, room_kw), 0.0)
            usable_kwh += (
                charge_kw * parameters.stored_kwh_per_charge_kw
                - discharge_kw * parameters.drawn_kwh_per_discharge_kw
            )
            schedule[0, t] = export_kw
            schedule[1, t] = charge_kw
            schedule[2, t] = discharge_kw
            schedule[3, t] = usable_kwh
        if abs(export_kw - first_kw) <= _CLOSED * ramp_kw and abs(usable_kwh - first_kwh) <= _CLOSED * most_kwh:
            return True
    return False
