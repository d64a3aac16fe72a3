import numpy as np

from engine.search.exact import cheapest, excess, nearest_to_limits, next_cheapest
from engine.search.lattice import Axis, Lattice


def test_the_lattice_holds_every_combination_and_a_pinned_size_as_it_is():
    lattice = Lattice([Axis("a", 10.0, 1, 2), Axis.fixed("b", 3.3), Axis("c", 100.0, 0, 1)])
    assert lattice.all_designs().table.T.tolist() == [[10, 3.3, 0], [10, 3.3, 100], [20, 3.3, 0], [20, 3.3, 100]]
    assert lattice.without("a").all_designs().design(1) == {"a": 0, "b": 3.3, "c": 100}


def test_limits_rule_designs_out_and_the_nearest_stays_if_all_fail():
    costs, shares = np.array([1.0, 2, 3, 4]), np.array([0.5, 0.1 + 0.2, 0.2, 0.2])
    assert cheapest(nearest_to_limits(costs, excess(shares, 0.3))) == 1  # rounding does not break a limit
    assert cheapest(nearest_to_limits(costs, excess(shares, 0.1))) == 2


def test_runners_up_leave_out_the_best_and_the_ruled_out():
    assert next_cheapest(np.array([3, np.inf, 1, 2.0]), best=2, count=5) == [3, 0]
