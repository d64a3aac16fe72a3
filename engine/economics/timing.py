"""When money is paid. Each kind of payment has a profile over the years of the project.

Year 0 is the day that the plant starts, and every payment falls at the end of its year. Profiles are nominal.
"""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from engine.economics.annuity import recovery_factor, sinking_factor
from engine.economics.tax import depreciation_of, depreciation_shares
from engine.runtime.arrays import Floats
from engine.scenario.finance import Finance

_ROUNDING_YEARS = 1e-9
"""A life that ends this close to the end of a year ends in that year."""


class Profile(NamedTuple):
    """What is paid for each unit of money of some cost."""

    by_year: Floats
    levelised: float
    """The payment in every year from the first, equal in real terms, that has the same present value."""


class LifeCycle(NamedTuple):
    """What owning one kind of equipment brings after it is first bought."""

    replacements: Profile
    unused_life: Profile
    """The share of a new one's cost that it is still worth when the project ends."""
    scrap: Profile
    """Its scrap value at the end of each life, and the share of that which has accrued when the project ends."""


class Loan(NamedTuple):
    """A loan of 1 that is repaid in equal yearly payments."""

    interest: Profile
    repayment: Profile


class Timing:
    """The profiles of one set of finance inputs."""

    def __init__(self, finance: Finance) -> None:
        self.finance = finance
        self.rate = finance.discount_rate
        self.years = finance.project_years
        self._year = np.arange(self.years + 1.0)
        self._discount_factors = (1 + finance.nominal_rate) ** -self._year
        self._running = np.ones(self.years + 1) - self.in_year(0)
        self.annuity_factor = float(self._running @ (1 + self.rate) ** -self._year)
        """The present value of 1 in each year of the project, in the money of year 0."""
        self.at_start = self.profile(self.in_year(0))
        self._escalating: dict[float, Profile] = {}
        self._depreciation: dict[bytes, Profile] = {}

    def in_year(self, year: int) -> Floats:
        """1 in that year, and 0 in the others."""
        payments = np.zeros(self.years + 1)
        payments[year] = 1
        return payments

    def profile(self, by_year: Floats) -> Profile:
        """These payments, with their yearly equivalent."""
        return Profile(by_year, float(by_year @ self._discount_factors) / self.annuity_factor)

    def escalating(self, escalation: float | None) -> Profile:
        """1 in year 1, and then rising at this rate. Without one it rises with inflation."""
        rate = self.finance.escalation(escalation)
        if rate not in self._escalating:
            self._escalating[rate] = self.profile(self._running * (1 + rate) ** (self._year - 1))
        return self._escalating[rate]

    @cached_property
    def price_level(self) -> Floats:
        """What 1 in the money of year 0 is in each year."""
        return (1 + self.finance.inflation_rate) ** self._year

    @cached_property
    def when_invested(self) -> Profile:
        """1 in the year in which the investment is paid."""
        return self.profile(self.in_year(self.finance.paid_in_year))

    @cached_property
    def loan(self) -> Loan:
        """It is drawn when the investment is paid, and the payments start a year later."""
        finance = self.finance
        payment = recovery_factor(finance.debt_rate, finance.loan_years)
        interest = np.zeros(self.years + 1)
        repayment = np.zeros(self.years + 1)
        owed = 1.0
        for year in range(finance.paid_in_year + 1, finance.paid_in_year + finance.loan_years + 1):
            interest[year] = owed * finance.debt_rate
            repayment[year] = payment - interest[year]
            owed -= repayment[year]
        return Loan(self.profile(interest), self.profile(repayment))

    @cached_property
    def depreciation_shares(self) -> Floats:
        """Of a purchase, in each year after it. It is empty where nothing is written off."""
        return depreciation_shares(self.finance)

    def depreciation_of(self, purchases: Profile) -> Profile:
        """When these purchases are written off against tax."""
        key = purchases.by_year.tobytes()
        if key not in self._depreciation:
            self._depreciation[key] = self.profile(depreciation_of(purchases.by_year, self.depreciation_shares))
        return self._depreciation[key]

    def cost_of_waiting_to_write_off(self, lives_years: Floats) -> Floats:
        """For each life: the levelised replacements, less their levelised depreciation, which comes later."""
        costs = np.zeros(len(lives_years))
        for number in range(1, math.ceil(self.years / lives_years.min(initial=np.inf))):
            worn_out_at = number * lives_years
            year = np.minimum(np.ceil(worn_out_at - _ROUNDING_YEARS), self.years).astype(np.int64)
            costs += (1 + self.rate) ** -worn_out_at * self._lost_by_waiting[year]
        return costs / self.annuity_factor

    @cached_property
    def _lost_by_waiting(self) -> Floats:
        """For a purchase in each year: the share of it that its depreciation loses by being discounted."""
        waits = np.arange(1, len(self.depreciation_shares) + 1)
        years_left = self.years - self._year[:, np.newaxis]
        worth: Floats = (1 + self.finance.nominal_rate) ** -np.minimum(waits, years_left) @ self.depreciation_shares
        return np.where(self._year < self.years, 1 - worth, 0)


@lru_cache(maxsize=256)
def timing_of(finance: Finance) -> Timing:
    """Kept, since the points of a curve mostly share it."""
    return Timing(finance)


@lru_cache(maxsize=256)
def life_cycle_of(timing: Timing, life_years: float) -> LifeCycle:
    """Equipment is replaced when its life ends. That is booked at the end of the year, with interest until then.

    Its value falls from cost to scrap by sinking-fund depreciation, which is a straight line at a zero rate. With
    that salvage value alone, the cash flow agrees with the usual annualised cost for any length of project. Costs
    and scrap values rise with inflation.
    """
    replacement_count = math.ceil(timing.years / life_years - _ROUNDING_YEARS) - 1
    replacements = np.zeros(timing.years + 1)
    for number in range(1, replacement_count + 1):
        worn_out_at = number * life_years
        year = math.ceil(worn_out_at - _ROUNDING_YEARS)
        replacements[year] += (1 + timing.rate) ** (year - worn_out_at) * timing.price_level[year]

    last_age_years = timing.years - replacement_count * life_years
    used_fraction = sinking_factor(timing.rate, life_years) / sinking_factor(timing.rate, last_age_years)
    at_end = timing.in_year(timing.years) * timing.price_level
    return LifeCycle(
        replacements=timing.profile(replacements),
        unused_life=timing.profile(at_end * (1 - used_fraction)),
        scrap=timing.profile(replacements + at_end * used_fraction),
    )
