"""Units that fail and are repaired after exponential times, compiled.

Units draw their histories one after another. So the first n are the same however many follow, and a design with n
units is judged on the same luck as every other.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats, Integers
from engine.runtime.compiling import kernel


class History(NamedTuple):
    """Every outage of a fleet, unit by unit. A unit is out for the steps that start while it is down."""

    outages_before: Integers
    failures_before: Integers
    """Both count the units before each place. An outage that runs over from the year before is no failure."""
    steps: Integers
    """For each outage in turn: its first step, and the first step after it."""


@kernel(nogil=True, error_model="numpy")
def sample_history(
    random: np.random.Generator, units: int, steps: int, up_steps: float, down_steps: float
) -> History:
    """The last two are the mean times to failure and to repair. The period starts in the steady state."""
    outages_before = np.zeros(units + 1, dtype=np.int64)
    failures_before = np.zeros(units + 1, dtype=np.int64)
    edges = [0][:0]
    failures = 0
    for unit in range(units if up_steps < np.inf else 0):
        is_down = random.random() < down_steps / (up_steps + down_steps)
        failed_at = 0.0 if is_down else up_steps * random.standard_exponential()
        failures -= is_down
        while failed_at < steps:
            repaired_at = failed_at + down_steps * random.standard_exponential()
            edges.append(math.ceil(failed_at))
            edges.append(math.ceil(min(repaired_at, steps)))
            failures += 1
            failed_at = repaired_at + up_steps * random.standard_exponential()
        outages_before[unit + 1] = len(edges) // 2
        failures_before[unit + 1] = failures
    return History(outages_before, failures_before, np.array(edges, dtype=np.int64))


@kernel(nogil=True)
def resize_fleet(changes: Floats, history: History, old_units: int, new_units: int) -> None:
    """`changes` adds up to the working units in each step. Make it that of the first `new_units`."""
    sign = 1 if new_units > old_units else -1
    changes[0] += new_units - old_units
    first = history.outages_before[min(old_units, new_units)]
    last = history.outages_before[max(old_units, new_units)]
    for outage in range(first, last):
        changes[history.steps[2 * outage]] -= sign
        changes[history.steps[2 * outage + 1]] += sign
