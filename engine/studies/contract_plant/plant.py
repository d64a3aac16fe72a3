"""One scenario's weather, contract and costs, which turn sizes and schedules into money."""

from typing import NamedTuple

import numpy as np

from engine.dispatch.parameters import StepParameters
from engine.equipment.ageing import damage_per_cycle, repeating_cycles
from engine.runtime.arrays import Floats
from engine.scenario.money import hours_within
from engine.studies.contract_plant.appraisal import Appraisal
from engine.studies.contract_plant.days import Days
from engine.studies.contract_plant.devices import as_sized, project_of
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.contract_plant.schedule import Capacity, ExportSchedule
from engine.studies.contract_plant.sizes import DeviceSizes
from engine.studies.contract_plant.tiers import TieredBilling

_TYPICAL_PER_PAID_KW = DeviceSizes(
    wind_kw=1.5,
    pv_kw=1,
    battery_kwh=0.3,
    wind_converter_kw=1.2,
    pv_converter_kw=0.6,
    battery_converter_kw=0.3,
    grid_inverter_kw=1.2,
)
"""A first guess: more generation than is paid for, and a battery for gusts. A worse one takes more steps."""


class DayCycles(NamedTuple):
    """The battery's rainflow cycles on one typical day."""

    depths: Floats
    """As shares of its capacity."""
    counts: Floats
    """How often each comes in a year."""


class _SourceSlopes(NamedTuple):
    """What a kW more of wind or PV would earn, and a kW more of its converters."""

    source: float
    converter: float


