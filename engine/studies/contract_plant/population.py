"""A population algorithm on the upper level, with one lower-level dispatch for each design, as in the paper."""

from typing import Any

import numpy as np

from engine.runtime import progress
from engine.runtime.cache import cached
from engine.search.lattice import Design, Designs
from engine.search.population import ALGORITHMS
from engine.search.population.problem import Budget, Scores
from engine.studies.contract_plant.appraisal import Appraisal, AppraisalWithDuals
from engine.studies.contract_plant.days import Days, days_of
from engine.studies.contract_plant.devices import as_sized
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.contract_plant.lower_level import OptimalDispatch
from engine.studies.contract_plant.plant import PlantUnderContract
from engine.studies.contract_plant.single_level import SmoothingRuleDispatch
from engine.studies.contract_plant.sizes import DeviceSizes
from engine.studies.contract_plant.sizing import NO_LABELS, FoundDesigns, find_frontier

_DESIGNS_AT_ONCE = 10
"""They share the cores. Between batches the time limit is checked, and the warm starts are renewed."""
_WARM_STARTS_KEPT = 100
"""Two generations of the default population. More would take memory for designs that it has left behind."""


class DispatchingScorer:
    """Dispatches each design of a population, and keeps the best. Its time limit runs from when it is made."""

    def __init__(self, scenario: ContractPlantScenario) -> None:
        plant = PlantUnderContract(scenario, days_of(scenario))
        is_by_rule = scenario.dispatch.strategy == "rule"
        self._dispatch = SmoothingRuleDispatch(plant) if is_by_rule else OptimalDispatch(plant)
        self._ends = find_frontier(scenario).ends
        self._roi_weight = scenario.objective.roi_weight
        self._deadline = progress.Deadline(scenario.search.time_limit_seconds)
        self._incomes: dict[DeviceSizes, float] = {}
        # Both hold whichever kind of appraisal the dispatch returns.
        self._best: Any = None
        self._recent: list[Any] = []

    def score(self, population: Designs) -> Scores:
        """A design that the time limit leaves undispatched counts as outside the limits, so it never wins."""
        designs = [DeviceSizes(**population.design(place)) for place in range(population.count)]
        new = [sizes for sizes in dict.fromkeys(designs) if sizes not in self._incomes]
        for start in range(0, len(new), _DESIGNS_AT_ONCE):
            if self._best and self._deadline.has_passed():
                break
            with progress.step(start, len(new), "Dispatching"), progress.listening(None):
                self._appraise(new[start : start + _DESIGNS_AT_ONCE])
        incomes = np.array([self._incomes.get(sizes, 0.0) for sizes in designs])
        is_left_out = np.array([sizes not in self._incomes for sizes in designs])
        return Scores(costs=-incomes, violations=is_left_out.astype(float))

    def found(self) -> FoundDesigns:
        """The best design so far."""
        best = self._best
        if isinstance(best, AppraisalWithDuals):
            best = best.without_duals()
        return FoundDesigns([best], [None], len(self._incomes), self._deadline.stopped_work)

    def _appraise(self, designs: list[DeviceSizes]) -> None:
        best_so_far = [self._best] if self._best else []
        appraisals = self._dispatch.run(designs, [*best_so_far, *self._recent])
        for appraisal in appraisals:
            self._incomes[appraisal.sizes] = self._weighted_income(appraisal)
        self._best = max([*best_so_far, *appraisals], key=self._weighted_income)
        self._recent = [*self._recent, *appraisals][-_WARM_STARTS_KEPT:]

    def _weighted_income(self, appraisal: Appraisal) -> float:
        return self._ends.weighted_income(appraisal, self._roi_weight)


def dispatch_one(scenario: ContractPlantScenario, design: Design) -> FoundDesigns:
    """One design on its own."""
    scorer = DispatchingScorer(scenario)
    scorer.score(Designs.of([design]))
    return scorer.found()


def search_with(scenario: ContractPlantScenario, solver: str, seed: int) -> FoundDesigns:
    """The population algorithm's best design. The frontier's ends scale its objective."""
    return _search_with(as_sized(scenario).with_values(NO_LABELS), days_of(scenario), solver, int(seed))


@cached(megabytes=20, on_disk=False)
def _search_with(scenario: ContractPlantScenario, days: Days, solver: str, seed: int) -> FoundDesigns:
    """`days` bring the content of the scenario's files into the cache's key."""
    scorer = DispatchingScorer(scenario)
    budget = Budget(scenario.search.population, scenario.search.generations)
    ALGORITHMS[solver].run(scenario.lattice, scorer.score, budget, seed)
    return scorer.found()
