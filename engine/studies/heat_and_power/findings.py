"""What the curves of storage say."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from engine.runtime.wording import amount_text
from engine.studies.base import EXACT, Finding, Result

Optima = Mapping[float, Result[Any]]
"""The best plan at each value of a curve's input, rising."""


def best_size(optima: Optima) -> Finding:
    """The battery size that earns most, after its repayment."""
    size = max(optima, key=lambda size: _benefit(optima[size]))
    if size == 0:
        return Finding("No size that is shown earns its repayment on this day")
    gain = optima[size].objective_text(_benefit(optima[size]) - _benefit(optima[min(optima)]))
    return Finding(f"Of the sizes shown, {amount_text(size, 'kWh')} earns most: {gain} more than none", (size,))


def break_even_cost(optima: Optima) -> Finding | None:
    """The cost below which the battery pays."""
    if not _first(optima).design["battery_kwh"]:
        return None
    return _crossing(optima, {"design.battery_kwh": 0}, "the battery pays", "below")


def break_even_premium(optima: Optima) -> Finding | None:
    """The premium above which a wind-coupled battery earns more than a free-standing one."""
    if not _first(optima).design["battery_kwh"]:
        return None
    return _crossing(optima, {"battery.connection": "free"}, "coupling it to the wind pays", "above about")


def _crossing(optima: Optima, rival: dict[str, Any], claim: str, side: str) -> Finding:
    """Where the benefit passes that of a rival which the input does not touch, by a line between two points."""
    first = _first(optima)
    to_beat = _benefit(first.study.solve(first.scenario.with_values(rival), EXACT, 0))
    leads = {value: round(_benefit(result) - to_beat, 6) for value, result in optima.items()}  # so that a tie is 0
    for low, high in pairwise(leads):
        if (leads[low] > 0) != (leads[high] > 0):
            if low == 0 and leads[low] == 0:
                return Finding(f"On this day {claim} at anything above 0")
            value = low + (high - low) * leads[low] / (leads[low] - leads[high])
            price = amount_text(value, "{currency}/kWh", first.scenario.currency)
            return Finding(f"On this day {claim} {side} {price}", (value,))
    where = "everywhere" if max(leads.values()) > 0 else "nowhere"
    return Finding(f"On this day {claim} {where} in this range")


def _first(optima: Optima) -> Result[Any]:
    return next(iter(optima.values()))


def _benefit(result: Result[Any]) -> float:
    return result.outcome("benefit") or 0.0
