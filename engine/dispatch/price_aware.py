"""The cheapest schedule of one battery that knows all prices and weather, by dynamic programming.

The least cost of reaching each level of stored energy is convex and piecewise linear, so it is a sorted list of
slopes and lengths. Each step merges in its own few segments and trims the list to the battery's range. What is
trimmed from the cheap end is energy that gets used, so the schedule falls out of the same pass. A backward pass
gives what stored energy is worth, and from that a plane that lies below the cost of every other design.

A negative price, or selling above the purchase price, makes a step's cost non-convex. The pass then uses its convex
hull, which gives a bound, and the schedule is priced as it really is.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.dispatch.parameters import Flows, Profiles, StepParameters
from engine.runtime.arrays import Floats

_RELUCTANCE = 1e-9
"""On each kWh moved, as a share of the highest price. It keeps the battery still where moving gains nothing."""


class Market(NamedTuple):
    buy_per_kwh: Floats
    sell_per_kwh: Floats
    outage_per_kwh: float
    grid_charging: bool
    """Otherwise the battery takes at most the step's wind and PV output."""
    scale: float
    """The highest price, against which to judge what is small."""

    @classmethod
    def of(cls, buy: Floats, sell: Floats, outage: float, grid_charging: bool) -> "Market":
        highest = max(buy.max(), -buy.min(), sell.max(), -sell.min())
        return cls(buy, sell, float(outage), grid_charging, float(highest or outage or 1))

    def cost(self, flows: dict[str, Floats], step_hours: float) -> float:
        traded = np.einsum("t,t", self.buy_per_kwh, flows["import_kw"]) - np.einsum(
            "t,t", self.sell_per_kwh, flows["export_kw"]
        )
        return float(traded + self.outage_per_kwh * flows["unserved_kw"].sum()) * step_hours


@dataclass(frozen=True, eq=False)
class Schedule:
    flows: dict[str, Floats]
    cost: float
    bound: float
    """No schedule of this design costs less."""
    plane: Floats
    """A height and a slope for each size. No schedule of any design costs less."""


def within_reach(parameters: StepParameters, profiles: Profiles, largest: Floats) -> StepParameters:
    """With limits on the tie line that are finite, but hold back no design up to the `largest`."""
    power_kw = parameters.c_rate * largest[2]
    output_kw = largest[0] * profiles.wind_pu.max() + largest[1] * profiles.pv_pu.max()
    return parameters._replace(
        import_limit_kw=float(min(parameters.import_limit_kw, profiles.load_kw.max() + power_kw)),
        export_limit_kw=float(min(parameters.export_limit_kw, output_kw + power_kw)),
    )


def best_schedule(sizes: Floats, profiles: Profiles, market: Market, parameters: StepParameters) -> Schedule:
    """`sizes` are wind kW, PV kW and battery kWh. `rule` is from `within_reach`."""
    from engine.dispatch.price_aware_kernels import best_changes, dual_plane, trace

    plant = (
        profiles.load_kw,
        sizes[0] * profiles.wind_pu + sizes[1] * profiles.pv_pu,
        float(sizes[2]),
        market,
        parameters,
    )
    changes_kwh, worth, bound = best_changes(*plant, _RELUCTANCE * market.scale)
    flows = dict(zip(Flows._fields, trace(*plant, changes_kwh), strict=True))
    cost = market.cost(flows, parameters.step_hours)
    return Schedule(flows, cost, min(bound, cost), dual_plane(*profiles, sizes, market, parameters, worth))
