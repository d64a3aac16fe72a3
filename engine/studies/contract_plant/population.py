"""A population algorithm on the upper level, with one lower-level dispatch for each design, as in the paper."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from engine.runtime import progress
from engine.runtime.arrays import Floats
from engine.runtime.cache import cached
from engine.search.frontier import Ends
from engine.search.population import ALGORITHMS
from engine.search.population.arena import Budget, Scores
from engine.studies.contract_plant.days import Days, days_of
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.contract_plant.lower_level import OptimalDispatch
from engine.studies.contract_plant.plant import Plant
from engine.studies.contract_plant.single_level import RuleDispatch
from engine.studies.contract_plant.sizing import NO_LABELS, Found, frontier

_AT_ONCE, _WARM_STARTS_KEPT = 10, 100


def searched(scenario: ContractPlantScenario, solver: str, seed: int) -> Found:
    """The population algorithm's best design. The frontier's ends scale its objective."""
    return _searched(scenario.with_values(NO_LABELS), days_of(scenario), solver, int(seed))


@cached(megabytes=20, on_disk=False)
def _searched(scenario: ContractPlantScenario, days: Days, solver: str, seed: int) -> Found:
    plant, search = Plant(scenario, days), scenario.search
    judge = Judge(plant, frontier(scenario).ends, progress.Deadline(search.time_limit_seconds))
    with suppress(TimeoutError):
        ALGORITHMS[solver].run(plant.axes, judge.score, Budget(search.population, search.generations), seed)
    return Found([judge.best[0].plain()], [None], judge.evaluations, judge.deadline.stopped_work)


class Judge:
    """Dispatches each design of a population, and keeps the best."""

    def __init__(self, plant: Plant, ends: Ends, deadline: progress.Deadline) -> None:
        self.deadline, self.evaluations, self.best = deadline, 0, list[Any]()
        self._objective = partial(ends.score, weight=plant.scenario.objective.roi_weight)
        self._dispatch = (
            RuleDispatch(plant) if plant.scenario.dispatch.strategy == "rule" else OptimalDispatch(plant)
        )
        self._objectives, self._recent = dict[bytes, float](), list[Any]()

    def score(self, sizes: Floats) -> Scores:
        new = list(
            {each.tobytes(): each for each in sizes.T.copy() if each.tobytes() not in self._objectives}.values()
        )
        for first in range(0, len(new), _AT_ONCE):
            if self.best and self.deadline.has_passed():
                raise TimeoutError
            with progress.step(first, len(new), "Dispatching"), progress.listening(None):
                designs = self._dispatch.run(new[first : first + _AT_ONCE], [*self.best, *self._recent])
            self._objectives |= {design.sizes.tobytes(): self._objective(design) for design in designs}
            self.best = [max([*self.best, *designs], key=self._objective)]
            self._recent = [*self._recent, *designs][-_WARM_STARTS_KEPT:]
            self.evaluations += len(designs)
        costs = -np.array([self._objectives[each.tobytes()] for each in sizes.T])
        return Scores(costs, np.zeros(len(costs)))
