"""Equipment that gives less as it ages.

An older plant spills less and buys more, so its totals do not simply shrink. A design is therefore simulated fresh
and worn, and each year is placed between the two by its loss. A worn plant is a smaller one.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from engine.runtime.arrays import Floats

Size = TypeVar("Size", float, Floats)

_WORN = "worn "


def worn(name: str) -> str:
    """What a total is called for the worn plant."""
    return _WORN + name


def as_worn(totals: Mapping[str, Size]) -> dict[str, Size]:
    """The totals of a worn plant under their own names, to stand beside the fresh ones."""
    return {worn(name): total for name, total in totals.items()}


def when_worn(totals: Mapping[str, Size]) -> dict[str, Size]:
    """The reverse: the worn totals in the place of the fresh ones. It serves for prices too."""
    return {name.removeprefix(_WORN): total for name, total in totals.items() if name.startswith(_WORN)}


class Fading(NamedTuple):
    """One size that loses a share of what it has in each year after its first, until it is replaced."""

    size: str
    loss_per_year: float
    life_years: float
    is_storage: bool

    def health_by_year(self, years: int) -> Floats:
        """The share that is left in each year from 0. A year counts at the age at which it starts."""
        ages = np.floor(np.maximum(np.arange(years + 1) - 1, 0) % self.life_years + 1e-9)
        return (1 - self.loss_per_year) ** ages

    @property
    def health_when_worn(self) -> float:
        """In the last year of its life. No finance input moves it, so none calls for a new simulation."""
        oldest_age = max(math.ceil(self.life_years) - 1, 1)  # so that the two states differ
        return float((1 - self.loss_per_year) ** oldest_age)


class Degradation(tuple[Fading, ...]):
    """The sizes of a plant that fade. Where none does it is empty, and there is no worn state."""

    def worn_sizes(self, sizes: Mapping[str, Size]) -> dict[str, Size]:
        """What one design, or many, amount to when worn."""
        health = {fading.size: fading.health_when_worn for fading in self}
        return {name: size * health.get(name, 1.0) for name, size in sizes.items()}

    def health_by_year(self, size: str, years: int) -> Floats:
        """The share of any size that is left in each year from 0."""
        for fading in self:
            if fading.size == size:
                return fading.health_by_year(years)
        return np.ones(years + 1)

    def sizes_by_year(self, design: Mapping[str, float], years: int) -> list[dict[str, float]]:
        """What a design amounts to in each year from the first."""
        by_year = {name: (size * self.health_by_year(name, years)).tolist() for name, size in design.items()}
        return [{name: sizes[year] for name, sizes in by_year.items()} for year in range(1, years + 1)]

    def worn_share_by_year(self, years: int) -> Floats:
        """How far each year lies from the fresh state, at 0, to the worn one, at 1.

        The loss of wind and PV places it, since that moves the totals most. A store's counts only without them.
        """
        placing = [fading for fading in self if not fading.is_storage] or self
        loss = np.sum([1 - fading.health_by_year(years) for fading in placing], axis=0)
        shares: Floats = loss / sum(1 - fading.health_when_worn for fading in placing)
        return shares
