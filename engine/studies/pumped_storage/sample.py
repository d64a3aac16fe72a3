"""What the sample years have shown of many designs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.runtime.arrays import Floats, Integers
from engine.studies.pumped_storage.estimates import Estimate
from engine.studies.pumped_storage.plants import TOTALS, System
from engine.studies.pumped_storage.splits import Splits


@dataclass(frozen=True, eq=False)
class Sample:
    """The yearly totals of a system's designs. Designs run along the last axis of every array but `counts`."""

    system: System
    levels_kw: Floats
    """The output that each design promises."""
    batch_means: Floats
    """By batch of sample years, name in `TOTALS` and design."""
    counts: Integers
    """The sample years in each batch."""
    checkpoint_years: tuple[int, ...]
    convergence: dict[str, Estimate]
    """Each figure of `RELIABILITY`, with a row for its estimate after each of `checkpoint_years`."""

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        convergence_bytes = sum(each.mean.nbytes + each.margin.nbytes for each in self.convergence.values())
        return self.batch_means.nbytes + convergence_bytes

    @property
    def splits(self) -> Splits:
        """The designs."""
        return self.system.splits

    @property
    def years(self) -> int:
        """How many have been simulated."""
        return int(self.counts.sum())

    @cached_property
    def by_batch(self) -> dict[str, Floats]:
        """Each total by its name, with a row for each batch."""
        return dict(zip(TOTALS, self.batch_means.swapaxes(0, 1), strict=True))

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        """Each total by its name, over all sample years."""
        return {name: Estimate.of(means, self.counts) for name, means in self.by_batch.items()}


def gathered(samples: Sequence[Sample], places: Integers) -> Sample:
    """Some designs of samples that differ only in their splits. `places` count through the samples in turn."""

    def gather(arrays: Iterable[Any]) -> Any:
        return np.concatenate(list(arrays), axis=-1).take(places, axis=-1)

    first = samples[0]
    splits = Splits._make(gather(getattr(each.splits, field) for each in samples) for field in Splits._fields)
    convergence = {
        name: Estimate(
            mean=gather(each.convergence[name].mean for each in samples),
            margin=gather(each.convergence[name].margin for each in samples),
        )
        for name in first.convergence
    }
    return Sample(
        system=first.system._replace(splits=splits),
        levels_kw=gather(each.levels_kw for each in samples),
        batch_means=gather(each.batch_means for each in samples),
        counts=first.counts,
        checkpoint_years=first.checkpoint_years,
        convergence=convergence,
    )
