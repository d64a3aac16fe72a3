"""What optimising the dispatch is worth, and what caring for ROI costs: four scenarios."""

from typing import Any

from engine.runtime import progress
from engine.scenario.base import Scenario
from engine.studies.base import Result
from engine.studies.solving import solve

LEVELS = {"optimal": "Bi-level", "rule": "Single-level"}
_EVEN_WEIGHT = 0.5


def four_scenarios(scenario: Scenario) -> dict[str, Result[Any]]:
    """Each level for net income alone, and with ROI. That has the scenario's weight, or else an even one."""
    weights = {"income": 0, "with ROI": scenario.value("objective.roi_weight") or _EVEN_WEIGHT}
    results: dict[str, Result[Any]] = {}
    for index, (strategy, level) in enumerate(LEVELS.items()):
        with progress.step(index, len(LEVELS), "Sizing the four scenarios"):
            for aim, weight in weights.items():
                variant = scenario.with_values({"dispatch.strategy": strategy, "objective.roi_weight": weight})
                results[f"{len(results) + 1}. {level}, {aim}"] = solve(variant)
    return results
