"""What the dispatched designs say about all others: a ceiling on their sales less wear."""

from collections.abc import Sequence

import numpy as np

from engine.runtime.arrays import Floats
from engine.studies.contract_plant.appraisal import AppraisalWithDuals
from engine.studies.contract_plant.master_problem import BendersCut
from engine.studies.contract_plant.plant import PlantUnderContract
from engine.studies.contract_plant.sizes import DeviceSizes

_CUTS_AT_ONCE = 3
"""More save rounds of the master problem, but make each round larger."""
_LEAST_TIGHTENING = 4e-4
"""As a share of the sales. Cuts that lower the ceiling by less are not worth another round."""


class CutPool:
    """A dispatch's shadow prices give a cut at its own sizes, and another wherever one is wanted."""

    def __init__(self, plant: PlantUnderContract, designs: Sequence[AppraisalWithDuals]) -> None:
        self._plant = plant
        self._dispatched: set[DeviceSizes] = set()
        self.designs: list[AppraisalWithDuals] = []
        self.cuts: list[BendersCut] = []
        for design in designs:
            self.add(design)

    def add(self, design: AppraisalWithDuals) -> None:
        """Keep a design, and the cut at its sizes."""
        self.designs.append(design)
        self.cuts.append(self._cut(design, design.sizes))
        self._dispatched.add(design.sizes)

    def is_new(self, sizes: DeviceSizes) -> bool:
        """Whether they have yet to be dispatched."""
        return sizes not in self._dispatched

    def ceilings(self, sizes: DeviceSizes) -> Floats:
        """On the sales less wear of `sizes`, one from each design."""
        capacity = self._plant.capacity(sizes)
        return np.array([each.base_earnings + capacity.worth_at(each.shadow_prices) for each in self.designs])

    def tighten(self, sizes: DeviceSizes, sales: float) -> bool:
        """Add cuts at `sizes` without a dispatch. False if they would gain too little beside `sales`."""
        ceilings = self.ceilings(sizes)
        heights = np.array([cut.height for cut in self.cuts])
        slopes = np.array([cut.slopes for cut in self.cuts])
        lowest_cut = (heights + slopes @ sizes.vector).min()
        if lowest_cut - ceilings.min() <= _LEAST_TIGHTENING * abs(sales):
            return False
        for place in np.argsort(ceilings)[:_CUTS_AT_ONCE]:
            self.cuts.append(self._cut(self.designs[place], sizes))
        return True

    def _cut(self, design: AppraisalWithDuals, sizes: DeviceSizes) -> BendersCut:
        return BendersCut(design.base_earnings, self._plant.slopes_at(sizes, design.shadow_prices).vector)
