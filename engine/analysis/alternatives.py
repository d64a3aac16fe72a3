"""What the other designs give up against the best."""

from typing import Any

from engine.runtime.wording import amount_text, list_text, number_text
from engine.studies.base import Result


def trade_off_text(best: Result[Any], other: Result[Any]) -> tuple[str, str]:
    """Beside the objective, the key figures in which `other` is worse than `best`, and those where it is better."""
    worse: list[str] = []
    better: list[str] = []
    for name in best.study.key_figures:
        measure, ours, theirs = best.study.measures[name], best.metrics[name], other.metrics[name]
        looks_the_same = other.metric_text(name) == best.metric_text(name)
        if ours is None or theirs is None or name == best.study.objective or looks_the_same:
            continue
        change = change_text(theirs - ours, measure.unit, best.scenario.currency)
        is_better = (theirs < ours) == (measure.better == "lower")
        (better if is_better else worse).append(f"{measure.label} {change}")
    return list_text(worse), list_text(better)


def change_text(change: float, unit: str, currency: str) -> str:
    """A signed difference. Between two shares it is in percentage points."""
    sign = "−" if change < 0 else "+"
    if unit == "%":
        return f"{sign}{number_text(abs(change) * 100, 2)} points"
    return sign + amount_text(abs(change), unit, currency)
