"""Pumped storage behind the common study interface."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from engine.runtime.arrays import Floats
from engine.search.lattice import Axis
from engine.search.population import ALGORITHMS
from engine.search.population.arena import Budget, Scores
from engine.studies.base import EXACT, Curve, Study
from engine.studies.pumped_storage.inputs import PumpedStorageScenario
from engine.studies.pumped_storage.measures import MEASURES
from engine.studies.pumped_storage.ranking import Ranking
from engine.studies.pumped_storage.refinement import refined_ranking
from engine.studies.pumped_storage.result import PumpedStorageResult
from engine.studies.pumped_storage.splits import SIZES

_CURVES = [
    Curve("wind.sell_price_per_kwh", "wind_kw", is_gradual=True),
    Curve("pv.sell_price_per_kwh", "pv_kw", is_gradual=True),
    Curve("storage.capex_per_kw", "storage_kw", is_gradual=True, points=5),  # each is a new simulation
]


class PumpedStorage(Study[PumpedStorageScenario]):
    name = "pumped-storage"
    title = "Pumped storage"
    question = "How should a fixed budget be split between wind, PV and pumped storage to stay reliable?"
    summary = (
        "Runs the splits through hundreds of sample years in which each turbine and array fails and is repaired, "
        "and picks the highest benefit within limits on shortage and curtailment."
    )
    scenario_class = PumpedStorageScenario
    solvers = (EXACT, *ALGORITHMS)
    is_sampled = True
    sizes = SIZES
    measures = MEASURES
    objective = "annual_benefit"
    objective_period = "year"
    outcomes = (("annual_benefit", "Benefit"),)
    outcome_noun = "benefit"
    key_figures = ("annual_benefit", "level_kw", "lolp", "eens_kwh", "curtailed_fraction")
    regions = ()

    def solve(self, scenario: PumpedStorageScenario, solver: str, seed: int) -> PumpedStorageResult:
        """`seed` is added to the scenario's own, so it also draws other failures."""
        if seed:
            scenario = scenario.with_values({"monte_carlo.seed": scenario.monte_carlo.seed + int(seed)})
        ranking = refined_ranking(scenario)
        best = PumpedStorageResult.of(self, ranking)
        if solver == EXACT or best.design_count == 1:
            return best
        budget = Budget(scenario.search.population, scenario.search.generations)
        found = PumpedStorageResult.of(self, ranking, _searched(ranking, solver, budget, seed))
        rank = 1 + int(np.flatnonzero(ranking.order == found.place)[0])
        effort = f"{ALGORITHMS[solver].label} tried {budget.evaluations:,} designs from seed {seed}"
        basis = f"{effort}. Its design ranks {rank:,} of the {best.design_count:,} that the exact search compares."
        bound = best.bound if found.status == "feasible" else None
        return replace(found, solver=solver, evaluations=budget.evaluations, basis=basis, bound=bound)

    def headline_inputs(self, value_of: Callable[[str], Any]) -> list[str]:
        return [
            *(curve.key for curve in _CURVES),
            "wind.repair_cost",
            "limits.max_lolp",
            "limits.max_curtailed_fraction",
        ]

    def money_figures(self, scenario: PumpedStorageScenario) -> list[str]:
        return ["investment", "annual_peak_shaving", "npv", "irr", "payback_years"]

    def curves(self, scenario: PumpedStorageScenario) -> list[Curve]:
        return _CURVES

    def warm_up(self) -> None:
        tables = {"design": dict.fromkeys(SIZES, 1), "monte_carlo": {"years": 2}}
        self.solve(PumpedStorageScenario.from_tables(tables, files={}), EXACT, 0)


def _searched(ranking: Ranking, solver: str, budget: Budget, seed: int) -> int:
    """The algorithm moves over turbines and storage units, and gets the nearest split that was simulated."""
    splits = ranking.sample.system.splits
    units = np.array([splits.turbines, splits.storage_units])
    weights = np.array([1 / ranking.scenario.wind.step_units, 1])

    def places(positions: Floats) -> Any:
        distances = np.abs(units[:, np.newaxis] - positions[:, :, np.newaxis])
        return np.einsum("s,spd->pd", weights, distances).argmin(axis=1)

    def score(positions: Floats) -> Scores:
        return Scores(-ranking.benefits.mean[chosen := places(positions)], ranking.violations[chosen])

    run = ALGORITHMS[solver].run([Axis(1, int(row.min()), int(row.max())) for row in units], score, budget, seed)
    return int(places(run.sizes[:, np.newaxis])[0])
