"""Both levels as one linear program, solved by Benders decomposition.

Each dispatch gives a tangent plane of the earnings, which holds at every hurdle. The best whole units under all the
planes are dispatched next, until they promise no gain. So every step is a real design, with counted cycles.

Counted cycles make the battery's cost neither linear nor convex. The program is therefore solved for one battery
size at a time, on a ladder of sizes, with the cost that was counted there.
"""

import heapq
from collections.abc import Iterator, Sequence

import numpy as np

from engine.runtime import progress
from engine.runtime.arrays import Floats
from engine.search.cuts import Outlook, Tangent
from engine.search.frontier import leader
from engine.search.lattice import Grid
from engine.studies.contract_plant.devices import BATTERY, BATTERY_CONVERTER
from engine.studies.contract_plant.lower_level import Dispatched, OptimalDispatch
from engine.studies.contract_plant.plant import Plant

_WORTH_A_TRY, _WORTH_ANOTHER_RUNG = 3e-4, 7e-4
"""The gain that a design must promise, as a share of the sales."""
_WORTH_A_PLANE = 4e-4
_REACH = 0.3
"""A step's largest change in each size. Far from the designs tried, the planes promise too much."""
_MOST_STEPS = 300
_RUNG_RATIO = 1.3
_RUNGS_IN_SIGHT = (0, -1, 1, -2, 2, -4, 4)


class Planes:
    """Tangent planes above the sales less wear. A dispatch's shadow prices give one at any sizes."""

    def __init__(self, plant: Plant, designs: Sequence[Dispatched]) -> None:
        self._plant, self.designs = plant, list(designs)
        self.tangents = [self._tangent(design, design.sizes) for design in designs]

    def add(self, design: Dispatched) -> None:
        self.designs.append(design)
        self.tangents.append(self._tangent(design, design.sizes))

    def sharpen(self, sizes: Floats, least_gain: float) -> bool:
        """Add planes at `sizes` if they are lower by so much. That often saves a dispatch."""
        capacity = self._plant.capacity(sizes)
        ceilings = np.array([each.base_earnings + capacity.worth_at(each.shadow_prices) for each in self.designs])
        heights, slopes = zip(*self.tangents, strict=True)
        if (heights + np.array(slopes) @ sizes).min() - ceilings.min() <= least_gain:
            return False
        self.tangents += [self._tangent(self.designs[at], sizes) for at in np.argsort(ceilings)[:3]]
        return True

    def _tangent(self, design: Dispatched, sizes: Floats) -> Tangent:
        return Tangent(design.base_earnings, self._plant.worth_of_sizes(sizes, design.shadow_prices))


class JointProgram:
    def __init__(self, plant: Plant, deadline: progress.Deadline) -> None:
        self._plant, self._deadline, self._dispatch = plant, deadline, OptimalDispatch(plant)
        self._grid, self._scales = Grid(plant.axes), plant.typical_sizes()
        rungs = plant.axes[BATTERY].ladder(_RUNG_RATIO)
        self._rungs = rungs[(rungs >= min(self._scales[BATTERY] / 30, rungs[-1])) | (rungs == rungs[0])]

    def first(self) -> Dispatched:
        sizes = self._grid.rounded(self._scales)
        sizes[BATTERY] = self._rungs[self._rung_of(self._scales)]
        return self._dispatch.run([sizes])[0]

    def improve(self, earlier: Sequence[Dispatched], hurdle: float) -> list[Dispatched]:
        planes, promises, best = Planes(self._plant, earlier), dict[float, float](), None
        for step in range(_MOST_STEPS):
            last_best, (best, price) = best, leader(planes.designs, hurdle)
            if best is not last_best:
                promises.clear()
            sizes = self._next_sizes(planes, best, price, promises)
            if sizes is None or self._deadline.has_passed():
                break
            if not planes.sharpen(sizes, _WORTH_A_PLANE * abs(best.sales)):
                with progress.step(step, step + 20, "Dispatching"):
                    planes.add(*self._dispatch.run([sizes], planes.designs))
        return planes.designs[len(earlier) :]

    def income_bounds(self, tried: Sequence[Dispatched], frontier: Sequence[Dispatched]) -> Iterator[float]:
        """For each design: the most net income with its battery, if wear is linear in the energy discharged.

        The first is for any other sizes, and the others for those that cost no more.
        """
        planes, prices = Planes(self._plant, tried), self._prices(1)
        for design in frontier:
            low, high = self._grid.low.copy(), self._grid.high.copy()
            low[BATTERY] = high[BATTERY] = design.sizes[BATTERY]
            budget = np.inf if design is frontier[0] else float(prices @ design.sizes) * (1 + 1e-9)
            for _ in range(5):
                most, sizes = Outlook(planes.tangents, prices, self._grid, self._scales).best(low, high, budget)
                if not planes.sharpen(sizes, _WORTH_A_PLANE * abs(design.sales)):
                    break
            yield most - self._cost_beyond_wear(design, 1)

    def _next_sizes(
        self, planes: Planes, best: Dispatched, hurdle: float, promises: dict[float, float]
    ) -> Floats | None:
        """The most promising design near the best. A rung's promise only falls, so an old one is renewed lazily."""
        outlook = Outlook(planes.tangents, self._prices(hurdle), self._grid, self._scales)
        battery_prices = self._battery_prices(planes.designs, hurdle)
        places = np.clip(np.add(self._rung_of(best.sizes), _RUNGS_IN_SIGHT), 0, len(self._rungs) - 1)
        queue = sorted((-promises.get(rung, np.inf), rung) for rung in set(self._rungs[places].tolist()))
        renewed: dict[float, Floats] = {}
        while queue and queue[0][0] < 0:
            _, rung = heapq.heappop(queue)
            margin = _WORTH_A_TRY if rung == best.sizes[BATTERY] else _WORTH_ANOTHER_RUNG
            to_beat = best.sales - hurdle * best.cost + margin * abs(best.sales)
            to_beat += rung * float(np.interp(rung, *battery_prices))
            box = self._box(best.sizes, rung)
            if rung not in renewed:
                value, renewed[rung] = outlook.best(*box)
                promises[rung] = value - to_beat
                heapq.heappush(queue, (to_beat - value, rung))
                continue
            value, sizes = outlook.best_in_whole_units(*box, near=renewed[rung])
            if value > to_beat and sizes.tobytes() not in {each.sizes.tobytes() for each in planes.designs}:
                return sizes
            promises[rung] = 0
        return None

    def _box(self, centre: Floats, battery_kwh: float) -> tuple[Floats, Floats]:
        reach = _REACH * np.maximum(centre, self._scales / 2)
        low, high = centre - reach, centre + reach
        growth = battery_kwh / (centre[BATTERY] or battery_kwh or 1)
        low[BATTERY_CONVERTER] *= min(growth, 1)
        high[BATTERY_CONVERTER] *= max(growth, 1) ** 0.5
        low[BATTERY] = high[BATTERY] = battery_kwh
        return self._grid.rounded(low, np.floor), self._grid.rounded(high, np.ceil)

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
