"""The same sizing over a fixed smoothing rule. It has no bound, so the search is a local one."""

from collections.abc import Sequence

import numpy as np

from engine.runtime import progress
from engine.runtime.arrays import Floats
from engine.studies.contract_plant.devices import (
    BATTERY,
    BATTERY_CONVERTER,
    GRID_INVERTER,
    PV,
    PV_CONVERTER,
    WIND,
    WIND_CONVERTER,
)
from engine.studies.contract_plant.frontier import leader
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.contract_plant.pattern_search import climb
from engine.studies.contract_plant.plant import Design, Plant

_TOGETHER = (
    [WIND, WIND_CONVERTER],
    [PV, PV_CONVERTER],
    [BATTERY, BATTERY_CONVERTER],
    [BATTERY, BATTERY_CONVERTER, GRID_INVERTER],
    range(len(ContractPlantScenario.components)),
)
_MOVES = np.vstack(
    [
        np.eye(len(ContractPlantScenario.components)),
        [np.isin(range(len(ContractPlantScenario.components)), each) for each in _TOGETHER],
    ]
)
_STARTING_BATTERY = 3
"""A rule needs several times the battery that foresight does."""


class RuleDispatch:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self._paid_kw = plant.by_step(plant.billing.paid_kwh())

    def run(self, designs: Sequence[Floats], earlier: Sequence[Design] = ()) -> list[Design]:
        from engine.studies.contract_plant.smoothing_rule_kernels import smoothed_schedules

        plant = self.plant
        refill_hours = self.plant.scenario.dispatch.refill_minutes / 60
        terms = self._paid_kw, float(plant.ramp_kw), refill_hours, plant.parameters
        return [plant.appraise(sizes, smoothed_schedules(*plant.capacity(sizes), *terms)) for sizes in designs]


class RuleSearch:
    def __init__(self, plant: Plant, deadline: progress.Deadline) -> None:
        self._dispatch = RuleDispatch(plant)
        self._deadline = deadline
        self._lattice = plant.lattice
        self._scales = plant.typical_sizes()
        self._batch_sizes = [1]
        self._scales[[BATTERY, BATTERY_CONVERTER]] *= _STARTING_BATTERY

    @property
    def evaluations(self) -> int:
        return sum(self._batch_sizes)

    def first(self) -> Design:
        return self._dispatch.run([self._lattice.rounded(self._scales)])[0]

    def improve(self, earlier: Sequence[Design], hurdle: float) -> list[Design]:
        path = [leader(earlier, hurdle)[0]]
        seen = set[bytes]()

        def best_of(designs: Sequence[Floats]) -> Floats:
            progress.report(len(path) / (len(path) + 10), "Sizing for the rule")
            new = {sizes.tobytes(): sizes for sizes in designs if sizes.tobytes() not in seen}
            if new and not self._deadline.has_passed():
                seen.update(new)
                self._batch_sizes.append(len(new))
                best, _ = leader([path[-1], *self._dispatch.run(list(new.values()))], hurdle)
                path.extend([best] * (best is not path[-1]))
            return path[-1].sizes

        climb(best_of, path[0].sizes, _MOVES * self._scales, self._lattice)
        return path[1:]
