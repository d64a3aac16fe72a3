"""The upper level: the frontier between net income and ROI."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.runtime import progress
from engine.runtime.cache import cached
from engine.scenario.base import Scenario
from engine.studies.contract_plant.benders import JointProgram
from engine.studies.contract_plant.days import Days, days_of
from engine.studies.contract_plant.frontier import Ends, frontier_of, trace
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.contract_plant.plant import Design, Plant
from engine.studies.contract_plant.single_level import RuleSearch

NO_LABELS = {name: Scenario.model_fields[name].default for name in ("name", "description", "currency")}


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
    return traced_frontier(scenario.with_values(NO_LABELS | unused), days_of(scenario))


@cached(megabytes=100)
def traced_frontier(scenario: ContractPlantScenario, days: Days) -> Found:
    plant = Plant(scenario, days)
    deadline = progress.Deadline(scenario.search.time_limit_seconds)
    if scenario.dispatch.strategy == "rule":
        rule = RuleSearch(plant, deadline)
        designs = frontier_of(trace(rule.first(), rule.improve))
        return Found(designs, [None] * len(designs), rule.evaluations, deadline.stopped_work)
    joint = JointProgram(plant, deadline)
    best = frontier_of(tried := trace(joint.first(), joint.improve))
    bounds = list(joint.income_bounds(tried, best))
    return Found([each.plain() for each in best], bounds, len(tried), deadline.stopped_work)
