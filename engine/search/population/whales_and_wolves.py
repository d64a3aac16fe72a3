"""Whales and grey wolves, which circle the best positions ever more closely as a convergence factor falls."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from engine.runtime.arrays import Floats
from engine.search.population.genetic import genetic_algorithm
from engine.search.population.problem import SearchProblem

_SEEDING_SHARE = 0.1


def whales(problem: SearchProblem) -> None:
    """WOA. Half the whales spiral in on the best. The others circle it or, early on, a whale at random."""
    random = problem.random
    positions = problem.scatter()
    best, best_fitness = _leaders(positions, problem.fitness(positions), 1)
    for elapsed in np.linspace(0, 1, problem.generations_left, endpoint=False):
        (a, c) = random.random((2, *positions.shape))
        (turn, coin) = random.random((2, problem.population, 1))
        reach = linear_factor(elapsed) * (2 * a - 1)
        turn = 2 * turn - 1
        strangers = positions[random.integers(problem.population, size=problem.population)]
        prey = np.where(np.abs(reach) < 1, best, strangers)
        circling = prey - reach * np.abs(2 * c * prey - positions)
        spiralling = best + np.abs(best - positions) * np.exp(turn) * np.cos(2 * np.pi * turn)
        positions = problem.inside(np.where(coin < 0.5, circling, spiralling))
        best, best_fitness = _leaders(np.r_[best, positions], np.r_[best_fitness, problem.fitness(positions)], 1)


def grey_wolves(problem: SearchProblem) -> None:
    """GWO. Each wolf moves to the plain mean of where the three leaders send it."""
    positions = problem.scatter()
    _hunt(problem, positions, problem.fitness(positions), linear_factor, (1, 1, 1))


def cultural_grey_wolves(problem: SearchProblem) -> None:
    """CGWO. A few genetic generations breed the pack, which ranges wide for longer and heeds its alpha most."""
    pack = genetic_algorithm(problem, math.ceil(problem.generations * _SEEDING_SHARE))
    _hunt(problem, *pack, exponential_factor, (3, 2, 1))


def linear_factor(elapsed: float) -> float:
    return 2 * (1 - elapsed)


def exponential_factor(elapsed: float) -> float:
    """From 2 to 0 as well, but above the straight line all the way."""
    return 2 * math.expm1(elapsed - 1) / math.expm1(-1)


def _hunt(
    problem: SearchProblem,
    positions: Floats,
    fitness: Floats,
    factor: Callable[[float], float],
    heed: Sequence[float],
) -> None:
    leaders, leader_fitness = _leaders(positions, fitness, 3)
    for elapsed in np.linspace(0, 1, problem.generations_left, endpoint=False):
        a, c = problem.random.random((2, 3, *positions.shape))
        prey = leaders[:, np.newaxis]
        sent_to = prey - factor(elapsed) * (2 * a - 1) * np.abs(2 * c * prey - positions)
        positions = problem.inside(np.average(sent_to, axis=0, weights=heed))
        rivals = np.r_[leaders, positions], np.r_[leader_fitness, problem.fitness(positions)]
        leaders, leader_fitness = _leaders(*rivals, 3)


def _leaders(positions: Floats, fitness: Floats, count: int) -> tuple[Floats, Floats]:
    """The best positions, each with a fitness of its own as far as there are enough."""
    best = np.resize(np.unique(fitness, return_index=True)[1], count)
    return positions[best], fitness[best]
