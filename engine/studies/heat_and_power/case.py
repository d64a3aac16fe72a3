"""One scenario as arrays and prices: what is scheduled, and what a schedule is worth."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from engine.dispatch.parameters import StepParameters
from engine.economics.annuity import recovery_factor
from engine.economics.tariffs import period_of_each_slot, period_prices_per_kwh
from engine.runtime.arrays import Floats
from engine.runtime.linear import Numbers
from engine.studies.heat_and_power.day import Samples, day_of, kept_samples
from engine.studies.heat_and_power.demand_response import Response, respond
from engine.studies.heat_and_power.district.plant import District, Flows, Gains, Supply, earnings
from engine.studies.heat_and_power.equipment import GasTurbines, HeatPlant
from engine.studies.heat_and_power.inputs import HeatAndPowerScenario

BATTERY_ITEM = "Battery repayment"
RESPONSE_ITEM = "Demand response"
_HOURS_A_YEAR = 8760


class Case:
    def __init__(self, scenario: HeatAndPowerScenario) -> None:
        self.scenario = scenario
        self.day = day_of(scenario)
        self.step_hours = self.day.calendar.step_hours
        grid = scenario.grid
        tariff = grid.buy_price_per_kwh
        prices = np.array(period_prices_per_kwh(tariff))[period_of_each_slot(tariff)[self.day.slots]]
        standard = tariff.default
        if (from_file := self.day.prices_per_kwh.get("import_price")) is not None:
            prices = from_file
            standard = float(np.median(from_file))
        spread = prices - standard
        standard = standard + grid.buy_surcharge_per_kwh
        self.buy_price_per_kwh: Floats = standard + grid.spread_factor * spread
        self.response: Response = respond(
            self.day.load_kw, self.buy_price_per_kwh, standard, scenario.demand_response, self.step_hours
        )
        self.district = District(
            self.response.load_kw,
            self.day.heat_kw,
            self.day.air_c,
            scenario.chp.only(GasTurbines),
            scenario.heat.only(HeatPlant),
            StepParameters.of(scenario.battery, grid.import_limit_kw, grid.export_limit_kw, self.step_hours),
            scenario.design.battery_kwh,
            scenario.design.wind_kw if self.is_coupled else None,
        )

    @property
    def is_coupled(self) -> bool:
        return self.scenario.battery.connection == "wind" and self.scenario.design.battery_kwh > 0

    @cached_property
    def samples(self) -> Samples:
        return kept_samples(self.scenario)

    @cached_property
    def nominal(self) -> Supply:
        """The one day that a plan is shown on."""
        return self.supply(
            self.day.forecast if self.scenario.uncertainty.plan == "forecast" else self.samples.expected
        )

    def supply(self, samples: Samples) -> Supply:
        return Supply(samples.wind_pu * self.scenario.design.wind_kw, samples.pv_pu * self.scenario.design.pv_kw)

    def incomes(self, flows: Flows) -> dict[str, Floats]:
        """The items of the benefit. Costs are negative."""
        varying = {item: earnings(flows, tuple(gains.items())) for item, gains in self._gains_by_item.items()}
        return {item: np.float64(amount) + 0 * varying["Gas"] for item, amount in self.settled.items()} | varying

    def benefits(self, flows: Flows) -> Floats:
        return earnings(flows, self.gains(0)) + sum(self.settled.values())

    def curtailment_costs(self, flows: Flows) -> Floats:
        return earnings(flows, tuple(self.curtailment_prices.items()))

    def gains(self, exchange_rate: float) -> Gains:
        """For the benefit less `exchange_rate` times the curtailment cost."""
        gains: dict[str, Numbers] = defaultdict(float, dict.fromkeys(("wind_kw", "pv_kw", "export_kw"), 0.0))
        for prices in self._gains_by_item.values():
            for name, gain in prices.items():
                gains[name] = gains[name] + gain
        return (*gains.items(), *((name, -exchange_rate * cost) for name, cost in self.curtailment_prices.items()))

    @property
    def curtailment_prices(self) -> dict[str, float]:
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
        return {
            **({"Power sales": bills_before} if scenario.grid.billing == "metered" else {}),
            "Heat sales": scenario.heat.sell_price_per_kwh * float(day.heat_kw.sum()) * self.step_hours,
            RESPONSE_ITEM: bills_after - bills_before,
            BATTERY_ITEM: 0 - yearly_cost * self.district.hours / _HOURS_A_YEAR,
        }

    @cached_property
    def _gains_by_item(self) -> dict[str, dict[str, Numbers]]:
        scenario = self.scenario
        chp = self.scenario.chp
        battery = self.scenario.battery
        grid = self.scenario.grid
        from_file = self.day.prices_per_kwh.get("export_price")
        feed_in = grid.export_price_per_kwh if from_file is None else from_file * grid.export_price_factor
        sales: dict[str, dict[str, Numbers]] = {"Export sales": {"export_kw": feed_in}}
        if grid.billing == "per-source":
            sales = {
                "Wind sales": {"wind_kw": scenario.wind.sell_price_per_kwh},
                "PV sales": {"pv_kw": scenario.pv.sell_price_per_kwh},
                "Turbine sales": {"chp_kw": chp.sell_price_per_kwh * (1 - chp.own_use_fraction)},
            }
        if self.is_coupled:
            sales["Battery premium"] = {"discharge_kw": battery.stored_wind_premium_per_kwh}
        per_hour: dict[str, dict[str, Numbers]] = sales | {
            "Gas": {"gas_kw": -scenario.gas.price_per_m3 / scenario.gas.heating_value_kwh_per_m3},
            "Grid purchases": {"import_kw": -self.buy_price_per_kwh},
            "Turbine running": {"running_cost_per_hour": -1.0},
            "Wind running": {"wind_kw": -scenario.wind.om_per_kwh},
            "Levy on electric heat": {"electric_boiler_kw": -scenario.heat.levy_per_kwh},
            "Battery wear": {"discharge_kw": -battery.wear_per_kwh},
            "Outage compensation": dict.fromkeys(("unserved_kw", "unserved_heat_kw"), -grid.outage_cost_per_kwh),
        }
        return {
            **{
                item: {name: gain * self.step_hours for name, gain in gains.items()}
                for item, gains in per_hour.items()
            },
            "Starts and stops": {"starts": -chp.start_cost, "stops": -chp.stop_cost},
            "Battery switching": {"reversals": -battery.switching_cost},
        }
