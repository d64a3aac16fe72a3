"""Curves, maps, swings and break-evens of any inputs against any result. Each yields what it has so far."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from engine.analysis.probe import Answer, Probe, outcome_of

_SCAN_POINTS = 7
_MOST_WIDENINGS = 5
_MOST_CROSSINGS = 3
_SIGNIFICANT = 2e-4


class Line(NamedTuple):
    key: str
    answers: dict[float, Answer]
    crossings: tuple[float, ...] = ()


class Map(NamedTuple):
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
        amount = outcome_of(answer, self.outcome)
        return (
            None if math.isnan(amount) or answer is None or answer.status == "infeasible" else amount > self.value
        )


def one_way(probe: Probe, key: str, values: Sequence[float]) -> Iterator[Line]:
    line = Line(key, {})
    for value, answer in zip(values, probe.answers([{key: each} for each in values]), strict=True):
        line.answers[value] = answer
        yield line


def two_way(probe: Probe, keys: tuple[str, str], values: tuple[Sequence[float], Sequence[float]]) -> Iterator[Map]:
    cells = list(itertools.product(*values))
    found = Map(keys, values, {})
    for cell, answer in zip(
        cells, probe.answers([dict(zip(keys, cell, strict=True)) for cell in cells]), strict=True
    ):
        found.answers[cell] = answer
        yield found


def swings(probe: Probe, keys: Sequence[str], shares: Sequence[float]) -> Iterator[Swings]:
    """Each input on its own, changed by each share of its value, as far as it is allowed to go."""
    cases = list(itertools.product(keys, shares))
    found = Swings()
    points = [
        {key: probe.allowed(key, float(f"{probe.inputs[key].value * (1 + share):.12g}"))} for key, share in cases
    ]
    for (key, share), answer in zip(cases, probe.answers(points), strict=True):
        found.setdefault(key, {})[share] = answer
        yield found


def break_even(probe: Probe, key: str, low: float, high: float, goal: Goal) -> Iterator[Line]:
    """Scans the range, widens it upwards while nothing is found, and halves each bracket.

    Two crossings between neighbouring points of the scan are missed.
    """
    line = Line(key, {})

    def is_passed(value: float) -> bool | None:
        line.answers[value] = probe.at({key: value})
        return goal.is_passed(line.answers[value])

    for value in probe.values(key, low, high, _SCAN_POINTS):
        is_passed(value)
        yield line
    for _ in range(_MOST_WIDENINGS):
        if _brackets(line, goal) or high <= 0 or high >= probe.inputs[key].spec.high:
            break
        is_passed(high := probe.allowed(key, 2 * high))
        yield line
    crossings = []
    for bracket in _brackets(line, goal)[:_MOST_CROSSINGS]:
        crossings.append(bracket[1])
        for estimate in _halved(*bracket, is_passed, lambda value: probe.allowed(key, value)):
            crossings[-1] = estimate
            yield line
    yield line._replace(crossings=tuple(crossings))


def _brackets(line: Line, goal: Goal) -> list[tuple[float, float]]:
    sides = [
        (value, side) for value in sorted(line.answers) if (side := goal.is_passed(line.answers[value])) is not None
    ]
    return [(low, high) for (low, first), (high, second) in itertools.pairwise(sides) if first != second]


def _halved(
    low: float, high: float, is_passed: Callable[[float], bool | None], allowed: Callable[[float], float]
) -> Iterator[float]:
    """Ever closer estimates of where the answer changes."""
    at_low = is_passed(low)
    close = _SIGNIFICANT * max(abs(low), abs(high))
    while high - low > close and low < (middle := allowed((low + high) / 2)) < high:
        low, high = (middle, high) if is_passed(middle) == at_low else (low, middle)
        yield high if isinstance(high, int) else (low + high) / 2
