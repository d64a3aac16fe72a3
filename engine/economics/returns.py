"""Measures of any cash flow. Year 0 comes first, each flow falls at the end of its year, and income is positive."""

import numpy as np

from engine.runtime.arrays import Floats


def discounted(flows: Floats, rate: float) -> Floats:
    """Each year's flow at its worth in year 0."""
    return flows / (1 + rate) ** np.arange(len(flows))


def present_value(flows: Floats, rate: float) -> float:
    """The sum of the discounted flows."""
    return float(discounted(flows, rate).sum())


def starts_with_outlay(flows: Floats) -> bool:
    """Whether the first flow that is not zero is a payment."""
    return bool(flows[np.argmax(flows != 0)] < 0)


def rates_of_return(flows: Floats) -> list[float]:
    """Every rate above -100 % at which an outlay's present value is zero. The IRR exists if there is just one."""
    if not starts_with_outlay(flows):
        return []
    roots = np.roots(flows)  # in 1 + rate
    return sorted({round(float(root.real) - 1, 12) for root in roots if root.imag == 0 and root.real > 0})


def payback_years(flows: Floats) -> float | None:
    """The time after which the running total stays at or above zero. A year's flow is spread evenly over it.

    A replacement can take the total below zero again, so this is its last crossing and not its first.
    """
    running = np.cumsum(flows)
    rounding = 1e-12 * np.abs(flows).sum()
    years_in_debt = np.flatnonzero(running < -rounding)
    if not len(years_in_debt) or years_in_debt[-1] == len(flows) - 1:
        return None
    last_in_debt = int(years_in_debt[-1])
    return float(last_in_debt + min(-running[last_in_debt] / flows[last_in_debt + 1], 1))
