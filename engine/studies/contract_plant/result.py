"""One contract plant in detail."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.economics.accounts import Accounts
from engine.economics.project import Kind, YearlyItem
from engine.equipment.ageing import damage_per_cycle
from engine.runtime.arrays import Floats
from engine.runtime.wording import amount_text
from engine.studies.base import Result, Study, Wear
from engine.studies.contract_plant.days import days_of
from engine.studies.contract_plant.devices import BATTERY, PV, WIND, project_of, roi_of
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.contract_plant.plant import Design, Plant
from engine.studies.contract_plant.sizing import Found, frontier
from engine.studies.range_alerts import SiteScale
from engine.studies.sizing_result import SizingResult

_PENALTIES = "Penalties"
_DEPTH_BINS = np.arange(1, 21) / 20


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ContractPlantResult(SizingResult[ContractPlantScenario]):
    found: Design
    is_cut_short: bool

    @classmethod
    def of(
        cls, study: Study[ContractPlantScenario], scenario: ContractPlantScenario, search: Found, design: Design
    ) -> "ContractPlantResult":
        """`design` is one of those that `search` found."""
        lattice = scenario.lattice
        traced = frontier(scenario)
        objective = traced.ends.score(design, scenario.objective.roi_weight)
        is_only_design = lattice.design_count == 1
        income_bound = design.net_income if is_only_design else search.income_bounds[search.designs.index(design)]
        slack = None if income_bound is None else max(income_bound - design.net_income, 0)
        return cls(
            study=study,
            scenario=scenario,
            design=lattice.named(design.sizes),
            objective=objective,
            bound=None if slack is None else objective + slack,
            is_proved=is_only_design,
            basis=_basis(search, slack),
            evaluations=search.evaluations,
            found=design,
            is_cut_short=search.is_cut_short or traced.is_cut_short,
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

    @property
    def money_basis(self) -> str:
        if not self.found.sizes.any():
            return "Nothing is built, so there is no cash flow. Penalties fall due only if the contract is signed."
        return "NPV, IRR and payback are those of the plant's own cash flow, against not signing the contract."

    @cached_property
    def series(self) -> pd.DataFrame:
        """The typical days, one after another."""
        first, *others = (day.times() for day in self.plant.days.calendars)
        return pd.DataFrame({name: flow.ravel() for name, flow in self.flows.items()}, first.append(others))

    @cached_property
    def flows(self) -> dict[str, Floats]:
        """The columns of `series`, with a row for each day."""
        sizes = self.found.sizes
        days = self.plant.days
        export_kw, charge_kw, discharge_kw, usable_kwh = self.found.schedules.transpose(1, 0, 2)
        wind_kw = sizes[WIND] * days.wind_pu
        pv_kw = sizes[PV] * days.pv_pu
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
        plant = self.plant
        contract = self.scenario.contract
        repeats = self.plant.days.repeats_a_year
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

    @property
    def yearly_device_costs(self) -> dict[str, float]:
        """Each with its replacements, and then the maintenance of all."""
        return {item: cost for item, cost in self.yearly_costs.items() if item not in self.yearly_incomes}

    @cached_property
    def metrics(self) -> dict[str, float | None]:
        design = self.found
        flows = self.flows
        roi = roi_of(self.scenario, design)
        available_kw = flows["wind_available_kw"] + flows["pv_available_kw"]
        has_battery = bool(design.sizes[BATTERY])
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
            "total_cost": design.cost * self.accounts.project.timing.annuity_factor,
            **self.accounts.measures(delivered_kwh=kwh["export_kwh"]),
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

    def _accounts(self) -> Accounts:
        """The contract's tiers are billed day by day, so its totals are sums of money."""
        is_built = any(self.design.values())
        avoided = "" if is_built else "Contract not signed"
        tiers = [label for label in self.yearly_incomes if label != _PENALTIES]
        sales = [YearlyItem(label, Kind.SALES, {label: -1}, column="Sales") for label in tiers]
        penalties = YearlyItem(_PENALTIES, Kind.PENALTIES, {_PENALTIES: -1}, avoided_column=avoided)
        project = project_of(self.scenario, self.found.battery_life_years, [*sales, penalties])
        totals = self.design | self.yearly_incomes
        return Accounts(project, totals, baseline=None if is_built else totals)

    def _data_notes(self) -> tuple[str, ...]:
        return self.plant.days.notes

    def _search_alerts(self) -> Iterator[str]:
        if self.is_cut_short:
            limit = amount_text(self.scenario.search.time_limit_seconds, "s")
            yield f"The search stopped at its time limit of {limit}. This is the best that it had found."

    def _site_scale(self) -> SiteScale | None:
        paid_kw = float(self.plant.by_step(self.plant.billing.paid_kwh()).mean())
        if not paid_kw:
            return None
        text = f"a contract of about {amount_text(paid_kw, 'kW', digits=2)}"
        return SiteScale(text, self.lattice.named(self.plant.typical_sizes()))


def _basis(search: Found, slack: float | None) -> str:
    if slack is None:
        return f"Best of {search.evaluations:,} designs tried under the fixed rule, but not proved."
    return f"Best of {search.evaluations:,} designs tried, but not proved."
