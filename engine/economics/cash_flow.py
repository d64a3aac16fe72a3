"""One yearly cash-flow table for a design, and the measures that are read from it.

Year 0 is the day that the plant starts; every flow falls at the end of its year. Income is positive.
"""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.economics.annuity import sinking_factor
from engine.runtime.arrays import Floats


class Asset(NamedTuple):
    cost: float
    scrap: float
    life_years: float

    def value_at(self, age_years: float, rate: float) -> float:
        """Sinking-fund depreciation from cost to scrap, which is a straight line at a zero rate.

        It is the only salvage value that makes the cash flow agree with the annualised cost.
        """
        used_fraction = sinking_factor(rate, self.life_years) / sinking_factor(rate, age_years)
        return self.cost - (self.cost - self.scrap) * used_fraction


def cash_flow_table(
    assets: Iterable[Asset], yearly_income: Mapping[str, float], rate: float, years: int, paid_in_year: int = 0
) -> pd.DataFrame:
    """A row for each year from 0 to `years`, and a column for each item. The investment is `paid_in_year`."""
    investment, replacements, salvage = np.zeros((3, years + 1))
    for asset in assets:
        investment[paid_in_year] -= asset.cost
        lives = math.ceil(years / asset.life_years - 1e-9)
        for worn_out_at in asset.life_years * np.arange(1, lives):
            year = math.ceil(worn_out_at - 1e-9)
            interest = (1 + rate) ** (year - worn_out_at)  # for the rest of that year
            replacements[year] -= asset.cost * interest
            salvage[year] += asset.scrap * interest
        salvage[years] += asset.value_at(years - asset.life_years * (lives - 1), rate)
    running = {item: np.r_[0.0, np.full(years, amount)] for item, amount in yearly_income.items()}
    items = {"Investment": investment, "Replacements": replacements, **running, "Scrap and salvage": salvage}
    return pd.DataFrame(items).rename_axis("Year")


def discounted(flows: Floats, rate: float) -> Floats:
    return flows / (1 + rate) ** np.arange(len(flows))


def present_value(flows: Floats, rate: float) -> float:
    return float(discounted(flows, rate).sum())


def starts_with_outlay(flows: Floats) -> bool:
    return bool(flows[np.argmax(flows != 0)] < 0)


def rates_of_return(flows: Floats) -> list[float]:
    """Every rate above -100 % at which the present value is zero. The IRR exists if there is just one."""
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
