"""Hold a level output with pumped storage. A surplus pumps or is curtailed; a deficit generates or is short."""

from typing import NamedTuple

from engine.runtime.arrays import Floats

TOTALS = (
    "available_kwh",
    "direct_kwh",
    "pumped_kwh",
    "generated_kwh",
    "unserved_kwh",
    "short_hours",
    "starts",
    "stops",
    "wind_direct_kwh",
    "wind_used_kwh",
    "pv_direct_kwh",
    "pv_used_kwh",
)
"""A source's energy is what it sends to the grid, or also to the pumps, when it is the last to give way."""

TRACES = ("wind_available_kw", "pv_available_kw", "charge_kw", "discharge_kw", "unserved_kw", "usable_kwh")


class Scheme(NamedTuple):
    """One design. Stored energy is counted as what it will generate."""

    turbine_kw: float
    array_kw: float
    unit_kw: float
    storage_kw: float
    usable_kwh: float
    level_kw: float


class Station(NamedTuple):
    """What all designs share."""

    least_pumping: float
    least_generating: float
    """Both are shares of a unit's rating."""
    efficiency: float
    step_hours: float


def equilibrium_kw(output_kw: Floats, efficiency: float) -> float:
    """The level at which Σ deficit = efficiency × Σ surplus.

    The difference is convex and piecewise linear, so Newton's method from the mean reaches its root exactly.
    """
    level_kw = float(output_kw.mean())
    while True:
        weights = efficiency + (1 - efficiency) * (output_kw < level_kw)
        if (lower_kw := float((weights * output_kw).sum() / weights.sum())) >= level_kw:
            return level_kw
        level_kw = lower_kw
