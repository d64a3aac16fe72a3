"""Means of a Monte Carlo sample with their 95 % intervals, by batch means.

Samples are dealt into a fixed number of batches, so memory does not grow with their number.
"""

from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats, Integers

_STUDENT_975 = [
    *(12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228),
    *(2.201, 2.179, 2.160, 2.145, 2.131, 2.120, 2.110, 2.101, 2.093),
]
"""From 1 degree of freedom up. Importing SciPy for these would take longer than a price change may."""
BATCHES = len(_STUDENT_975) + 1


class Estimate(NamedTuple):
    mean: Floats
    margin: Floats
    """The interval reaches this far to either side."""

    @classmethod
    def of(cls, batch_means: Floats, counts: Integers) -> "Estimate":
        """The first axis of `batch_means` runs over two or more batches, of `counts` samples."""
        shares = counts / counts.sum()
        offsets = batch_means - batch_means[0]  # so equal batches have no spread
        shift = np.einsum("b,b...->...", shares, offsets)
        variance = np.einsum("b,b...->...", shares, (offsets - shift) ** 2) / (len(counts) - 1)
        return cls(batch_means[0] + shift, _STUDENT_975[len(counts) - 2] * np.sqrt(variance))
