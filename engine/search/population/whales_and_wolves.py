"""Whales and grey wolves, which circle the best positions ever more closely as a convergence factor falls.

The microgrid's paper (doi:10.3389/fenrg.2023.1264986) describes GWO and CGWO in section 3, and compares them with
WOA in section 4. Only its prose was at hand, so the exact factor and weights of CGWO are the project's reading.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from engine.runtime.arrays import Floats
from engine.search.population.genetic import genetic_algorithm
from engine.search.population.problem import Population, SearchProblem

_CIRCLING_SHARE = 0.5
"""Of the whales, so that neither of their two moves is favoured."""
_EQUAL_WEIGHTS = (1, 1, 1)
_RANKED_WEIGHTS = (3, 2, 1)
"""Of the three leaders: alpha, beta and delta. The paper asks that alpha count most."""
_BREEDING_SHARE = 0.1
"""Of the budget. More gives the pack a better start, and a shorter hunt."""


def whales(problem: SearchProblem) -> None:
    """WOA, the whale optimisation algorithm (Mirjalili and Lewis 2016).

    Half the whales spiral in on the best. The others circle it or, early on, a whale at random.
    """
    random = problem.random
    size = problem.population_size
    pod = problem.random_population()
    best = _leaders(pod, 1)
    for elapsed in _shares_of_run(problem):
        positions = pod.positions
        reach = linear_factor(elapsed) * (2 * random.random(positions.shape) - 1)
        prey_weight = 2 * random.random(positions.shape)
        turn = 2 * random.random((size, 1)) - 1
        is_circling = random.random((size, 1)) < _CIRCLING_SHARE
        strangers = positions[random.integers(size, size=size)]

        prey = np.where(np.abs(reach) < 1, best.positions, strangers)
        circling = _encircled(prey, positions, reach, prey_weight)
        distance = np.abs(best.positions - positions)
        spiralling = best.positions + distance * np.exp(turn) * np.cos(2 * np.pi * turn)
        pod = problem.judged(problem.clipped(np.where(is_circling, circling, spiralling)))
        best = _leaders(best.joined(pod), 1)


def grey_wolves(problem: SearchProblem) -> None:
    """GWO (Mirjalili et al. 2014). Each wolf moves to the plain mean of where the three leaders send it."""
    _hunt(problem, problem.random_population(), linear_factor, _EQUAL_WEIGHTS)


def cultural_grey_wolves(problem: SearchProblem) -> None:
    """CGWO. A few genetic generations breed the pack, which ranges wide for longer and heeds its alpha most."""
    pack = genetic_algorithm(problem, math.ceil(problem.generations * _BREEDING_SHARE))
    _hunt(problem, pack, exponential_factor, _RANKED_WEIGHTS)


def linear_factor(elapsed: float) -> float:
    """The convergence factor a, which falls from 2 to 0 as the share of the run that has `elapsed` rises to 1."""
    return 2 * (1 - elapsed)


def exponential_factor(elapsed: float) -> float:
    """From 2 to 0 as well, but above the straight line all the way."""
    return 2 * math.expm1(elapsed - 1) / math.expm1(-1)


def _hunt(
    problem: SearchProblem, pack: Population, factor: Callable[[float], float], leader_weights: Sequence[float]
) -> None:
    leader_count = len(leader_weights)
    leaders = _leaders(pack, leader_count)
    shape = (leader_count, *pack.positions.shape)
    for elapsed in _shares_of_run(problem):
        reach = factor(elapsed) * (2 * problem.random.random(shape) - 1)
        prey_weight = 2 * problem.random.random(shape)
        sent_to = _encircled(leaders.positions[:, np.newaxis], pack.positions, reach, prey_weight)
        pack = problem.judged(problem.clipped(np.average(sent_to, axis=0, weights=leader_weights)))
        leaders = _leaders(leaders.joined(pack), leader_count)


def _encircled(prey: Floats, positions: Floats, reach: Floats, prey_weight: Floats) -> Floats:
    """prey - A |C prey - position|, where A is the `reach` and C the `prey_weight`."""
    return prey - reach * np.abs(prey_weight * prey - positions)


def _shares_of_run(problem: SearchProblem) -> Floats:
    """How much of what is left has elapsed before each generation."""
    return np.linspace(0, 1, problem.generations_left, endpoint=False)


def _leaders(population: Population, count: int) -> Population:
    """The best positions, each with a fitness of its own as far as there are enough."""
    _, ranked_rows = np.unique(population.fitness, return_index=True)
    rows = np.resize(ranked_rows, count)
    return Population(population.positions[rows], population.fitness[rows])
