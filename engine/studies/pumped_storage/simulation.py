"""Sequential Monte Carlo of every design, on shared failures. Nothing here sees a price or a limit."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.runtime import progress
from engine.runtime.arrays import Floats, Integers
from engine.runtime.cache import cached
from engine.runtime.threads import core_count
from engine.scenario.equipment import Failures, Hydro
from engine.scenario.faults import Fault, InputError
from engine.studies.conditions import conditions_of
from engine.studies.pumped_storage.estimates import BATCHES, Estimate
from engine.studies.pumped_storage.inputs import PumpedStorageScenario
from engine.studies.pumped_storage.outages import HOURS_A_YEAR, availability
from engine.studies.pumped_storage.plants import RELIABILITY, TOTALS, Plants, System
from engine.studies.pumped_storage.splits import Splits, splits_of

MOST_WORK = 5e10
"""Steps of one design, in all. Drawing a unit or a failure counts as three."""
MOST_FAILURES_A_YEAR = 5_000_000
_CHECKPOINTS = 20


@dataclass(frozen=True, eq=False)
class Sample:
    system: System
    levels_kw: Floats
    batch_means: Floats
    """By batch, then by `TOTALS`, then by design. They are for a year."""
    counts: Integers
    """The sample years in each batch."""
    convergence: dict[int, Estimate]
    """`RELIABILITY` after so many years."""

    @property
    def nbytes(self) -> int:
        return self.batch_means.nbytes + sum(2 * each.mean.nbytes for each in self.convergence.values())

    @cached_property
    def by_batch(self) -> dict[str, Floats]:
        return dict(zip(TOTALS, self.batch_means.transpose(1, 0, 2), strict=True))

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        return {name: Estimate.of(means, self.counts) for name, means in self.by_batch.items()}


def gathered(samples: Sequence[Sample], places: Integers) -> Sample:
    """Some designs of samples that differ only in their splits. `places` count through the samples in turn."""

    def gather(arrays: Iterable[Any]) -> Any:
        return np.concatenate(list(arrays), axis=-1).take(places, axis=-1)

    first = samples[0]
    splits = Splits(
        sizes=gather(each.system.splits.sizes for each in samples),
        units=gather(each.system.splits.units for each in samples),
    )
    convergence = {
        years: Estimate(
            mean=gather(each.convergence[years].mean for each in samples),
            margin=gather(each.convergence[years].margin for each in samples),
        )
        for years in first.convergence
    }
    return Sample(
        system=first.system._replace(splits=splits),
        levels_kw=gather(each.levels_kw for each in samples),
        batch_means=gather(each.batch_means for each in samples),
        counts=first.counts,
        convergence=convergence,
    )


def sample_of(scenario: PumpedStorageScenario) -> Sample:
    """Of the splits that are simulated first."""
    splits = splits_of(scenario)
    weather = conditions_of(scenario, scenario.series, scenario.wind, scenario.pv)
    parts = scenario.wind.only(Failures), scenario.pv.only(Failures), scenario.storage.only(Hydro)
    return simulate(System(weather, splits, *parts, scenario.plant, scenario.monte_carlo))


@cached(megabytes=100)
def simulate(system: System) -> Sample:
    """The estimates so far are offered as previews. Years are added up in order, so threads cannot change them."""
    _refuse_too_much_work(system)
    years = system.sampling.years
    plants = Plants(system)
    sums = np.zeros((min(years, BATCHES), len(TOTALS), len(plants.schemes)))
    counts = np.zeros(BATCHES, dtype=np.int64)
    convergence: dict[int, Estimate] = {}

    def so_far() -> Sample:
        filled = counts[counts > 0]
        means = sums[: len(filled)] / filled[:, np.newaxis, np.newaxis]
        return Sample(system, plants.levels_kw, means, filled, dict(convergence))

    at_once = max(10, 2 * core_count())
    every = math.ceil(years / _CHECKPOINTS)
    for first in range(0, years, at_once):
        with progress.step(first // at_once, math.ceil(years / at_once), f"Simulating {years:,} sample years"):
            ledgers = plants.run_years(range(first, min(first + at_once, years)))
        for year, ledger in enumerate(ledgers, start=first):
            sums[year % BATCHES] += ledger
            counts[year % BATCHES] += 1
            if year and ((year + 1) % every == 0 or year + 1 == years):
                sample = so_far()
                convergence[year + 1] = Estimate.of(sample.batch_means[:, -len(RELIABILITY) :], sample.counts)
        if first + at_once < years:
            progress.preview(so_far())
    return so_far()


def _refuse_too_much_work(system: System) -> None:
    calendar = system.weather.calendar
    units = system.splits.units
    years = system.sampling.years
    draws = 0.0
    for name, failures, most in zip(
        ("wind", "pv"), (system.turbines, system.arrays), units.max(axis=1), strict=False
    ):
        expected = most * failures.failures_per_year * availability(failures) * calendar.minutes / 60 / HOURS_A_YEAR
        if expected > MOST_FAILURES_A_YEAR:
            problem = f"gives {expected:,.0f} failures a year, past the limit of {MOST_FAILURES_A_YEAR:,}"
            raise InputError(Fault(f"{name}.failures_per_year", failures.failures_per_year, problem))
        draws += most + expected
    if years > (most_years := int(MOST_WORK / (units.shape[1] * calendar.steps + 3 * draws))):
        problem = f"is past the limit of {most_years:,} for {units.shape[1]:,} designs of {calendar.steps:,} steps"
        raise InputError(Fault("monte_carlo.years", years, f"{problem}; use fewer years, designs or steps"))
