"""The least that cycling wears the battery of any design in a cell. docs/firm-plant.md has the argument.

The kernels are imported where they are used, so that an answer from the cache does not wait for numba.
"""

import numpy as np

from engine.dispatch.batches import batch_of
from engine.dispatch.parameters import PlantSizes, plant_sizes
from engine.equipment.ageing import CycleTable, bin_depths, damage_by_depth
from engine.runtime.arrays import Floats
from engine.runtime.threads import batch_size_for, in_batches
from engine.search.lattice import Designs
from engine.studies.hybrid.plant import Plant

_WORK_PER_STEP = 4
"""In steps of one design: two corners are followed through the year, and counting takes about as long again."""


def least_damage_per_year(plant: Plant, smallest: Designs, largest: Designs, table: CycleTable) -> Floats:
    """No design in a cell uses up less of its battery's cycle life. For a single design it is what that one uses.

    Damage is Σ (a bin's damage a cycle) × (cycles past its start − cycles past its end).
    """
    from engine.equipment.rainflow_kernels import DEPTH_ROUNDING

    bin_ends = bin_depths(table)
    bin_starts = np.concatenate([[0.0], bin_ends[:-1]])
    damage_per_cycle = damage_by_depth(np.ones(len(table)), table)
    # Rainflow counting puts a bin's edge DEPTH_ROUNDING above its depth. Each count keeps to its own side of that.
    past_start = _fewest_cycles(plant, smallest, largest, bin_starts + 2 * DEPTH_ROUNDING)

    # A cycle past a bin's start does at least the damage of the mildest bin from there on.
    mildest = np.minimum.accumulate(damage_per_cycle[::-1])[::-1]
    damage = np.zeros(smallest.count)
    for extra_damage, cycles in zip(np.diff(mildest, prepend=0.0), past_start, strict=True):
        damage += extra_damage * cycles

    # In an odd table, a bin does more damage than a deeper one. That counts for the cycles that are surely in it.
    odd_bins = np.flatnonzero(damage_per_cycle > mildest)
    past_end = _most_cycles(plant, smallest, largest, bin_ends[odd_bins] + DEPTH_ROUNDING / 2)
    for odd_bin, deeper in zip(odd_bins, past_end, strict=True):
        surely_inside = np.maximum(past_start[odd_bin] - deeper, 0)
        damage += (damage_per_cycle[odd_bin] - mildest[odd_bin]) * surely_inside
    return damage * plant.weather.calendar.year_scale


def _fewest_cycles(plant: Plant, smallest: Designs, largest: Designs, depths: Floats) -> Floats:
    """No design in a cell makes fewer cycles past a depth. A row for each depth, and a column for each cell."""
    return _cycles_past(plant, plant_sizes(smallest), plant_sizes(largest), depths)


def _most_cycles(plant: Plant, smallest: Designs, largest: Designs, depths: Floats) -> Floats:
    """As `_fewest_cycles`, but no design makes more. It is the same count with the corners swapped."""
    return _cycles_past(plant, plant_sizes(largest), plant_sizes(smallest), depths)


def _cycles_past(plant: Plant, corner: PlantSizes[Floats], opposite: PlantSizes[Floats], depths: Floats) -> Floats:
    from engine.studies.firm_plant.swing_kernels import LANES, count_swings

    profiles = plant.weather.profiles
    parameters = plant.parameters
    cells = len(corner.battery_kwh)
    swings = np.zeros((len(depths), cells))
    is_possible = depths < parameters.soc_max - parameters.soc_min

    def work(start: int, stop: int) -> None:
        batch = slice(start, stop)
        swings[is_possible, batch] = count_swings(
            batch_of(corner, batch), batch_of(opposite, batch), depths[is_possible], profiles, parameters
        )

    if is_possible.any():
        batch_size = batch_size_for(cells, _WORK_PER_STEP * len(profiles.load_kw), LANES)
        in_batches(work, cells, batch_size, "Bounding the battery's wear")
    return swings / 2  # a cycle is a swing up and a swing down
