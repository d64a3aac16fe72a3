"""The contract plant behind the common study interface."""

from collections.abc import Callable
from typing import Any

from engine.search.lattice import Design
from engine.search.population.problem import Scorer
from engine.studies.base import EXACT, Curve
from engine.studies.contract_plant.frontier import chosen
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.contract_plant.measures import MEASURES
from engine.studies.contract_plant.population import DispatchingScorer, dispatch_one, search_with
from engine.studies.contract_plant.result import ContractPlantResult
from engine.studies.contract_plant.sizing import find_frontier
from engine.studies.sizing import SizingStudy

_POINTS = 5
"""Few, since each is a whole frontier."""
_PRICE_CURVE = Curve("contract.price_per_kwh", None, is_gradual=True, points=_POINTS)
_BATTERY_COST_CURVE = Curve("battery.capex_per_kwh", "battery_kwh", is_gradual=True, points=_POINTS)
_RAMP_CURVE = Curve("contract.ramp_limit_kw_per_min", "battery_kwh", is_gradual=True, points=_POINTS)
_MOST_SITES = 8
"""Every change of price traces each site's frontier again, so the wait sets the limit, and not the memory."""


class ContractPlant(SizingStudy[ContractPlantScenario]):
    """After Yang, Guo, Xiao and Tian (2020)."""

    name = "contract-plant"
    title = "Contract plant"
    question = "Under a supply contract with a ramp limit, how much income does a higher return cost?"
    summary = (
        "Sizes wind, PV, battery and converters over optimal dispatch by the minute, with tiered billing and "
        "penalties, and shows the whole frontier between net income and return on investment."
    )
    scenario_class = ContractPlantScenario
    measures = MEASURES
    objective = "weighted_income"
    objective_period = "year"
    outcomes = (("annual_net_income", "Net"), ("roi", "ROI"))
    outcome_noun = "net income"
    key_figures = ("annual_net_income", "roi", "total_cost", "payback_years", "battery_life_years")
    regions = ("bremerhaven", "potsdam", "sand-point", "miami")

    def solve_exactly(self, scenario: ContractPlantScenario) -> ContractPlantResult:
        found = find_frontier(scenario)
        return ContractPlantResult.of(self, scenario, found, chosen(found.designs, scenario.objective.roi_weight))

    def scorer(self, scenario: ContractPlantScenario) -> Scorer:
        return DispatchingScorer(scenario).score

    def evaluate(self, scenario: ContractPlantScenario, design: Design) -> ContractPlantResult:
        found = dispatch_one(scenario, design)
        return ContractPlantResult.of(self, scenario, found, found.designs[0])

    def found_by(self, scenario: ContractPlantScenario, solver: str, seed: int) -> ContractPlantResult:
        """The run is cached, since it is slow. Its evaluations are the designs that were dispatched."""
        found = search_with(scenario, solver, seed)
        return ContractPlantResult.of(self, scenario, found, found.designs[0])

    def headline_inputs(self, value_of: Callable[[str], Any]) -> list[str]:
        return [
            "objective.roi_weight",
            _PRICE_CURVE.key,
            "contract.penalty_per_kwh",
            _RAMP_CURVE.key,
            _BATTERY_COST_CURVE.key,
            "finance.discount_rate",
        ]

    def money_figures(self, scenario: ContractPlantScenario) -> list[str]:
        return ["investment", "annual_sales", "npv", "irr", "lcoe_per_kwh"]

    def curves(self, scenario: ContractPlantScenario) -> list[Curve]:
        return [_PRICE_CURVE, _BATTERY_COST_CURVE, _RAMP_CURVE]

    def solves_at_once(self, scenario: ContractPlantScenario) -> int:
        return 9

    def sites_kept(self, scenario: ContractPlantScenario) -> int:
        return _MOST_SITES

    def warm_up(self) -> None:
        for strategy in ("optimal", "rule"):
            tables = {
                "design": dict.fromkeys(self.components, 1),
                "series": {"step_minutes": 60},
                "dispatch": {"strategy": strategy},
            }
            self.solve(ContractPlantScenario.from_tables(tables, files={}), EXACT, 0)
