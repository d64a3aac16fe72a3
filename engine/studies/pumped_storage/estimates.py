"""Means of a Monte Carlo sample with their 95 % intervals, by batch means.

Samples are dealt into a fixed number of batches, so memory does not grow with their number.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats, Integers

_STUDENT_975 = [
    *(12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228),
    *(2.201, 2.179, 2.160, 2.145, 2.131, 2.120, 2.110, 2.101, 2.093),
]
"""The 97.5 % quantiles of Student's t, from 1 degree of freedom up. Importing SciPy for them would be slow."""
BATCHES = len(_STUDENT_975) + 1
"""More would narrow the intervals by a few per cent at most, and each takes memory for every design."""


class Estimate(NamedTuple):
    """The means of many designs, each with its 95 % interval."""

    mean: Floats
    margin: Floats
    """The interval reaches this far to either side."""

    @classmethod
    def of(cls, batch_means: Floats, counts: Integers) -> "Estimate":
        """The first axis of `batch_means` runs over two or more batches, of `counts` samples."""
        shares = counts / counts.sum()
        offsets = batch_means - batch_means[0]  # so equal batches have no spread
        shift = np.einsum("b,b...->...", shares, offsets)
        degrees_of_freedom = len(counts) - 1
        variance = np.einsum("b,b...->...", shares, (offsets - shift) ** 2) / degrees_of_freedom
        quantile = _STUDENT_975[degrees_of_freedom - 1]
        return cls(mean=batch_means[0] + shift, margin=quantile * np.sqrt(variance))

    @classmethod
    def stacked(cls, estimates: Sequence["Estimate"]) -> "Estimate":
        """With a row for each of `estimates`."""
        means = np.array([each.mean for each in estimates])
        margins = np.array([each.margin for each in estimates])
        return cls(means, margins)

    @property
    def high(self) -> Floats:
        """The upper end of each interval."""
        return self.mean + self.margin

    def at(self, places: Integers | int) -> "Estimate":
        """Of one design, or of a few."""
        return Estimate(self.mean[..., places], self.margin[..., places])
