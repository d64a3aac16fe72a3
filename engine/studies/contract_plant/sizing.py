"""The upper level: the frontier between net income and ROI."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.runtime import progress
from engine.runtime.cache import cached
from engine.scenario.base import Scenario
from engine.studies.contract_plant.appraisal import Appraisal
from engine.studies.contract_plant.benders import BendersSearch
from engine.studies.contract_plant.days import Days, days_of
from engine.studies.contract_plant.devices import as_sized
from engine.studies.contract_plant.frontier import FrontierEnds, frontier_of, trace
from engine.studies.contract_plant.income_bound import income_bounds
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.contract_plant.lower_level import OptimalDispatch
from engine.studies.contract_plant.pattern_search import PatternSearch
from engine.studies.contract_plant.plant import PlantUnderContract

NO_LABELS = {name: Scenario.model_fields[name].default for name in ("name", "description", "currency")}
"""These change no result, so they are reset before a scenario becomes the key of a cache."""
_NOT_OF_THE_FRONTIER = {"objective.roi_weight": 0, "search.population": 4, "search.generations": 1}


@dataclass(frozen=True, eq=False)
class FoundDesigns:
    """What a search ends with."""

    designs: list[Appraisal]
    """A frontier, from the most net income to the highest ROI. An algorithm finds only one design."""
    income_bounds: Sequence[float | None]
    """One for each design, or None where the search gives no bound."""
    evaluations: int
    is_cut_short: bool

    @property
    def nbytes(self) -> int:
        """The memory that it takes in a cache."""
        return sum(flow.nbytes for design in self.designs for flow in design.schedule)

    @property
    def ends(self) -> FrontierEnds:
        """They scale the weighted income."""
        return FrontierEnds.of(self.designs)

    def income_bound_of(self, design: Appraisal) -> float | None:
        """That of one of its designs."""
        return self.income_bounds[self.designs.index(design)]


def find_frontier(scenario: ContractPlantScenario) -> FoundDesigns:
    """It is the same for every weight, so a new weight only picks another of its designs."""
    return traced_frontier(as_sized(scenario).with_values(NO_LABELS | _NOT_OF_THE_FRONTIER), days_of(scenario))


@cached(megabytes=100)
def traced_frontier(scenario: ContractPlantScenario, days: Days) -> FoundDesigns:
    """`days` are the scenario's. They bring the content of its files into the cache's key."""
    plant = PlantUnderContract(scenario, days)
    deadline = progress.Deadline(scenario.search.time_limit_seconds)
    if scenario.dispatch.strategy == "rule":
        return _single_level_frontier(plant, deadline)
    return _bi_level_frontier(plant, deadline)


def _single_level_frontier(plant: PlantUnderContract, deadline: progress.Deadline) -> FoundDesigns:
    search = PatternSearch(plant, deadline)
    frontier = frontier_of(trace(search.first(), search.improve))
    return FoundDesigns(frontier, [None] * len(frontier), search.evaluations, deadline.stopped_work)


def _bi_level_frontier(plant: PlantUnderContract, deadline: progress.Deadline) -> FoundDesigns:
    dispatch = OptimalDispatch(plant)
    search = BendersSearch(plant, dispatch, deadline)
    tried = trace(search.first(), search.improve)
    frontier = frontier_of(tried)
    bounds = income_bounds(plant, dispatch, deadline, tried, frontier)
    return FoundDesigns([design.without_duals() for design in frontier], bounds, len(tried), deadline.stopped_work)
