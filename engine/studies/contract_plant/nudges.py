"""Neighbours of the best design that may happen to cycle the battery less, which no cut can foresee."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from engine.studies.contract_plant.appraisal import AppraisalWithDuals
from engine.studies.contract_plant.benders_cuts import CutPool
from engine.studies.contract_plant.frontier import hurdle_value, leader
from engine.studies.contract_plant.plant import PlantUnderContract
from engine.studies.contract_plant.sizes import DeviceSizes

_DIRECTIONS = (
    DeviceSizes(battery_kwh=2),
    DeviceSizes(pv_kw=1, pv_converter_kw=1),
    DeviceSizes(wind_converter_kw=0.3),
    DeviceSizes(battery_converter_kw=1),
    DeviceSizes(grid_inverter_kw=0.25),
)
"""As multiples of a stride. Converters that carry most of the output move least, since they soon cost sales."""
_STRIDES = (0.25, 0.1)
"""As shares of the best design's sizes: first coarse, and then fine."""
_MOST_EXPECTED_LOSS = 1.5e-3
"""As a share of the sales. Fewer cycles are not expected to make up for more."""
_BATTERY_COST_EXPONENT = 0.6
"""A battery that is twice as large cycles less deeply, and costs about half as much again."""


def nudges(plant: PlantUnderContract, pool: CutPool, hurdle: float) -> Iterator[DeviceSizes]:
    """Go on in each direction while that gains. Each must be dispatched and added to `pool` before the next."""
    lattice = plant.lattice
    for stride, direction, sign in product(_STRIDES, _DIRECTIONS, (1, -1)):
        while True:
            best = leader(pool.designs, hurdle)
            at_least_a_unit = np.maximum(stride * direction.vector * best.sizes.vector, lattice.unit_sizes)
            change = sign * np.where(direction.vector, at_least_a_unit, 0)
            sizes = DeviceSizes.of(lattice.rounded(best.sizes.vector + change))
            if not pool.is_new(sizes):
                break
            if _loses_too_much(plant, pool, sizes, best, hurdle_value(pool.designs, hurdle)):
                break
            yield sizes


def _loses_too_much(
    plant: PlantUnderContract, pool: CutPool, sizes: DeviceSizes, best: AppraisalWithDuals, hurdle: float
) -> bool:
    growth = sizes.battery_kwh / (best.sizes.battery_kwh or 1)
    battery_cost = best.battery_cost_beyond_wear(hurdle) * growth**_BATTERY_COST_EXPONENT
    other_costs = plant.prices_without_battery(hurdle) @ sizes.vector
    expected_surplus = pool.ceilings(sizes).min() - other_costs - battery_cost
    return bool(expected_surplus < best.surplus(hurdle) - _MOST_EXPECTED_LOSS * abs(best.sales))
