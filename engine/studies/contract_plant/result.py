"""One contract plant in detail."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.economics.annuity import recovery_factor
from engine.economics.cash_flow import Asset, cash_flow_table
from engine.economics.returns import Returns
from engine.equipment.ageing import damage_per_cycle
from engine.runtime.arrays import Floats
from engine.runtime.wording import amount_text
from engine.search.lattice import design_count
from engine.studies.base import EXACT, Result, Study, Wear, edge_alerts
from engine.studies.coarseness import coarse_unit_alerts
from engine.studies.contract_plant.days import days_of
from engine.studies.contract_plant.devices import BATTERY, PV, SIZES, WIND, devices_of, roi_of
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.contract_plant.plant import Design, Plant
from engine.studies.contract_plant.sizing import Found, frontier

_DEPTH_BINS = np.arange(1, 21) / 20


@dataclass(frozen=True, eq=False, repr=False)
class ContractPlantResult(Result[ContractPlantScenario]):
    found: Design

    @classmethod
    def of(
        cls, study: Study[ContractPlantScenario], scenario: ContractPlantScenario, search: Found, design: Design
    ) -> "ContractPlantResult":
        """`design` is one of those that `search` found."""
        axes, sizes = (
            [each.axis for each in devices_of(scenario)],
            dict(zip(SIZES, design.sizes.tolist(), strict=True)),
        )
        objective, is_only = (
            frontier(scenario).ends.score(design, scenario.objective.roi_weight),
            design_count(axes) == 1,
        )
        income_bound, edges = search.income_bounds[search.designs.index(design)], edge_alerts(SIZES, axes, sizes)
        slack = 0.0 if is_only else None if income_bound is None else max(income_bound - design.net_income, 0)
        limit = amount_text(scenario.search.time_limit_seconds, "s")
        time_out = [f"The search stopped at its time limit of {limit}. This is the best that it had found."]
        return cls(
            study=study,
            scenario=scenario,
            status="optimal" if is_only else "feasible",
            objective=objective,
            bound=None if slack is None else objective + slack,
            violation=0.0,
            is_proved=is_only,
            basis=_basis(search, slack),
            solver=EXACT,
            evaluations=search.evaluations,
            design=sizes,
            design_count=design_count(axes),
            is_at_edge=bool(edges),
            alerts=(*time_out * search.is_cut_short, *edges),
            found=design,
        )

    def frontier(self) -> "list[ContractPlantResult]":
        """From the most net income to the highest ROI."""
        search = frontier(self.scenario)
        return [self.of(self.study, self.scenario, search, design) for design in search.designs]

    def alternatives(self) -> dict[str, Result[ContractPlantScenario]]:
        others = (each for each in self.frontier() if each.design != self.design)
        return {f"ROI of {amount_text(roi_of(self.scenario, each.found), '%', digits=5)}": each for each in others}

    @cached_property
    def plant(self) -> Plant:
        return Plant(self.scenario, days_of(self.scenario))

    @cached_property
    def input_alerts(self) -> tuple[str, ...]:
        plant = self.plant
        paid_kw = float(plant.by_step(plant.billing.paid_kwh()).mean())
        if not plant.billing.paid_kwh().any():
            return ()
        axes = dict(zip(SIZES, plant.axes, strict=True))
        matching_sizes = dict(zip(SIZES, plant.typical_sizes().tolist(), strict=True))
        scale = f"a contract of about {amount_text(paid_kw, 'kW', digits=2)}"
        return tuple(coarse_unit_alerts(SIZES, axes, self.design, matching_sizes, scale))

    @property
    def money_basis(self) -> str:
        if not self.found.sizes.any():
            return "Nothing is built, so there is no cash flow. Penalties fall due only if the contract is signed."
        return "NPV, IRR and payback are those of the plant's own cash flow, against not signing the contract."

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return (*self.plant.days.notes, *self._returns.notes)

    @cached_property
    def series(self) -> pd.DataFrame:
        """The typical days, one after another."""
        first, *others = (day.times() for day in self.plant.days.calendars)
        return pd.DataFrame({name: flow.ravel() for name, flow in self.flows.items()}, first.append(others))

    @cached_property
    def flows(self) -> dict[str, Floats]:
        """The columns of `series`, with a row for each day."""
        sizes, days = self.found.sizes, self.plant.days
        export_kw, charge_kw, discharge_kw, usable_kwh = self.found.schedules.transpose(1, 0, 2)
        wind_kw, pv_kw = sizes[WIND] * days.wind_pu, sizes[PV] * days.pv_pu
        return {
            "wind_available_kw": wind_kw,
            "pv_available_kw": pv_kw,
            "curtailed_kw": np.maximum(wind_kw + pv_kw + discharge_kw - charge_kw - export_kw, 0),
            "charge_kw": charge_kw,
            "discharge_kw": discharge_kw,
            "export_kw": export_kw,
            "stored_kwh": usable_kwh + sizes[BATTERY] * self.scenario.battery.soc_min,
        }

    @cached_property
    def wear(self) -> Wear | None:
        if not (battery_kwh := self.design["battery_kwh"]):
            return None
        depths, counts = map(
            np.concatenate, zip(*self.plant.cycles(battery_kwh, self.found.schedules), strict=True)
        )
        bins = np.searchsorted(_DEPTH_BINS[:-1], depths - 1e-9)
        damage = counts * damage_per_cycle(depths, self.scenario.battery)
        return Wear(
            _DEPTH_BINS, *(np.bincount(bins, each, len(_DEPTH_BINS)).astype(float) for each in (counts, damage))
        )

    @cached_property
    def yearly_incomes(self) -> dict[str, float]:
        """By tier, at peak and off peak. Penalties are negative."""
        plant, contract, repeats = self.plant, self.scenario.contract, self.plant.days.repeats_a_year
        energies_kwh = [plant.by_period(export_kw) for export_kw in self.flows["export_kw"]]
        by_tier = np.tensordot(repeats, [plant.billing.tier_incomes(each) for each in energies_kwh], 1)
        incomes = {
            f"{name} tier {tier + 1}, at {amount_text(share, '%')} of the price": float(
                by_tier[periods, tier].sum()
            )
            for name, terms, periods in (
                ("Peak", contract.peak, plant.is_peak),
                ("Off-peak", contract.off_peak, ~plant.is_peak),
            )
            for tier, (_, share) in enumerate(terms.tiers)
            if periods.any()
        }
        return incomes | {
            "Penalties": 0 - float(repeats @ [plant.billing.penalties(each).sum() for each in energies_kwh])
        }

    @cached_property
    def yearly_device_costs(self) -> dict[str, float]:
        """Each with its replacements, and then the maintenance of all."""
        finance = self.scenario.finance
        costs = {
            size.label: asset.cost * recovery_factor(finance.discount_rate, asset.life_years)
            for size, asset in zip(SIZES.values(), self._assets, strict=True)
        }
        return costs | {"Maintenance": finance.maintenance_fraction * sum(costs.values())}

    @property
    def yearly_costs(self) -> dict[str, float]:
        return self.yearly_device_costs | {item: 0 - income for item, income in self.yearly_incomes.items()}

    @cached_property
    def cash_flow(self) -> pd.DataFrame:
        finance, penalties = self.scenario.finance, self.yearly_incomes["Penalties"]
        running = {"Maintenance": 0 - self.yearly_device_costs["Maintenance"], "Penalties": penalties}
        running["Sales"] = self.found.sales - penalties
        if not self.found.sizes.any():  # nobody signs a contract and builds nothing
            running = dict.fromkeys(running, 0.0)
        return cash_flow_table(self._assets, running, finance.discount_rate, finance.project_years)

    @cached_property
    def metrics(self) -> dict[str, float | None]:
        design, finance, flows = self.found, self.scenario.finance, self.flows
        annuity, roi = (
            1 / recovery_factor(finance.discount_rate, finance.project_years),
            roi_of(self.scenario, design),
        )
        available_kw, has_battery = (
            flows["wind_available_kw"] + flows["pv_available_kw"],
            bool(design.sizes[BATTERY]),
        )
        kwh = {
            f"{name}h": self.plant.yearly_kwh(flows[name])
            for name in ("export_kw", "curtailed_kw", "charge_kw", "discharge_kw")
        }
        return {
            "annual_net_income": design.net_income,
            "roi": roi,
            "weighted_income": self.objective,
            "annual_sales": design.sales,
            "annual_penalties": 0 - self.yearly_incomes["Penalties"],
            "annual_cost": design.cost,
            "annual_maintenance": self.yearly_device_costs["Maintenance"],
            "total_cost": design.cost * annuity,
            **self._returns.measures(0 - design.net_income * annuity, design.cost * annuity, kwh["export_kwh"]),
            "roi_payback_years": 1 / roi if roi and roi > 0 else None,
            "battery_life_years": design.battery_life_years if has_battery else None,
            "battery_cycles": design.battery_cycles if has_battery else None,
            **kwh,
            "curtailed_fraction": kwh["curtailed_kwh"] / self.plant.yearly_kwh(available_kw)
            if available_kw.any()
            else None,
            "largest_ramp_kw_per_min": self.plant.largest_ramp_kw_per_min(flows["export_kw"]),
            "largest_raw_ramp_kw_per_min": self.plant.largest_ramp_kw_per_min(available_kw),
        }

    @cached_property
    def _assets(self) -> list[Asset]:
        devices = devices_of(self.scenario)
        devices[BATTERY] = devices[BATTERY]._replace(life_years=self.found.battery_life_years)
        return [
            Asset(each.capex * size, 0, each.life_years)
            for each, size in zip(devices, self.design.values(), strict=True)
        ]

    @cached_property
    def _returns(self) -> Returns:
        return Returns(
            self.cash_flow, self.scenario.finance.discount_rate, sum(asset.cost for asset in self._assets)
        )


def _basis(search: Found, slack: float | None) -> str:
    if slack is None:
        return f"Best of {search.evaluations:,} designs tried under the fixed rule, but not proved."
    return f"Best of {search.evaluations:,} designs tried, but not proved."
