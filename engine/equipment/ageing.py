"""How cycling wears a battery out. Cycles are counted by the rainflow method of ASTM E1049-85.

There are two laws of damage: a table of cycles to failure, as in Wu, Zhou and Liu (2014), equations 8 and 9, and
a formula in the depth, as in Yang, Guo, Xiao and Tian (2020), equation 4.

The kernels are imported where they are used, so that an answer from the cache does not wait for numba.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats
from engine.scenario.equipment import StorageWithDamageLaw

CycleTable = Sequence[tuple[float, float]]
"""Rising depths, as shares of capacity, each with the cycles to failure in the bin that it ends."""


class RainflowCycles(NamedTuple):
    """The cycles of one series."""

    ranges: Floats
    """From valley to peak, in the unit of the series."""
    counts: Floats
    """1 for a cycle that closes, and 0.5 for one that does not."""


def rainflow(series: Floats) -> RainflowCycles:
    """Count the cycles in `series` (ASTM E1049-85, section 5.4.4)."""
    from engine.equipment.rainflow_kernels import fill_cycles

    ranges = np.empty(len(series))
    counts = np.empty(len(series))
    stack = np.empty(len(series))
    found = fill_cycles(np.array(series, dtype=float), ranges, counts, stack)
    return RainflowCycles(ranges[:found], counts[:found])


def repeating_cycles(stored_fraction: Floats) -> RainflowCycles:
    """As `rainflow`, for a series that follows itself. Counted from its highest point, every cycle closes."""
    from engine.equipment.rainflow_kernels import DEPTH_ROUNDING

    top = int(stored_fraction.argmax())
    from_top_to_top = np.concatenate([stored_fraction[top:], stored_fraction[: top + 1]])
    cycles = rainflow(from_top_to_top)
    is_real = cycles.ranges > DEPTH_ROUNDING
    return RainflowCycles(cycles.ranges[is_real], cycles.counts[is_real])


def bin_depths(table: CycleTable) -> Floats:
    """The deepest cycle of each bin, as a share of capacity."""
    return np.array([depth for depth, _ in table], dtype=float)


def cycles_by_depth(stored_kwh: Floats, battery_kwh: Floats, table: CycleTable) -> Floats:
    """The rainflow count, with a row for each row of `stored_kwh` and a column for each bin of `table`."""
    from engine.equipment.rainflow_kernels import binned_cycles

    return binned_cycles(stored_kwh, battery_kwh, bin_depths(table))


def damage_by_depth(cycles: Floats, table: CycleTable) -> Floats:
    """The share of a life that each bin's cycles use up, by Miner's rule (Wu et al., equation 8)."""
    cycles_to_failure = np.array([to_failure for _, to_failure in table], dtype=np.float64)
    return cycles / cycles_to_failure


def damage_per_cycle(depths: Floats, law: StorageWithDamageLaw) -> Floats:
    """The share of a life that a cycle of depth δ uses up (Yang et al., equation 4).

    It fades the capacity by 1 − exp(−1 / (k1 δ^k2 + k3)), and life ends at a given fade.
    """
    stress = 1 / (law.damage_k1 * depths**law.damage_k2 + law.damage_k3)
    fade = -np.expm1(-stress)
    return fade / law.fade_at_end_of_life


def life_years(damage_per_year: Floats, float_life_years: float) -> Floats:
    """The cycle life or the float life, whichever is shorter (Wu et al., equation 9)."""
    with np.errstate(divide="ignore"):  # without damage, the cycle life is infinite
        cycle_life_years = 1 / damage_per_year
    return np.minimum(cycle_life_years, float_life_years)
