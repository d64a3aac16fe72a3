"""Curves, maps, swings and break-evens of any inputs against any result. Each yields what it has so far."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from engine.analysis.what_if import Answer, WhatIfAnalysis, outcome_of

_SCAN_POINTS = 7  # each costs a solve; more would miss fewer crossings that lie close together
_MOST_WIDENINGS = 5  # each doubles the upper end, so the search reaches 32 times as far
_MOST_CROSSINGS = 3  # each takes a bisection, and a sentence can name only a few
_SIGNIFICANT = 2e-4  # the share to which a crossing is placed, since it is shown to four digits


class OneWayCurve(NamedTuple):
    """The answers at several values of one input, and the values at which a goal is crossed."""

    key: str
    answers: dict[float, Answer]
    crossings: tuple[float, ...] = ()


class Map(NamedTuple):
    """The answers on a grid of the values of two inputs."""

    keys: tuple[str, str]
    values: tuple[Sequence[float], Sequence[float]]
    answers: dict[tuple[float, float], Answer]


Swings = dict[str, dict[float, Answer]]
"""For each input, by the share by which it was changed."""


class Goal(NamedTuple):
    """A result that passes a value. A size passes 0 when it enters the design."""

    outcome: str
    value: float = 0

    def is_passed(self, answer: Answer) -> bool | None:
        """Whether the result is above the value. None if it is missing, or the design misses the limits."""
        amount = outcome_of(answer, self.outcome)
        if answer is None or answer.status == "infeasible" or math.isnan(amount):
            return None
        return amount > self.value


def one_way(what_if: WhatIfAnalysis, key: str, values: Sequence[float]) -> Iterator[OneWayCurve]:
    """Solve at each value of one input."""
    line = OneWayCurve(key, {})
    for value, answer in zip(values, what_if.answers([{key: each} for each in values]), strict=True):
        line.answers[value] = answer
        yield line


def two_way(
    what_if: WhatIfAnalysis, keys: tuple[str, str], values: tuple[Sequence[float], Sequence[float]]
) -> Iterator[Map]:
    """Solve at each pair of the values of two inputs."""
    cells = list(itertools.product(*values))
    found = Map(keys, values, {})
    points = [dict(zip(keys, cell, strict=True)) for cell in cells]
    for cell, answer in zip(cells, what_if.answers(points), strict=True):
        found.answers[cell] = answer
        yield found


def swings(what_if: WhatIfAnalysis, keys: Sequence[str], shares: Sequence[float]) -> Iterator[Swings]:
    """Each input on its own, changed by each share as `WhatIfAnalysis.changed_by` does it."""
    cases = list(itertools.product(keys, shares))
    found = Swings()
    points = [{key: what_if.changed_by(key, share)} for key, share in cases]
    for (key, share), answer in zip(cases, what_if.answers(points), strict=True):
        found.setdefault(key, {})[share] = answer
        yield found


def break_even(what_if: WhatIfAnalysis, key: str, low: float, high: float, goal: Goal) -> Iterator[OneWayCurve]:
    """Scans the range, widens it upwards while nothing is found, and halves each bracket.

    Two crossings between neighbouring points of the scan are missed.
    """
    line = OneWayCurve(key, {})

    def is_passed(value: float) -> bool | None:
        line.answers[value] = what_if.at({key: value})
        return goal.is_passed(line.answers[value])

    for value in what_if.values(key, low, high, _SCAN_POINTS):
        is_passed(value)
        yield line
    for _ in range(_MOST_WIDENINGS):
        if _brackets(line, goal) or high <= 0 or high >= what_if.inputs[key].spec.high:
            break
        high = what_if.allowed(key, 2 * high)
        is_passed(high)
        yield line
    crossings = []
    for bracket in _brackets(line, goal)[:_MOST_CROSSINGS]:
        crossings.append(bracket[1])
        for estimate in _halved(*bracket, is_passed, lambda value: what_if.allowed(key, value)):
            crossings[-1] = estimate
            yield line
    yield line._replace(crossings=tuple(crossings))


def _brackets(line: OneWayCurve, goal: Goal) -> list[tuple[float, float]]:
    verdicts = {value: goal.is_passed(line.answers[value]) for value in sorted(line.answers)}
    sides = [(value, side) for value, side in verdicts.items() if side is not None]
    return [(low, high) for (low, first), (high, second) in itertools.pairwise(sides) if first != second]


def _halved(
    low: float, high: float, is_passed: Callable[[float], bool | None], allowed: Callable[[float], float]
) -> Iterator[float]:
    """Ever closer estimates of where the answer changes."""
    at_low = is_passed(low)
    close = _SIGNIFICANT * max(abs(low), abs(high))
    while high - low > close:
        middle = allowed((low + high) / 2)
        if not low < middle < high:  # two neighbouring whole numbers
            return
        if is_passed(middle) == at_low:
            low = middle
        else:
            high = middle
        yield high if isinstance(high, int) else (low + high) / 2
