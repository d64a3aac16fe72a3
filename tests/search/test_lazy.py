import numpy as np
import pytest

from engine.search.lazy import settled_costs


@pytest.mark.parametrize("seed", range(10))
def test_the_cheapest_sums_are_found_from_few_surcharges(seed):
    random, asked = np.random.default_rng(seed), []
    bounds, surcharges = random.uniform(-50, 50, 5000), random.uniform(0, 2, 5000)
    bounds[::7] = np.inf
    costs = settled_costs(bounds, lambda some: asked.extend(some) or surcharges[some], keep=6)
    assert list(np.sort(costs)[:6]) == list(np.sort(bounds + surcharges)[:6])
    assert len(set(asked)) == len(asked) < 250


def test_no_more_surcharges_are_worked_out_than_allowed_and_the_lowest_bounds_go_first():
    costs = settled_costs(100 - np.arange(100.0), lambda some: np.full(len(some), 500), most=10)
    assert list(np.flatnonzero(np.isfinite(costs))) == list(range(90, 100))
