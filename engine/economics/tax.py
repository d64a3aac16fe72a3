"""Income tax: when equipment is written off, and what becomes of a loss."""

import numpy as np

from engine.runtime.arrays import Floats
from engine.scenario.finance import Finance

# In per cent, under the half-year convention: Table A-1 of the US Internal Revenue Service's Publication 946.
_MACRS_PERCENT = {
    "macrs-3": (33.33, 44.45, 14.81, 7.41),
    "macrs-5": (20, 32, 19.2, 11.52, 11.52, 5.76),
    "macrs-7": (14.29, 24.49, 17.49, 12.49, 8.93, 8.92, 8.93, 4.46),
    "macrs-10": (10, 18, 14.4, 11.52, 9.22, 7.37, 6.55, 6.55, 6.56, 6.55, 3.28),
    "macrs-15": (5, 9.5, 8.55, 7.7, 6.93, 6.23, 5.9, 5.9, 5.91, 5.9, 5.91, 5.9, 5.91, 5.9, 5.91, 2.95),
    "macrs-20": (3.75, 7.219, 6.677, 6.177, 5.713, 5.285, 4.888, 4.522, *(4.462, 4.461) * 6, 2.231),
}


def depreciation_shares(finance: Finance) -> Floats:
    """The share of a purchase that is written off in each year after it. It is empty where nothing is."""
    years = finance.depreciation_years
    if finance.depreciation == "none":
        return np.zeros(0)
    if finance.depreciation == "straight-line":
        weights = np.ones(years)
    elif finance.depreciation == "straight-line-half-year":
        weights = np.r_[0.5, np.ones(years - 1), 0.5]
    elif finance.depreciation == "declining-balance":
        weights = _declining_balance(years, finance.declining_balance_factor)
    elif finance.depreciation == "own":
        weights = np.array(finance.depreciation_schedule, dtype=float)
    else:
        weights = np.array(_MACRS_PERCENT[finance.depreciation], dtype=float)
    shares: Floats = weights / weights.sum()
    return shares


def depreciation_of(purchases: Floats, shares: Floats) -> Floats:
    """What is written off in each year. Selling the equipment when the project ends writes off the rest."""
    written_off = np.convolve(purchases, np.r_[0, shares])[: len(purchases)]
    written_off[-1] += purchases.sum() - written_off.sum()
    return written_off


def with_losses_carried_forward(taxable_income: Floats) -> Floats:
    """The income that is taxed in each year, if a loss can only be set against later profits."""
    taxed_so_far = np.maximum.accumulate(np.maximum(np.cumsum(taxable_income), 0))
    return np.diff(taxed_so_far, prepend=0)


def _declining_balance(years: int, factor: float) -> Floats:
    """It changes to a straight line when that writes off more, as a spreadsheet's VDB does."""
    shares = np.zeros(years)
    left = 1.0
    for year in range(years):
        shares[year] = left * min(max(factor / years, 1 / (years - year)), 1)
        left -= shares[year]
    return shares
