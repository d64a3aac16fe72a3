"""The frontier between net income, sales - cost, and return, sales / cost.

A design is on it if it is the best for some hurdle h in sales - h × cost. A hurdle of 1 gives the most income,
and a hurdle as high as the best return gives that return.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple, Protocol, TypeVar

from engine.runtime import progress
from engine.runtime.threads import side_by_side

BEST_RETURN = math.inf
_LEAST_HURDLE = 0.05
_NEAR_INCOME = (0.2, 0.42)
_NEAR_RETURN = (0.8, 0.62, 0.46)
"""The hurdles between the ends, as shares of the way from 1 to the best return that a thread has seen."""


class Earner(Protocol):
    @property
    def sales(self) -> float: ...

    @property
    def cost(self) -> float: ...


Design = TypeVar("Design", bound=Earner)


def income(design: Earner) -> float:
    return design.sales - design.cost


def yield_of(design: Earner) -> float:
    """What costs nothing has no return, and counts as 0."""
    return design.sales / design.cost if design.cost else 0.0


class Ends(NamedTuple):
    """The two ends of a frontier, by which income and return are each scaled from 0 to 1."""

    most_income: Earner
    best_return: Earner

    def score(self, design: Earner, weight: float) -> float:
        """(1 - weight) × scaled income + weight × scaled return, on the scale of the income.

        So it is the income at a weight of 0, and wherever the two ends are one design.
        """
        first, last = self
        if not (yield_span := yield_of(last) - yield_of(first)):
            return income(design)
        scaled_yield = (yield_of(design) - yield_of(first)) / yield_span
        return (1 - weight) * income(design) + weight * (
            income(last) + scaled_yield * (income(first) - income(last))
        )


def frontier_of(designs: Iterable[Design]) -> list[Design]:
    """Those that some weight chooses, from the most income to the best return. Of equals the cheapest counts."""
    hull: list[Design] = []
    for design in sorted(designs, key=lambda each: (-income(each), -yield_of(each), each.cost)):
        if not hull or yield_of(design) > yield_of(hull[-1]) + 1e-12:
            while len(hull) > 1 and _price_of_return(*hull[-2:]) >= _price_of_return(hull[-1], design):
                hull.pop()
            hull.append(design)
    return hull


def chosen(frontier: Sequence[Design], weight: float) -> Design:
    """Raising the weight moves along the frontier, and never back."""
    ends = Ends(frontier[0], frontier[-1])
    return max(frontier, key=lambda design: ends.score(design, weight))


def leader(designs: Iterable[Design], hurdle: float) -> tuple[Design, float]:
    """The best design at a hurdle, and that hurdle as a number.

    `BEST_RETURN` stands for the best return so far. Any design that beats that hurdle raises it (Dinkelbach).
    """
    designs = list(designs)
    if hurdle == BEST_RETURN:
        hurdle = max(_LEAST_HURDLE, *map(yield_of, designs))
        designs = [each for each in designs if each.cost] or designs
    return max(designs, key=lambda each: each.sales - hurdle * each.cost), hurdle


def trace(first: Design, improve: Callable[[Sequence[Design], float], list[Design]]) -> list[Design]:
    """Every design that was tried. The frontier so far is offered as a preview.

    `improve` takes the designs so far and a hurdle, and returns more. Two threads each find an end and work towards
    the middle. Neither uses the other's designs, so timing cannot change the answer.
    """
    from_income = [first]
    from_return = [first]

    def search(tried: list[Design], end: float, shares: Sequence[float]) -> None:
        for index, share in enumerate([None, *shares]):
            hurdle = end if share is None else 1 + share * (leader(tried, BEST_RETURN)[1] - 1)
            with progress.step(index, 1 + len(shares), "Tracing the frontier"):
                tried += improve(tried, hurdle)
            progress.preview(frontier_of([*from_income, *from_return]))

    side_by_side(
        [partial(search, from_income, 1.0, _NEAR_INCOME), partial(search, from_return, BEST_RETURN, _NEAR_RETURN)]
    )
    return [*from_income, *from_return[1:]]


def _price_of_return(richer: Earner, leaner: Earner) -> float:
    return (income(richer) - income(leaner)) / (yield_of(leaner) - yield_of(richer))
