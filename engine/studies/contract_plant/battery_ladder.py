"""The battery sizes that the search tries, and what each is expected to cost.

Counted cycles make the battery's cost neither linear nor convex, so the master problem cannot choose its size.
"""

from collections.abc import Sequence

import numpy as np

from engine.search.lattice import Axis
from engine.studies.contract_plant.appraisal import AppraisalWithDuals

_RUNG_RATIO = 1.3
"""Closer rungs miss less between them, but each needs dispatches of its own."""
_TYPICAL_OVER_SMALLEST = 30
"""A battery so much smaller than the typical one does about as much as none, so it gets no rung."""
_RUNGS_IN_SIGHT = (-4, -2, -1, 0, 1, 2, 4)
"""Counted from the best design's. The far ones get past a size that is only better than its neighbours."""


class BatteryLadder:
    """Both ends of the range, and sizes between them that grow by a steady ratio, or else by one unit."""

    def __init__(self, axis: Axis, typical_kwh: float) -> None:
        units = [axis.min_units]
        while units[-1] < axis.max_units:
            grown = max(units[-1] + 1, round(units[-1] * _RUNG_RATIO))
            units.append(min(grown, axis.max_units))
        rungs_kwh = axis.unit_size * np.array(units, dtype=np.float64)
        smallest_useful_kwh = min(typical_kwh / _TYPICAL_OVER_SMALLEST, axis.largest)
        self._rungs_kwh = rungs_kwh[(rungs_kwh >= smallest_useful_kwh) | (rungs_kwh == axis.smallest)]

    def nearest(self, battery_kwh: float) -> float:
        """The rung that is nearest to a size."""
        return float(self._rungs_kwh[self._place_of(battery_kwh)])

    def in_sight_of(self, battery_kwh: float) -> list[float]:
        """The rungs to try next, rising."""
        places = np.clip(np.add(self._place_of(battery_kwh), _RUNGS_IN_SIGHT), 0, len(self._rungs_kwh) - 1)
        return sorted(set(self._rungs_kwh[places].tolist()))

    def _place_of(self, battery_kwh: float) -> int:
        return int(np.abs(self._rungs_kwh - battery_kwh).argmin())


class BatteryCostCurve:
    """A battery's cost beyond wear, from the best design with each size that has been dispatched."""

    def __init__(self, designs: Sequence[AppraisalWithDuals], hurdle: float) -> None:
        worst_first = sorted(designs, key=lambda design: design.surplus(hurdle))
        best_by_size = {design.sizes.battery_kwh: design for design in worst_first if design.sizes.battery_kwh}
        self._sizes_kwh = sorted(best_by_size)
        self._prices = [best_by_size[size].battery_cost_beyond_wear(hurdle) / size for size in self._sizes_kwh]

    def cost_of(self, battery_kwh: float) -> float:
        """The price of a kWh is interpolated. Until some battery has been dispatched, any is taken to be free."""
        if not self._sizes_kwh:
            return 0.0
        return battery_kwh * float(np.interp(battery_kwh, self._sizes_kwh, self._prices))
