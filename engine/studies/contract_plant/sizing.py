"""The upper level: the frontier between net income and ROI, and the population algorithms' search of one point."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from engine.runtime import progress
from engine.runtime.arrays import Floats
from engine.runtime.cache import cached
from engine.scenario.base import Scenario
from engine.search.frontier import Ends, frontier_of, trace
from engine.search.population import ALGORITHMS
from engine.search.population.arena import Budget, Scores
from engine.studies.contract_plant.days import Days, days_of
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.contract_plant.joint import JointProgram
from engine.studies.contract_plant.lower_level import OptimalDispatch
from engine.studies.contract_plant.plant import Design, Plant
from engine.studies.contract_plant.single_level import RuleDispatch, RuleSearch

_AT_ONCE, _WARM_STARTS_KEPT = 10, 100
_LABELS = {name: Scenario.model_fields[name].default for name in ("name", "description", "currency")}


@dataclass(frozen=True, eq=False)
class Found:
    designs: list[Design]
    """A frontier, from the most net income to the highest ROI. An algorithm finds only one design."""
    income_bounds: Sequence[float | None]
    evaluations: int
    is_cut_short: bool

    @property
    def nbytes(self) -> int:
        return sum(design.schedules.nbytes for design in self.designs)

    @property
    def ends(self) -> Ends:
        return Ends(self.designs[0], self.designs[-1])


def frontier(scenario: ContractPlantScenario) -> Found:
    """It is the same for every weight, so a new weight only picks another of its designs."""
    unused = {"objective.roi_weight": 0, "search.population": 4, "search.generations": 1}
    return traced_frontier(scenario.with_values(_LABELS | unused), days_of(scenario))


def searched(scenario: ContractPlantScenario, solver: str, seed: int) -> Found:
    """The population algorithm's best design. The frontier's ends scale its objective."""
    return _searched(scenario.with_values(_LABELS), days_of(scenario), solver, int(seed))


@cached(megabytes=100)
def traced_frontier(scenario: ContractPlantScenario, days: Days) -> Found:
    plant, deadline = Plant(scenario, days), progress.Deadline(scenario.search.time_limit_seconds)
    if scenario.dispatch.strategy == "rule":
        rule = RuleSearch(plant, deadline)
        designs = frontier_of(trace(rule.first(), rule.improve))
        return Found(designs, [None] * len(designs), rule.evaluations, deadline.stopped_work)
    joint = JointProgram(plant, deadline)
    best = frontier_of(tried := trace(joint.first(), joint.improve))
    bounds = list(joint.income_bounds(tried, best))
    return Found([each.plain() for each in best], bounds, len(tried), deadline.stopped_work)


@cached(megabytes=20, on_disk=False)
def _searched(scenario: ContractPlantScenario, days: Days, solver: str, seed: int) -> Found:
    plant, search = Plant(scenario, days), scenario.search
    judge = _Judge(plant, frontier(scenario).ends, progress.Deadline(search.time_limit_seconds))
    with suppress(TimeoutError):
        ALGORITHMS[solver].run(plant.axes, judge.score, Budget(search.population, search.generations), seed)
    return Found([judge.best[0].plain()], [None], judge.evaluations, judge.deadline.stopped_work)


class _Judge:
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
