"""Price-aware dispatch within limits on the year's totals, which tie all steps together.

A limit becomes a surcharge on the flows that it counts. HiGHS finds the best mix of the schedules so far, its
shadow prices are the next surcharges, and the two take turns until the mix meets the bound (Dantzig and Wolfe).
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.dispatch.parameters import Profiles, StepParameters
from engine.dispatch.price_aware import Market, Schedule, best_schedule
from engine.runtime.arrays import Floats
from engine.runtime.linear import Model, Solution

_MOST_ROUNDS = 80
_CLOSE = 1e-9


class Shortfall(NamedTuple):
    """The limits cannot be met."""

    excess_kwh: Floats
    """Of the schedule that comes nearest, for each limit."""
    plane: Floats
    """Below the sum of the excesses of every design."""


def limited_kwh(flows: dict[str, Floats], step_hours: float) -> Floats:
    """The totals that have limits: unserved energy, and that plus imports."""
    return np.cumsum([flows[name].sum() * step_hours for name in ("unserved_kw", "import_kw")], dtype=np.float64)


def schedule_within(
    most_kwh: Floats, sizes: Floats, profiles: Profiles, market: Market, parameters: StepParameters
) -> Schedule | Shortfall:
    """`most_kwh` limits `limited_kwh`, and may be infinite."""
    free = best_schedule(sizes, profiles, market, parameters)
    if np.isinf(most_kwh).all() or (limited_kwh(free.flows, parameters.step_hours) <= most_kwh).all():
        return free
    mixer = _Mixer(most_kwh, sizes, profiles, market, parameters, free)
    return mixer.shortfall() or mixer.cheapest()


class _Mixer:
    def __init__(
        self,
        most_kwh: Floats,
        sizes: Floats,
        profiles: Profiles,
        market: Market,
        parameters: StepParameters,
        free: Schedule,
    ) -> None:
        self.sizes = sizes
        self.profiles = profiles
        self.market = market
        self.parameters = parameters
        self.load_kwh = float(profiles.load_kw.sum()) * parameters.step_hours
        self.is_limited = np.isfinite(most_kwh)
        self.most_kwh = np.where(np.isfinite(most_kwh), most_kwh, 0)
        self.free = free
        self.tried = [free.flows]

    def shortfall(self) -> Shortfall | None:
        """Seeks the least excess, whatever it costs."""
        for _ in range(_MOST_ROUNDS):
            mix = self._best_mix(cost_weight=0, most_excess=np.inf)
            if (excess := -mix.objective) <= _CLOSE:
                return None
            found = self._tried_at(0, mix.shadow_prices["limits"])
            if found.bound >= (excess - _CLOSE) * self.load_kwh:
                break
        return Shortfall(mix.values["excess"] * self.load_kwh, found.plane)

    def cheapest(self) -> Schedule:
        best = self.free
        money = self.market.scale * self.load_kwh
        most_excess = self._best_mix(cost_weight=0, most_excess=np.inf).values["excess"] + _CLOSE / 10
        for _ in range(_MOST_ROUNDS):
            mix = self._best_mix(1 / money, most_excess)
            found = self._tried_at(1, mix.shadow_prices["limits"] * self.market.scale)
            best = max(best, found, key=lambda each: each.bound)
            if found.cost >= (-mix.objective - _CLOSE * 10) * money:
                break
        flows = self._mixed(mix.values["shares"])
        cost = self.market.cost(flows, self.parameters.step_hours)
        return Schedule(flows, cost, min(best.bound, cost), best.plane)

    def _tried_at(self, cost_weight: float, surcharges: Floats) -> Schedule:
        """Its costs are net of what the surcharges allow, which makes them bounds on the limited problem."""
        buy, sell, outage, grid_charging, _ = self.market
        on_both = float(surcharges.sum())
        market = Market.of(
            cost_weight * buy + surcharges[1], cost_weight * sell, cost_weight * outage + on_both, grid_charging
        )
        found = best_schedule(self.sizes, self.profiles, market, self.parameters)
        allowed = float(surcharges @ self.most_kwh)
        self.tried.append(found.flows)
        return replace(
            found, cost=found.cost - allowed, bound=found.bound - allowed, plane=found.plane - [allowed, 0, 0, 0]
        )

    def _best_mix(self, cost_weight: float, most_excess: float | Floats) -> Solution:
        """In shares of the demand, so that its numbers are near 1."""
        hours = self.parameters.step_hours
        model = Model()
        totals = np.array([limited_kwh(flows, hours) for flows in self.tried]).T / self.load_kwh
        costs = np.array([self.market.cost(flows, hours) for flows in self.tried]) * cost_weight
        shares = model.variables("shares", len(costs))
        excess = model.variables("excess", 2, (0, most_excess))
        model.require("whole", shares.sums(), between=(1, 1))
        most = np.where(self.is_limited, self.most_kwh / self.load_kwh, np.inf)
        model.require("limits", totals @ shares - excess, between=(-np.inf, most))
        objective = (costs * shares).sums() if cost_weight else excess.sums()
        return model.maximising(-objective).solve({}, primal_feasibility_tolerance=_CLOSE / 10)

    def _mixed(self, shares: Floats) -> dict[str, Floats]:
        """Where the mix runs a device both ways, only the difference runs. That frees some power."""
        used = [(share, flows) for share, flows in zip(shares, self.tried, strict=False) if share > 0]
        mix = {name: np.sum([share * flows[name] for share, flows in used], axis=0) for name in self.tried[0]}
        into = self.parameters.stored_kwh_per_charge_kw
        out_of = self.parameters.drawn_kwh_per_discharge_kw
        wasted_kwh = np.minimum(mix["charge_kw"] * into, mix["discharge_kw"] * out_of)
        is_charging = mix["charge_kw"] * into > wasted_kwh
        mix["charge_kw"] = np.where(is_charging, np.maximum(mix["charge_kw"] - wasted_kwh / into, 0), 0)
        mix["discharge_kw"] = np.where(is_charging, 0, np.maximum(mix["discharge_kw"] - wasted_kwh / out_of, 0))
        freed_kw = wasted_kwh / into - wasted_kwh / out_of
        resold_kw = np.minimum(mix["import_kw"], mix["export_kw"])
        mix["import_kw"], mix["export_kw"] = mix["import_kw"] - resold_kw, mix["export_kw"] - resold_kw
        for name in ("unserved_kw", "import_kw"):
            less_kw = np.minimum(freed_kw, mix[name])
            mix[name] = mix[name] - less_kw
            freed_kw = freed_kw - less_kw
        output_kw = self.sizes[0] * self.profiles.wind_pu + self.sizes[1] * self.profiles.pv_pu
        curtailed_kw = np.clip(output_kw - mix["curtailed_kw"], 0, freed_kw.clip(0))
        mix["curtailed_kw"] += curtailed_kw
        mix["export_kw"] += (freed_kw - curtailed_kw).clip(0) * (mix["import_kw"] == 0)
        return mix
