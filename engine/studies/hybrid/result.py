"""What the details of a design have in common: its trace, its battery's wear, and its cash flow."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
import pandas as pd

from engine.economics.cash_flow import (
    Asset,
    discounted,
    payback_years,
    present_value,
    rates_of_return,
    starts_with_outlay,
)
from engine.economics.ledger import Term
from engine.equipment.ageing import life_years
from engine.runtime.arrays import Floats
from engine.runtime.wording import amount_text, list_text
from engine.studies.base import Result, Wear
from engine.studies.hybrid.capital import equipment_of
from engine.studies.hybrid.inputs import SIZES, HybridScenario
from engine.studies.hybrid.plant import Plant

Hybrid = TypeVar("Hybrid", bound=HybridScenario)

RUNNERS_UP = ("2nd best", "3rd best", "4th best", "5th best", "6th best")
UNRANKED = "It was evaluated, not searched for."


def edge_alerts(scenario: HybridScenario, design: Mapping[str, float]) -> list[str]:
    return [
        f"{SIZES[name].label} is at the {edge} end of its search range "
        f"({amount_text(size, SIZES[name].unit, digits=4)}). A wider range may hold a better design."
        for (name, size), axis in zip(design.items(), scenario.axes, strict=True)
        if (edge := axis.edge(size))
    ]


@dataclass(frozen=True, eq=False, repr=False)
class HybridResult(Result[Hybrid]):
    @property
    @abstractmethod
    def _plant(self) -> Plant: ...

    @property
    @abstractmethod
    def _totals(self) -> dict[str, float]:
        """The sizes, and the yearly totals that `_terms` price."""

    @abstractmethod
    def _terms(self) -> Iterable[Term]: ...

    @cached_property
    def series(self) -> pd.DataFrame:
        return self._plant.trace(**self.design)

    @cached_property
    def wear(self) -> Wear | None:
        if not (battery_kwh := self.design["battery_kwh"]):
            return None
        return self._plant.wear(
            self.series["stored_kwh"].to_numpy(), battery_kwh, self.scenario.battery.cycles_to_failure
        )

    @cached_property
    def yearly_costs(self) -> dict[str, float]:
        return {term.label: term.amount(self._totals) for term in self._terms()}

    @cached_property
    def notes(self) -> tuple[str, ...]:
        notes, rates = self._plant.weather.notes, self._rates_of_return
        if len(rates) > 1:
            listed = list_text([amount_text(rate, "%") for rate in rates])
            return (*notes, f"There is no single IRR: the cash flow breaks even at {listed}.")
        if not rates:
            reason = "the cash flow breaks even at no discount rate" if self._investment else "nothing is invested"
            return (*notes, f"There is no IRR: {reason}.")
        return notes

    @cached_property
    def _battery_life_years(self) -> float | None:
        store = self.scenario.battery
        if not self.design["battery_kwh"]:
            return None
        if not self.scenario.counts_cycles:
            return store.life_years
        damage = self._plant.damage_per_year(np.array([list(self.design.values())]).T, store.cycles_to_failure)
        return float(life_years(damage, store.life_years)[0])

    @cached_property
    def _assets(self) -> list[Asset]:
        return [
            Asset(each.capex * self.design[each.size], each.scrap * self.design[each.size], each.life_years)
            for each in equipment_of(self.scenario, self._battery_life_years)
        ]

    @cached_property
    def _investment(self) -> float:
        return sum(asset.cost for asset in self._assets)

    @cached_property
    def _cost_by_group(self) -> dict[str, float]:
        cost: dict[str, float] = defaultdict(float)
        for term in self._terms():
            cost[term.group] += term.amount(self._totals)
        return cost

    @cached_property
    def _present_values(self) -> dict[str, float]:
        table, rate = self.cash_flow, self.scenario.finance.discount_rate
        return {
            str(item): present_value(flows, rate) for item, flows in zip(table, table.to_numpy().T, strict=True)
        }

    def _cash_flow_measures(self, npc: float, supply_cost: float, delivered_kwh: float) -> dict[str, float | None]:
        net, rate = self._net_flows, self.scenario.finance.discount_rate
        discounted_kwh = present_value(np.r_[0, np.full(len(net) - 1, delivered_kwh)], rate)
        return {
            "investment": self._investment,
            "npv": sum(self._present_values.values()),
            "npc": npc,
            "lcoe_per_kwh": supply_cost / discounted_kwh if delivered_kwh > 1e-3 else None,
            "irr": self._rates_of_return[0] if len(self._rates_of_return) == 1 else None,
            "payback_years": payback_years(net),
            "discounted_payback_years": payback_years(discounted(net, rate)),
        }

    @cached_property
    def _net_flows(self) -> Floats:
        net: Floats = self.cash_flow.to_numpy().sum(axis=1)
        return net

    @cached_property
    def _rates_of_return(self) -> list[float]:
        return rates_of_return(self._net_flows) if self._investment and starts_with_outlay(self._net_flows) else []
