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
from engine.studies.hybrid.capital import equipment_of
from engine.studies.hybrid.inputs import SIZES
from engine.studies.hybrid.limits import breaches
from engine.studies.hybrid.plant import Plant
from engine.studies.hybrid.result import RUNNERS_UP, UNRANKED, HybridResult

_SALES = ("Wind sales", "PV sales", "Battery sales")
_LEAST_SCALE_FRACTION = 0.1
"""Of the investment. Sales can cancel the costs, and a gap as a share of an NPC near zero would be huge."""
_WIDEST_USEFUL_GAP = 0.1
"""A wider gap tells how weak the bound is, and nothing about the design."""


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
        scenario = sizing.scenario
        design = dict(zip(SIZES, sizes.tolist(), strict=True))
        broken = breaches(limits_of(scenario), _totals_of(sizing.plant, design)) if violation else []
        edges = edge_alerts(SIZES, scenario.axes, design)
        is_proved = outcome is not None and outcome.is_proved
        bound = _useful_bound(scenario, design, outcome) if outcome else None
        return cls(
            study=study,
            scenario=scenario,
            status="infeasible" if violation else "optimal" if is_proved else "feasible",
            objective=npc,
            bound=bound,
            violation=violation,
            is_proved=is_proved,
            basis=_basis(scenario, outcome, bound) if outcome else UNRANKED,
            solver=EXACT,
            evaluations=outcome.evaluations if outcome else 1,
            design=design,
            design_count=design_count(scenario.axes),
            is_at_edge=bool(edges),
            alerts=(*broken, *edges),
        )

    @classmethod
    def best(cls, study: Study[FirmPlantScenario], scenario: FirmPlantScenario) -> "FirmPlantResult":
        """The answer of the default search."""
        result, _ = cls._searched(study, scenario)
        return result

    @classmethod
    def _searched(
        cls, study: Study[FirmPlantScenario], scenario: FirmPlantScenario
    ) -> "tuple[FirmPlantResult, Outcome]":
        sizing = Sizing(scenario)
        outcome, sizes = sizing.search()
        winner = outcome.leaders[0]
        return cls.of(study, sizing, sizes[:, 0], winner.violation, winner.cost, outcome), outcome

    @property
    def gap(self) -> float | None:
        """How far the NPC may be above the least, as a share of that or, if more, of a tenth of the investment."""
        if self.bound is None:
            return None
        return _gap(self.scenario, self.design, self.objective, self.bound)

    def alternatives(self) -> dict[str, Result[FirmPlantScenario]]:
        """The runners-up, and the best without each technology. A label claims a rank only where that is proved."""
        return self._runners_up() | self._without_each_technology()

    def _runners_up(self) -> dict[str, Result[FirmPlantScenario]]:
        ranks = ("Best", *RUNNERS_UP)
        sizing = Sizing(self.scenario)
        outcome, sizes = sizing.search(keep=len(ranks))
        others: dict[str, Result[FirmPlantScenario]] = {}
        for place, leader in enumerate(outcome.leaders):
            other = self.of(self.study, sizing, sizes[:, place], leader.violation, leader.cost)
            if other.design != self.design:
                label = ranks[place] if outcome.is_ranking_proved else f"Other design {len(others) + 1}"
                others[label] = other
        return others

    def _without_each_technology(self) -> dict[str, Result[FirmPlantScenario]]:
        others: dict[str, Result[FirmPlantScenario]] = {}
        for (name, size), axis in zip(self.design.items(), self.scenario.axes, strict=True):
            if size > 0 and axis.min_units == 0:
                without, outcome = self._searched(self.study, self.scenario.with_values({f"design.{name}": 0}))
                if without.violation <= self.violation:
                    claim = "Best" if outcome.is_ranking_proved else "Best found"
                    others[f"{claim} without {SIZES[name].noun}"] = without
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


def _gap(scenario: FirmPlantScenario, design: dict[str, float], npc: float, bound: float) -> float | None:
    if npc <= bound:
        return 0.0
    investment = sum(each.capex * design[each.size] for each in equipment_of(scenario))
    scale = max(abs(bound), _LEAST_SCALE_FRACTION * investment)
    return (npc - bound) / scale if scale else None


def _useful_bound(scenario: FirmPlantScenario, design: dict[str, float], outcome: Outcome) -> float | None:
    """The search's bound on the NPC, unless it is too far below the winner's to say anything."""
    winner = outcome.leaders[0]
    if winner.violation:
        return None
    gap = _gap(scenario, design, winner.cost, outcome.least_cost)
    if gap is None or gap > _WIDEST_USEFUL_GAP:
        return None
    return outcome.least_cost


def _basis(scenario: FirmPlantScenario, outcome: Outcome, bound: float | None) -> str:
    winner = outcome.leaders[0]
    designs = f"{design_count(scenario.axes):,} designs"
    if winner.violation and not outcome.is_proved:
        return f"The search of {designs} found none that is feasible, but could not rule them all out."
    if winner.violation:
        return f"None of {designs} is feasible."
    if outcome.is_proved:
        return f"Best of {designs}: each other one was simulated or ruled out by a bound."
    if bound is None:
        return f"Best found among {designs}, but not proved."
    most_saved = amount_text(winner.cost - bound, "{currency}", scenario.currency)
    return f"Best found among {designs}, but not proved: a better one could save at most {most_saved}."
