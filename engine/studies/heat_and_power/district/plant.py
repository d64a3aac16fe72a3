"""What is scheduled: the district's demand and equipment, and what wind and PV could give it."""

import math
from typing import NamedTuple

import numpy as np

from engine.dispatch.parameters import StepParameters
from engine.runtime.arrays import Floats
from engine.studies.heat_and_power.equipment import GasTurbines, HeatPlant


class Supply(NamedTuple):
    """What wind and PV could give, with a row for each sample."""

    wind_kw: Floats
    pv_kw: Floats

    @property
    def sample_count(self) -> int:
        """How many rows there are."""
        return len(self.wind_kw)

    def some(self, indices: list[int]) -> "Supply":
        """A few of the samples."""
        return Supply(self.wind_kw[indices], self.pv_kw[indices])

    def sample(self, index: int) -> "Supply":
        """One of them, as a table with one row."""
        return self.some([index])

    def followed_by(self, other: "Supply") -> "Supply":
        """These samples, and then those of `other`."""
        return Supply(np.vstack([self.wind_kw, other.wind_kw]), np.vstack([self.pv_kw, other.pv_kw]))


class CostPiece(NamedTuple):
    """A range of one turbine's output, in which each kWh has the same running cost."""

    start_kw: float
    width_kw: float
    cost_per_kwh: float


class District(NamedTuple):
    """The demand in each step of the day, and the equipment that meets it. It holds no price."""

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
        """How many the day has."""
        return len(self.load_kw)

    @property
    def steps_an_hour(self) -> int:
        """A step always divides an hour."""
        return round(1 / self.parameters.step_hours)

    @property
    def hours(self) -> int:
        """How many are planned: 24, unless the files hold fewer."""
        return self.steps // self.steps_an_hour

    @property
    def battery_kw(self) -> float:
        """The most that the battery takes or gives."""
        return self.battery_kwh * self.parameters.c_rate

    @property
    def usable_kwh(self) -> float:
        """What the battery holds between its floor and its ceiling."""
        return self.battery_kwh * (self.parameters.soc_max - self.parameters.soc_min)

    @property
    def heat_retention(self) -> float:
        """The share of the stored heat that is left after a step."""
        return math.pow(1 - self.heating.store_loss_per_hour, self.parameters.step_hours)

    @property
    def was_on(self) -> Floats:
        """1 for each turbine that was running before the day, and 0 for the others."""
        return (np.arange(self.turbines.units) < self.turbines.running_at_start).astype(float)

    @property
    def least_kw(self) -> float:
        """The least output of a turbine that runs."""
        return self.turbines.unit_kw * self.turbines.least_load_fraction

    @property
    def most_kw(self) -> Floats:
        """size × [1 - derating × max(air - threshold, 0)], for one turbine in each step (Wu et al., equation 1)."""
        too_warm_c = np.maximum(self.air_c - self.turbines.derating_above_c, 0)
        return self.turbines.unit_kw * np.maximum(1 - self.turbines.derating_per_c * too_warm_c, 0)

    @property
    def ramp_up_kw(self) -> float:
        """The most that one turbine's output rises in a step."""
        return min(self.turbines.ramp_up_kw_per_hour * self.parameters.step_hours, self.turbines.unit_kw)

    @property
    def ramp_down_kw(self) -> float:
        """The most that it falls."""
        return min(self.turbines.ramp_down_kw_per_hour * self.parameters.step_hours, self.turbines.unit_kw)

    @property
    def min_up_hours(self) -> int:
        """A turbine's least time on, in whole hours."""
        return max(math.ceil(self.turbines.min_up_hours), 1)

    @property
    def min_down_hours(self) -> int:
        """Its least time off."""
        return max(math.ceil(self.turbines.min_down_hours), 1)

    @property
    def heat_per_kw(self) -> float:
        """The heat that is recovered for each kW of a turbine's output."""
        return self.turbines.heat_to_power * self.turbines.recovery_efficiency

    @property
    def idle_gas_kw(self) -> float:
        """The gas that a turbine burns for being on. Gas and output lie on a line (Wu et al., equation 1)."""
        return self.turbines.idle_gas_fraction * self.turbines.unit_kw / self.turbines.efficiency

    @property
    def gas_per_kw(self) -> float:
        """The gas that it burns on top, for each kW of output."""
        return (1 - self.turbines.idle_gas_fraction) / self.turbines.efficiency

    @property
    def cost_pieces(self) -> list[CostPiece]:
        """A convex running cost in straight pieces, where Wu et al. have a quadratic (equation 14)."""
        pieces = []
        start_kw = 0.0
        for end_fraction, cost_per_kwh in self.turbines.running_costs:
            end_kw = end_fraction * self.turbines.unit_kw
            pieces.append(CostPiece(start_kw, end_kw - start_kw, cost_per_kwh))
            start_kw = end_kw
        return pieces

    @property
    def on_the_hour(self) -> Floats:
        """1 in the first step of each hour, and 0 in the others."""
        return np.asarray(np.arange(self.steps) % self.steps_an_hour == 0, float)

    def in_each_step(self, hourly: Floats) -> Floats:
        """Hold each hour's value through its steps. Hours run along the last axis."""
        return np.repeat(hourly, self.steps_an_hour, axis=-1)
