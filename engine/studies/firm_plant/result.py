"""One firm plant in detail."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.economics.cash_flow import cash_flow_table
from engine.economics.ledger import Term
from engine.runtime.arrays import Floats
from engine.runtime.wording import amount_text
from engine.search.lattice import design_count
from engine.search.refinement import Outcome
from engine.studies.base import EXACT, Result, Study, edge_alerts
from engine.studies.firm_plant.inputs import FirmPlantScenario
from engine.studies.firm_plant.operation import demand_kwh, operate, plant_of, yearly_hours
from engine.studies.firm_plant.pricing import cost_terms, limits_of
from engine.studies.firm_plant.sizing import Sizing
from engine.studies.hybrid.inputs import SIZES
from engine.studies.hybrid.limits import breaches
from engine.studies.hybrid.plant import Plant
from engine.studies.hybrid.result import RUNNERS_UP, UNRANKED, HybridResult

_SALES = ("Wind sales", "PV sales", "Battery sales")


@dataclass(frozen=True, eq=False, repr=False)
class FirmPlantResult(HybridResult[FirmPlantScenario]):
    @classmethod
    def of(
        cls,
        study: Study[FirmPlantScenario],
        sizing: Sizing,
        sizes: Floats,
        violation: float,
        npc: float,
        outcome: Outcome | None = None,
    ) -> "FirmPlantResult":
        """`outcome` is that of the search that this design won, if it did."""
        scenario, design = sizing.scenario, dict(zip(SIZES, sizes.tolist(), strict=True))
        broken = breaches(limits_of(scenario), _totals_of(sizing.plant, design)) if violation else []
        edges, is_proved = edge_alerts(SIZES, scenario.axes, design), outcome is not None and outcome.is_proved
        return cls(
            study=study,
            scenario=scenario,
            status="infeasible" if violation else "optimal" if is_proved else "feasible",
            objective=npc,
            bound=outcome.least_cost if outcome and not violation else None,
            violation=violation,
            is_proved=is_proved,
            basis=_basis(scenario, outcome) if outcome else UNRANKED,
            solver=EXACT,
            evaluations=outcome.cells_judged if outcome else 1,
            design=design,
            design_count=design_count(scenario.axes),
            is_at_edge=bool(edges),
            alerts=(*broken, *edges),
        )

    @classmethod
    def best(cls, study: Study[FirmPlantScenario], scenario: FirmPlantScenario) -> "FirmPlantResult":
        outcome, sizes = (sizing := Sizing(scenario)).search()
        return cls.of(study, sizing, sizes[:, 0], outcome.leaders[0].violation, outcome.leaders[0].cost, outcome)

    def alternatives(self) -> dict[str, Result[FirmPlantScenario]]:
        outcome, sizes = (sizing := Sizing(self.scenario)).search(keep=1 + len(RUNNERS_UP))
        leaders = zip(sizes.T, outcome.leaders, strict=True)
        results = (self.of(self.study, sizing, each, leader.violation, leader.cost) for each, leader in leaders)
        others: dict[str, Result[FirmPlantScenario]]
        others = dict(zip(RUNNERS_UP, (each for each in results if each.design != self.design), strict=False))
        for (name, size), axis in zip(self.design.items(), self.scenario.axes, strict=True):
            if size > 0 and axis.min_units == 0:
                without = self.best(self.study, self.scenario.with_values({f"design.{name}": 0}))
                if without.violation <= self.violation:
                    others[f"Best without {SIZES[name].noun}"] = without
        return others

    @cached_property
    def series(self) -> pd.DataFrame:
        return self._plant.trace(**self.design).drop(columns=["import_kw", "export_kw"])

    @cached_property
    def cash_flow(self) -> pd.DataFrame:
        running, finance = ("Operating cost", "Downtime maintenance", *_SALES), self.scenario.finance
        yearly_income = {item: 0 - self.yearly_costs[item] for item in running}
        return cash_flow_table(
            self._assets, yearly_income, finance.discount_rate, finance.project_years, finance.paid_in_year
        )

    @cached_property
    def metrics(self) -> dict[str, float | None]:
        scenario, totals, cost, load_kwh = self.scenario, self._totals, self._cost_by_group, demand_kwh(self._plant)
        supply_cost = self.objective + sum(self._returns.present_values[item] for item in _SALES)
        is_short = self.series["unserved_kw"] > 1e-9 * scenario.plant.output_kw
        damage = float(self.wear.damage.sum()) if self.wear else 0
        return {
            **self._returns.measures(self.objective, supply_cost, load_kwh * (1 - totals["unserved_fraction"])),
            "annual_sales": 0 - cost["sales"],
            "annual_maintenance": cost["operating"] + cost["downtime"],
            **{name: totals[name] for name in ("unserved_fraction", "spilled_fraction", "fluctuation_index")},
            "short_hours": float(is_short.mean()) * yearly_hours(self._plant),
            "battery_life_years": self._battery_life_years,
            "cycle_life_years": 1 / damage if damage else None,
            "battery_cycles": float(self.wear.cycles.sum()) if self.wear else None,
            "load_kwh": load_kwh,
            **{name: totals[name] for name in ("wind_sold_kwh", "pv_sold_kwh", "charge_kwh", "discharge_kwh")},
            "unserved_kwh": load_kwh * totals["unserved_fraction"],
            "curtailed_kwh": load_kwh * totals["spilled_fraction"],
            "wind_units": self.design["wind_kw"] / scenario.wind.unit_kw,
            "pv_units": self.design["pv_kw"] / scenario.pv.unit_kw,
            "battery_units": self.design["battery_kwh"] / scenario.battery.unit_kwh,
        }

    @cached_property
    def _plant(self) -> Plant:
        return plant_of(self.scenario)

    @cached_property
    def _totals(self) -> dict[str, float]:
        return _totals_of(self._plant, self.design)

    def _terms(self) -> Iterable[Term]:
        return cost_terms(self.scenario, self._battery_life_years)


def _totals_of(plant: Plant, design: dict[str, float]) -> dict[str, float]:
    totals = operate(plant, np.array([list(design.values())]).T)
    return {name: float(total) for name, [total] in totals.items()}


def _basis(scenario: FirmPlantScenario, outcome: Outcome) -> str:
    best, designs = outcome.leaders[0], f"{design_count(scenario.axes):,} designs"
    if best.violation and not outcome.is_proved:
        return f"The search of {designs} found none that is feasible, but could not rule them all out."
    if best.violation:
        return f"None of {designs} is feasible."
    if outcome.is_proved:
        return f"Best of {designs}: each other one was simulated or ruled out by a bound."
    most_saved = amount_text(best.cost - outcome.least_cost, "{currency}", scenario.currency)
    return f"Best found among {designs}, but not proved: a better one could save at most {most_saved}."
