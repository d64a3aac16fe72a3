"""What either kind of dispatch is given, and what it returns."""

from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats


class Capacity(NamedTuple):
    """What a design allows."""

    supply_kw: Floats
    """Wind and PV past their converters, with a row for each day."""
    usable_kwh: float
    """Between the battery's floor and its ceiling."""
    battery_kw: float
    grid_kw: float

    def worth_at(self, prices: "Capacity") -> float:
        """Each capacity times its price, summed."""
        supply = float(np.einsum("dt,dt", self.supply_kw, prices.supply_kw))
        battery = self.usable_kwh * prices.usable_kwh + self.battery_kw * prices.battery_kw
        return supply + battery + self.grid_kw * prices.grid_kw


class ExportSchedule(NamedTuple):
    """The flows in each step of a day. For several days, each has a row for each day."""

    export_kw: Floats
    charge_kw: Floats
    discharge_kw: Floats
    usable_kwh: Floats
    """Above the floor, at the end of each step."""
