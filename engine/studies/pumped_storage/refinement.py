"""Fill in the numbers of turbines that the first splits step over, wherever the best may lie.

A gap lies between two simulated splits with the same storage. It is filled if it touches the best split, or if the
trend of its ends leaves it a chance to win. Which gaps are filled depends on the scenario alone.
"""

import threading
from typing import NamedTuple

import numpy as np

from engine.runtime import progress
from engine.runtime.arrays import Flags, Floats, Integers
from engine.runtime.cache import cached
from engine.studies.pumped_storage.inputs import PumpedStorageScenario
from engine.studies.pumped_storage.plants import System
from engine.studies.pumped_storage.ranking import Ranking
from engine.studies.pumped_storage.simulation import Sample, gathered, sample_of, simulate
from engine.studies.pumped_storage.splits import Splits, splits_with

_PARTS_OF_A_GAP = 8
"""A wide gap is cut into so many, and the promising ones again. Steps of up to 8 turbines take one round."""
_MOST_DISTANT_GAPS = 12
"""In a round, beside those that touch the best. Where many splits earn alike, the most promising go first."""
_ROUNDS_WITH_DISTANT_GAPS = 6
"""After these only the gaps at the best split are filled, so that a flat optimum cannot take all day."""


class Gaps(NamedTuple):
    """The places in a sample of the two splits at the ends of each gap, in order of storage and turbines."""

    below: Integers
    above: Integers


def refined_ranking(scenario: PumpedStorageScenario) -> Ranking:
    """Of the first splits and of those between them that could win."""
    coarse = sample_of(scenario)
    ranking = Ranking(scenario, coarse)
    rounds = 0
    while True:
        most_distant = _MOST_DISTANT_GAPS if rounds < _ROUNDS_WITH_DISTANT_GAPS else 0
        finer = _splits_to_add(ranking, most_distant)
        if not finer.sizes.size:
            return ranking
        sample = _simulated_splits(coarse.system).added_to(ranking.sample, finer)
        _simulated_splits.trim()
        ranking = Ranking(scenario, sample)
        rounds += 1


def has_gaps(splits: Splits) -> bool:
    """Some number of turbines between those of `splits` is not among them."""
    return bool((_widths(splits, _gaps(splits)) > 1).any())


def _gaps(splits: Splits) -> Gaps:
    """Between neighbours too, since their slopes count."""
    order = np.lexsort((splits.turbines, splits.storage_units))
    has_same_storage = np.diff(splits.storage_units[order]) == 0
    return Gaps(order[:-1][has_same_storage], order[1:][has_same_storage])


def _widths(splits: Splits, gaps: Gaps) -> Integers:
    widths: Integers = splits.turbines[gaps.above] - splits.turbines[gaps.below]
    return widths


def _splits_to_add(ranking: Ranking, most_distant: int) -> Splits:
    splits = ranking.sample.system.splits
    gaps = _gaps(splits)
    is_open = _widths(splits, gaps) > 1
    is_near = _touches_the_best(ranking, gaps)
    promising = _promising_gaps(ranking, gaps)
    distant = promising[(is_open & ~is_near)[promising]][:most_distant]

    wind_kw = []
    storage_kw = []
    for gap in sorted([*np.flatnonzero(is_open & is_near), *distant]):
        ends = splits.turbines[[gaps.below[gap], gaps.above[gap]]]
        turbines = np.setdiff1d(np.rint(np.linspace(ends[0], ends[1], _PARTS_OF_A_GAP + 1)), ends)
        wind_kw += (turbines * ranking.scenario.wind.unit_kw).tolist()
        storage_kw += [splits.storage_kw[gaps.below[gap]]] * len(turbines)
    return splits_with(ranking.scenario, np.array(wind_kw), np.array(storage_kw))


def _touches_the_best(ranking: Ranking, gaps: Gaps) -> Flags:
    """It holds a split that is within one turbine and one storage unit of the best."""
    splits = ranking.sample.system.splits
    best = ranking.order[0]
    is_beside = np.abs(splits.storage_units[gaps.below] - splits.storage_units[best]) <= 1
    starts_before = splits.turbines[gaps.below] <= splits.turbines[best]
    ends_after = splits.turbines[gaps.above] >= splits.turbines[best]
    touches: Flags = is_beside & starts_before & ends_after
    return touches


def _promising_gaps(ranking: Ranking, gaps: Gaps) -> Integers:
    """Those that may beat the best split, by the most that can be hoped of each figure. The likeliest is first."""
    splits = ranking.sample.system.splits
    best = ranking.order[0]
    benefits = _highest_hope(ranking.benefits.mean, splits, gaps)
    figures = {name: -_highest_hope(-figure, splits, gaps) for name, figure in ranking.figures(0).items()}
    violations = ranking.violations_of(figures, ranking.sample.levels_kw[gaps.below])
    comes_nearer = violations < ranking.violations[best]
    earns_more = (violations == ranking.violations[best]) & (benefits > ranking.benefits.mean[best])
    order: Integers = np.lexsort((-benefits, violations))
    promising: Integers = order[(comes_nearer | earns_more)[order]]
    return promising


def _highest_hope(values: Floats, splits: Splits, gaps: Gaps) -> Floats:
    """The higher end of each gap, plus a bulge as large as a kink from the slope of an adjoining gap would give."""
    widths = _widths(splits, gaps)
    slopes = (values[gaps.above] - values[gaps.below]) / widths
    adjoins = gaps.above[:-1] == gaps.below[1:]
    bends = np.where(adjoins, np.abs(np.diff(slopes)), np.nan)
    sharpest = np.fmax(np.r_[np.nan, bends], np.r_[bends, np.nan])[: len(widths)]
    bulges = np.where(np.isnan(sharpest), np.inf, sharpest * widths / 2)  # two splits alone show no trend
    hopes: Floats = np.maximum(values[gaps.below], values[gaps.above]) + bulges
    return hopes


class _SimulatedSplits:
    """Every finer split of one system that some price or limit has asked for, so that each is simulated once."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._samples: list[Sample] = []
        self._places: dict[bytes, int] = {}
        self._count = 0
        self._lock = threading.Lock()

    @property
    def nbytes(self) -> int:
        return sum(sample.nbytes for sample in self._samples)

    def added_to(self, sample: Sample, splits: Splits) -> Sample:
        """`sample` with `splits`, in order of turbines and then storage."""
        keys = [sizes.tobytes() for sizes in splits.sizes.T]
        is_new = np.array([key not in self._places for key in keys])
        if is_new.any():
            self._simulate(Splits(splits.sizes[:, is_new], splits.units[:, is_new]))

        known = sample.system.splits
        count = len(known.turbines)
        places = np.r_[np.arange(count), [count + self._places[key] for key in keys]]
        turbines = np.r_[known.turbines, splits.turbines]
        storage_units = np.r_[known.storage_units, splits.storage_units]
        return gathered([sample, *self._samples], places[np.lexsort((storage_units, turbines))])

    def _simulate(self, splits: Splits) -> None:
        with progress.previewing(None), progress.step(0, 1, "Refining to single turbines"):
            sample = simulate(self._system._replace(splits=splits))
        with self._lock:
            self._samples.append(sample)
            for sizes in splits.sizes.T:
                self._places[sizes.tobytes()] = self._count
                self._count += 1


@cached(megabytes=50, on_disk=False)
def _simulated_splits(system: System) -> _SimulatedSplits:
    return _SimulatedSplits(system)
