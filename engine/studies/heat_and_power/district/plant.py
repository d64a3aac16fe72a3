"""What is scheduled, and what a schedule is."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from engine.dispatch.parameters import StepParameters
from engine.runtime.arrays import Floats
from engine.runtime.linear import Numbers
from engine.studies.heat_and_power.equipment import GasTurbines, HeatPlant

Flows = dict[str, Floats]
"""By name, with the steps along the last axis. Axes before it are samples, or the members of a population."""
Gains = tuple[tuple[str, Numbers], ...]
"""What one unit of each named flow earns in each step."""


class Commitment(NamedTuple):
    """What is decided a day ahead, for each hour."""

    is_on: Floats
    """A row for each turbine."""
    is_charging: Floats
    """The battery stands by to charge, or else to discharge."""


class Supply(NamedTuple):
    """What wind and PV could give, with a row for each sample."""

    wind_kw: Floats
    pv_kw: Floats

    def sample(self, index: int) -> "Supply":
        return Supply(self.wind_kw[[index]], self.pv_kw[[index]])


class District(NamedTuple):
    load_kw: Floats
    heat_kw: Floats
    air_c: Floats
    turbines: GasTurbines
    heating: HeatPlant
    parameters: StepParameters
    battery_kwh: float
    wind_link_kw: float | None
    """If the battery is coupled to the wind farm: the rating of the connection that they share."""

    @property
    def steps(self) -> int:
        return len(self.load_kw)

    @property
    def steps_an_hour(self) -> int:
        return round(1 / self.parameters.step_hours)

    @property
    def hours(self) -> int:
        return self.steps // self.steps_an_hour

    @property
    def battery_kw(self) -> float:
        return self.battery_kwh * self.parameters.c_rate

    @property
    def usable_kwh(self) -> float:
        return self.battery_kwh * (self.parameters.soc_max - self.parameters.soc_min)

    @property
    def heat_retention(self) -> float:
        return math.pow(1 - self.heating.store_loss_per_hour, self.parameters.step_hours)

    @property
    def was_on(self) -> Floats:
        return (np.arange(self.turbines.units) < self.turbines.running_at_start).astype(float)

    @property
    def least_kw(self) -> float:
        return self.turbines.unit_kw * self.turbines.least_load_fraction

    @property
    def most_kw(self) -> Floats:
        """size × [1 - derating × max(air - threshold, 0)], for one turbine in each step."""
        too_warm_c = np.maximum(self.air_c - self.turbines.derating_above_c, 0)
        return self.turbines.unit_kw * np.maximum(1 - self.turbines.derating_per_c * too_warm_c, 0)

    @property
    def ramps_kw(self) -> tuple[float, float]:
        """Up and down, in one step."""
        up = self.turbines.ramp_up_kw_per_hour
        down = self.turbines.ramp_down_kw_per_hour
        return min(up * self.parameters.step_hours, self.turbines.unit_kw), min(
            down * self.parameters.step_hours, self.turbines.unit_kw
        )

    @property
    def least_hours(self) -> tuple[int, int]:
        """On and off."""
        return max(math.ceil(self.turbines.min_up_hours), 1), max(math.ceil(self.turbines.min_down_hours), 1)

    @property
    def heat_per_kw(self) -> float:
        return self.turbines.heat_to_power * self.turbines.recovery_efficiency

    @property
    def gas_line(self) -> tuple[float, float]:
        """A turbine's gas in kW: for being on, and for each kW of output."""
        idle = self.turbines.idle_gas_fraction
        efficiency = self.turbines.efficiency
        return idle * self.turbines.unit_kw / efficiency, (1 - idle) / efficiency

    @property
    def cost_pieces(self) -> list[tuple[float, float, float]]:
        """Where each piece of the running cost starts and how wide it is, in kW, and its cost a kWh."""
        ends_kw = [0, *(end * self.turbines.unit_kw for end, _ in self.turbines.running_costs)]
        return [
            (ends_kw[at], ends_kw[at + 1] - ends_kw[at], cost)
            for at, (_, cost) in enumerate(self.turbines.running_costs)
        ]


def completed(district: District, supply: Supply, commitment: Commitment, decided: Mapping[str, Floats]) -> Flows:
    """The decided flows with those that follow from them. `turbine_kw` has a row for each turbine."""
    turbine_kw = decided["turbine_kw"]
    (idle_gas_kw, gas_per_kw) = district.gas_line
    is_on = commitment.is_on
    chp_kw = turbine_kw.sum(axis=-2)
    before = np.broadcast_to(district.was_on[:, np.newaxis], (*is_on.shape[:-1], 1))
    changes = np.diff(is_on, prepend=before)
    reversals = np.abs(np.diff(commitment.is_charging, prepend=commitment.is_charging[..., :1]))
    on_the_hour = np.arange(district.steps) % district.steps_an_hour == 0

    def held(hourly: Floats) -> Floats:
        return np.repeat(hourly, district.steps_an_hour, axis=-1)

    pieces = [
        cost * np.clip(turbine_kw - start, 0, width).sum(axis=-2) for start, width, cost in district.cost_pieces
    ]
    boiler_gas_kw = decided["boiler_heat_kw"] / district.heating.gas_boiler_efficiency
    return {
        **decided,
        "chp_kw": chp_kw,
        "wind_curtailed_kw": supply.wind_kw - decided["wind_kw"],
        "pv_curtailed_kw": supply.pv_kw - decided["pv_kw"],
        "gas_kw": idle_gas_kw * held(is_on.sum(axis=-2)) + gas_per_kw * chp_kw + boiler_gas_kw,
        "running_cost_per_hour": np.sum(pieces, axis=0),
        "starts": held((changes > 0).sum(axis=-2)) * on_the_hour,
        "stops": held((changes < 0).sum(axis=-2)) * on_the_hour,
        "reversals": held(reversals) * on_the_hour,
    }


def earnings(flows: Flows, gains: Gains) -> Floats:
    """Summed over the steps."""
    return sum(((gain * flows[name]).sum(axis=-1) for name, gain in gains), np.zeros(flows["chp_kw"].shape[:-1]))


def unserved_kwh(district: District, flows: Flows) -> Floats:
    """Of power and heat together."""
    total: Floats = (flows["unserved_kw"] + flows["unserved_heat_kw"]).sum(axis=-1) * district.parameters.step_hours
    return total
