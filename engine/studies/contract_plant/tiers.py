"""What a contract pays for the energy of one billing period."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats
from engine.studies.contract_plant.contract import Contract, Terms


class Billing(NamedTuple):
    """Each array has a row for each billing period."""

    guaranteed_kwh: Floats
    tier_ends_kwh: Floats
    tier_prices: Floats
    owed_kwh: Floats
    """Each kWh short of this is fined."""
    penalty_per_kwh: float

    @classmethod
    def of(cls, contract: Contract, periods: Sequence[Terms], length: float = 1) -> "Billing":
        """`length` is that of these periods over the contract's own."""
        most = max(len(terms.tiers) for terms in periods)
        # A period with fewer tiers ends in empty ones.
        tiers = np.array(
            [[*terms.tiers, *[(terms.tiers[-1][0], 0)] * (most - len(terms.tiers))] for terms in periods]
        )
        guaranteed_kwh = length * np.array([[terms.guaranteed_kwh] for terms in periods], dtype=float)
        owed_kwh = guaranteed_kwh * [[terms.penalty_below_fraction] for terms in periods]
        ends_kwh = guaranteed_kwh * tiers[:, :, 0]
        prices = contract.price_per_kwh * tiers[:, :, 1]
        return cls(guaranteed_kwh, ends_kwh, prices, owed_kwh, contract.penalty_per_kwh)

    def tier_incomes(self, energy_kwh: Floats) -> Floats:
        """A column for each tier."""
        return np.diff(np.minimum(energy_kwh[:, np.newaxis], self.tier_ends_kwh), prepend=0) * self.tier_prices

    def penalties(self, energy_kwh: Floats) -> Floats:
        return self.penalty_per_kwh * np.maximum(self.owed_kwh[:, 0] - energy_kwh, 0)

    def paid_kwh(self) -> Floats:
        """The energy past which a period gains nothing."""
        widths_kwh, prices = self.steps()
        paid_kwh: Floats = (widths_kwh * (prices > 0)).sum(axis=1)
        return paid_kwh

    def steps(self) -> tuple[Floats, Floats]:
        """Widths in kWh and prices, with the penalty as a higher price: income = their sum - the whole penalty."""
        ends_kwh = np.sort(np.hstack([self.tier_ends_kwh, self.owed_kwh]))
        widths_kwh = np.diff(ends_kwh, prepend=0)
        tier = (ends_kwh[:, :, np.newaxis] > self.tier_ends_kwh[:, np.newaxis]).sum(axis=2)
        prices = np.take_along_axis(np.pad(self.tier_prices, ((0, 0), (0, 1))), tier, axis=1)
        return widths_kwh, prices + self.penalty_per_kwh * (ends_kwh <= self.owed_kwh)
