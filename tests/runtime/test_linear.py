import numpy as np
import pytest

from engine.runtime.linear import Model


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
