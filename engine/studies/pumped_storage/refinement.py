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
from engine.studies.pumped_storage.sample import Sample, gathered
from engine.studies.pumped_storage.simulation import sample_of, simulate
from engine.studies.pumped_storage.splits import BudgetSplitter, Splits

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
    splitter = BudgetSplitter(scenario)
    rounds = 0
    while True:
        most_distant = _MOST_DISTANT_GAPS if rounds < _ROUNDS_WITH_DISTANT_GAPS else 0
        finer = _splits_to_add(ranking, splitter, most_distant)
        if not finer.design_count:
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


def _splits_to_add(ranking: Ranking, splitter: BudgetSplitter, most_distant: int) -> Splits:
    splits = ranking.sample.splits
    gaps = _gaps(splits)
    is_open = _widths(splits, gaps) > 1
    is_near = _touches_the_best(ranking, gaps)
    promising = _promising_gaps(ranking, gaps)
    is_distant = is_open & ~is_near
    distant = promising[is_distant[promising]][:most_distant]
    near = np.flatnonzero(is_open & is_near)

    wind_kw = []
    storage_kw = []
    for gap in sorted([*near, *distant]):
        fewest = splits.turbines[gaps.below[gap]]
        most = splits.turbines[gaps.above[gap]]
        cuts = np.rint(np.linspace(fewest, most, _PARTS_OF_A_GAP + 1))
        turbines = np.setdiff1d(cuts, [fewest, most])
        wind_kw += (turbines * ranking.scenario.wind.unit_kw).tolist()
        storage_kw += [splits.storage_kw[gaps.below[gap]]] * len(turbines)
    return splitter.splits_with(np.array(wind_kw), np.array(storage_kw))


def _touches_the_best(ranking: Ranking, gaps: Gaps) -> Flags:
    """It holds a split that is within one turbine and one storage unit of the best."""
    splits = ranking.sample.splits
    best = ranking.best
    is_beside = np.abs(splits.storage_units[gaps.below] - splits.storage_units[best]) <= 1
    starts_before = splits.turbines[gaps.below] <= splits.turbines[best]
    ends_after = splits.turbines[gaps.above] >= splits.turbines[best]
    touches: Flags = is_beside & starts_before & ends_after
    return touches


def _promising_gaps(ranking: Ranking, gaps: Gaps) -> Integers:
    """Those that may beat the best split, by the most that can be hoped of each figure. The likeliest is first."""
    splits = ranking.sample.splits
    best = ranking.best
    benefits = _highest_hope(ranking.benefits.mean, splits, gaps)
    lowest_figures = {name: -_highest_hope(-figure, splits, gaps) for name, figure in ranking.figures().items()}
    violations = ranking.violations_of(lowest_figures, ranking.sample.levels_kw[gaps.below])
    comes_nearer = violations < ranking.violations[best]
    earns_more = (violations == ranking.violations[best]) & (benefits > ranking.benefits.mean[best])
    order: Integers = np.lexsort((-benefits, violations))
    may_win = comes_nearer | earns_more
    promising: Integers = order[may_win[order]]
    return promising


def _highest_hope(values: Floats, splits: Splits, gaps: Gaps) -> Floats:
    """The higher end of each gap, plus a bulge as large as a kink from the slope of an adjoining gap would give."""
    widths = _widths(splits, gaps)
    slopes = (values[gaps.above] - values[gaps.below]) / widths
    adjoins = gaps.above[:-1] == gaps.below[1:]
    bends = np.where(adjoins, np.abs(np.diff(slopes)), np.nan)
    bend_below = np.r_[np.nan, bends]
    bend_above = np.r_[bends, np.nan]
    sharpest = np.fmax(bend_below, bend_above)[: len(widths)]
    bulges = np.where(np.isnan(sharpest), np.inf, sharpest * widths / 2)  # two splits alone show no trend
    hopes: Floats = np.maximum(values[gaps.below], values[gaps.above]) + bulges
    return hopes


class _SimulatedSplits:
    """Every finer split of one system that some price or limit has asked for, so that each is simulated once."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._samples: list[Sample] = []
        self._places: dict[tuple[float, ...], int] = {}
        self._count = 0
        self._lock = threading.Lock()

    @property
    def nbytes(self) -> int:
        return sum(sample.nbytes for sample in self._samples)

    def added_to(self, sample: Sample, splits: Splits) -> Sample:
        """`sample` with `splits`, in order of turbines and then storage."""
        keys = _keys(splits)
        is_new = np.array([key not in self._places for key in keys])
        if is_new.any():
            self._simulate(splits.some(is_new))

        known = sample.splits
        added_places = [known.design_count + self._places[key] for key in keys]
        places = np.concatenate([np.arange(known.design_count), added_places])
        turbines = np.concatenate([known.turbines, splits.turbines])
        storage_units = np.concatenate([known.storage_units, splits.storage_units])
        return gathered([sample, *self._samples], places[np.lexsort((storage_units, turbines))])

    def _simulate(self, splits: Splits) -> None:
        with progress.previewing(None), progress.step(0, 1, "Refining to single turbines"):
            sample = simulate(self._system._replace(splits=splits))
        with self._lock:
            self._samples.append(sample)
            for key in _keys(splits):
                self._places[key] = self._count
                self._count += 1


def _keys(splits: Splits) -> list[tuple[float, ...]]:
    """The sizes of each split, by which it is looked up."""
    return [tuple(sizes) for sizes in splits.designs.table.T.tolist()]


@cached(megabytes=50, on_disk=False)
def _simulated_splits(system: System) -> _SimulatedSplits:
    return _SimulatedSplits(system)
