"""Both levels as one linear program, solved by Benders decomposition.

Each dispatch gives a cut, which holds at every hurdle. The best whole units under all cuts are dispatched next,
until they promise no gain. So every step is a real design, with counted cycles.

The master problem is solved for one battery size at a time, on a ladder, with the cost that was counted there.
Last come a few nudges, because a nearby design may happen to cycle less.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

import numpy as np

from engine.runtime import progress
from engine.studies.contract_plant.appraisal import AppraisalWithDuals
from engine.studies.contract_plant.battery_ladder import BatteryCostCurve, BatteryLadder
from engine.studies.contract_plant.benders_cuts import CutPool
from engine.studies.contract_plant.frontier import hurdle_value, leader
from engine.studies.contract_plant.lower_level import OptimalDispatch
from engine.studies.contract_plant.master_problem import MasterProblem
from engine.studies.contract_plant.nudges import nudges
from engine.studies.contract_plant.plant import PlantUnderContract
from engine.studies.contract_plant.sizes import DeviceSizes, SizeRange

_LEAST_GAIN = 1e-3
"""As a share of the sales: what a design must promise, to be dispatched. It is the search's tolerance."""
_LEAST_GAIN_ON_ANOTHER_RUNG = 1.5e-3
"""It is higher, because the cost of another battery is only an estimate."""
_DISCOUNT_ON_ANOTHER_RUNG = 0.04
"""The share by which that battery may turn out cheaper than was counted, once the other sizes suit it."""
_TRUST_REGION = 0.3
"""A step's largest change in each size, as a share of it. Far from the designs tried, the cuts promise too much."""
_LEAST_PRICE = 1e-3
"""As a share of the highest. Without it, what is free would be bought to the end of its range."""
_MOST_ROUNDS = 300
"""Of the master problem at one hurdle, so that the search ends even if the cuts never close in."""
_MOST_NUDGES = 16
"""At one hurdle. Each takes a dispatch, and gains only by luck."""
_DISPATCHES_AT_HALF_WAY = 20
"""For the progress bar, since their number is not known in advance."""


class BendersSearch:
    """Finds the best design at a hurdle, under optimised dispatch."""

    def __init__(self, plant: PlantUnderContract, dispatch: OptimalDispatch, deadline: progress.Deadline) -> None:
        self._plant = plant
        self._dispatch = dispatch
        self._deadline = deadline
        self._lattice = plant.lattice
        self._typical = plant.typical_sizes()
        self._ladder = BatteryLadder(plant.lattice.axis("battery_kwh"), self._typical.battery_kwh)

    def first(self) -> AppraisalWithDuals:
        """The typical plant, with a battery from the ladder."""
        battery_kwh = self._ladder.nearest(self._typical.battery_kwh)
        sizes = self._typical.rounded(self._lattice)._replace(battery_kwh=battery_kwh)
        [design] = self._dispatch.run([sizes])
        return design

    def improve(self, earlier: Sequence[AppraisalWithDuals], hurdle: float) -> list[AppraisalWithDuals]:
        """The further designs that were dispatched in search of the best at `hurdle`."""
        pool = CutPool(self._plant, earlier)
        # Both are lazy, so each proposal takes account of the dispatch of the one before.
        proposals = chain(self._proposals(pool, hurdle), islice(nudges(self._plant, pool, hurdle), _MOST_NUDGES))
        for count, sizes in enumerate(proposals):
            if self._deadline.has_passed():
                break
            with progress.step(count, count + _DISPATCHES_AT_HALF_WAY, "Dispatching"):
                [design] = self._dispatch.run([sizes], pool.designs)
                pool.add(design)
        return pool.designs[len(earlier) :]

    def _proposals(self, pool: CutPool, hurdle: float) -> Iterator[DeviceSizes]:
        """Each must be dispatched and added to `pool` before the next is asked for."""
        promises: dict[float, float] = {}
        last_best = None
        for _ in range(_MOST_ROUNDS):
            best = leader(pool.designs, hurdle)
            if best is not last_best:
                promises.clear()
            last_best = best
            sizes = self._most_promising(pool, best, hurdle_value(pool.designs, hurdle), promises)
            if sizes is None:
                return
            if not pool.tighten(sizes, best.sales):
                yield sizes

    def _most_promising(
        self, pool: CutPool, best: AppraisalWithDuals, hurdle: float, promises: dict[float, float]
    ) -> DeviceSizes | None:
        """New sizes near `best` that may beat it, or None.

        `promises` holds what each rung was last seen to gain, and is kept up to date. More cuts can only lower a
        promise, so only the highest needs to be worked out again.
        """
        master = self._master_problem(pool, hurdle)
        battery_costs = BatteryCostCurve(pool.designs, hurdle)
        rungs_kwh = self._ladder.in_sight_of(best.sizes.battery_kwh)
        unrounded: dict[float, DeviceSizes] = {}

        def promise_of(battery_kwh: float) -> float:
            return promises.get(battery_kwh, np.inf)

        while True:
            battery_kwh = max(rungs_kwh, key=promise_of)
            if promise_of(battery_kwh) <= 0:
                return None
            to_beat = _value_to_beat(best, hurdle, battery_kwh, battery_costs)
            region = self._trust_region(best.sizes, battery_kwh)
            if battery_kwh not in unrounded:
                solution = master.best(region)
                unrounded[battery_kwh] = solution.sizes
                promises[battery_kwh] = solution.value - to_beat
                continue
            solution = master.best_in_whole_units(region, near=unrounded[battery_kwh])
            if solution.value > to_beat and pool.is_new(solution.sizes):
                return solution.sizes
            promises[battery_kwh] = 0

    def _master_problem(self, pool: CutPool, hurdle: float) -> MasterProblem:
        prices = self._plant.prices_without_battery(hurdle)
        raised = DeviceSizes.of(np.maximum(prices, _LEAST_PRICE * prices.max()))
        return MasterProblem(pool.cuts, raised._replace(battery_kwh=0.0).vector, self._lattice, self._typical)

    def _trust_region(self, centre: DeviceSizes, battery_kwh: float) -> SizeRange:
        """The sizes around `centre`, with another battery. A small size moves as far as half the typical would."""
        reach = _TRUST_REGION * np.maximum(centre.vector, self._typical.vector / 2)
        low = DeviceSizes.of(centre.vector - reach)
        high = DeviceSizes.of(centre.vector + reach)

        # The battery's converters may shrink in step with it, and grow more slowly than it does.
        growth = battery_kwh / (centre.battery_kwh or battery_kwh or 1)
        low = low._replace(battery_converter_kw=low.battery_converter_kw * min(growth, 1))
        high = high._replace(battery_converter_kw=high.battery_converter_kw * max(growth, 1) ** 0.5)
        region = SizeRange(low, high).with_battery(battery_kwh)
        return SizeRange(region.low.rounded(self._lattice, np.floor), region.high.rounded(self._lattice, np.ceil))


def _value_to_beat(best: AppraisalWithDuals, hurdle: float, battery_kwh: float, costs: BatteryCostCurve) -> float:
    """What the master problem must promise with that battery, whose cost it leaves out."""
    least_gain = _LEAST_GAIN
    battery_cost = costs.cost_of(battery_kwh)
    if battery_kwh != best.sizes.battery_kwh:
        least_gain = _LEAST_GAIN_ON_ANOTHER_RUNG
        battery_cost *= 1 - _DISCOUNT_ON_ANOTHER_RUNG
    return best.surplus(hurdle) + least_gain * abs(best.sales) + battery_cost
