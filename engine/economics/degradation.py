"""Equipment that gives less as it ages.

An older plant spills less and buys more, so its totals do not simply shrink. A design is therefore simulated fresh
and worn, and each year is placed on the line through the two by its loss. A worn plant is a smaller one.

The worn state lies at about three fifths of the life. The line then overstates the cost of the years before it by
about as much as it understates that of the years after. This is Gauss-Radau quadrature with one free node.
"""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from engine.runtime.arrays import Floats

Size = TypeVar("Size", float, Floats)

_WORN = "worn "
_LEAST_LOSS = 1e-12
"""Less is rounding, and would be divided by."""
_TYPICAL_RATE = 0.05
"""It weights the years when the worn state is chosen. The scenario's own would make a new rate a new simulation."""
_LONGEST_TYPICAL_YEARS = 30
"""Few projects are longer, however long their equipment lasts."""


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
    health_when_worn: float = 1.0
    """The share that is left in the worn state, which `degradation_of` chooses for all sizes together."""

    def health_by_year(self, years: int) -> Floats:
        """The share that is left in each year from 0. A year counts at the age at which it starts."""
        ages = np.floor(np.maximum(np.arange(years + 1) - 1, 0) % self.life_years + 1e-9)
        return (1 - self.loss_per_year) ** ages

    @property
    def least_health(self) -> float:
        """In the last year of its life."""
        return float((1 - self.loss_per_year) ** (math.ceil(self.life_years) - 1))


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
        """How far each year lies from the fresh state, at 0, to the worn one, at 1. Late years lie beyond it."""
        return self.placing_loss_by_year(years) / sum(1 - fading.health_when_worn for fading in self._placing)

    def placing_loss_by_year(self, years: int) -> Floats:
        """The sum of the losses that place a year."""
        loss: Floats = np.sum([1 - fading.health_by_year(years) for fading in self._placing], axis=0)
        return loss

    def at_end_of_life(self) -> "Degradation":
        """With the last year of each life as the worn state. It is less accurate, but no year lies beyond it."""
        return Degradation(fading._replace(health_when_worn=fading.least_health) for fading in self)

    @property
    def _placing(self) -> list[Fading]:
        """Wind and PV, since they move the totals most. A store counts only without them."""
        return [fading for fading in self if not fading.is_storage] or list(self)


@lru_cache(maxsize=256)
def degradation_of(*fadings: Fading) -> Degradation:
    """These sizes with their worn state. One that loses nothing within its life is left out.

    The worn loss is mean(loss²) / mean(loss) over the discounted years, which is exact for a cost that is quadratic
    in the loss. Each size has its own mean loss in that proportion, which allows for a shorter life.
    """
    unplaced = Degradation(fading for fading in fadings if fading.least_health < 1 - _LEAST_LOSS)
    if not unplaced:
        return unplaced
    years = min(math.ceil(max(fading.life_years for fading in unplaced)), _LONGEST_TYPICAL_YEARS)
    weights = (1 + _TYPICAL_RATE) ** -np.arange(years + 1.0)
    weights[0] = 0
    weights /= weights.sum()
    loss = unplaced.placing_loss_by_year(years)
    worn_over_mean = float(weights @ loss**2 / (weights @ loss) ** 2)

    placed = []
    for fading in unplaced:
        mean_loss = float(weights @ (1 - fading.health_by_year(years)))
        health = max(1 - worn_over_mean * mean_loss, fading.least_health)
        placed.append(fading._replace(health_when_worn=health))
    return Degradation(placed)
