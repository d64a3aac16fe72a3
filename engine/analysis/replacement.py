"""What it costs to size a plant as if its battery were simply replaced every five years."""

from typing import Any, NamedTuple

from engine.studies.base import Result
from engine.studies.solving import solve

FIXED_LIFE_YEARS = 5


class Replacement(NamedTuple):
    best: Result[Any]
    """The best design under the scenario's own battery life."""
    planned: Result[Any]
    """The best design if the battery is replaced at the fixed interval."""
    lived: Result[Any]
    """That design, under the scenario's own battery life."""

    @property
    def plans(self) -> dict[str, Result[Any]]:
        return {
            "Modelled life": self.best,
            f"Replaced every {FIXED_LIFE_YEARS} years": self.planned,
            f"{FIXED_LIFE_YEARS}-year design, modelled life": self.lived,
        }


def compare_with_fixed_life(best: Result[Any]) -> Replacement:
    scenario = best.scenario
    planned = solve(scenario.with_values({"battery.ageing": "calendar", "battery.life_years": FIXED_LIFE_YEARS}))
    lived = solve(scenario.with_values({f"design.{name}": size for name, size in planned.design.items()}))
    return Replacement(best, planned, lived)
