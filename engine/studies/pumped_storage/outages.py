"""Fleets whose units fail, for many designs that share one history.

The kernels are imported where they are used, so that an answer from the cache does not wait for numba.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from engine.scenario.equipment import Failures
from engine.series.calendar import Calendar

if TYPE_CHECKING:
    from engine.studies.pumped_storage.outage_kernels import History

HOURS_A_YEAR = 8760


def availability(failures: Failures) -> float:
    """Time to failure / (time to failure + time to repair)."""
    return 1 / (1 + failures.failures_per_year * failures.repair_hours / HOURS_A_YEAR)


def history_of(failures: Failures, units: int, calendar: Calendar, random: np.random.Generator) -> "History":
    """One sample year of a fleet."""
    from engine.studies.pumped_storage.outage_kernels import sample_history

    up_hours = HOURS_A_YEAR / failures.failures_per_year if failures.failures_per_year else math.inf
    times = up_hours / calendar.step_hours, failures.repair_hours / calendar.step_hours
    return sample_history(random, units, calendar.steps, *times)
