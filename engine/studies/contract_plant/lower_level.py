"""The best dispatch of a design on every typical day, and what it says about other designs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.runtime.arrays import Floats
from engine.runtime.linear import Basis
from engine.runtime.threads import in_batches
from engine.studies.contract_plant.devices import wear_cost_per_kwh
from engine.studies.contract_plant.plant import Design, Plant
from engine.studies.contract_plant.smoothing import BestDispatch, Capacity, Optimum

_UNLIKENESS = np.array([1, 0.3, 2, 0.5, 0.3, 0.5, 0.5])
"""Roughly how much a kW or kWh of each size changes the dispatch. It bears only on the speed."""


@dataclass(frozen=True, eq=False)
class Dispatched(Design):
    shadow_prices: Capacity
    base_earnings: float
    """By duality no design's sales less wear pass this plus its capacity at the shadow prices."""
    bases: list[Basis]


class OptimalDispatch:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.wear_per_kwh = wear_cost_per_kwh(plant.scenario)
        steps = plant.days.calendars[0].steps
        self._program = BestDispatch(
            steps, plant.parameters, plant.ramp_kw, *plant.billing.steps(), self.wear_per_kwh
        )

    def run(self, designs: Sequence[Floats], earlier: Sequence[Dispatched] = ()) -> list[Dispatched]:
        """Each is warm-started from the most similar of the `earlier` designs."""
        days = len(self.plant.days.calendars)
        optima = dict[int, Optimum]()
        capacities = [self.plant.capacity(sizes) for sizes in designs]
        starts = [_nearest(earlier, sizes) for sizes in designs]

        def solve(job: int, _: int) -> None:
            at, day = divmod(job, days)
            start = starts[at]
            optima[job] = self._program.solve(capacities[at], day, start.bases[day] if start else None)

        in_batches(solve, len(designs) * days, 1, "Dispatching")
        return [
            self._sum_up(sizes, [optima[at * days + day] for day in range(days)])
            for at, sizes in enumerate(designs)
        ]

    def _sum_up(self, sizes: Floats, optima: list[Optimum]) -> Dispatched:
        plant = self.plant
        repeats = self.plant.days.repeats_a_year
        design = plant.appraise(sizes, np.array([each.schedule for each in optima]))
        supply, *steady = (np.array(each) for each in zip(*(each.shadow_prices for each in optima), strict=True))
        prices = Capacity(repeats[:, np.newaxis] * supply, *(float(repeats @ each) for each in steady))
        whole_penalty = plant.billing.penalty_per_kwh * plant.billing.owed_kwh.sum()
        earnings = float(repeats @ [each.earnings - whole_penalty for each in optima])
        base = earnings - plant.capacity(sizes).worth_at(prices)
        return Dispatched(
            **vars(design), shadow_prices=prices, base_earnings=base, bases=[each.basis for each in optima]
        )


def _nearest(designs: Sequence[Dispatched], sizes: Floats) -> Dispatched | None:
    if not designs:
        return None
    return designs[int((np.abs(np.array([each.sizes for each in designs]) - sizes) @ _UNLIKENESS).argmin())]
