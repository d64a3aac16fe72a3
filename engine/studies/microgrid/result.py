"""One microgrid design in detail."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.economics.cash_flow import cash_flow_table
from engine.economics.ledger import Term
from engine.economics.returns import Returns
from engine.runtime.wording import amount_text
from engine.search.exact import cheapest, next_cheapest
from engine.search.lattice import design_count
from engine.studies.base import EXACT, Result, Study, edge_alerts
from engine.studies.hybrid.inputs import SIZES
from engine.studies.hybrid.plant import Plant
from engine.studies.hybrid.result import RUNNERS_UP, UNRANKED, HybridResult
from engine.studies.microgrid.inputs import MicrogridScenario
from engine.studies.microgrid.operation import bought_totals, operate, plant_of
from engine.studies.microgrid.pricing import cost_terms, purchases_term, step_prices_per_kwh
from engine.studies.microgrid.sizing import Candidates
from engine.studies.microgrid.tie_line import Lifted, lifted_under_the_rule, limit_alerts

_ENERGIES = ("import", "export", "curtailed", "unserved", "charge", "discharge", "wind_sold", "pv_sold")
_AVOIDED_BILL = "Avoided grid bill"
_AVOIDED_OUTAGES = "Avoided outage cost"
_NO_BASELINE = "without a grid supply nothing else could serve the demand, so there is no bill to save"


class Baseline(NamedTuple):
    """A year of the same site with nothing built, under the same limits and billing."""

    purchases: float
    outage_cost: float
    unserved_kwh: float

    @property
    def cost(self) -> float:
        return self.purchases + self.outage_cost


@dataclass(frozen=True, eq=False, repr=False)
class MicrogridResult(HybridResult[MicrogridScenario]):
    @cached_property
    def _plant(self) -> Plant:
        return plant_of(self.scenario)

    @cached_property
    def prices_per_kwh(self) -> pd.DataFrame:
        buy, sell = step_prices_per_kwh(self.scenario.grid, self._plant.weather)
        feed_in = {"Feed-in price": sell} if self.scenario.grid.billing == "metered" else {}
        return pd.DataFrame({"Purchase price": buy, **feed_in}, self._plant.weather.calendar.times())

    def _terms(self) -> Iterable[Term]:
        return cost_terms(self.scenario, self._battery_life_years)

    @cached_property
    def input_alerts(self) -> tuple[str, ...]:
        cost = self._cost_by_group
        expenses = cost["investment"] + cost["maintenance"] + abs(cost["purchases"]) + cost["outage_cost"]
        return (*super().input_alerts, *limit_alerts(self.scenario, expenses, self._lifted))

    @property
    def money_basis(self) -> str:
        baseline = self._baseline
        if baseline is None:
            return f"There is no IRR, NPV or payback: {_NO_BASELINE}. Compare designs by their NPC and LCOE."
        currency = self.scenario.currency
        against = "Savings, NPV, IRR and payback are against the same site with nothing built"
        if not self._load_kwh:
            return f"{against}, which has no demand and costs nothing."
        bill = f"it buys power for {amount_text(baseline.purchases, '{currency}', currency)} a year"
        if not baseline.unserved_kwh:
            return f"{against}: {bill}."
        unserved = amount_text(baseline.unserved_kwh / self._load_kwh, "%", digits=2)
        outages = amount_text(baseline.outage_cost, "{currency}", currency)
        return f"{against}: {bill}, and pays {outages} for the {unserved} of demand that goes unserved."

    @cached_property
    def cash_flow(self) -> pd.DataFrame:
        cost = self._cost_by_group
        finance = self.scenario.finance
        yearly_income = {
            "Maintenance": -cost["maintenance"],
            "Grid purchases": -cost["purchases"],
            "Outage compensation": -cost["outage_cost"],
            "Sales": -cost["sales"],
        }
        if self._baseline is not None:
            yearly_income[_AVOIDED_BILL] = self._baseline.purchases
            yearly_income[_AVOIDED_OUTAGES] = self._baseline.outage_cost
        return cash_flow_table(self._assets, yearly_income, finance.discount_rate, finance.project_years)

    @cached_property
    def metrics(self) -> dict[str, float | None]:
        totals = self._totals
        cost = self._cost_by_group
        load_kwh = self._load_kwh
        grid_only_cost = None if self._baseline is None else self._baseline.cost
        worth = self._returns.present_values
        npc = 0 - sum(value for item, value in worth.items() if item not in (_AVOIDED_BILL, _AVOIDED_OUTAGES))
        supply_cost = npc + worth["Sales"] + worth["Outage compensation"]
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
            **self._returns.measures(npc, supply_cost, load_kwh - totals["unserved_kwh"] + totals["export_kwh"]),
            "battery_life_years": self._battery_life_years,
            "load_kwh": load_kwh,
            **{f"{name}_kwh": totals[f"{name}_kwh"] for name in _ENERGIES},
            "renewable_fraction": _share(load_kwh - totals["import_kwh"] - totals["unserved_kwh"], load_kwh),
            "unserved_fraction": _share(totals["unserved_kwh"], load_kwh),
        }

    @abstractmethod
    def _totals_with_nothing_built(self) -> dict[str, float]:
        """At least those that purchases and outages are priced on."""

    @abstractmethod
    def _lifted(self, limit_key: str) -> Lifted | None: ...

    @cached_property
    def _load_kwh(self) -> float:
        weather = self._plant.weather
        return float(weather.profiles.load_kw.sum()) * (weather.calendar.step_hours * weather.calendar.year_scale)

    @cached_property
    def _baseline(self) -> Baseline | None:
        """None where nothing else could serve the demand."""
        grid = self.scenario.grid
        if grid.import_limit_kw == 0 and self._load_kwh:
            return None
        # A design of nothing is its own baseline, so that it is worth exactly 0.
        totals = self._totals_with_nothing_built() if any(self.design.values()) else self._totals
        unserved_kwh = totals["unserved_kwh"]
        purchases = purchases_term(self.scenario).amount(totals)
        return Baseline(purchases, unserved_kwh * grid.outage_cost_per_kwh, unserved_kwh)

    @cached_property
    def _returns(self) -> Returns:
        investment = sum(asset.cost for asset in self._assets)
        no_baseline = _NO_BASELINE if self._baseline is None else ""
        return Returns(self.cash_flow, self.scenario.finance.discount_rate, investment, no_baseline)


@dataclass(frozen=True, eq=False, repr=False)
class RuleResult(MicrogridResult):
    _ledger_column: dict[str, float]

    @classmethod
    def of(
        cls, study: Study[MicrogridScenario], candidates: Candidates, position: int, is_best: bool
    ) -> "RuleResult":
        scenario, totals, broken = (
            candidates.scenario,
            candidates.year.ledger.totals(position),
            candidates.broken_limits(position),
        )
        design, count = {name: totals[name] for name in SIZES}, design_count(scenario.axes)
        edges, cost = (
            edge_alerts(SIZES, scenario.axes, design),
            float(candidates.full_costs(np.array([position]))[0]),
        )
        proof = (
            f"None of {count:,} designs is feasible."
            if broken
            else f"Best of {count:,} designs, each of them simulated."
        )
        return cls(
            study=study,
            scenario=scenario,
            status="infeasible" if broken else "optimal" if is_best else "feasible",
            objective=cost,
            bound=cost if is_best and not broken else None,
            violation=float(candidates.violations[position]),
            is_proved=is_best,
            basis=proof if is_best else UNRANKED,
            solver=EXACT,
            evaluations=count if is_best else len(candidates.costs),
            design=design,
            design_count=count,
            is_at_edge=bool(edges),
            alerts=(*broken, *edges),
            _ledger_column=totals,
        )

    def alternatives(self) -> dict[str, Result[MicrogridScenario]]:
        candidates = Candidates.of(self.scenario, operate(self.scenario))
        costs = candidates.eligible_costs(keep=1 + len(RUNNERS_UP))
        positions = dict(zip(RUNNERS_UP, next_cheapest(costs, cheapest(costs), len(RUNNERS_UP)), strict=False))
        for name, size in self.design.items():
            without = candidates.eligible_costs(among=candidates.year.ledger[name] == 0)
            if size > 0 and np.isfinite(without).any():
                positions[f"Best without {SIZES[name].noun}"] = cheapest(without)
        return {
            label: self.of(self.study, candidates, position, is_best=False) for label, position in positions.items()
        }

    @property
    def _totals(self) -> dict[str, float]:
        return self._ledger_column

    def _totals_with_nothing_built(self) -> dict[str, float]:
        weather = self._plant.weather
        load_kw = weather.profiles.load_kw
        import_kw = np.minimum(load_kw, self._plant.rule.import_limit_kw)
        unserved_kwh = (
            float((load_kw - import_kw).sum()) * weather.calendar.step_hours * weather.calendar.year_scale
        )
        return bought_totals(self.scenario, import_kw) | {"unserved_kwh": unserved_kwh}

    def _lifted(self, limit_key: str) -> Lifted | None:
        return lifted_under_the_rule(self.scenario, limit_key)


def _share(part_kwh: float, whole_kwh: float) -> float | None:
    return min(max(round(part_kwh / whole_kwh, 13), 0.0), 1.0) if whole_kwh else None
