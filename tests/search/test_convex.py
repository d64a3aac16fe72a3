"""Cutting planes on made-up costs of two and of four sizes, against trying every design."""

import itertools
import math

import numpy as np
import pytest

from engine.runtime.planes import Plane
from engine.search.convex import Trial, search_convex
from engine.search.lattice import Axis, Lattice

TWO = Lattice([Axis("a", 2.0, 0, 40), Axis("b", 0.5, 3, 60)])
FOUR = Lattice([Axis("a", 10.0, 0, 8), Axis("b", 3.0, 1, 9), Axis("c", 1.0, 0, 7), Axis("d", 4.0, 2, 8)])
SLACK = 1e-9
on_two_and_four_sizes = pytest.mark.parametrize("lattice", [TWO, FOUR], ids=["two sizes", "four sizes"])


def tilted_bowl(lattice, seed):
    """A convex quadratic cost, with its tangent planes."""
    random = np.random.default_rng(seed)
    centre = random.uniform(lattice.smallest, lattice.largest)
    root = random.normal(size=(len(lattice) + 2, len(lattice))) / lattice.largest
    curvature = root.T @ root

    def trial_of(design):
        sizes = np.array([design[name] for name in lattice.names])
        cost = (sizes - centre) @ curvature @ (sizes - centre)
        gradient = 2 * curvature @ (sizes - centre)
        slopes = dict(reversed(lattice.named(gradient).items()))  # names count, and not their order
        return Trial(cost, cost, Plane(cost - gradient @ sizes, slopes))

    return trial_of


def enumerated(lattice, trial_of):
    """Every design with its cost, the cheapest first."""
    combinations = itertools.product(*(axis.sizes() for axis in lattice))
    designs = [dict(zip(lattice.names, sizes, strict=True)) for sizes in combinations]
    return sorted([(design, trial_of(design).cost) for design in designs], key=lambda pair: pair[1])


@on_two_and_four_sizes
@pytest.mark.parametrize("seed", range(3))
def test_it_proves_the_three_cheapest_from_a_few_trials(lattice, seed):
    trial_of = tilted_bowl(lattice, seed)
    searched = search_convex(lattice, trial_of, SLACK, keep=3)
    assert searched.tried[:3] == enumerated(lattice, trial_of)[:3]
    assert searched.bound == searched.best.cost
    assert len(searched.tried) < lattice.design_count / 20


@on_two_and_four_sizes
def test_a_plane_for_a_limit_rules_out_the_designs_that_miss_it(lattice):
    bowl = tilted_bowl(lattice, seed=1)
    least_sum = 95

    def trial_of(design):
        if design["a"] + design["b"] < least_sum:
            return Trial(math.inf, math.inf, Plane(least_sum, {"a": -1, "b": -1}))
        return bowl(design)

    searched = search_convex(lattice, trial_of, SLACK)
    assert searched.best == enumerated(lattice, trial_of)[0]
    assert searched.best.cost > enumerated(lattice, bowl)[0][1]
    assert sum(tried.cost == math.inf for tried in searched.tried) == 1


@on_two_and_four_sizes
def test_where_the_planes_say_nothing_the_pattern_search_finds_the_best_and_proves_nothing(lattice):
    target = lattice.named(lattice.largest - 2 * lattice.unit_sizes)

    def trial_of(design):
        cost = 1 + sum(abs(design[name] - target[name]) for name in design)
        return Trial(cost, cost, Plane(0, {}))

    searched = search_convex(lattice, trial_of, SLACK)
    assert searched.best == enumerated(lattice, trial_of)[0] == (target, 1)
    assert searched.bound == 0
