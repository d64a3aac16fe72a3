"""Both levels as one linear program, solved by Benders decomposition.

Each dispatch gives a tangent plane of the earnings, which holds at every hurdle. The best whole units under all the
planes are dispatched next, until they promise no gain. So every step is a real design, with counted cycles.

Counted cycles make the battery's cost neither linear nor convex. The program is therefore solved for one battery
size at a time, on a ladder of sizes, with the cost that was counted there. Last come a few nudges, because a
nearby design may happen to cycle less.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import chain, islice, product

import numpy as np

from engine.runtime import progress
from engine.runtime.arrays import Floats
from engine.search.lattice import Axis
from engine.studies.contract_plant.benders_cuts import BendersCuts
from engine.studies.contract_plant.devices import BATTERY, BATTERY_CONVERTER
from engine.studies.contract_plant.frontier import leader
from engine.studies.contract_plant.lower_level import Dispatched, OptimalDispatch
from engine.studies.contract_plant.master_problem import MasterProblem
from engine.studies.contract_plant.plant import Plant

# Gains and losses as shares of the sales.
_WORTH_A_TRY = 1e-3
_WORTH_ANOTHER_RUNG = 1.5e-3
_WORTH_A_PLANE = 4e-4
_WORTH_A_NUDGE = -1.5e-3
_TIGHT = 0.006
_MOST_CHECKS = 8
"""A gap above this is narrowed by dispatching the bound's own sizes, which need not be whole units."""
_REACH = 0.3
"""A step's largest change in each size. Far from the designs tried, the planes promise too much."""
_MOST_STEPS = 300
_RUNG_RATIO = 1.3
_RUNGS_IN_SIGHT = (0, -1, 1, -2, 2, -4, 4)
_HOPE_ON_ANOTHER_RUNG = 0.04
"""The share by which its battery may turn out cheaper than was counted there, with other sizes."""
_NUDGES = np.array(
    [
        [0, 0, 2, 0, 0, 0, 0],  # battery
        [0, 1, 0, 0, 1, 0, 0],  # PV with its converters
        [0, 0, 0, 0.3, 0, 0, 0],
        [0, 0, 0, 0, 0, 1, 0],
        [0, 0, 0, 0, 0, 0, 0.25],
    ]
)
_NUDGE_SHARES = (0.25, 0.1)
_MOST_NUDGES = 16


