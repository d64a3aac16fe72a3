"""All that a population algorithm sees: a box, random numbers, and one call that judges a whole population."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.runtime import progress
from engine.runtime.arrays import Floats
from engine.search.lattice import Designs, Lattice

_OUT_OF_LIMITS = 1e100
"""Times even the least violation, this is above any cost."""


class Scores(NamedTuple):
    costs: Floats
    """Only those of the designs with the least violation are read."""
    violations: Floats
    """By how much the limits are missed; 0 within them."""
    penalties: Floats | float = 0.0
    """What an algorithm may add to steer by. It is no part of the cost."""


Scorer = Callable[[Designs], Scores]


class Budget(NamedTuple):
    population: int
    generations: int

    @property
    def evaluations(self) -> int:
        return self.population * self.generations


class Run(NamedTuple):
    design: dict[str, float]
    """The cheapest design seen among those that meet the limits or, if none did, came nearest."""
    violations: Floats
    costs: Floats
    """With `violations`, the standing of the best design so far after each generation."""


class SearchProblem:
    """A position has a number of units for each size, counted from the lower end of its range."""

    def __init__(self, lattice: Lattice, score: Scorer, budget: Budget, seed: int, activity: str) -> None:
        self.population, self.generations = budget
        self.random = np.random.default_rng(seed)
        self.top: Floats = np.array([axis.length - 1.0 for axis in lattice])
        self._lattice = lattice
        self._score = score
        self._activity = activity
        self._history: list[tuple[float, float, tuple[float, ...]]] = []

    @property
    def generations_left(self) -> int:
        return self.generations - len(self._history)

    def scatter(self) -> Floats:
        """A population spread at random over the box."""
        return self.random.random((self.population, len(self.top))) * self.top

    def inside(self, positions: Floats) -> Floats:
        return np.minimum(np.maximum(positions, 0.0), self.top)

    def fitness(self, positions: Floats, with_penalties: bool = False) -> Floats:
        """Spends a generation. Lower is better, and any design within the limits beats any outside them."""
        assert self.generations_left > 0
        assert len(positions) == self.population
        designs = self._lattice.designs_at(np.rint(self.inside(positions)).astype(np.int64))
        with progress.step(len(self._history), self.generations, self._activity):
            costs, violations, penalties = self._score(designs)
        best = np.lexsort((costs, violations))[0]
        champion = float(violations[best]), float(costs[best]), tuple(designs.table[:, best])
        self._history.append(min([*self._history[-1:], champion]))
        return np.where(violations > 0, violations * _OUT_OF_LIMITS, costs + penalties * with_penalties)

    def run(self) -> Run:
        violations, costs, sizes = zip(*self._history, strict=True)
        return Run(self._lattice.named(np.array(sizes[-1])), np.array(violations), np.array(costs))


def comparable(fitness: Floats) -> Floats:
    """The values whose mean has a meaning: the costs of the designs within the limits, if there are any."""
    is_cost = fitness < _OUT_OF_LIMITS * 1e-20
    return fitness[is_cost] if is_cost.any() else fitness
