from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest

from engine.runtime.linear import Model
from engine.studies.heat_and_power.branching import branch_and_bound


@pytest.fixture
def glass():
    """The Wyndor Glass example of Hillier and Lieberman."""
    model = Model()
    products = model.variables("products", 2)
    model.require("plants", np.array([[1.0, 0], [0, 2], [3, 2]]) @ products, between=(0, np.array([4.0, 12, 18])))
    return model.maximising((np.array([3.0, 5]) * products).sums())


def test_a_textbook_program_has_its_optimum_and_shadow_prices(glass):
    solution = glass.solve({})
    assert (solution.objective, *solution.values["products"]) == pytest.approx((36, 2, 6))
    assert solution.shadow_prices["plants"] == pytest.approx([0, 1.5, 1])


def test_a_changed_range_counts_for_one_solve_from_any_start(glass):
    capped = glass.solve({"products": (0, 3)}, start=glass.solve({}).basis)
    assert (capped.objective, *capped.shadow_prices["products"]) == pytest.approx((24, 3, 5))
    assert glass.solve({}, start=capped.basis).objective == pytest.approx(36)


def test_a_program_without_a_solution_says_so(glass):
    with pytest.raises(ArithmeticError, match="Infeasible"):
        glass.solve({"products": (10, 20)})


def callers_own_solve():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 2)
    highs.maximize(highs.addVariable(0, 7))
    return highs.modelStatusToString(highs.getModelStatus())


def knapsack():
    """Of weights 3, 4 and 5 in a sack of 7, the first two are worth the most."""
    model = Model()
    taken = model.switches("taken", 3)
    model.require("weight", (np.array([3.0, 4, 5]) * taken).sums(), between=(0, 7))
    program = model.maximising((np.array([4.0, 5, 8]) * taken).sums())
    return branch_and_bound(program, {}, gap=0, seconds=60, activity="Packing").values["taken"]


def test_solves_alternate_with_the_callers_own_on_two_threads(glass):
    def alternate(_):
        assert callers_own_solve() == "Optimal"
        assert glass.solve({}).objective == pytest.approx(36)
        assert callers_own_solve() == "Optimal"
        assert knapsack() == pytest.approx([1, 1, 0])
        assert callers_own_solve() == "Optimal"

    with ThreadPoolExecutor(4) as visitors:
        list(visitors.map(alternate, range(20)))
