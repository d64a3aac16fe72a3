"""The finance model of every study.

A study says what it owns (`Asset`) and what it pays or earns each year (`YearlyItem`). The model turns both into
lines, each of which is a price on some totals and a profile over the years. The levelised lines are the prices that
a search uses, and the same lines year by year are the cash flow. So the two cannot differ.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from engine.economics.annuity import sinking_factor, sinking_factors
from engine.economics.timing import Profile, life_cycle_of, timing_of
from engine.runtime.arrays import Floats
from engine.scenario.money import Finance

Amount = TypeVar("Amount", float, Floats)
Prices = Mapping[str, float]
"""Money for each unit of the named totals, such as `wind_kw` or `export_kwh`. Income is negative."""

INVESTMENT = "Investment"
REPLACEMENTS = "Replacements"
SALVAGE = "Scrap and salvage"


class Kind(Enum):
    """What a payment is for."""

    EQUIPMENT = auto()
    SCRAP = auto()
    MAINTENANCE = auto()
    PURCHASES = auto()
    PENALTIES = auto()
    """For energy that is not delivered."""
    SALES = auto()


class Asset(NamedTuple):
    """Something that is bought, wears out and is replaced. Money is for each kW or kWh of its size."""

    label: str
    size: str
    cost: float
    life_years: float
    scrap: float | None = None


class YearlyItem(NamedTuple):
    """A cost or an income that comes every year."""

    label: str
    kind: Kind
    prices: Prices
    column: str = ""
    """Of the cash flow, where it shares one with other items."""
    avoided_column: str = ""
    """Of the cash flow, for what the baseline would have paid of this item."""


class Line(NamedTuple):
    """One stream of payments: prices × totals, in each year times its profile."""

    label: str
    """The item of the yearly cost that it counts under."""
    column: str
    """The column of the cash flow that it counts under."""
    kind: Kind
    prices: Prices
    profile: Profile


def priced(prices: Prices, totals: Mapping[str, Amount]) -> Amount:
    """Σ price × total, for one design or for many."""
    amounts = [price * totals[name] for name, price in prices.items()]
    return sum(amounts[1:], amounts[0])


class Project:
    """The money of one scenario, for any design."""

    def __init__(self, finance: Finance, assets: Sequence[Asset], items: Sequence[YearlyItem]) -> None:
        self.finance = finance
        self.assets = assets
        self.items = items
        self.timing = timing_of(finance)

    @cached_property
    def lines(self) -> list[Line]:
        """Every payment of the project."""
        return [*self._equipment_lines(), *map(self.line_of, self.items), *self._scrap_lines()]

    @cached_property
    def yearly_prices(self) -> dict[str, float]:
        """What a unit of each total adds to the yearly cost."""
        prices: dict[str, float] = defaultdict(float)
        for line in self.lines:
            for name, price in line.prices.items():
                prices[name] += price * line.profile.levelised
        return dict(prices)

    def line_of(self, item: YearlyItem) -> Line:
        """The payments of one yearly item."""
        return Line(item.label, item.column or item.label, item.kind, item.prices, self.timing.every_year)

    def investment(self, sizes: Mapping[str, Amount]) -> Amount:
        """The first cost of all assets."""
        return priced({asset.size: asset.cost for asset in self.assets}, sizes)

    def asset(self, size: str) -> Asset:
        """The one that is bought by this size."""
        return next(asset for asset in self.assets if asset.size == size)

    def early_replacement_prices(self, size: str, lives_years: Floats) -> Floats:
        """What a unit of an asset adds to the yearly cost if it lasts `lives_years`, and not its own life.

        An asset's lines add up to rate × cost + sinking factor × (cost − scrap), so many lives need no profiles.
        """
        asset = self.asset(size)
        rate = self.timing.rate
        sooner = sinking_factors(rate, lives_years) - sinking_factor(rate, asset.life_years)
        return (asset.cost - (asset.scrap or 0)) * np.where(lives_years < asset.life_years, sooner, 0)

    def _equipment_lines(self) -> Iterator[Line]:
        for asset in self.assets:
            life_cycle = life_cycle_of(self.timing, asset.life_years)
            cost = {asset.size: asset.cost}
            yield Line(asset.label, INVESTMENT, Kind.EQUIPMENT, cost, self.timing.at_start)
            yield Line(asset.label, REPLACEMENTS, Kind.EQUIPMENT, cost, life_cycle.replacements)
            yield Line(asset.label, SALVAGE, Kind.EQUIPMENT, {asset.size: -asset.cost}, life_cycle.unused_life)
        if self.finance.paid_in_year:
            costs = {asset.size: asset.cost for asset in self.assets}
            yield Line("Paying in year 1", INVESTMENT, Kind.EQUIPMENT, costs, self.timing.deferral)

    def _scrap_lines(self) -> Iterator[Line]:
        for asset in self.assets:
            if asset.scrap is not None:
                profile = life_cycle_of(self.timing, asset.life_years).scrap
                yield Line("Scrap value", SALVAGE, Kind.SCRAP, {asset.size: -asset.scrap}, profile)