class PlantUnderContract:
    """All that stays the same from one design to the next."""

    def __init__(self, scenario: ContractPlantScenario, days: Days) -> None:
        contract = scenario.contract
        day = days.calendars[0]
        self.scenario = scenario
        self.days = days
        self.steps_a_day = day.steps
        self.lattice = scenario.lattice
        self._project = project_of(as_sized(scenario), days)
        self.yearly_prices = DeviceSizes(**{name: self._project.yearly_prices[name] for name in self.lattice.names})
        """For a kW or kWh of each size, with a battery that lasts its float life."""
        self.parameters = StepParameters.of(scenario.battery, None, None, day.step_hours)
        self.ramp_kw = float(contract.ramp_limit_kw_per_min * day.step_minutes)
        """The most that the output may change in a step."""
        self._step_minutes = day.step_minutes

        self._periods = day.with_step(max(day.step_minutes, contract.billing_minutes))
        self.is_peak = np.isin(self._periods.times().hour, list(hours_within(contract.peak_hours)))
        terms = [contract.peak if is_peak else contract.off_peak for is_peak in self.is_peak]
        self.billing = TieredBilling.of(contract, terms, self._periods.step_minutes / contract.billing_minutes)

    def by_step(self, period_kwh: Floats) -> Floats:
        """The steady power that gives so much energy in each billing period."""
        return np.repeat(period_kwh / self._periods.step_hours, self.steps_a_day // self._periods.steps)

    def by_period(self, power_kw: Floats) -> Floats:
        """The energy in each billing period of a day."""
        energy_kwh: Floats = power_kw.reshape(self._periods.steps, -1).sum(axis=1) * self.parameters.step_hours
        return energy_kwh

    def paid_kw(self) -> Floats:
        """For each step, the steady output past which the contract pays nothing."""
        return self.by_step(self.billing.paid_kwh())

    def largest_ramp_kw_per_min(self, power_kw: Floats) -> float:
        """Up or down, and also from the end of a day to its start."""
        changes_kw = power_kw - np.roll(power_kw, 1, axis=-1)
        return float(np.abs(changes_kw).max()) / self._step_minutes

    def typical_sizes(self) -> DeviceSizes:
        """A plant of the contract's scale, for a search to start from and to measure its steps by."""
        largest = DeviceSizes.of(self.lattice.largest)
        scale_kw = min(float(self.paid_kw().mean()), max(largest.wind_kw, largest.pv_kw)) or 1.0
        return DeviceSizes.of(scale_kw * _TYPICAL_PER_PAID_KW.vector)

    def prices_without_battery(self, hurdle: float) -> Floats:
        """What each size must earn at a hurdle. The battery's cost is not linear, so it is counted apart."""
        return hurdle * self.yearly_prices._replace(battery_kwh=0.0).vector

    def capacity(self, sizes: DeviceSizes) -> Capacity:
        """Each flow is limited by its device and by its converters (Yang et al., equations 14 to 18 and 20)."""
        wind_kw = np.minimum(sizes.wind_kw * self.days.wind_pu, sizes.wind_converter_kw)
        pv_kw = np.minimum(sizes.pv_kw * self.days.pv_pu, sizes.pv_converter_kw)
        return Capacity(
            supply_kw=wind_kw + pv_kw,
            usable_kwh=sizes.battery_kwh * self._usable_fraction,
            battery_kw=min(sizes.battery_kwh * self.parameters.c_rate, sizes.battery_converter_kw),
            grid_kw=sizes.grid_inverter_kw,
        )

    def slopes_at(self, sizes: DeviceSizes, shadow_prices: Capacity) -> DeviceSizes:
        """What a kW or kWh more of each size would earn: the chain rule through `capacity`."""
        wind = _source_slopes(sizes.wind_kw, sizes.wind_converter_kw, self.days.wind_pu, shadow_prices.supply_kw)
        pv = _source_slopes(sizes.pv_kw, sizes.pv_converter_kw, self.days.pv_pu, shadow_prices.supply_kw)
        battery_slope = shadow_prices.usable_kwh * self._usable_fraction
        battery_converter_slope = 0.0
        if sizes.battery_kwh * self.parameters.c_rate > sizes.battery_converter_kw:
            battery_converter_slope = shadow_prices.battery_kw
        else:
            battery_slope += shadow_prices.battery_kw * self.parameters.c_rate
        return DeviceSizes(
            wind_kw=wind.source,
            pv_kw=pv.source,
            battery_kwh=battery_slope,
            wind_converter_kw=wind.converter,
            pv_converter_kw=pv.converter,
            battery_converter_kw=battery_converter_slope,
            grid_inverter_kw=shadow_prices.grid_kw,
        )

    def cycles(self, battery_kwh: float, schedule: ExportSchedule) -> list[DayCycles]:
        """For each typical day."""
        cycles = []
        for usable_kwh, repeats in zip(schedule.usable_kwh, self.days.repeats_a_year, strict=True):
            depths, counts = repeating_cycles(usable_kwh / (battery_kwh or 1))
            cycles.append(DayCycles(depths, counts * repeats))
        return cycles

    def appraise(self, sizes: DeviceSizes, schedule: ExportSchedule) -> Appraisal:
        """A year's sales (Yang et al., equation 6) and cost (equations 7 and 8)."""
        daily_sales = [self.billing.sales(self.by_period(export_kw)) for export_kw in schedule.export_kw]
        cycles = self.cycles(sizes.battery_kwh, schedule)
        life_years = self._battery_life_years(cycles)

        [replacement_price] = self._project.early_replacement_prices("battery_kwh", np.array([life_years]))
        replacements = sizes.battery_kwh * replacement_price * (1 + self.scenario.finance.maintenance_fraction)
        costs = DeviceSizes.of(self.yearly_prices.vector * sizes.vector)
        costs = costs._replace(battery_kwh=float(costs.battery_kwh + replacements))
        return Appraisal(
            sizes=sizes,
            schedule=schedule,
            sales=float(self.days.repeats_a_year @ daily_sales),
            cost=float(costs.vector.sum()),
            battery_cost=costs.battery_kwh,
            discharge_kwh=self.days.yearly_kwh(schedule.discharge_kw),
            battery_life_years=life_years,
            battery_cycles=sum(float(day.counts.sum()) for day in cycles),
        )

    @property
    def _usable_fraction(self) -> float:
        return self.parameters.soc_max - self.parameters.soc_min

    def _battery_life_years(self, cycles: list[DayCycles]) -> float:
        """Yang et al., equation 4, and no longer than the float life."""
        battery = self.scenario.battery
        damage = sum(float(day.counts @ damage_per_cycle(day.depths, battery)) for day in cycles)
        return min(1 / damage, battery.life_years) if damage else battery.life_years


def _source_slopes(
    source_kw: float, converter_kw: float, output_pu: Floats, supply_prices: Floats
) -> _SourceSlopes:
    """The converters get the worth of the steps that they clip, and the source gets that of the others."""
    is_clipped = source_kw * output_pu > converter_kw
    return _SourceSlopes(
        source=(supply_prices * output_pu)[~is_clipped].sum(), converter=supply_prices[is_clipped].sum()
    )
