"""One contract plant in detail."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.economics.accounts import Accounts, Totals
from engine.economics.degradation import as_worn
from engine.economics.lines import Kind, YearlyItem
from engine.equipment.ageing import damage_per_cycle
from engine.runtime.arrays import Floats
from engine.runtime.wording import amount_text
from engine.search.lattice import Design
from engine.studies.base import Result, Study, Wear
from engine.studies.contract_plant.appraisal import Appraisal
from engine.studies.contract_plant.days import days_of
from engine.studies.contract_plant.devices import as_sized, project_of, roi_of
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.contract_plant.plant import PlantUnderContract
from engine.studies.contract_plant.sizing import FoundDesigns, find_frontier
from engine.studies.contract_plant.totals import PENALTIES, dispatched_totals, totals_of, yearly_incomes
from engine.studies.range_alerts import SiteScale
from engine.studies.sizing_result import SizingResult, left_out_of_sizing

_DEPTH_BINS = np.arange(1, 21) / 20
"""The deepest cycle of each bar in the chart of cycles."""
_ROUNDING_ALLOWANCE = 1e-9
"""So that a cycle at the edge of a bin falls within it."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ContractPlantResult(SizingResult[ContractPlantScenario]):
    """A design with its dispatch on the typical days."""

    appraisal: Appraisal
    is_cut_short: bool

    @classmethod
    def of(
        cls,
        study: Study[ContractPlantScenario],
        scenario: ContractPlantScenario,
        found: FoundDesigns,
        appraisal: Appraisal,
    ) -> "ContractPlantResult":
        """`appraisal` is one of the designs that were `found`."""
        frontier = find_frontier(scenario)
        objective = frontier.ends.weighted_income(appraisal, scenario.objective.roi_weight)
        is_only_design = scenario.lattice.design_count == 1
        income_bound = appraisal.net_income if is_only_design else found.income_bound_of(appraisal)
        bound = None
        if income_bound is not None:
            bound = objective + max(income_bound - appraisal.net_income, 0)
        return cls(
            study=study,
            scenario=scenario,
            design=appraisal.sizes._asdict(),
            objective=objective,
            bound=bound,
            is_proved=is_only_design,
            basis=_basis(scenario, found.evaluations),
            evaluations=found.evaluations,
            appraisal=appraisal,
            is_cut_short=found.is_cut_short or frontier.is_cut_short,
        )

    def frontier(self) -> "list[ContractPlantResult]":
        """From the most net income to the highest ROI."""
        found = find_frontier(self.scenario)
        return [self.of(self.study, self.scenario, found, appraisal) for appraisal in found.designs]

    def alternatives(self) -> dict[str, Result[ContractPlantScenario]]:
        others = [each for each in self.frontier() if each.design != self.design]
        return {f"ROI of {amount_text(each.roi, '%', digits=5)}": each for each in others}

    def bound_text(self) -> str:
        """How much better another design might be, in plain words. It is for a design of the exact search."""
        if self.design_count == 1:
            return "Every size is fixed, so there is no other design."
        if self.bound is None:
            return "Under the fixed rule the search is local, so nothing bounds what another design might earn."

        battery_kwh = self.design["battery_kwh"]
        battery = "Without a battery"
        if battery_kwh:
            battery = f"With this battery of {amount_text(battery_kwh, 'kWh', digits=4)}"
        rivals = "no other design"
        if self.appraisal.sizes != find_frontier(self.scenario).ends.most_income.sizes:
            rivals = "no design whose other equipment costs the same or less"
        gain = "can have a higher net income"
        if self.bound > self.objective:
            gain = f"can add more than {self.objective_text(self.bound - self.objective)} to the net income"

        sentences = [f"{battery}, {rivals} {gain}."]
        if battery_kwh:
            sentences.append("That bound takes wear as a fixed price on each kWh discharged.")
        if self.lattice.axis("battery_kwh").length > 1:
            sentences.append("Other battery sizes were tried, but nothing bounds what they might earn.")
        return " ".join(sentences)

    @property
    def roi(self) -> float | None:
        """None where nothing is paid for."""
        return roi_of(self.scenario, self.appraisal)

    @cached_property
    def plant(self) -> PlantUnderContract:
        """The days and the billing that it was dispatched under."""
        return PlantUnderContract(self.scenario, days_of(self.scenario))

    @property
    def money_basis(self) -> str:
        if not any(self.design.values()):
            return "Nothing is built, so there is no cash flow. Penalties fall due only if the contract is signed."
        return (
            "NPV, IRR and payback are those of the plant's own cash flow, against not signing the contract."
            + left_out_of_sizing(self.scenario)
        )

    @cached_property
    def series(self) -> pd.DataFrame:
        """The typical days, one after another."""
        first, *others = (day.times() for day in self.plant.days.calendars)
        return pd.DataFrame({name: flow.ravel() for name, flow in self.flows.items()}, first.append(others))

    @cached_property
    def flows(self) -> dict[str, Floats]:
        """The columns of `series`, with a row for each day."""
        sizes = self.appraisal.sizes
        schedule = self.appraisal.schedule
        wind_kw = sizes.wind_kw * self.plant.days.wind_pu
        pv_kw = sizes.pv_kw * self.plant.days.pv_pu
        unused_kw = wind_kw + pv_kw + schedule.discharge_kw - schedule.charge_kw - schedule.export_kw
        return {
            "wind_available_kw": wind_kw,
            "pv_available_kw": pv_kw,
            "curtailed_kw": np.maximum(unused_kw, 0),
            "charge_kw": schedule.charge_kw,
            "discharge_kw": schedule.discharge_kw,
            "export_kw": schedule.export_kw,
            "stored_kwh": schedule.usable_kwh + sizes.battery_kwh * self.scenario.battery.soc_min,
        }

    @cached_property
    def wear(self) -> Wear | None:
        battery_kwh = self.design["battery_kwh"]
        if not battery_kwh:
            return None
        cycles = self.plant.cycles(battery_kwh, self.appraisal.schedule)
        depths = np.concatenate([day.depths for day in cycles])
        counts = np.concatenate([day.counts for day in cycles])
        damage = counts * damage_per_cycle(depths, self.scenario.battery)
        bins = np.searchsorted(_DEPTH_BINS[:-1], depths - _ROUNDING_ALLOWANCE)
        return Wear(
            depths=_DEPTH_BINS,
            cycles=np.bincount(bins, counts, len(_DEPTH_BINS)).astype(float),
            damage=np.bincount(bins, damage, len(_DEPTH_BINS)).astype(float),
        )

    @cached_property
    def yearly_incomes(self) -> dict[str, float]:
        """By tier, at peak and off peak. Penalties are negative."""
        return yearly_incomes(self.plant, self.appraisal.schedule)

    @property
    def yearly_costs(self) -> dict[str, float]:
        """The items of the paper's net income."""
        return self._accounts_as_sized.yearly_costs

    @property
    def yearly_device_costs(self) -> dict[str, float]:
        """Each with its replacements, and then the maintenance of all."""
        return {item: cost for item, cost in self.yearly_costs.items() if item not in self.yearly_incomes}

    @cached_property
    def metrics(self) -> dict[str, float | None]:
        appraisal = self.appraisal
        plant = self.plant
        flows = self.flows
        roi = self.roi
        has_battery = appraisal.sizes.battery_kwh > 0
        available_kw = flows["wind_available_kw"] + flows["pv_available_kw"]
        available_kwh = plant.days.yearly_kwh(available_kw)
        export_kwh = plant.days.yearly_kwh(flows["export_kw"])
        curtailed_kwh = plant.days.yearly_kwh(flows["curtailed_kw"])
        return {
            "annual_net_income": appraisal.net_income,
            "roi": roi,
            "weighted_income": self.objective,
            "annual_sales": appraisal.sales,
            "annual_penalties": 0 - self.yearly_incomes[PENALTIES],
            "annual_cost": appraisal.cost,
            "annual_maintenance": self._accounts_as_sized.yearly_cost(Kind.MAINTENANCE),
            "total_cost": appraisal.cost * self.accounts.project.timing.annuity_factor,
            **self.indicators.metrics,
            "roi_payback_years": 1 / roi if roi and roi > 0 else None,
            "battery_life_years": appraisal.battery_life_years if has_battery else None,
            "battery_cycles": appraisal.battery_cycles if has_battery else None,
            "export_kwh": export_kwh,
            "curtailed_kwh": curtailed_kwh,
            "charge_kwh": plant.days.yearly_kwh(flows["charge_kw"]),
            "discharge_kwh": appraisal.discharge_kwh,
            "curtailed_fraction": curtailed_kwh / available_kwh if available_kwh else None,
            "largest_ramp_kw_per_min": plant.largest_ramp_kw_per_min(flows["export_kw"]),
            "largest_raw_ramp_kw_per_min": plant.largest_ramp_kw_per_min(available_kw),
        }

    def _accounts(self) -> Accounts:
        return self._accounts_under(self.scenario)

    @cached_property
    def _accounts_as_sized(self) -> Accounts:
        return self._accounts_under(as_sized(self.scenario))

    def _accounts_under(self, scenario: ContractPlantScenario) -> Accounts:
        is_built = any(self.design.values())
        avoided = "" if is_built else "Contract not signed"
        tiers = [label for label in self.yearly_incomes if label != PENALTIES]
        sales = [YearlyItem(label, Kind.SALES, {label: -1}, column="Sales") for label in tiers]
        penalties = YearlyItem(PENALTIES, Kind.PENALTIES, {PENALTIES: -1}, avoided_column=avoided)
        project = project_of(scenario, self.plant.days, self.appraisal.battery_life_years, [*sales, penalties])
        totals = self.design | totals_of(self.plant, self.appraisal)
        if scenario.degradation:
            [worn_totals] = self._totals_when_aged([scenario.degradation.worn_sizes(self.design)])
            totals |= as_worn(worn_totals)
        return Accounts(project, totals, baseline=None if is_built else totals)

    def _supplied_kwh(self, totals: Totals) -> float:
        return totals["export_kwh"]

    def _totals_when_aged(self, aged_designs: Sequence[Design]) -> Sequence[Totals]:
        return dispatched_totals(self.plant, aged_designs)

    def _data_notes(self) -> tuple[str, ...]:
        return self.plant.days.notes

    def _search_alerts(self) -> Iterator[str]:
        if self.is_cut_short:
            limit = amount_text(self.scenario.search.time_limit_seconds, "s")
            yield f"The search stopped at its time limit of {limit}. This is the best that it had found."

    def _site_scale(self) -> SiteScale | None:
        paid_kw = float(self.plant.paid_kw().mean())
        if not paid_kw:
            return None
        text = f"a contract of about {amount_text(paid_kw, 'kW', digits=2)}"
        return SiteScale(text, self.plant.typical_sizes()._asdict())


def _basis(scenario: ContractPlantScenario, evaluations: int) -> str:
    if scenario.dispatch.strategy == "rule":
        return f"Best of {evaluations:,} designs tried under the fixed rule, but not proved."
    return f"Best of {evaluations:,} designs tried, but not proved."
