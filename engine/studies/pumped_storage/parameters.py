"""What the kernels are given, and what they give back. They take these named tuples as they are.

The kernel keeps a sum under each name in `OPERATING_TOTALS`, so a new total takes an entry here and one line there.
"""

from typing import NamedTuple

from engine.runtime.arrays import Floats, Integers

LANES = 16
"""Designs that run side by side. More would fill the vector instructions for longer, but leave more lanes spare."""

TOTALS_OVER_TIME = (
    "available_kwh",  # of the working turbines and arrays
    "direct_kwh",  # from them straight to the grid
    "pumped_kwh",
    "generated_kwh",
    "unserved_kwh",
    "short_hours",
    # What one source sends to the grid, and to the grid and the pumps together, if the other gives way first.
    "wind_direct_kwh",
    "wind_used_kwh",
    "pv_direct_kwh",
    "pv_used_kwh",
)
"""Each is the sum of a rate an hour, times the length of a step."""
OPERATING_TOTALS = (*TOTALS_OVER_TIME, "starts", "stops")


class Scheme(NamedTuple):
    """One design, as it is operated."""

    turbine_kw: float
    array_kw: float
    storage_unit_kw: float
    storage_kw: float
    usable_kwh: float
    """What the reservoir can generate, from full down to its floor."""
    level_kw: float
    """The output that is promised."""


class HydroParameters(NamedTuple):
    """What the pumped storage of all designs has in common."""

    least_pumping_fraction: float
    least_generating_fraction: float
    """Both are shares of a unit's rating."""
    round_trip_efficiency: float
    step_hours: float


class OutageHistory(NamedTuple):
    """Every outage of a fleet in one sample year, unit by unit."""

    outages_before: Integers
    failures_before: Integers
    """Entry n of both counts the first n units. An outage that runs over from the year before is no failure."""
    first_step_down: Integers
    first_step_back: Integers
    """Both have an entry for each outage. A unit is out for the steps that start while it is down."""


class Fleet(NamedTuple):
    """The turbines or the arrays of all designs, in one sample year."""

    units: Integers
    """Of each design, by turn and lane."""
    history: OutageHistory
    output_pu: Floats
    """Of a unit that works, in each step."""


class HydroFlows(NamedTuple):
    """How one design is run, step by step."""

    wind_available_kw: Floats
    pv_available_kw: Floats
    pump_kw: Floats
    generate_kw: Floats
    unserved_kw: Floats
    stored_kwh: Floats
    """What the water above the floor will generate, at the end of the step."""
