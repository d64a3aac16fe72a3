"""The genetic algorithm on real numbers: the fitter designs are crossed and mutated."""

import math

import numpy as np

from engine.runtime.arrays import Floats, Integers
from engine.search.population.problem import Population, SearchProblem

_ELITE_SHARE = 0.05
"""Of each generation, which survives as it is (Wu, Zhou and Liu 2014, table 3)."""

# These are the project's own settings. More of each explores further, and settles later.
CROSSOVER_RATE = 0.8
_BLEND_OVERSHOOT = 0.5
"""How far a child may lie beyond either parent, as a share of the distance between them."""
_MUTATION_RATE = 0.2
_MUTATION_SPREAD = 0.1
"""The standard deviation, as a share of each range."""


def genetic_algorithm(problem: SearchProblem, generations: int | None = None) -> Population:
    """GA, with tournaments, blend crossover and Gaussian mutation. Returns the last population.

    The microgrid's paper compares its own algorithm with a GA (section 4.2). The operators are chosen here.
    """
    size = problem.population_size
    population = problem.random_population()
    for _ in range((generations or problem.generations) - 1):
        mothers = population.positions[tournament_winners(problem, population.fitness, size)]
        fathers = population.positions[tournament_winners(problem, population.fitness, size)]
        children = _mutated(problem, _blended(problem, mothers, fathers))
        elite = population.fittest(elite_count(problem))
        population = elite.joined(problem.judged(children)).fittest(size)
    return population


def tournament_winners(problem: SearchProblem, fitness: Floats, count: int) -> Integers:
    """The rows of the fitter in each of `count` random pairs."""
    first, second = problem.random.integers(len(fitness), size=(2, count))
    winners: Integers = np.where(fitness[first] <= fitness[second], first, second)
    return winners


def elite_count(problem: SearchProblem) -> int:
    """At least one, so that the best design is never lost."""
    return math.ceil(problem.population_size * _ELITE_SHARE)


def _blended(problem: SearchProblem, mothers: Floats, fathers: Floats) -> Floats:
    is_crossed = problem.random.random((len(mothers), 1)) < CROSSOVER_RATE
    fathers_share = problem.random.uniform(-_BLEND_OVERSHOOT, 1 + _BLEND_OVERSHOOT, mothers.shape)
    return np.where(is_crossed, mothers + fathers_share * (fathers - mothers), mothers)


def _mutated(problem: SearchProblem, positions: Floats) -> Floats:
    is_mutated = problem.random.random(positions.shape) < _MUTATION_RATE
    shifts = problem.random.normal(0, _MUTATION_SPREAD * problem.upper_bounds, positions.shape)
    return problem.clipped(np.where(is_mutated, positions + shifts, positions))
