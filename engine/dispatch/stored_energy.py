"""The stored energy of many designs under the load-following rule, step by step, for counting their cycles.

The kernels are imported where they are used, so that an answer from the cache does not wait for numba.
"""

from collections.abc import Callable

import numpy as np

from engine.dispatch.batches import batch_of
from engine.dispatch.parameters import PlantSizes, Profiles, StepParameters
from engine.runtime.arrays import Floats
from engine.runtime.threads import batch_size_for, in_batches

_MOST_STORED_VALUES = 2_000_000
"""That is 16 MB for each thread. With short steps, fewer designs run side by side to stay within it."""
_WORK_PER_STEP = 10
"""Measuring a step is slower than simulating it. This weight makes batches smaller, so that cores share them."""


def measure_stored_energy(
    measure: Callable[[Floats, Floats], Floats],
    sizes: PlantSizes[Floats],
    profiles: Profiles,
    parameters: StepParameters,
    activity: str,
) -> Floats:
    """One figure for each design, from `measure(stored_kwh, battery_kwh)`, which gets a few designs at a time.

    `stored_kwh` has a row for each of them: the stored energy at the start of the year, and after each step.
    `activity` is what the progress bar says.
    """
    from engine.dispatch.stored_energy_kernels import LANES, fill_stored

    designs = len(sizes.battery_kwh)
    points = len(profiles.load_kw) + 1
    side_by_side = max(1, min(LANES, _MOST_STORED_VALUES // points))
    figures = np.empty(designs)

    def work(start: int, stop: int) -> None:
        room_kwh = np.empty((side_by_side, points))
        for first in range(start, stop, side_by_side):
            batch = slice(first, min(first + side_by_side, stop))
            some = batch_of(sizes, batch)
            stored_kwh = room_kwh[: len(some.battery_kwh)]
            fill_stored(stored_kwh, some, profiles, parameters)
            figures[batch] = measure(stored_kwh, some.battery_kwh)

    in_batches(work, designs, batch_size_for(designs, _WORK_PER_STEP * points, side_by_side), activity)
    return figures
