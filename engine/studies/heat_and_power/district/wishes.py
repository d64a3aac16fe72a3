"""What the genes of a population algorithm ask of a district.

Each gene is from 0 to 1. Wide parts of that range mean off, at rest or full load, because that is where a plant
usually belongs, and a search would rarely hit one exact value.
"""

from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Flags, Floats
from engine.studies.heat_and_power.district.plant import District

# About a third of a turbine's range is off, a third is part load and a third is full load.
_OFF_BELOW = 0.3
_FULL_LOAD_ABOVE = 0.7

_START_GENES = ("heat_store", "battery")
"""A member begins with the level of each store at the start of the day."""
_HOURLY_GENES = ("heat_store", "electric_boiler", "battery")
"""Then comes a gene for each hour of each of these, and then of each turbine."""


class Wishes(NamedTuple):
    """By member, sample and step. All samples get the same wish, so that axis has the length 1."""

    turbine_is_on: Flags
    """By member, sample, turbine and hour."""
    turbine_kw: Floats
    """By member, sample, turbine and step. It may lie outside what a turbine can do."""
    electric_boiler_fraction: Floats
    heat_filling_fraction: Floats
    battery_charging_fraction: Floats
    """Both are from -1 to 1, as shares of the store's power."""
    battery_is_charging: Flags
    heat_start_fraction: Floats
    battery_start_fraction: Floats
    """Both are by member and sample, as shares of the store's size."""

    @classmethod
    def of(cls, district: District, genes: Floats) -> "Wishes":
        """From a row of `gene_count` numbers for each member."""
        at_start = {name: genes[:, [column]] for column, name in enumerate(_START_GENES)}
        hourly = genes[:, len(_START_GENES) :].reshape(len(genes), 1, -1, district.hours)
        by_step = {name: district.in_each_step(hourly[:, :, row]) for row, name in enumerate(_HOURLY_GENES)}
        turbines = hourly[:, :, len(_HOURLY_GENES) :]
        span_kw = district.turbines.unit_kw - district.least_kw
        turbine_kw = district.least_kw + span_kw * (turbines - _OFF_BELOW) / (_FULL_LOAD_ABOVE - _OFF_BELOW)
        return cls(
            turbine_is_on=turbines >= _OFF_BELOW,
            turbine_kw=district.in_each_step(turbine_kw),
            electric_boiler_fraction=_off_to_full(by_step["electric_boiler"]),
            heat_filling_fraction=_out_to_in(by_step["heat_store"]),
            battery_charging_fraction=_out_to_in(by_step["battery"]),
            battery_is_charging=by_step["battery"] >= 0.5,
            heat_start_fraction=at_start["heat_store"],
            battery_start_fraction=at_start["battery"],
        )


def gene_count(district: District) -> int:
    """How many numbers describe one schedule."""
    return len(_START_GENES) + (len(_HOURLY_GENES) + district.turbines.units) * district.hours


def _off_to_full(genes: Floats) -> Floats:
    """0 in the lowest third, and 1 in the highest."""
    return np.clip(3 * genes - 1, 0, 1)


def _out_to_in(genes: Floats) -> Floats:
    """From -1 to 1, and 0 in the middle third."""
    from_middle = genes - 0.5
    return np.asarray(np.sign(from_middle) * np.maximum(3 * np.abs(from_middle) - 0.5, 0))
