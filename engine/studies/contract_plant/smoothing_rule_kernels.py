"""A fixed rule that smooths a plant's output with no look-ahead, compiled.

Output aims at the present wind and PV, less what would refill the battery in a set time, and moves there as fast as
the ramp limit allows. The battery meets a deficit and takes a surplus.
"""

import numpy as np

from engine.dispatch.parameters import StepParameters
from engine.runtime.arrays import Floats
from engine.runtime.compiling import kernel
from engine.studies.contract_plant.schedule import Capacity, ExportSchedule

_MOST_PASSES = 60
"""A day that has not come to repeat itself by then counts as breaking the limit."""
_SAME_STATE = 1e-10
"""As a share of the ramp limit and of the battery: a day's end and start then differ only by rounding."""
_HALVINGS = 10
"""They find the cap on the output to a thousandth of its range."""


@kernel(nogil=True, error_model="numpy")
def smoothed_schedule(
    capacity: Capacity, paid_kw: Floats, ramp_kw: float, refill_hours: float, parameters: StepParameters
) -> ExportSchedule:
    """With a row for each day. Output never aims above `paid_kw`.

    Where the battery could not hold the ramp limit, output is capped for good, as high as bisection finds safe.
    """
    safe = _idle_schedule(capacity)
    trial = _idle_schedule(capacity)
    safe_kw = 0.0
    unsafe_kw = min(capacity.grid_kw, paid_kw.max())
    cap_kw = unsafe_kw
    for _ in range(_HALVINGS + 1):
        holds = True
        for day in range(len(capacity.supply_kw)):
            holds = holds and _run_day(trial, day, capacity, paid_kw, cap_kw, ramp_kw, refill_hours, parameters)
        if holds:
            spare = safe
            safe = trial
            trial = spare
            safe_kw = cap_kw
        else:
            unsafe_kw = cap_kw
        if safe_kw == unsafe_kw:
            break
        cap_kw = (safe_kw + unsafe_kw) / 2
    return safe


@kernel(error_model="numpy")
def _idle_schedule(capacity: Capacity) -> ExportSchedule:
    shape = capacity.supply_kw.shape
    return ExportSchedule(np.zeros(shape), np.zeros(shape), np.zeros(shape), np.zeros(shape))


@kernel(error_model="numpy")
def _run_day(
    schedule: ExportSchedule,
    day: int,
    capacity: Capacity,
    paid_kw: Floats,
    cap_kw: float,
    ramp_kw: float,
    refill_hours: float,
    parameters: StepParameters,
) -> bool:
    """Repeats the day until it ends as it started. False if the ramp limit breaks, or it never does."""
    supply_kw = capacity.supply_kw[day]
    full_kwh = capacity.usable_kwh
    export_kw = 0.0
    usable_kwh = full_kwh
    for _ in range(_MOST_PASSES):
        first_kw = export_kw
        first_kwh = usable_kwh
        for t in range(len(supply_kw)):
            usable_kwh *= parameters.retention
            refill_kw = (full_kwh - usable_kwh) / refill_hours
            aim_kw = min(supply_kw[t] - refill_kw, paid_kw[t], cap_kw)
            export_kw = max(min(aim_kw, export_kw + ramp_kw), export_kw - ramp_kw, 0.0)

            discharge_kw = max(export_kw - supply_kw[t], 0.0)
            drawn_kwh = discharge_kw * parameters.drawn_kwh_per_discharge_kw
            if discharge_kw > capacity.battery_kw or drawn_kwh > usable_kwh:
                return False
            room_kw = (full_kwh - usable_kwh) / parameters.stored_kwh_per_charge_kw
            charge_kw = max(min(supply_kw[t] - export_kw, capacity.battery_kw, room_kw), 0.0)
            usable_kwh += charge_kw * parameters.stored_kwh_per_charge_kw - drawn_kwh

            schedule.export_kw[day, t] = export_kw
            schedule.charge_kw[day, t] = charge_kw
            schedule.discharge_kw[day, t] = discharge_kw
            schedule.usable_kwh[day, t] = usable_kwh
        has_same_output = abs(export_kw - first_kw) <= _SAME_STATE * ramp_kw
        has_same_charge = abs(usable_kwh - first_kwh) <= _SAME_STATE * full_kwh
        if has_same_output and has_same_charge:
            return True
    return False
