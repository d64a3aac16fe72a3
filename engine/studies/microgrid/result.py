"""One microgrid design in detail."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.economics.cash_flow import (
    cash_flow_table,
    discounted,
    payback_years,
    present_value,
    rates_of_return,
)
from engine.runtime.arrays import Floats
from engine.runtime.wording import amount_text, list_text
from engine.search.exact import cheapest, next_cheapest
from engine.search.lattice import design_count
from engine.studies.base import Result, Study
from engine.studies.microgrid.inputs import MicrogridScenario
from engine.studies.microgrid.operation import SIZES, conditions, trace
from engine.studies.microgrid.pricing import assets, cost_terms, purchase_prices_per_kwh
from engine.studies.microgrid.sizing import Candidates

_RUNNERS_UP = ("2nd", "3rd", "4th", "5th", "6th")
_ENERGIES = ("import", "export", "curtailed", "unserved", "charge", "discharge", "wind_sold", "pv_sold")


@dataclass(frozen=True, eq=False, repr=False)
class MicrogridResult(Result[MicrogridScenario]):
    _position: int
    _totals: dict[str, float]
    _load_kwh_by_period: tuple[float, ...]

    @classmethod
    def of(
        cls,
        study: Study[MicrogridScenario],
        scenario: MicrogridScenario,
        candidates: Candidates,
        position: int,
        is_best: bool,
    ) -> "MicrogridResult":
        totals, broken = candidates.year.ledger.totals(position), candidates.broken_limits(position)
        design, axes = {name: totals[name] for name in SIZES}, scenario.axes
        edges = [
            f"{study.sizes[name].label} is at the {edge} end of its search range "
            f"({amount_text(size, study.sizes[name].unit, digits=4)}). A wider range may hold a better design."
            for (name, size), axis in zip(design.items(), axes, strict=True)
            if (edge := axis.edge(size))
        ]
        return cls(
            study=study,
            scenario=scenario,
            status="infeasible" if broken else "optimal" if is_best else "feasible",
            gap=0.0 if is_best and not broken else None,
            objective=float(candidates.costs[position]),
            design=design,
            design_count=design_count(axes),
            is_at_edge=bool(edges),
            alerts=(*broken, *edges),
            _position=position,
            _totals=totals,
            _load_kwh_by_period=candidates.year.load_kwh_by_period,
        )

    def alternatives(self) -> dict[str, Result[MicrogridScenario]]:
        candidates = Candidates.of(self.scenario)
        costs = candidates.eligible_costs()
        runners_up = next_cheapest(costs, self._position, len(_RUNNERS_UP))
        positions = {f"{rank} best": design for rank, design in zip(_RUNNERS_UP, runners_up, strict=False)}
        for name, size in self.design.items():
            without = np.where(candidates.year.ledger[name] == 0, costs, np.inf)
            if size > 0 and np.isfinite(without).any():
                positions[f"Best without {self.study.sizes[name].noun}"] = cheapest(without)
        return {
            label: self.of(self.study, self.scenario, candidates, position, is_best=False)
            for label, position in positions.items()
        }

    @cached_property
    def series(self) -> pd.DataFrame:
        return trace(self.scenario, **self.design)

    @cached_property
    def yearly_costs(self) -> dict[str, float]:
        return {term.label: term.amount(self._totals) for term in cost_terms(self.scenario)}

    @cached_property
    def cash_flow(self) -> pd.DataFrame:
        cost, finance = self._cost_by_group, self.scenario.finance
        yearly_income = {
            "Maintenance": -cost["maintenance"],
            "Grid purchases": -cost["purchases"],
            "Outage compensation": -cost["outage_cost"],
            "Sales": -cost["sales"],
        }
        if self._grid_only_cost is not None:
            yearly_income["Avoided grid bill"] = self._grid_only_cost
        built = assets(self.scenario, self.design)
        return cash_flow_table(built, yearly_income, finance.discount_rate, finance.project_years)

    @cached_property
    def metrics(self) -> dict[str, float | None]:
        totals, cost, load_kwh = self._totals, self._cost_by_group, sum(self._load_kwh_by_period)
        grid_only_cost = self._grid_only_cost
        return {
            "annual_cost": self.objective,
            "annual_investment": cost["investment"],
            "annual_maintenance": cost["maintenance"],
            "annual_purchases": cost["purchases"],
            "annual_outage_cost": cost["outage_cost"],
            "annual_sales": 0 - cost["sales"],
            "annual_scrap": 0 - cost["scrap"],
            "annual_grid_only_cost": grid_only_cost,
            "annual_savings": None if grid_only_cost is None else grid_only_cost - self.objective,
            **self._cash_flow_measures(delivered_kwh=load_kwh - totals["unserved_kwh"] + totals["export_kwh"]),
            "load_kwh": load_kwh,
            **{f"{name}_kwh": totals[f"{name}_kwh"] for name in _ENERGIES},
            "renewable_fraction": _share(load_kwh - totals["import_kwh"] - totals["unserved_kwh"], load_kwh),
            "unserved_fraction": _share(totals["unserved_kwh"], load_kwh),
        }

    @cached_property
    def notes(self) -> tuple[str, ...]:
        notes, rates = conditions(self.scenario).notes, self._rates_of_return
        if len(rates) > 1:
            listed = list_text([amount_text(rate, "%") for rate in rates])
            return (*notes, f"There is no single IRR: the cash flow breaks even at {listed}.")
        if not rates:
            invested = self._net_flows[0] < 0
            reason = "the cash flow breaks even at no discount rate" if invested else "nothing is invested"
            return (*notes, f"There is no IRR: {reason}.")
        return notes

    def _cash_flow_measures(self, delivered_kwh: float) -> dict[str, float | None]:
        table, net, rate = self.cash_flow, self._net_flows, self.scenario.finance.discount_rate
        worth = {item: present_value(flows, rate) for item, flows in zip(table, table.to_numpy().T, strict=True)}
        npv = sum(worth.values())
        npc = worth.get("Avoided grid bill", 0) - npv
        supply_cost = npc + worth["Sales"] + worth["Outage compensation"]
        discounted_kwh = present_value(np.r_[0, np.full(len(net) - 1, delivered_kwh)], rate)
        return {
            "investment": 0 - float(table["Investment"].iloc[0]),
            "npv": npv,
            "npc": npc,
            "lcoe_per_kwh": supply_cost / discounted_kwh if delivered_kwh > 1e-3 else None,
            "irr": self._rates_of_return[0] if len(self._rates_of_return) == 1 else None,
            "payback_years": payback_years(net),
            "discounted_payback_years": payback_years(discounted(net, rate)),
        }

    @cached_property
    def _cost_by_group(self) -> dict[str, float]:
        cost: dict[str, float] = defaultdict(float)
        for term in cost_terms(self.scenario):
            cost[term.group] += term.amount(self._totals)
        return cost

    @cached_property
    def _grid_only_cost(self) -> float | None:
        """The bill for buying all demand at the tariff. Only a metered customer would have paid it."""
        if self.scenario.grid.billing != "metered":
            return None
        prices = purchase_prices_per_kwh(self.scenario)
        return sum(price * kwh for price, kwh in zip(prices, self._load_kwh_by_period, strict=True))

    @cached_property
    def _net_flows(self) -> Floats:
        net: Floats = self.cash_flow.to_numpy().sum(axis=1)
        return net

    @cached_property
    def _rates_of_return(self) -> list[float]:
        return rates_of_return(self._net_flows) if self._net_flows[0] < 0 else []


def _share(part_kwh: float, whole_kwh: float) -> float | None:
    return min(max(round(part_kwh / whole_kwh, 13), 0.0), 1.0) if whole_kwh else None
