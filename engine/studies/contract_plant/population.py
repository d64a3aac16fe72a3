"""A population algorithm on the upper level, with one lower-level dispatch for each design, as in the paper."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from engine.runtime import progress
from engine.runtime.cache import cached
from engine.search.lattice import Designs
from engine.search.population import ALGORITHMS
from engine.search.population.problem import Budget, Scores
from engine.studies.contract_plant.days import Days, days_of
from engine.studies.contract_plant.frontier import Ends
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.contract_plant.lower_level import OptimalDispatch
from engine.studies.contract_plant.plant import Plant
from engine.studies.contract_plant.single_level import RuleDispatch
from engine.studies.contract_plant.sizing import NO_LABELS, Found, frontier

_AT_ONCE = 10
_WARM_STARTS_KEPT = 100


def searched(scenario: ContractPlantScenario, solver: str, seed: int) -> Found:
    """The population algorithm's best design. The frontier's ends scale its objective."""
    return _searched(scenario.with_values(NO_LABELS), days_of(scenario), solver, int(seed))


def judge_of(scenario: ContractPlantScenario) -> "Judge":
    """One that has no time limit."""
    return Judge(Plant(scenario, days_of(scenario)), frontier(scenario).ends, progress.Deadline(np.inf))


def dispatched(scenario: ContractPlantScenario, design: Mapping[str, float]) -> Found:
    """One design on its own."""
    judge = judge_of(scenario)
    judge.score(Designs.of([design]))
    return Found([judge.best[0].plain()], [None], judge.evaluations, is_cut_short=False)


@cached(megabytes=20, on_disk=False)
def _searched(scenario: ContractPlantScenario, days: Days, solver: str, seed: int) -> Found:
    plant = Plant(scenario, days)
    search = scenario.search
    judge = Judge(plant, frontier(scenario).ends, progress.Deadline(search.time_limit_seconds))
    with suppress(TimeoutError):
        ALGORITHMS[solver].run(plant.lattice, judge.score, Budget(search.population, search.generations), seed)
    return Found([judge.best[0].plain()], [None], judge.evaluations, judge.deadline.stopped_work)


class Judge:
    """Dispatches each design of a population, and keeps the best."""

    def __init__(self, plant: Plant, ends: Ends, deadline: progress.Deadline) -> None:
        self.deadline = deadline
        self.evaluations = 0
        self.best = list[Any]()
        self._objective = partial(ends.score, weight=plant.scenario.objective.roi_weight)
        self._dispatch = (
            RuleDispatch(plant) if plant.scenario.dispatch.strategy == "rule" else OptimalDispatch(plant)
        )
        self._objectives = dict[bytes, float]()
        self._recent = list[Any]()

    def score(self, population: Designs) -> Scores:
        sizes = population.table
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
