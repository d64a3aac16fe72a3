"""Particle swarms: each particle is drawn to its own best position and to the swarm's."""

from collections.abc import Callable

import numpy as np

from engine.runtime.arrays import Floats
from engine.search.population.problem import SearchProblem, comparable

_MOST_INERTIA = 0.9
_LEAST_INERTIA = 0.4
_ATTRACTION = 1.5
_TOP_SPEED = 0.2
"""As a share of each range, in one generation."""


def particle_swarm(problem: SearchProblem) -> None:
    """PSO. Inertia falls in a straight line over the run."""
    _fly(problem, lambda fitness: np.full(len(fitness), problem.generations_left / problem.generations))


def adaptive_particle_swarm(problem: SearchProblem) -> None:
    """AW-PSO. The best particle has the least inertia, and those worse than the mean have the most."""

    def restlessness(fitness: Floats) -> Floats:
        lead = comparable(fitness).mean() - fitness.min()
        return np.minimum((fitness - fitness.min()) / lead, 1) if lead > 0 else np.ones(len(fitness))

    _fly(problem, restlessness)


def _fly(problem: SearchProblem, restlessness: Callable[[Floats], Floats]) -> None:
    """`restlessness` puts each particle's inertia between the least, at 0, and the most, at 1."""
    positions = problem.scatter()
    velocities = np.zeros_like(positions)
    top_speed = _TOP_SPEED * problem.top
    fitness = problem.fitness(positions)
    own_best = positions.copy()
    own_fitness = fitness.copy()
    while problem.generations_left:
        inertia = _LEAST_INERTIA + (_MOST_INERTIA - _LEAST_INERTIA) * restlessness(fitness)[:, np.newaxis]
        to_own, to_swarm = _ATTRACTION * problem.random.random((2, *positions.shape))
        pull = to_own * (own_best - positions) + to_swarm * (own_best[own_fitness.argmin()] - positions)
        velocities = np.clip(inertia * velocities + pull, -top_speed, top_speed)
        moved = positions + velocities
        positions = problem.inside(moved)
        velocities[moved != positions] *= -0.5  # a swarm that does not bounce gets stuck on the wall
        fitness = problem.fitness(positions)
        is_better = fitness < own_fitness
        own_best[is_better] = positions[is_better]
        own_fitness[is_better] = fitness[is_better]