class JointProgram:
    def __init__(self, plant: Plant, deadline: progress.Deadline) -> None:
        self._plant = plant
        self._deadline = deadline
        self._dispatch = OptimalDispatch(plant)
        self._lattice = plant.lattice
        self._scales = plant.typical_sizes()
        rungs = _ladder(plant.lattice[BATTERY], _RUNG_RATIO)
        self._rungs = rungs[(rungs >= min(self._scales[BATTERY] / 30, rungs[-1])) | (rungs == rungs[0])]

    def first(self) -> Dispatched:
        sizes = self._lattice.rounded(self._scales)
        sizes[BATTERY] = self._rungs[self._rung_of(self._scales)]
        return self._dispatch.run([sizes])[0]

    def improve(self, earlier: Sequence[Dispatched], hurdle: float) -> list[Dispatched]:
        planes = BendersCuts(self._plant, earlier)
        trials = chain(self._proposals(planes, hurdle), islice(self._nudges(planes, hurdle), _MOST_NUDGES))
        for count, sizes in enumerate(trials):
            if self._deadline.has_passed():
                break
            with progress.step(count, count + 20, "Dispatching"):
                planes.add(*self._dispatch.run([sizes], planes.designs))
        return planes.designs[len(earlier) :]

    def income_bounds(self, tried: Sequence[Dispatched], frontier: Sequence[Dispatched]) -> Iterator[float]:
        """For each design: the most net income with its battery, if wear is linear in the energy discharged.

        The first is for any other sizes, and the others for those that cost no more.
        """
        planes = BendersCuts(self._plant, tried)
        prices = self._prices(1)
        for design in frontier:
            low = self._lattice.smallest.copy()
            high = self._lattice.largest.copy()
            low[BATTERY] = high[BATTERY] = design.sizes[BATTERY]
            budget = np.inf if design is frontier[0] else float(prices @ design.sizes) * (1 + 1e-9)
            fixed_cost = self._cost_beyond_wear(design, 1)
            checks = 0
            for _ in range(_MOST_STEPS):
                most, sizes = MasterProblem(planes.tangents, prices, self._lattice, self._scales).best(
                    low, high, budget
                )
                if most - fixed_cost - design.net_income <= _TIGHT * abs(design.net_income):
                    break
                if not planes.sharpen(sizes, _WORTH_A_PLANE * abs(design.sales)):
                    if checks == _MOST_CHECKS or not planes.is_new(sizes) or self._deadline.stopped_work:
                        break
                    progress.report(1.0, "Tightening the bound")
                    planes.add(*self._dispatch.run([sizes], planes.designs))
                    checks += 1
            yield most - fixed_cost

    def _proposals(self, planes: BendersCuts, hurdle: float) -> Iterator[Floats]:
        """Each must be dispatched and added to `planes` before the next is asked for. So must each nudge."""
        promises = dict[float, float]()
        best = None
        for _ in range(_MOST_STEPS):
            last_best = best
            (best, price) = leader(planes.designs, hurdle)
            if best is not last_best:
                promises.clear()
            if (sizes := self._next_sizes(planes, best, price, promises)) is None:
                return
            if not planes.sharpen(sizes, _WORTH_A_PLANE * abs(best.sales)):
                yield sizes

    def _nudges(self, planes: BendersCuts, hurdle: float) -> Iterator[Floats]:
        """Go on in each direction while that gains, unless the planes say that it loses too much."""
        for share, nudge, sign in product(_NUDGE_SHARES, _NUDGES, (1, -1)):
            while True:
                best, price = leader(planes.designs, hurdle)
                stride = np.where(nudge, np.maximum(share * nudge * best.sizes, self._lattice.unit_sizes), 0)
                sizes = self._lattice.rounded(best.sizes + sign * stride)
                # A battery that is twice as large cycles less deeply, and costs about half as much again.
                battery_cost = (
                    self._cost_beyond_wear(best, price) * (sizes[BATTERY] / (best.sizes[BATTERY] or 1)) ** 0.6
                )
                promise = planes.ceilings(sizes).min() - self._prices(price) @ sizes - battery_cost
                if not planes.is_new(sizes) or promise < _to_beat(best, price, _WORTH_A_NUDGE):
                    break
                yield sizes

    def _next_sizes(
        self, planes: BendersCuts, best: Dispatched, hurdle: float, promises: dict[float, float]
    ) -> Floats | None:
        """The most promising design near the best. A rung's promise only falls, so an old one is renewed lazily."""
        prices = self._prices(hurdle)
        prices = np.maximum(prices, 1e-3 * prices.max())  # or what is free would be bought to the end of its range
        prices[BATTERY] = 0
        outlook = MasterProblem(planes.tangents, prices, self._lattice, self._scales)
        battery_prices = self._battery_prices(planes.designs, hurdle)
        places = np.clip(np.add(self._rung_of(best.sizes), _RUNGS_IN_SIGHT), 0, len(self._rungs) - 1)
        queue = sorted((-promises.get(rung, np.inf), rung) for rung in set(self._rungs[places].tolist()))
        renewed: dict[float, Floats] = {}
        while queue and queue[0][0] < 0:
            _, rung = heapq.heappop(queue)
            margin, hope = (
                (_WORTH_A_TRY, 0) if rung == best.sizes[BATTERY] else (_WORTH_ANOTHER_RUNG, _HOPE_ON_ANOTHER_RUNG)
            )
            to_beat = _to_beat(best, hurdle, margin) + rung * float(np.interp(rung, *battery_prices)) * (1 - hope)
            box = self._box(best.sizes, rung)
            if rung not in renewed:
                value, renewed[rung] = outlook.best(*box)
                promises[rung] = value - to_beat
                heapq.heappush(queue, (to_beat - value, rung))
                continue
            value, sizes = outlook.best_in_whole_units(*box, near=renewed[rung])
            if value > to_beat and planes.is_new(sizes):
                return sizes
            promises[rung] = 0
        return None

    def _box(self, centre: Floats, battery_kwh: float) -> tuple[Floats, Floats]:
        reach = _REACH * np.maximum(centre, self._scales / 2)
        low = centre - reach
        high = centre + reach
        growth = battery_kwh / (centre[BATTERY] or battery_kwh or 1)
        low[BATTERY_CONVERTER] *= min(growth, 1)
        high[BATTERY_CONVERTER] *= max(growth, 1) ** 0.5
        low[BATTERY] = high[BATTERY] = battery_kwh
        return self._lattice.rounded(low, np.floor), self._lattice.rounded(high, np.ceil)

    def _battery_prices(self, tried: Sequence[Dispatched], hurdle: float) -> tuple[list[float], list[float]]:
        """Rising sizes, and for each the cost per kWh beyond wear, from the best design with that battery."""
        worst_first = sorted(tried, key=lambda each: each.sales - hurdle * each.cost)
        by_size = sorted({each.sizes[BATTERY]: each for each in worst_first if each.sizes[BATTERY]}.items())
        prices = [self._cost_beyond_wear(design, hurdle) / size for size, design in by_size]
        return [size for size, _ in by_size] or [0], prices or [0]

    def _cost_beyond_wear(self, design: Dispatched, hurdle: float) -> float:
        """The part of the battery's counted cost that the planes have not taken off already."""
        return hurdle * design.battery_cost - self._dispatch.wear_per_kwh * design.discharge_kwh

    def _prices(self, hurdle: float) -> Floats:
        return np.where(np.arange(len(self._scales)) == BATTERY, 0, hurdle * self._plant.prices)

    def _rung_of(self, sizes: Floats) -> int:
        return int(np.abs(self._rungs - sizes[BATTERY]).argmin())


def _to_beat(best: Dispatched, hurdle: float, margin: float) -> float:
    return best.sales - hurdle * best.cost + margin * abs(best.sales)


def _ladder(axis: Axis, ratio: float) -> Floats:
    """Both ends, and sizes between them that grow by about `ratio`, or else by one unit."""
    rungs = [axis.min_units]
    while rungs[-1] < axis.max_units:
        rungs.append(min(max(rungs[-1] + 1, round(rungs[-1] * ratio)), axis.max_units))
    return np.array([axis.unit_size * units for units in rungs], dtype=np.float64)
