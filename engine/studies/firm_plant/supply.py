"""What many designs supply under the load-following rule, where there is no grid to buy from or sell more to.

Two parts give all of the firm plant's totals, and are several times faster than the whole rule. The kernels are
imported where they are used, so that an answer from the cache does not wait for numba.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.dispatch.batches import batch_of
from engine.dispatch.parameters import PlantSizes, Profiles, StepParameters
from engine.runtime.arrays import Floats
from engine.runtime.threads import batch_size_for, in_batches


class DirectSupply(NamedTuple):
    """The energy that goes straight to the load, for each design."""

    wind_kwh: Floats
    pv_kwh: Floats


class Throughput(NamedTuple):
    """The energy that passes the battery's terminals, for each design."""

    charge_kwh: Floats
    discharge_kwh: Floats


def direct_supply(sizes: PlantSizes[Floats], profiles: Profiles, step_hours: float) -> DirectSupply:
    """Wind and PV share the load in proportion to their output.

    The battery has no part in it, so designs with the same wind and PV are simulated once.
    """
    from engine.studies.firm_plant.supply_kernels import fill_direct_supply

    pairs = sizes.wind_kw + 1j * sizes.pv_kw  # numpy sorts complex numbers faster than rows
    distinct_pairs, pair_of_design = np.unique(pairs, return_inverse=True)
    count = len(distinct_pairs)
    distinct = PlantSizes(wind_kw=distinct_pairs.real, pv_kw=distinct_pairs.imag, battery_kwh=np.zeros(count))
    wind_kwh = np.empty(count)
    pv_kwh = np.empty(count)

    def simulate(batch: slice) -> None:
        fill_direct_supply(wind_kwh[batch], pv_kwh[batch], batch_of(distinct, batch), profiles, step_hours)

    _simulate_in_batches(simulate, count, profiles)
    return DirectSupply(wind_kwh[pair_of_design], pv_kwh[pair_of_design])


def battery_throughput(sizes: PlantSizes[Floats], profiles: Profiles, parameters: StepParameters) -> Throughput:
    """A surplus charges the battery and a deficit discharges it, as far as its limits allow."""
    from engine.studies.firm_plant.supply_kernels import fill_throughput

    count = len(sizes.battery_kwh)
    charge_kwh = np.empty(count)
    discharge_kwh = np.empty(count)

    def simulate(batch: slice) -> None:
        fill_throughput(charge_kwh[batch], discharge_kwh[batch], batch_of(sizes, batch), profiles, parameters)

    _simulate_in_batches(simulate, count, profiles)
    return Throughput(charge_kwh, discharge_kwh)


def _simulate_in_batches(simulate: Callable[[slice], None], designs: int, profiles: Profiles) -> None:
    from engine.dispatch.stored_energy_kernels import LANES

    batch_size = batch_size_for(designs, len(profiles.load_kw), LANES)
    activity = f"Simulating {designs:,} designs"
    in_batches(lambda start, stop: simulate(slice(start, stop)), designs, batch_size, activity)
