"""What price-aware operation is worth: with the rule's design, and with its own."""

from typing import Any

from engine.runtime import progress
from engine.scenario.base import Scenario
from engine.studies.base import Result
from engine.studies.solving import solve


def compare_strategies(scenario: Scenario) -> dict[str, Result[Any]]:
    """The rule's optimum, that design dispatched by price, and the price-aware optimum, by label."""
    rule, aware = (scenario.with_values({"dispatch.strategy": name}) for name in ("rule", "optimal"))
    with progress.step(0, 2, "Following the load"):
        following = solve(rule)
    with progress.step(1, 2, "Dispatching by price"):
        same = solve(aware.with_values({f"design.{name}": size for name, size in following.design.items()}))
        return {
            "Following the load": following,
            "Price-aware, same design": same,
            "Price-aware, own design": solve(aware),
        }
