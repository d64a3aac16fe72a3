"""The contract plant behind the common study interface."""

from collections.abc import Callable
from typing import Any

from engine.search.lattice import Design
from engine.search.population.problem import Scorer
from engine.studies.base import EXACT, Curve
from engine.studies.contract_plant.frontier import chosen
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.contract_plant.measures import MEASURES
from engine.studies.contract_plant.population import dispatched, judge_of, searched
from engine.studies.contract_plant.result import ContractPlantResult
from engine.studies.contract_plant.sizing import frontier
from engine.studies.sizing import SizingStudy

_POINTS = 5  # each is a whole frontier
_CURVES = [
    Curve("contract.price_per_kwh", None, is_gradual=True, points=_POINTS),
    Curve("battery.capex_per_kwh", "battery_kwh", is_gradual=True, points=_POINTS),
    Curve("contract.ramp_limit_kw_per_min", "battery_kwh", is_gradual=True, points=_POINTS),
]


class ContractPlant(SizingStudy[ContractPlantScenario]):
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
    regions = ()

    def solve_exactly(self, scenario: ContractPlantScenario) -> ContractPlantResult:
        traced = frontier(scenario)
        return ContractPlantResult.of(self, scenario, traced, chosen(traced.designs, scenario.objective.roi_weight))

    def scorer(self, scenario: ContractPlantScenario) -> Scorer:
        return judge_of(scenario).score

    def evaluate(self, scenario: ContractPlantScenario, design: Design) -> ContractPlantResult:
        search = dispatched(scenario, design)
        return ContractPlantResult.of(self, scenario, search, search.designs[0])

    def found_by(self, scenario: ContractPlantScenario, solver: str, seed: int) -> ContractPlantResult:
        search = searched(scenario, solver, seed)
        return ContractPlantResult.of(self, scenario, search, search.designs[0])

    def headline_inputs(self, value_of: Callable[[str], Any]) -> list[str]:
        price, battery_cost, ramp = (curve.key for curve in _CURVES)
        return [
            "objective.roi_weight",
            price,
            "contract.penalty_per_kwh",
            ramp,
            battery_cost,
            "finance.discount_rate",
        ]

    def money_figures(self, scenario: ContractPlantScenario) -> list[str]:
        return ["investment", "annual_sales", "npv", "irr", "lcoe_per_kwh"]

    def curves(self, scenario: ContractPlantScenario) -> list[Curve]:
        return _CURVES

    def solves_at_once(self, scenario: ContractPlantScenario) -> int:
        return 9

    def warm_up(self) -> None:
        for strategy in ("optimal", "rule"):
            tables = {
                "design": dict.fromkeys(self.components, 1),
                "series": {"step_minutes": 60},
                "dispatch": {"strategy": strategy},
            }
            self.solve(ContractPlantScenario.from_tables(tables, files={}), EXACT, 0)
