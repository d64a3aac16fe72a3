"""What the details of a design have in common: its trace, its battery's wear, and its cash flow."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
import pandas as pd

from engine.economics.cash_flow import (
    Asset,
)
from engine.economics.ledger import Term
from engine.economics.returns import Returns
from engine.equipment.ageing import life_years
from engine.runtime.wording import amount_text
from engine.studies.base import Result, Wear
from engine.studies.coarseness import coarse_unit_alerts
from engine.studies.hybrid.capital import equipment_of
from engine.studies.hybrid.inputs import SIZES, HybridScenario
from engine.studies.hybrid.plant import Plant

Hybrid = TypeVar("Hybrid", bound=HybridScenario)

RUNNERS_UP = ("2nd best", "3rd best", "4th best", "5th best", "6th best")
UNRANKED = "It was evaluated, not searched for."
_MATCHING_BATTERY_HOURS = 12
"""A battery of the site's own scale carries its demand through a night."""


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
    def input_alerts(self) -> tuple[str, ...]:
        profiles = self._plant.weather.profiles
        demand_kw = float(profiles.load_kw.mean())
        if not demand_kw:
            return ()
        matching_sizes = {"battery_kwh": _MATCHING_BATTERY_HOURS * demand_kw}
        for name, output_pu in (("wind_kw", profiles.wind_pu), ("pv_kw", profiles.pv_pu)):
            if output_pu.any():
                matching_sizes[name] = demand_kw / float(output_pu.mean())
        matching_sizes = {name: matching_sizes[name] for name in SIZES if name in matching_sizes}
        axes = dict(zip(SIZES, self.scenario.axes, strict=True))
        scale = f"a mean demand of {amount_text(demand_kw, 'kW')}"
        return tuple(coarse_unit_alerts(SIZES, axes, self.design, matching_sizes, scale))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return (*self._plant.weather.notes, *self._returns.notes)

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
    def _cost_by_group(self) -> dict[str, float]:
        cost: dict[str, float] = defaultdict(float)
        for term in self._terms():
            cost[term.group] += term.amount(self._totals)
        return cost

    @cached_property
    def _returns(self) -> Returns:
        return Returns(
            self.cash_flow, self.scenario.finance.discount_rate, sum(asset.cost for asset in self._assets)
        )
