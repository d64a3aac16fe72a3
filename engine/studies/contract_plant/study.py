"""The contract plant behind the common study interface."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from engine.runtime.wording import amount_text
from engine.search.frontier import chosen
from engine.search.population import ALGORITHMS
from engine.studies.base import EXACT, Curve, Study
from engine.studies.contract_plant.devices import SIZES
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.contract_plant.measures import MEASURES
from engine.studies.contract_plant.population import searched
from engine.studies.contract_plant.result import ContractPlantResult
from engine.studies.contract_plant.sizing import frontier

_POINTS = 5  # each is a whole frontier
_CURVES = [
    Curve("contract.price_per_kwh", None, is_gradual=True, points=_POINTS),
    Curve("battery.capex_per_kwh", "battery_kwh", is_gradual=True, points=_POINTS),
    Curve("contract.ramp_limit_kw_per_min", "battery_kwh", is_gradual=True, points=_POINTS),
]


class ContractPlant(Study[ContractPlantScenario]):
    name = "contract-plant"
    title = "Contract plant"
    question = "Under a supply contract with a ramp limit, how much income does a higher return cost?"
    summary = (
        "Sizes wind, PV, battery and converters over optimal dispatch by the minute, with tiered billing and "
        "penalties, and shows the whole frontier between net income and return on investment."
    )
    scenario_class = ContractPlantScenario
    solvers = (EXACT, *ALGORITHMS)
    sizes = SIZES
    measures = MEASURES
    objective = "weighted_income"
    objective_period = "year"
    outcomes = (("annual_net_income", "Net"), ("roi", "ROI"))
    outcome_noun = "net income"
    key_figures = ("annual_net_income", "roi", "total_cost", "payback_years", "battery_life_years")
    regions = ()

    def solve(self, scenario: ContractPlantScenario, solver: str, seed: int) -> ContractPlantResult:
        traced = frontier(scenario)
        best = ContractPlantResult.of(self, scenario, traced, chosen(traced.designs, scenario.objective.roi_weight))
        if solver == EXACT or best.design_count == 1:
            return best
        search = searched(scenario, solver, seed)
        found = ContractPlantResult.of(self, scenario, search, search.designs[0])
        effort = f"{ALGORITHMS[solver].label} dispatched {search.evaluations:,} designs from seed {seed}"
        alerts = tuple(dict.fromkeys([*best.alerts[: traced.is_cut_short], *found.alerts]))
        basis = f"{effort}. {_against_default(found, best)}"
        return replace(found, solver=solver, bound=best.bound, basis=basis, alerts=alerts)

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
                "design": dict.fromkeys(SIZES, 1),
                "series": {"step_minutes": 60},
                "dispatch": {"strategy": strategy},
            }
            self.solve(ContractPlantScenario.from_tables(tables, files={}), EXACT, 0)


def _against_default(found: ContractPlantResult, best: ContractPlantResult) -> str:
    if found.design == best.design:
        return "The default solver gives the same design."
    difference = found.objective - best.objective
    text = found.objective_text(abs(difference), digits=2)
    if best.objective:
        text += f" ({amount_text(abs(difference / best.objective), '%', digits=2)})"
    return f"Its weighted income is {text} {'above' if difference > 0 else 'below'} the default solver's."
