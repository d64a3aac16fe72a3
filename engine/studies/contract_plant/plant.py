"""One scenario's weather, contract and costs, which turn sizes and schedules into money."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np

from engine.dispatch.parameters import StepParameters
from engine.equipment.ageing import damage_per_cycle, repeating_cycles
from engine.runtime.arrays import Floats
from engine.scenario.money import hours_within
from engine.studies.contract_plant.days import Days
from engine.studies.contract_plant.devices import (
    BATTERY,
    BATTERY_CONVERTER,
    GRID_INVERTER,
    PV,
    PV_CONVERTER,
    WIND,
    WIND_CONVERTER,
    project_of,
)
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.contract_plant.smoothing import Capacity
from engine.studies.contract_plant.tiers import Billing


@dataclass(frozen=True, eq=False)
class Design:
    """Sizes, how they are run, and what comes of it in a year."""

    sizes: Floats
    schedules: Floats
    """For each day, a row for each field of `Schedule`."""
    sales: float
    """After penalties."""
    cost: float
    battery_cost: float
    discharge_kwh: float
    battery_life_years: float
    battery_cycles: float

    @property
    def net_income(self) -> float:
        return self.sales - self.cost

    def plain(self) -> "Design":
        """Without what a search has attached to it."""
        return Design(**{field.name: getattr(self, field.name) for field in fields(Design)})


class Plant:
    def __init__(self, scenario: ContractPlantScenario, days: Days) -> None:
        contract = scenario.contract
        day = days.calendars[0]
        self.scenario = scenario
        self.days = days
        self.lattice = scenario.lattice
        self._project = project_of(scenario)
        self.prices = np.array([self._project.yearly_prices[name] for name in self.lattice.names])
        self.parameters = StepParameters.of(scenario.battery, None, None, day.step_hours)
        self.ramp_kw = contract.ramp_limit_kw_per_min * day.step_minutes

        self._periods = day.with_step(max(day.step_minutes, contract.billing_minutes))
        self.is_peak = np.isin(self._periods.times().hour, list(hours_within(contract.peak_hours)))
        terms = [contract.peak if is_peak else contract.off_peak for is_peak in self.is_peak]
        self.billing = Billing.of(contract, terms, self._periods.step_minutes / contract.billing_minutes)

    def by_step(self, period_kwh: Floats) -> Floats:
        """The steady power that gives so much energy in each billing period."""
        return np.repeat(period_kwh / self._periods.step_hours, self.days.calendars[0].steps // self._periods.steps)

    def by_period(self, power_kw: Floats) -> Floats:
        energy_kwh: Floats = power_kw.reshape(self._periods.steps, -1).sum(axis=1) * self.parameters.step_hours
        return energy_kwh

    def yearly_kwh(self, power_kw: Floats) -> float:
        """From a row for each day."""
        return float(self.days.repeats_a_year @ power_kw.sum(axis=1)) * self.parameters.step_hours

    def largest_ramp_kw_per_min(self, power_kw: Floats) -> float:
        return float(np.abs(power_kw - np.roll(power_kw, 1, axis=-1)).max()) / self.days.calendars[0].step_minutes

    def typical_sizes(self) -> Floats:
        """A plant of the contract's scale, for a search to start from and to measure its steps by."""
        most_kw = max(axis.unit_size * axis.max_units for axis in self.lattice[:BATTERY])
        paid_kw = min(float(self.by_step(self.billing.paid_kwh()).mean()), most_kw) or 1.0
        return np.multiply(paid_kw, [1.5, 1, 0.3, 1.2, 0.6, 0.3, 1.2])

    def capacity(self, sizes: Floats) -> Capacity:
        wind_kw = np.minimum(sizes[WIND] * self.days.wind_pu, sizes[WIND_CONVERTER])
        pv_kw = np.minimum(sizes[PV] * self.days.pv_pu, sizes[PV_CONVERTER])
        usable_kwh = sizes[BATTERY] * (self.parameters.soc_max - self.parameters.soc_min)
        battery_kw = min(sizes[BATTERY] * self.parameters.c_rate, sizes[BATTERY_CONVERTER])
        return Capacity(wind_kw + pv_kw, usable_kwh, battery_kw, sizes[GRID_INVERTER])

    def worth_of_sizes(self, sizes: Floats, worth: Capacity) -> Floats:
        """The chain rule through `capacity`: a device is worth what it limits, and its converter the rest."""
        slopes = np.zeros(len(sizes))
        for device, converter, output_pu in (
            (WIND, WIND_CONVERTER, self.days.wind_pu),
            (PV, PV_CONVERTER, self.days.pv_pu),
        ):
            is_clipped = sizes[device] * output_pu > sizes[converter]
            slopes[device] = (worth.supply_kw * output_pu)[~is_clipped].sum()
            slopes[converter] = worth.supply_kw[is_clipped].sum()
        slopes[BATTERY] = worth.usable_kwh * (self.parameters.soc_max - self.parameters.soc_min)
        if sizes[BATTERY] * self.parameters.c_rate > sizes[BATTERY_CONVERTER]:
            slopes[BATTERY_CONVERTER] = worth.battery_kw
        else:
            slopes[BATTERY] += worth.battery_kw * self.parameters.c_rate
        slopes[GRID_INVERTER] = worth.grid_kw
        return slopes

    def cycles(self, battery_kwh: float, schedules: Floats) -> Iterator[tuple[Floats, Floats]]:
        """For each day: the depths of its cycles, and how often each comes in a year."""
        for (*_, usable_kwh), repeats in zip(schedules, self.days.repeats_a_year, strict=True):
            depths, counts = repeating_cycles(usable_kwh / (battery_kwh or 1))
            yield depths, counts * repeats

    def appraise(self, sizes: Floats, schedules: Floats) -> Design:
        battery = self.scenario.battery
        repeats = self.days.repeats_a_year
        energies_kwh = [self.by_period(export_kw) for export_kw in schedules[:, 0]]
        sales = [
            self.billing.tier_incomes(each).sum() - self.billing.penalties(each).sum() for each in energies_kwh
        ]
        cycles = list(self.cycles(sizes[BATTERY], schedules))
        damage = sum(float(counts @ damage_per_cycle(depths, battery)) for depths, counts in cycles)
        life_years = min(1 / damage, battery.life_years) if damage else battery.life_years
        costs = self.prices * sizes
        [wear_price] = self._project.early_replacement_prices("battery_kwh", np.array([life_years]))
        costs[BATTERY] += sizes[BATTERY] * wear_price * (1 + self.scenario.finance.maintenance_fraction)
        return Design(
            sizes=sizes,
            schedules=schedules,
            sales=float(repeats @ sales),
            cost=float(costs.sum()),
            battery_cost=float(costs[BATTERY]),
            discharge_kwh=self.yearly_kwh(schedules[:, 2]),
            battery_life_years=life_years,
            battery_cycles=sum(float(counts.sum()) for _, counts in cycles),
        )
