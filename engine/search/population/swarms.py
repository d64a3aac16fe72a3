"""Particle swarms: each particle is drawn to its own best position and to the swarm's.

The moves are equations 33 and 34 of the heat and power paper: Wu, Tan, Wang, Liang and Zhou, "Research on
Multi-Objective Optimization Model for Hybrid Energy System Considering Combination of Wind Power and Energy
Storage".
"""

from collections.abc import Callable

import numpy as np

from engine.runtime.arrays import Floats
from engine.search.population.problem import SearchProblem, comparable

# These are the project's own settings.
_MOST_INERTIA = 0.9
_LEAST_INERTIA = 0.4
"""With much inertia a particle explores, and with little it settles. From 1 on it would never slow down."""
_ATTRACTION = 1.5
"""To each of the two best positions. Above 1 a particle can overshoot, and so searches on both sides."""
_TOP_SPEED = 0.2
"""As a share of each range, in one generation. Faster particles arrive sooner, and see less on the way."""
_REBOUND = 0.5
"""The share of its speed with which a particle comes off a wall. A swarm that does not bounce gets stuck there."""


def particle_swarm(problem: SearchProblem) -> None:
    """PSO. Inertia falls in a straight line over the run."""

    def share_of_run_left(fitness: Floats) -> Floats:
        return np.full(len(fitness), problem.generations_left / problem.generations)

    _fly(problem, share_of_run_left)


def adaptive_particle_swarm(problem: SearchProblem) -> None:
    """AW-PSO, the adaptive weight swarm of the contract plant's paper (Yang et al. 2020, section 3.3).

    The best particle has the least inertia, and those worse than the mean have the most.
    """
    _fly(problem, _lag_behind_best)


def _lag_behind_best(fitness: Floats) -> Floats:
    """From 0 for the best to 1 for the mean and beyond."""
    mean_lag = comparable(fitness).mean() - fitness.min()
    if mean_lag > 0:
        lag: Floats = (fitness - fitness.min()) / mean_lag
        return np.minimum(lag, 1)
    return np.ones(len(fitness))


def _fly(problem: SearchProblem, inertia_share: Callable[[Floats], Floats]) -> None:
    """From their fitness, `inertia_share` puts each particle's inertia between the least, at 0, and the most."""
    positions, fitness = problem.random_population()
    velocities = np.zeros_like(positions)
    top_speed = _TOP_SPEED * problem.upper_bounds
    own_best = positions.copy()
    own_best_fitness = fitness.copy()
    while problem.generations_left:
        inertia = _LEAST_INERTIA + (_MOST_INERTIA - _LEAST_INERTIA) * inertia_share(fitness)[:, np.newaxis]
        swarm_best = own_best[own_best_fitness.argmin()]
        own_pull = _ATTRACTION * problem.random.random(positions.shape) * (own_best - positions)
        swarm_pull = _ATTRACTION * problem.random.random(positions.shape) * (swarm_best - positions)
        velocities = np.clip(inertia * velocities + (own_pull + swarm_pull), -top_speed, top_speed)

        unbounded = positions + velocities
        positions = problem.clipped(unbounded)
        velocities[unbounded != positions] *= -_REBOUND

        fitness = problem.fitness(positions)
        is_better = fitness < own_best_fitness
        own_best[is_better] = positions[is_better]
        own_best_fitness[is_better] = fitness[is_better]
