"""The frontier between net income, sales - cost, and return, sales / cost.

A design is on it if it is the best for some hurdle h in sales - h × cost. A hurdle of 1 gives the most income,
and a hurdle as high as the best return gives that return.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

from engine.runtime import progress
from engine.runtime.threads import side_by_side
from engine.studies.contract_plant.appraisal import Appraisal

Appraised = TypeVar("Appraised", bound=Appraisal)

MOST_INCOME = 1.0
"""The hurdle at which the surplus is the net income."""
BEST_RETURN = math.inf
"""Stands for a hurdle of the best return so far. Any design that beats it raises it (Dinkelbach's method)."""
_LEAST_HURDLE = 0.05
"""Where nothing sells yet, cost must still count for something."""
_SHARES_NEAR_INCOME = (0.2, 0.42)
_SHARES_NEAR_RETURN = (0.8, 0.62, 0.46)
"""The hurdles between the ends, as shares of the way from 1 to the best return. More fill the frontier, slowly."""
_SAME_RETURN = 1e-12
"""Returns that differ by less differ by rounding."""


class FrontierEnds(NamedTuple):
    """The two designs by which income and return are each scaled from 0 to 1."""

    most_income: Appraisal
    best_return: Appraisal

    @classmethod
    def of(cls, frontier: Sequence[Appraisal]) -> "FrontierEnds":
        """Its first design and its last."""
        return cls(most_income=frontier[0], best_return=frontier[-1])

    def weighted_income(self, design: Appraisal, roi_weight: float) -> float:
        """Yang et al., equation 10, put back on the scale of the net income.

        So it is the net income at a weight of 0, and wherever the two ends are one design.
        """
        return_span = self.best_return.sales_per_cost - self.most_income.sales_per_cost
        if not return_span:
            return design.net_income
        income_span = self.most_income.net_income - self.best_return.net_income
        scaled_return = (design.sales_per_cost - self.most_income.sales_per_cost) / return_span
        return_as_income = self.best_return.net_income + scaled_return * income_span
        return (1 - roi_weight) * design.net_income + roi_weight * return_as_income


def frontier_of(designs: Iterable[Appraised]) -> list[Appraised]:
    """Those that some weight chooses, from the most income to the best return. Of equals the cheapest counts."""
    hull: list[Appraised] = []
    for design in sorted(designs, key=lambda each: (-each.net_income, -each.sales_per_cost, each.cost)):
        if hull and design.sales_per_cost <= hull[-1].sales_per_cost + _SAME_RETURN:
            continue
        while len(hull) > 1 and _price_of_return(hull[-2], hull[-1]) >= _price_of_return(hull[-1], design):
            hull.pop()
        hull.append(design)
    return hull


def chosen(frontier: Sequence[Appraised], roi_weight: float) -> Appraised:
    """Raising the weight moves along the frontier, and never back."""
    ends = FrontierEnds.of(frontier)
    return max(frontier, key=lambda design: ends.weighted_income(design, roi_weight))


def hurdle_value(designs: Sequence[Appraisal], hurdle: float) -> float:
    """The number that a hurdle stands for, among these designs."""
    if hurdle != BEST_RETURN:
        return hurdle
    return max(_LEAST_HURDLE, *(design.sales_per_cost for design in designs))


def leader(designs: Sequence[Appraised], hurdle: float) -> Appraised:
    """The best design at a hurdle."""
    value = hurdle_value(designs, hurdle)
    if hurdle == BEST_RETURN:  # building nothing would tie with the best return, yet has none
        designs = [design for design in designs if design.cost] or designs
    return max(designs, key=lambda design: design.surplus(value))


def trace(first: Appraised, improve: Callable[[Sequence[Appraised], float], list[Appraised]]) -> list[Appraised]:
    """Every design that was tried. The frontier so far is offered as a preview.

    `improve` takes the designs so far and a hurdle, and returns more. Two threads each find an end and work towards
    the middle. Neither uses the other's designs, so timing cannot change the answer.
    """
    from_income = [first]
    from_return = [first]

    def search(tried: list[Appraised], end: float, shares: Sequence[float]) -> None:
        def search_at(hurdle: float, hurdles_done: int) -> None:
            with progress.step(hurdles_done, 1 + len(shares), "Tracing the frontier"):
                tried.extend(improve(tried, hurdle))
            progress.preview(frontier_of([*from_income, *from_return]))

        search_at(end, hurdles_done=0)
        for hurdles_done, share in enumerate(shares, start=1):
            best_return = hurdle_value(tried, BEST_RETURN)
            search_at(MOST_INCOME + share * (best_return - MOST_INCOME), hurdles_done)

    side_by_side(
        [
            partial(search, from_income, MOST_INCOME, _SHARES_NEAR_INCOME),
            partial(search, from_return, BEST_RETURN, _SHARES_NEAR_RETURN),
        ]
    )
    return [*from_income, *from_return[1:]]  # both begin with `first`


def _price_of_return(richer: Appraisal, leaner: Appraisal) -> float:
    """The income that is given up for each unit of return, from one design to the next."""
    return (richer.net_income - leaner.net_income) / (leaner.sales_per_cost - richer.sales_per_cost)
