"""How cycling wears a battery out: life = min(1 / Σ (cycles a year / cycles to failure), float life).

The kernels are imported where they are used, so that an answer from the cache does not wait for numba.
"""

from collections.abc import Sequence

import numpy as np

from engine.runtime.arrays import Floats
from engine.scenario.equipment import StorageWithDamageLaw

CycleTable = Sequence[tuple[float, float]]
"""Rising depths, as shares of capacity, each with the cycles to failure in the bin that it ends."""


def rainflow(series: Floats) -> tuple[Floats, Floats]:
    """The range of each cycle in `series`, and its count: 1, or 0.5 if it does not close."""
    from engine.equipment.rainflow_kernels import fill_cycles

    ranges, counts, stack = np.empty((3, len(series)))
    cycles = fill_cycles(np.array(series, dtype=float), ranges, counts, stack)
    return ranges[:cycles], counts[:cycles]


def cycles_by_depth(stored_kwh: Floats, battery_kwh: Floats, table: CycleTable) -> Floats:
    """A row for each row of `stored_kwh`, and a column for each bin of `table`."""
    from engine.equipment.rainflow_kernels import binned_cycles

    return binned_cycles(stored_kwh, battery_kwh, np.array([depth for depth, _ in table], dtype=float))


def damage_by_depth(cycles: Floats, table: CycleTable) -> Floats:
    """The share of a life that each bin's cycles use up (Miner's rule)."""
    return cycles / np.array([to_failure for _, to_failure in table], dtype=np.float64)


def damage_per_cycle(depths: Floats, law: StorageWithDamageLaw) -> Floats:
    """The share of a life that a cycle uses up: (1 - exp(-1 / (k1 δ^k2 + k3))) / the fade that ends it."""
    return -np.expm1(-1 / (law.damage_k1 * depths**law.damage_k2 + law.damage_k3)) / law.fade_at_end_of_life


def repeating_cycles(stored_fraction: Floats) -> tuple[Floats, Floats]:
    """As `rainflow`, for a series that follows itself. Counted from its highest point, every cycle closes."""
    from engine.equipment.rainflow_kernels import ROUNDING

    top = int(stored_fraction.argmax())
    depths, counts = rainflow(np.concatenate([stored_fraction[top:], stored_fraction[: top + 1]]))
    return depths[depths > ROUNDING], counts[depths > ROUNDING]


def life_years(damage_per_year: Floats, float_life_years: float) -> Floats:
    with np.errstate(divide="ignore"):
        return np.minimum(1 / damage_per_year, float_life_years)
