"""Sizing under the fixed rule: try a step each way, take the best, and halve the steps when none helps.

A rule has no shadow prices, so the search is local and gives no bound.
"""

from collections.abc import Sequence

import numpy as np

from engine.runtime import progress
from engine.studies.contract_plant.appraisal import Appraisal
from engine.studies.contract_plant.frontier import leader
from engine.studies.contract_plant.plant import PlantUnderContract
from engine.studies.contract_plant.single_level import SmoothingRuleDispatch
from engine.studies.contract_plant.sizes import DeviceSizes

_DIRECTIONS = np.array(
    [
        *(DeviceSizes(**{name: 1.0}) for name in DeviceSizes._fields),
        DeviceSizes(wind_kw=1, wind_converter_kw=1),
        DeviceSizes(pv_kw=1, pv_converter_kw=1),
        DeviceSizes(battery_kwh=1, battery_converter_kw=1),
        DeviceSizes(battery_kwh=1, battery_converter_kw=1, grid_inverter_kw=1),
        DeviceSizes(**dict.fromkeys(DeviceSizes._fields, 1.0)),
    ]
)
"""Each size alone, and then those that limit each other and so gain only together."""
_BATTERY_OVER_TYPICAL = 3
"""A rule needs several times the battery that optimised dispatch does."""
_FIRST_STEP = 0.4
_LAST_STEP = 0.01
"""As shares of the typical sizes. A wider span finds more, for more designs tried."""
_MOVES_AT_HALF_WAY = 10
"""For the progress bar, since their number is not known in advance."""


class PatternSearch:
    """Finds a good design at a hurdle, under the fixed rule."""

    def __init__(self, plant: PlantUnderContract, deadline: progress.Deadline) -> None:
        self._dispatch = SmoothingRuleDispatch(plant)
        self._deadline = deadline
        self._lattice = plant.lattice
        typical = plant.typical_sizes()
        self._typical = typical._replace(
            battery_kwh=typical.battery_kwh * _BATTERY_OVER_TYPICAL,
            battery_converter_kw=typical.battery_converter_kw * _BATTERY_OVER_TYPICAL,
        )
        self._moves = _DIRECTIONS * self._typical.vector
        self._batch_sizes: list[int] = []  # two threads can append safely, but cannot add to one count

    @property
    def evaluations(self) -> int:
        """How many designs it has dispatched."""
        return sum(self._batch_sizes)

    def first(self) -> Appraisal:
        """The typical plant."""
        [design] = self._appraise([self._typical.rounded(self._lattice)])
        return design

    def improve(self, earlier: Sequence[Appraisal], hurdle: float) -> list[Appraisal]:
        """The designs that it moved to, from the best of the `earlier` ones at `hurdle`."""
        best = leader(earlier, hurdle)
        path: list[Appraisal] = []
        seen: set[DeviceSizes] = set()
        step = _FIRST_STEP
        while step > _LAST_STEP:
            progress.report(len(path) / (len(path) + _MOVES_AT_HALF_WAY), "Sizing for the rule")
            new = [sizes for sizes in self._neighbours(best.sizes, step) if sizes not in seen]
            if new and self._deadline.has_passed():
                break
            seen.update(new)
            winner = leader([best, *self._appraise(new)], hurdle)
            if winner.sizes == best.sizes:
                step /= 2
            if winner is not best:
                path.append(winner)
                best = winner
        return path

    def _neighbours(self, centre: DeviceSizes, step: float) -> list[DeviceSizes]:
        """Both ways in each direction, by at least a unit. Each is listed once."""
        strides = np.where(self._moves, np.maximum(step * self._moves, self._lattice.unit_sizes), 0)
        rows = self._lattice.rounded(np.vstack([centre.vector + strides, centre.vector - strides]))
        return list(dict.fromkeys(DeviceSizes.of(row) for row in rows))

    def _appraise(self, designs: Sequence[DeviceSizes]) -> list[Appraisal]:
        self._batch_sizes.append(len(designs))
        return self._dispatch.run(designs)
