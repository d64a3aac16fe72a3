"""Genetic algorithms: the fitter designs are crossed and mutated."""

import math

import numpy as np

from engine.runtime.arrays import Floats, Integers
from engine.search.population.problem import SearchProblem, comparable

_CROSSOVER_RATE = 0.8
_ELITE_SHARE = 0.05

_GA_MUTATION_RATE = 0.2
_GA_MUTATION_SPREAD = 0.1
"""As a share of each range."""

_FILTERING_SHARE = 0.15
_CROSSOVER_STEP = 0.02
_CROSSOVER_RANGE = (0.5, 1.0)
_MUTATION_STEP = 0.002
_MUTATION_RANGE = (0.02, 0.2)
_FUZZY_LEVELS = 4


def genetic_algorithm(problem: SearchProblem, generations: int | None = None) -> tuple[Floats, Floats]:
    """GA, on real numbers: tournaments, blend crossover and Gaussian mutation. Returns the last population."""
    random = problem.random
    positions = problem.scatter()
    fitness = problem.fitness(positions)
    for _ in range((generations or problem.generations) - 1):
        mothers, fathers = (positions[_tournament(problem, fitness, problem.population)] for _ in range(2))
        is_crossed = random.random((problem.population, 1)) < _CROSSOVER_RATE
        children = mothers + is_crossed * random.uniform(-0.5, 1.5, positions.shape) * (fathers - mothers)
        is_mutated = random.random(positions.shape) < _GA_MUTATION_RATE
        children = problem.inside(
            children + is_mutated * random.normal(0, _GA_MUTATION_SPREAD * problem.top, positions.shape)
        )
        elite = np.argsort(fitness, kind="stable")[: _elite_count(problem)]
        positions = np.r_[positions[elite], children]
        fitness = np.r_[fitness[elite], problem.fitness(children)]
        survivors = np.argsort(fitness, kind="stable")[: problem.population]
        positions = positions[survivors]
        fitness = fitness[survivors]
    return positions, fitness


def hybrid_adaptive_genetic_algorithm(problem: SearchProblem) -> None:
    """HIAGA. Stage 1 filters for designs within the limits. Stage 2 breeds them in binary, on penalised cost."""
    random = problem.random
    code = BinaryCode(problem.top)

    def judge(genes: Integers) -> Floats:
        return problem.fitness(code.positions(genes), with_penalties=True)

    samples = random.integers(
        2, size=(math.ceil(problem.generations * _FILTERING_SHARE), problem.population, code.bits)
    )
    genes = np.concatenate(samples)
    fitness = np.concatenate([judge(sample) for sample in samples])
    passed = np.argsort(fitness, kind="stable")[: max(len(comparable(fitness)), problem.population)]
    start = passed[hamming_spaced(genes[passed], problem.population, code.bits // 4)]
    genes = genes[start]
    fitness = fitness[start]

    crossover_rate = _CROSSOVER_RATE
    mutation_rate = float(np.clip(1 / code.bits, *_MUTATION_RANGE))
    last_gain = 0.0
    while problem.generations_left:
        mothers = genes[random.permutation(problem.population)]
        fathers = genes
        cuts = random.integers(code.bits + 1, size=(2, problem.population, 1))
        is_between_cuts = (np.arange(code.bits) >= cuts[0]) != (np.arange(code.bits) >= cuts[1])
        is_crossed = random.random((problem.population, 1)) < crossover_rate
        children = np.where(is_crossed & is_between_cuts, fathers, mothers)
        children ^= random.random(genes.shape) < mutation_rate
        child_fitness = judge(children)

        gain = _gain(fitness, child_fitness)
        nudge = fuzzy_nudge(last_gain, gain)
        last_gain = gain
        crossover_rate = float(np.clip(crossover_rate + _CROSSOVER_STEP * nudge, *_CROSSOVER_RANGE))
        mutation_rate = float(np.clip(mutation_rate + _MUTATION_STEP * nudge, *_MUTATION_RANGE))

        # Parents and children compete. The elite go through, and the others by tournament.
        genes = np.r_[genes, children]
        fitness = np.r_[fitness, child_fitness]
        elite = np.argsort(fitness, kind="stable")[: _elite_count(problem)]
        survivors = np.r_[elite, _tournament(problem, fitness, problem.population - len(elite))]
        genes = genes[survivors]
        fitness = fitness[survivors]


class BinaryCode:
    """The sizes' binary numbers end to end, each stretched over its range.

    They are in Gray code, where neighbouring numbers are always one mutation apart.
    """

    def __init__(self, top: Floats) -> None:
        self._top = top
        self._lengths = [max(int(units).bit_length(), 1) for units in top]
        self.bits = sum(self._lengths)

    def positions(self, genes: Integers) -> Floats:
        numbers = [
            np.bitwise_xor.accumulate(part, axis=1)
            @ (1 << np.arange(part.shape[1]))[::-1]
            / (2 ** part.shape[1] - 1)
            for part in np.split(genes, np.cumsum(self._lengths)[:-1], axis=1)
        ]
        positions: Floats = np.column_stack(numbers) * self._top
        return positions


def hamming_spaced(genes: Integers, count: int, distance: int) -> list[int]:
    """The earliest `count` rows that differ from each other in `distance` bits, or else in as many as can be."""
    chosen: list[int] = []
    nearest = np.full(len(genes), distance)
    for _ in range(count):
        chosen.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, (genes != genes[chosen[-1]]).sum(axis=1))
        nearest[chosen[-1]] = -1
    return chosen


def fuzzy_nudge(last_gain: float, gain: float) -> int:
    """The rule Z(i, j), from -4 to 4: the rates rise while children beat their parents, and else fall."""
    levels = np.rint(np.clip([last_gain, gain], -1, 1) * _FUZZY_LEVELS)
    return math.ceil(float(levels.mean()))


def _gain(parents: Floats, children: Floats) -> float:
    """How much fitter the children are on average, as a share of the spread of both."""
    spread = np.ptp(np.r_[comparable(parents), comparable(children)])
    return float((comparable(parents).mean() - comparable(children).mean()) / spread) if spread else 0.0


def _tournament(problem: SearchProblem, fitness: Floats, count: int) -> Integers:
    first, second = problem.random.integers(len(fitness), size=(2, count))
    winners: Integers = np.where(fitness[first] <= fitness[second], first, second)
    return winners


def _elite_count(problem: SearchProblem) -> int:
    return math.ceil(problem.population * _ELITE_SHARE)
