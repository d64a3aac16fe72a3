"""Units that fail and are repaired after exponential times (Xu et al., equation 17), compiled.

Units draw their histories one after another. So the first n are the same however many follow, and a design with n
units is judged on the same luck as every other.
"""

import math

import numpy as np

from engine.runtime.arrays import Floats
from engine.runtime.compiling import kernel
from engine.studies.pumped_storage.parameters import OutageHistory


@kernel(nogil=True, error_model="numpy")
def sample_history(
    random: np.random.Generator, units: int, steps: int, mean_steps_up: float, mean_steps_down: float
) -> OutageHistory:
    """Draw every outage of a fleet. It starts in the steady state, so some units may be down at once."""
    outages_before = np.zeros(units + 1, dtype=np.int64)
    failures_before = np.zeros(units + 1, dtype=np.int64)
    first_step_down = [0][:0]  # an empty list whose type numba can tell
    first_step_back = [0][:0]
    failures = 0
    units_that_can_fail = units if mean_steps_up < np.inf else 0
    for unit in range(units_that_can_fail):
        starts_down = random.random() < mean_steps_down / (mean_steps_up + mean_steps_down)
        if starts_down:
            failed_at = 0.0
            failures -= 1  # its first outage is a failure of the year before
        else:
            failed_at = mean_steps_up * random.standard_exponential()
        while failed_at < steps:
            repaired_at = failed_at + mean_steps_down * random.standard_exponential()
            first_step_down.append(math.ceil(failed_at))
            first_step_back.append(math.ceil(min(repaired_at, steps)))
            failures += 1
            failed_at = repaired_at + mean_steps_up * random.standard_exponential()
        outages_before[unit + 1] = len(first_step_down)
        failures_before[unit + 1] = failures
    return OutageHistory(
        outages_before,
        failures_before,
        np.array(first_step_down, dtype=np.int64),
        np.array(first_step_back, dtype=np.int64),
    )


@kernel(nogil=True)
def resize_fleet(changes: Floats, history: OutageHistory, old_units: int, new_units: int) -> None:
    """The running sum of `changes` is how many of the first `old_units` work. Make it that of `new_units`."""
    sign = 1 if new_units > old_units else -1
    changes[0] += new_units - old_units
    first = history.outages_before[min(old_units, new_units)]
    last = history.outages_before[max(old_units, new_units)]
    for outage in range(first, last):
        changes[history.first_step_down[outage]] -= sign
        changes[history.first_step_back[outage]] += sign
