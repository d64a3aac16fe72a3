"""What the dispatched designs say about all others: a ceiling on their sales less wear."""

from collections.abc import Sequence

import numpy as np

from engine.runtime.arrays import Floats
from engine.studies.contract_plant.lower_level import Dispatched
from engine.studies.contract_plant.master_problem import Tangent
from engine.studies.contract_plant.plant import Plant

_PLANES_AT_ONCE = 3


class BendersCuts:
    """A dispatch's shadow prices give a tangent plane at its own sizes, and another wherever one is wanted."""

    def __init__(self, plant: Plant, designs: Sequence[Dispatched]) -> None:
        self._plant = plant
        self._sizes = set[bytes]()
        self.designs = list[Dispatched]()
        self.tangents = list[Tangent]()
        for design in designs:
            self.add(design)

    def add(self, design: Dispatched) -> None:
        self.designs.append(design)
        self.tangents.append(self._tangent(design, design.sizes))
        self._sizes.add(design.sizes.tobytes())

    def is_new(self, sizes: Floats) -> bool:
        return sizes.tobytes() not in self._sizes

    def ceilings(self, sizes: Floats) -> Floats:
        """One from each design."""
        capacity = self._plant.capacity(sizes)
        return np.array([each.base_earnings + capacity.worth_at(each.shadow_prices) for each in self.designs])

    def sharpen(self, sizes: Floats, least_gain: float) -> bool:
        """Add planes at `sizes` if they are lower by so much. That saves about every second dispatch."""
        ceilings = self.ceilings(sizes)
        (heights, slopes) = zip(*self.tangents, strict=True)
        if (heights + np.array(slopes) @ sizes).min() - ceilings.min() <= least_gain:
            return False
        self.tangents += [self._tangent(self.designs[at], sizes) for at in np.argsort(ceilings)[:_PLANES_AT_ONCE]]
        return True

    def _tangent(self, design: Dispatched, sizes: Floats) -> Tangent:
        return Tangent(design.base_earnings, self._plant.worth_of_sizes(sizes, design.shadow_prices))
