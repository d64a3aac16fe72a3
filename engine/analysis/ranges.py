"""The range of an input that a slider and its curve span."""

import math
from typing import Any, NamedTuple

from engine.scenario.base import Scenario
from engine.scenario.fields import Input
from engine.scenario.finance import Finance


class Span(NamedTuple):
    """The ends of a slider, and its step."""

    low: float
    high: float
    step: float


def slider_span(spec: Input, reference: float, current: float) -> Span:
    """Round ends that suit the scale of `reference`, the preset's value, and that take in `current`."""
    scale = reference or spec.default or 1
    low, high = spec.usual_range or sorted(scale * multiple for multiple in spec.slider_reach)
    low = min(low, current)
    high = max(min(high, spec.high), current)
    decade = 10.0 ** math.floor(math.log10((high - low) / 60))
    step = max(size * decade for size in (1, 2, 5) if size * decade <= (high - low) / 60 * (1 + 1e-9))
    low = math.floor(low / step + 1e-9) * step
    high = math.ceil(high / step - 1e-9) * step
    return Span(*(float(f"{end:.12g}") for end in (max(low, spec.low), min(high, spec.high), step)))


def effective_value(scenario: Scenario, key: str, spec: Input) -> Any:
    """An empty input that follows another, as an escalation follows inflation, is varied from that one's value."""
    value = scenario.value(key)
    if value is not None or not spec.follows:
        return value
    section = key.rpartition(".")[0]
    return scenario.value(f"{section}.{spec.follows}")


def within_room(scenario: Scenario, key: str, value: float) -> float:
    """The nearest value that the other inputs allow, as the project's length limits the term of its loan."""
    section, _, name = key.partition(".")
    inputs = getattr(scenario, section)
    if not isinstance(inputs, Finance):
        return value
    least, most = inputs.room_for(name)
    return min(max(value, least), most)
