"""What a contract pays for the energy of one billing period: the function f of Yang et al., equation 12."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats
from engine.studies.contract_plant.contract import Contract, Terms


class PriceBlocks(NamedTuple):
    """Blocks of energy at falling prices, with a row for each billing period."""

    widths_kwh: Floats
    prices: Floats


class TieredBilling(NamedTuple):
    """Each array has a row for each billing period, and those of the tiers a column for each tier."""

    guaranteed_kwh: Floats
    tier_ends_kwh: Floats
    tier_prices: Floats
    owed_kwh: Floats
    """Each kWh short of this is fined."""
    penalty_per_kwh: float

    @classmethod
    def of(cls, contract: Contract, periods: Sequence[Terms], length: float = 1) -> "TieredBilling":
        """`length` is that of these periods over the contract's own."""
        tier_count = max(len(terms.tiers) for terms in periods)
        end_multiples = []
        price_multiples = []
        for terms in periods:
            ends = [end for end, _ in terms.tiers]
            prices = [price for _, price in terms.tiers]
            missing = tier_count - len(terms.tiers)  # a period with fewer tiers ends in empty ones
            end_multiples.append(ends + [ends[-1]] * missing)
            price_multiples.append(prices + [0] * missing)

        guaranteed_kwh = length * np.array([terms.guaranteed_kwh for terms in periods], dtype=float)
        return cls(
            guaranteed_kwh=guaranteed_kwh,
            tier_ends_kwh=guaranteed_kwh[:, np.newaxis] * np.array(end_multiples),
            tier_prices=contract.price_per_kwh * np.array(price_multiples, dtype=float),
            owed_kwh=guaranteed_kwh * [terms.penalty_below_fraction for terms in periods],
            penalty_per_kwh=contract.penalty_per_kwh,
        )

    def tier_incomes(self, energy_kwh: Floats) -> Floats:
        """What each tier of each period pays."""
        filled_to_kwh = np.minimum(energy_kwh[:, np.newaxis], self.tier_ends_kwh)
        return np.diff(filled_to_kwh, prepend=0) * self.tier_prices

    def penalties(self, energy_kwh: Floats) -> Floats:
        """The fine of each period."""
        return self.penalty_per_kwh * np.maximum(self.owed_kwh - energy_kwh, 0)

    def sales(self, energy_kwh: Floats) -> float:
        """Of all periods, after penalties."""
        return float(self.tier_incomes(energy_kwh).sum() - self.penalties(energy_kwh).sum())

    def paid_kwh(self) -> Floats:
        """The energy past which a period gains nothing."""
        blocks = self.blocks()
        paid_kwh: Floats = np.where(blocks.prices > 0, blocks.widths_kwh, 0).sum(axis=1)
        return paid_kwh

    def blocks(self) -> PriceBlocks:
        """The tiers with the penalty as a higher price: sales = the blocks' income - the whole penalty."""
        owed_kwh = self.owed_kwh[:, np.newaxis]
        ends_kwh = np.sort(np.hstack([self.tier_ends_kwh, owed_kwh]))
        tier_of_block = (ends_kwh[:, :, np.newaxis] > self.tier_ends_kwh[:, np.newaxis]).sum(axis=2)
        prices_then_zero = np.pad(self.tier_prices, ((0, 0), (0, 1)))
        prices = np.take_along_axis(prices_then_zero, tier_of_block, axis=1)
        avoided_penalties = np.where(ends_kwh <= owed_kwh, self.penalty_per_kwh, 0)
        return PriceBlocks(np.diff(ends_kwh, prepend=0), prices + avoided_penalties)
