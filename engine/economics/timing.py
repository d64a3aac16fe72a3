"""When money is paid. Each kind of payment has a profile over the years of the project.

Year 0 is the day that the plant starts, and every payment falls at the end of its year.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.economics.annuity import sinking_factor
from engine.runtime.arrays import Floats
from engine.scenario.money import Finance

_ROUNDING_YEARS = 1e-9
"""A life that ends this close to the end of a year ends in that year."""


class Profile(NamedTuple):
    """What is paid for each unit of money of some cost."""

    by_year: Floats
    levelised: float
    """The equal payment in every year from the first that has the same present value."""


class LifeCycle(NamedTuple):
    """What owning one kind of equipment brings after it is first bought."""

    replacements: Profile
    unused_life: Profile
    """The share of its cost that it is still worth when the project ends."""
    scrap: Profile
    """Its scrap value at the end of each life, and the share of that which has accrued when the project ends."""


class Timing:
    """The profiles of one set of finance inputs."""

    def __init__(self, finance: Finance) -> None:
        self.rate = finance.discount_rate
        self.years = finance.project_years
        self._discount_factors = (1 + self.rate) ** -np.arange(self.years + 1.0)
        every_year = np.ones(self.years + 1) - self.in_year(0)
        self.annuity_factor = float(every_year @ self._discount_factors)
        """The present value of 1 in each year of the project."""
        self.every_year = self.profile(every_year)
        self.at_start = self.profile(self.in_year(0))
        self.deferral = self.profile(self.in_year(finance.paid_in_year) - self.in_year(0))
        """Moves a payment from the start to the year in which the investment is paid."""

    def in_year(self, year: int) -> Floats:
        """1 in that year, and 0 in the others."""
        payments = np.zeros(self.years + 1)
        payments[year] = 1
        return payments

    def profile(self, by_year: Floats) -> Profile:
        """These payments, with their yearly equivalent."""
        return Profile(by_year, float(by_year @ self._discount_factors) / self.annuity_factor)


@lru_cache(maxsize=256)
def timing_of(finance: Finance) -> Timing:
    """Kept, since the points of a curve mostly share it."""
    return Timing(finance)


@lru_cache(maxsize=256)
def life_cycle_of(timing: Timing, life_years: float) -> LifeCycle:
    """Equipment is replaced when its life ends. That is booked at the end of the year, with interest until then.

    Its value falls from cost to scrap by sinking-fund depreciation, which is a straight line at a zero rate. With
    that salvage value alone, the cash flow agrees with the usual annualised cost for any length of project.
    """
    replacement_count = math.ceil(timing.years / life_years - _ROUNDING_YEARS) - 1
    replacements = np.zeros(timing.years + 1)
    for number in range(1, replacement_count + 1):
        worn_out_at = number * life_years
        year = math.ceil(worn_out_at - _ROUNDING_YEARS)
        replacements[year] += (1 + timing.rate) ** (year - worn_out_at)

    last_age_years = timing.years - replacement_count * life_years
    used_fraction = sinking_factor(timing.rate, life_years) / sinking_factor(timing.rate, last_age_years)
    at_end = timing.in_year(timing.years)
    return LifeCycle(
        replacements=timing.profile(replacements),
        unused_life=timing.profile(at_end * (1 - used_fraction)),
        scrap=timing.profile(replacements + at_end * used_fraction),
    )
