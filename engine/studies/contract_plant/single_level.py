"""The same sizing over a fixed smoothing rule. It has no bound, so the search is a local one."""

from collections.abc import Sequence

import numpy as np

from engine.runtime import progress
from engine.runtime.arrays import Floats
from engine.search.frontier import leader
from engine.search.lattice import Grid
from engine.search.pattern import climb
from engine.studies.contract_plant.devices import (
    BATTERY,
    BATTERY_CONVERTER,
    GRID_INVERTER,
    PV,
    PV_CONVERTER,
    SIZES,
    WIND,
    WIND_CONVERTER,
)
from engine.studies.contract_plant.plant import Design, Plant

_TOGETHER = (
    [WIND, WIND_CONVERTER],
    [PV, PV_CONVERTER],
    [BATTERY, BATTERY_CONVERTER],
    [BATTERY, BATTERY_CONVERTER, GRID_INVERTER],
    range(len(SIZES)),
)
_MOVES = np.vstack([np.eye(len(SIZES)), [np.isin(range(len(SIZES)), each) for each in _TOGETHER]])
_STARTING_BATTERY = 3
"""A rule needs several times the battery that foresight does."""


class RuleDispatch:
    def __init__(self, plant: Plant) -> None:
        self.plant, self._paid_kw = plant, plant.by_step(plant.billing.paid_kwh())

    def run(self, designs: Sequence[Floats], earlier: Sequence[Design] = ()) -> list[Design]:
        from engine.dispatch.smoothing_rule_kernels import smoothed_schedules

        plant, refill_hours = self.plant, self.plant.scenario.dispatch.refill_minutes / 60
        terms = self._paid_kw, float(plant.ramp_kw), refill_hours, plant.rule
        return [plant.appraise(sizes, smoothed_schedules(*plant.capacity(sizes), *terms)) for sizes in designs]


class RuleSearch:
    def __init__(self, plant: Plant, deadline: progress.Deadline) -> None:
        self._dispatch, self._deadline = RuleDispatch(plant), deadline
        self._grid, self._scales = Grid(plant.axes), plant.typical_sizes()
        self._batch_sizes = [1]
        self._scales[[BATTERY, BATTERY_CONVERTER]] *= _STARTING_BATTERY

    @property
    def evaluations(self) -> int:
        return sum(self._batch_sizes)

    def first(self) -> Design:
        return self._dispatch.run([self._grid.rounded(self._scales)])[0]

    def improve(self, earlier: Sequence[Design], hurdle: float) -> list[Design]:
        path, seen = [leader(earlier, hurdle)[0]], set[bytes]()

        def best_of(designs: Sequence[Floats]) -> Floats:
            progress.report(len(path) / (len(path) + 10), "Sizing for the rule")
            new = {sizes.tobytes(): sizes for sizes in designs if sizes.tobytes() not in seen}
            if new and not self._deadline.has_passed():
                seen.update(new)
                self._batch_sizes.append(len(new))
                best, _ = leader([path[-1], *self._dispatch.run(list(new.values()))], hurdle)
                path.extend([best] * (best is not path[-1]))
            return path[-1].sizes

        climb(best_of, path[0].sizes, _MOVES * self._scales, self._grid)
        return path[1:]
