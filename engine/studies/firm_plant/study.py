"""The firm plant behind the common study interface."""

from collections.abc import Callable
from typing import Any

from engine.scenario.samples import SITES
from engine.search.lattice import Design
from engine.search.population.problem import Scorer
from engine.studies.base import Curve
from engine.studies.firm_plant.inputs import FirmPlantScenario
from engine.studies.firm_plant.measures import MEASURES
from engine.studies.firm_plant.result import FirmPlantResult
from engine.studies.firm_plant.sizing import Sizing
from engine.studies.sizing import SizingStudy

_CURVES = [
    Curve("battery.sell_price_per_kwh", "battery_kwh", is_gradual=True),
    Curve("battery.capex_per_kwh", "battery_kwh", is_gradual=True),
    Curve("limits.max_unserved_fraction", None, is_gradual=True, title="Cost against reliability"),
]


class FirmPlant(SizingStudy[FirmPlantScenario]):
    name = "firm-plant"
    title = "Firm plant"
    question = "What is the cheapest plant of wind, PV and batteries that holds a constant output, and where?"
    summary = (
        "Searches millions of combinations of whole units, counts the battery's cycles to find its life, and "
        "shows what reliability costs, what a battery tariff buys, and how regions compare."
    )
    scenario_class = FirmPlantScenario
    measures = MEASURES
    objective = "npc"
    objective_period = None
    outcomes = (("npc", "NPC"),)
    outcome_noun = "NPC"
    key_figures = ("npc", "lcoe_per_kwh", "unserved_fraction", "spilled_fraction", "battery_life_years")
    regions = (
        *(name for name, site in SITES.items() if site.is_synthetic),
        *("bremerhaven", "fichtelberg", "sand-point", "greensboro", "miami"),
    )

    def solve_exactly(self, scenario: FirmPlantScenario) -> FirmPlantResult:
        return FirmPlantResult.best(self, scenario)

    def scorer(self, scenario: FirmPlantScenario) -> Scorer:
        return Sizing(scenario).score

    def evaluate(self, scenario: FirmPlantScenario, design: Design) -> FirmPlantResult:
        return FirmPlantResult.of(self, scenario, design)

    def headline_inputs(self, value_of: Callable[[str], Any]) -> list[str]:
        tariffs = ["wind.sell_price_per_kwh", "pv.sell_price_per_kwh"]
        return [*tariffs, *(curve.key for curve in _CURVES), "finance.discount_rate"]

    def money_figures(self, scenario: FirmPlantScenario) -> list[str]:
        return ["investment", "annual_sales", "annual_maintenance", "irr", "payback_years"]

    def curves(self, scenario: FirmPlantScenario) -> list[Curve]:
        return _CURVES

    def solves_at_once(self, scenario: FirmPlantScenario) -> int:
        return 100

    def sites_kept(self, scenario: FirmPlantScenario) -> int:
        """All of them: a site's search is small beside the curves'."""
        return len(SITES)

    def warm_up(self) -> None:
        one_design = FirmPlantScenario.from_tables({"design": dict.fromkeys(self.components, 1)}, files={})
        self.solve_exactly(one_design).to_dict()
