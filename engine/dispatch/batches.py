"""Hand a kernel its designs a few at a time."""

import numpy as np

from engine.dispatch.parameters import PlantSizes
from engine.runtime.arrays import Floats


def batch_of(sizes: PlantSizes[Floats], batch: slice) -> PlantSizes[Floats]:
    """Some of the designs. The arrays are contiguous, so that a kernel is compiled for one array type only."""
    return PlantSizes(*(np.ascontiguousarray(size[batch]) for size in sizes))
