"""One scenario as arrays and prices: what is scheduled, and what a schedule is worth."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.dispatch.parameters import StepParameters
from engine.economics.annuity import recovery_factor
from engine.economics.tariffs import period_of_each_slot, period_prices_per_kwh
from engine.runtime.arrays import Floats
from engine.runtime.linear import Numbers
from engine.series.calendar import HOURS_A_YEAR
from engine.studies.heat_and_power.day import Day, Samples, day_of, kept_samples
from engine.studies.heat_and_power.demand_response import respond
from engine.studies.heat_and_power.district.plant import District, Supply
from engine.studies.heat_and_power.district.schedule import DistrictFlows, Gains, earnings
from engine.studies.heat_and_power.equipment import GasTurbines, HeatPlant
from engine.studies.heat_and_power.inputs import HeatAndPowerScenario

BATTERY_ITEM = "Battery repayment"
RESPONSE_ITEM = "Demand response"


class _DayTariff(NamedTuple):
    """What the district pays for power."""

    price_per_kwh: Floats
    standard_per_kwh: float
    """Dearer steps are the peak, and cheaper ones the valley."""


def _tariff_of(scenario: HeatAndPowerScenario, day: Day) -> _DayTariff:
    """From the price file or else the tariff, with the spread around the standard price scaled."""
    grid = scenario.grid
    if "import_price" in day.prices_per_kwh:
        prices = day.prices_per_kwh["import_price"]
        standard = float(np.median(prices))
    else:
        tariff = grid.buy_price_per_kwh
        periods = period_of_each_slot(tariff)[day.slots]
        prices = np.array(period_prices_per_kwh(tariff))[periods]
        standard = tariff.default
    spread = prices - standard
    with_surcharge = standard + grid.buy_surcharge_per_kwh
    return _DayTariff(with_surcharge + grid.spread_factor * spread, with_surcharge)


class Case:
    """The planned day with its prices, its demand after demand response, and its equipment."""

    def __init__(self, scenario: HeatAndPowerScenario) -> None:
        self.scenario = scenario
        self.day = day_of(scenario)
        self.step_hours = self.day.calendar.step_hours
        grid = scenario.grid
        tariff = _tariff_of(scenario, self.day)
        self.buy_price_per_kwh = tariff.price_per_kwh
        self.response = respond(
            self.day.load_kw,
            tariff.price_per_kwh,
            tariff.standard_per_kwh,
            scenario.demand_response,
            self.step_hours,
        )
        self.district = District(
            load_kw=self.response.load_kw,
            heat_kw=self.day.heat_kw,
            air_c=self.day.air_c,
            turbines=scenario.chp.only(GasTurbines),
            heating=scenario.heat.only(HeatPlant),
            parameters=StepParameters.of(
                scenario.battery, grid.import_limit_kw, grid.export_limit_kw, self.step_hours
            ),
            battery_kwh=scenario.design.battery_kwh,
            wind_link_kw=scenario.design.wind_kw if self.is_coupled else None,
        )

    @property
    def is_coupled(self) -> bool:
        """There is a battery, and it is behind the wind farm's connection."""
        return self.scenario.battery.connection == "wind" and self.scenario.design.battery_kwh > 0

    @cached_property
    def samples(self) -> Samples:
        """Those that are kept."""
        return kept_samples(self.scenario)

    @cached_property
    def nominal(self) -> Supply:
        """The one day that a plan is shown on."""
        if self.scenario.uncertainty.plan == "forecast":
            return self.supply(self.day.forecast)
        return self.supply(self.samples.expected)

    @property
    def available_kwh(self) -> float:
        """What wind and PV could give on the nominal day."""
        return self.energy_kwh(np.vstack([self.nominal.wind_kw, self.nominal.pv_kw]))

    def energy_kwh(self, power_kw: Floats) -> float:
        """The energy of a power in each step."""
        return float(power_kw.sum()) * self.step_hours

    def supply(self, samples: Samples) -> Supply:
        """What the installed wind and PV could give in each sample."""
        return Supply(samples.wind_pu * self.scenario.design.wind_kw, samples.pv_pu * self.scenario.design.pv_kw)

    def incomes(self, flows: DistrictFlows) -> dict[str, float]:
        """The items of the benefit, for the flows of one sample. Costs are negative."""
        incomes = dict(self.settled)
        for item, gains in self._gains_by_item.items():
            incomes[item] = earnings(flows, tuple(gains.items())).item()
        return {item: amount + 0.0 for item, amount in incomes.items()}  # no negative zeros

    def benefits(self, flows: DistrictFlows) -> Floats:
        """The first objective, for each sample (Wu et al., equation 13)."""
        return earnings(flows, self.gains(exchange_rate=0)) + sum(self.settled.values())

    def curtailment_costs(self, flows: DistrictFlows) -> Floats:
        """The second objective, for each sample (Wu et al., equation 15)."""
        return earnings(flows, tuple(self.curtailment_prices.items()))

    def gains(self, exchange_rate: float) -> Gains:
        """For the benefit less `exchange_rate` times the curtailment cost."""
        # These three are looked up by name, whether or not the billing pays for them.
        gains: dict[str, Numbers] = {"wind_kw": 0.0, "pv_kw": 0.0, "export_kw": 0.0}
        for prices in self._gains_by_item.values():
            for name, gain in prices.items():
                gains[name] = gains.get(name, 0.0) + gain
        for name, price in self.curtailment_prices.items():
            gains[name] = -exchange_rate * price
        return tuple(gains.items())

    @property
    def curtailment_prices(self) -> dict[str, float]:
        """What a kW that is curtailed for one step adds to the second objective."""
        wind = self.scenario.wind
        pv = self.scenario.pv
        return {
            "wind_curtailed_kw": wind.curtailment_cost_per_kwh * self.step_hours,
            "pv_curtailed_kw": pv.curtailment_cost_per_kwh * self.step_hours,
        }

    @cached_property
    def settled(self) -> dict[str, float]:
        """The items that no schedule changes."""
        scenario = self.scenario
        battery = self.scenario.battery
        day = self.day
        bills_before = float((self.buy_price_per_kwh * day.load_kw).sum()) * self.step_hours
        bills_after = float((self.response.price_per_kwh * self.response.load_kw).sum()) * self.step_hours
        repayment = battery.capex_per_kwh * recovery_factor(scenario.finance.discount_rate, battery.life_years)
        yearly_cost = (repayment + battery.om_per_kwh_year) * scenario.design.battery_kwh
        items = {}
        if scenario.grid.billing == "metered":
            items["Power sales"] = bills_before
        items["Heat sales"] = scenario.heat.sell_price_per_kwh * float(day.heat_kw.sum()) * self.step_hours
        items[RESPONSE_ITEM] = bills_after - bills_before
        items[BATTERY_ITEM] = 0 - yearly_cost * self.district.hours / HOURS_A_YEAR
        return items

    @cached_property
    def _gains_by_item(self) -> dict[str, dict[str, Numbers]]:
        """For each item that a schedule does change: what a unit of each of its flows earns in a step."""
        scenario = self.scenario
        chp = scenario.chp
        battery = scenario.battery
        grid = scenario.grid
        per_hour: dict[str, dict[str, Numbers]] = {
            **self._sales_per_kwh(),
            "Gas": {"gas_kw": -scenario.gas.price_per_m3 / scenario.gas.heating_value_kwh_per_m3},
            "Grid purchases": {"import_kw": -self.buy_price_per_kwh},
            "Turbine running": {"running_cost_per_hour": -1.0},
            "Wind running": {"wind_kw": -scenario.wind.om_per_kwh},
            "Levy on electric heat": {"electric_boiler_kw": -scenario.heat.levy_per_kwh},
            "Battery wear": {"discharge_kw": -battery.wear_per_kwh},
            "Outage compensation": dict.fromkeys(("unserved_kw", "unserved_heat_kw"), -grid.outage_cost_per_kwh),
        }
        by_item: dict[str, dict[str, Numbers]] = {}
        for item, gains in per_hour.items():
            by_item[item] = {name: gain * self.step_hours for name, gain in gains.items()}
        by_item["Starts and stops"] = {"starts": -chp.start_cost, "stops": -chp.stop_cost}
        by_item["Battery switching"] = {"reversals": -battery.switching_cost}
        return by_item

    def _sales_per_kwh(self) -> dict[str, dict[str, Numbers]]:
        scenario = self.scenario
        grid = scenario.grid
        sales: dict[str, dict[str, Numbers]] = {}
        if grid.billing == "per-source":
            sales["Wind sales"] = {"wind_kw": scenario.wind.sell_price_per_kwh}
            sales["PV sales"] = {"pv_kw": scenario.pv.sell_price_per_kwh}
            sales["Turbine sales"] = {
                "chp_kw": scenario.chp.sell_price_per_kwh * (1 - scenario.chp.own_use_fraction)
            }
        elif "export_price" in self.day.prices_per_kwh:
            sales["Export sales"] = {
                "export_kw": self.day.prices_per_kwh["export_price"] * grid.export_price_factor
            }
        else:
            sales["Export sales"] = {"export_kw": grid.export_price_per_kwh}
        if self.is_coupled:
            sales["Battery premium"] = {"discharge_kw": scenario.battery.stored_wind_premium_per_kwh}
        return sales
