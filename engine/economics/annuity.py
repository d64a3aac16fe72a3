"""Factors that turn single payments into equal yearly ones, paid at the end of each year."""

import math


def sinking_factor(rate: float, years: float) -> float:
    """s = r / ((1 + r)^n - 1), or 1/n at r = 0: the yearly sum that grows to 1 in n years."""
    if rate < 1e-15:
        return 1 / years
    return rate / math.expm1(years * math.log1p(rate))


def recovery_factor(rate: float, years: float) -> float:
    """r + s: the yearly sum that repays 1 with interest in n years."""
    return rate + sinking_factor(rate, years)
