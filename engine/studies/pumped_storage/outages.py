"""How often turbines and arrays fail, and one sample year of their outages."""

import math

import numpy as np

from engine.scenario.equipment import Failures
from engine.series.calendar import HOURS_A_YEAR, Calendar
from engine.studies.pumped_storage.parameters import OutageHistory


def availability(failures: Failures) -> float:
    """Time to failure / (time to failure + time to repair)."""
    return 1 / (1 + failures.failures_per_year * failures.repair_hours / HOURS_A_YEAR)


def expected_failures(failures: Failures, units: int, calendar: Calendar) -> float:
    """Of a whole fleet, over the calendar. Only a unit that works can fail."""
    years = calendar.minutes / 60 / HOURS_A_YEAR
    return units * failures.failures_per_year * availability(failures) * years


def history_of(failures: Failures, units: int, calendar: Calendar, random: np.random.Generator) -> OutageHistory:
    """One sample year of a fleet."""
    # Imported here, so that an answer from the cache does not wait for numba.
    from engine.studies.pumped_storage.outage_kernels import sample_history

    mean_hours_up = HOURS_A_YEAR / failures.failures_per_year if failures.failures_per_year else math.inf
    mean_steps_up = mean_hours_up / calendar.step_hours
    mean_steps_down = failures.repair_hours / calendar.step_hours
    return sample_history(random, units, calendar.steps, mean_steps_up, mean_steps_down)
