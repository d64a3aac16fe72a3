"""Factors that turn single payments into equal yearly ones, paid at the end of each year."""

import math

import numpy as np

from engine.runtime.arrays import Floats

_NO_INTEREST = 1e-15


def sinking_factor(rate: float, years: float) -> float:
    """s = r / ((1 + r)^n - 1), or 1/n at r = 0: the yearly sum that grows to 1 in n years."""
    if rate < _NO_INTEREST:
        return 1 / years
    return rate / math.expm1(years * math.log1p(rate))


def sinking_factors(rate: float, years: Floats) -> Floats:
    """`sinking_factor` for many lives at once."""
    return 1 / years if rate < _NO_INTEREST else rate / np.expm1(years * math.log1p(rate))


def recovery_factor(rate: float, years: float) -> float:
    """r + s: the yearly sum that repays 1 with interest in n years."""
    return rate + sinking_factor(rate, years)
