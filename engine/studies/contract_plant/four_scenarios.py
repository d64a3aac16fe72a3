"""What optimising the dispatch is worth, and what caring for ROI costs: the paper's four scenarios."""

from typing import Any

from engine.runtime import progress
from engine.studies.base import EXACT, Result

_LEVELS = {"optimal": "Bi-level", "rule": "Single-level"}
_EVEN_WEIGHT = 0.5


def four_scenarios(current: Result[Any]) -> dict[str, Result[Any]]:
    """Each level for net income alone, and with ROI. That has the current weight, or else an even one."""
    scenario = current.scenario
    weights = {"income": 0, "with ROI": scenario.objective.roi_weight or _EVEN_WEIGHT}
    results: dict[str, Result[Any]] = {}
    for index, (strategy, level) in enumerate(_LEVELS.items()):
        with progress.step(index, len(_LEVELS), "Sizing the four scenarios"):
            for aim, weight in weights.items():
                variant = scenario.with_values({"dispatch.strategy": strategy, "objective.roi_weight": weight})
                results[f"{len(results) + 1}. {level}, {aim}"] = current.study.solve(variant, EXACT, seed=0)
    return results
