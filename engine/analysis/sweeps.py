"""Solve again for every combination of some inputs' values."""

import itertools
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from engine.runtime import progress
from engine.scenario.base import Scenario
from engine.scenario.faults import Fault, InputError
from engine.studies.base import Result
from engine.studies.solving import load, solve

MAX_POINTS = 10_000  # every result is kept in memory, and a mistyped count should fail at once


class Point(NamedTuple):
    """One combination of a sweep's values, by dotted key, and its optimum."""

    varied: dict[str, Any]
    result: Result[Any]

    def to_dict(self) -> dict[str, Any]:
        """One entry of what `sweep --json` prints."""
        return {"varied": self.varied, **self.result.to_dict()}


def sweep(
    scenario: Scenario | str | Path,
    vary: Mapping[str, Iterable[Any]],
    *,
    solver: str = "exact",
    seed: int = 0,
) -> list[Point]:
    """The optimum for each combination of the values in `vary`, by dotted key. The last key changes fastest."""
    if not isinstance(scenario, Scenario):
        scenario = load(scenario)
    values = {
        key: [_plain(value) for value in itertools.islice(each, MAX_POINTS + 1)] for key, each in vary.items()
    }
    if math.prod(map(len, values.values())) > MAX_POINTS:
        raise InputError(Fault(", ".join(vary), None, f"a sweep has at most {MAX_POINTS:,} points; use fewer"))
    combinations = [dict(zip(values, each, strict=True)) for each in itertools.product(*values.values())]
    points = []
    for index, (varied, variant) in enumerate(zip(combinations, _variants(scenario, combinations), strict=True)):
        with progress.step(index, len(combinations), "Solving each point"):
            points.append(Point(varied, solve(variant, solver=solver, seed=seed)))
    return points


def evenly_spaced(start: float, stop: float, count: int) -> list[float]:
    """Both ends included, and 0.3 rather than 0.30000000000000004."""
    fractions = (index / max(count - 1, 1) for index in range(count))
    decimals = 13 - math.ceil(math.log10(max(abs(start), abs(stop)) or 1))
    return [round(start + (stop - start) * fraction, decimals) + 0.0 for fraction in fractions]


def _plain(value: Any) -> Any:
    return value.item() if hasattr(value, "item") else value


def _variants(scenario: Scenario, combinations: list[dict[str, Any]]) -> list[Scenario]:
    """Validates every point before any is solved, and names the first bad value of each key."""
    variants = []
    faults: dict[str, Fault] = {}
    for varied in combinations:
        try:
            variants.append(scenario.with_values(varied))
        except InputError as error:
            for fault in error.faults:
                faults.setdefault(fault.key, fault)
    if faults:
        raise InputError(*faults.values())
    return variants
