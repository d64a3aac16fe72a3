"""The range of an input that a slider and its curve span."""

import math
from typing import NamedTuple

from engine.scenario.fields import Input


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
