"""Refinement of a made-up problem with four sizes or more, against enumeration."""

import numpy as np
import pytest

from engine.search import refinement
from engine.search.cells import CellTree
from engine.search.lattice import Axis, Lattice
from engine.search.leaders import Leaders, Standing
from engine.search.neighbourhood import search_neighbourhood
from engine.search.refinement import CellStandings, refine

LATTICE = Lattice(
    [
        Axis("hydro_kw", 10, 0, 20),
        Axis("biogas_kw", 5, 2, 18),
        Axis("tidal_kw", 20, 0, 12),
        Axis("tank_kwh", 8, 0, 14),
    ]
)


class MadeUp:
    """Each size costs money and supplies ever less. A demand must be met, and upkeep is the surcharge."""

    def __init__(self, seed, demand=60):
        random = np.random.default_rng(seed)
        self.prices = {name: random.uniform(1, 3) for name in LATTICE.names}
        self.yields = {name: random.uniform(1.5, 2.5) for name in LATTICE.names}
        self.demand = demand
        self.tree = CellTree(LATTICE, self.prices, self.measure, lazy_names=["upkeep"])

    def cost(self, designs):
        return sum(price * designs[name] for name, price in self.prices.items())

    def shortfall(self, designs):
        supply = sum(each * np.sqrt(designs[name]) for name, each in self.yields.items())
        return np.maximum(self.demand - supply, 0)

    def upkeep(self, designs):
        return designs["tank_kwh"] * designs["hydro_kw"] / 50

    def measure(self, smallest, largest):
        return {"least cost": self.cost(smallest), "cost": self.cost(largest), "shortfall": self.shortfall(largest)}

    def judge(self, cells):
        figures = self.tree.figures(cells)
        return CellStandings(
            bound=Standing(figures["shortfall"], figures["least cost"]),
            largest=Standing(figures["shortfall"], figures["cost"]),
        )

    def surcharges(self, cells):
        return self.tree.lazy_figure("upkeep", cells, lambda new: self.upkeep(self.tree.largest_designs(new)))

    def least_surcharges(self, cells):
        return self.upkeep(self.tree.smallest_designs(cells))

    def standing(self, designs):
        return Standing(self.shortfall(designs), self.cost(designs) + self.upkeep(designs))


def enumerated(problem, count):
    """The best designs of all, and their costs."""
    designs = LATTICE.all_designs()
    standing = problem.standing(designs)
    best = np.lexsort((standing.costs, standing.violations))[:count]
    return [designs.design(place) for place in best], standing.costs[best]


@pytest.mark.parametrize("seed", range(6))
def test_four_sizes_are_refined_to_the_best_three_of_enumeration(seed):
    problem = MadeUp(seed)
    designs, costs = enumerated(problem, 3)
    found = refine(problem.tree, problem, keep=3)
    assert [each.design for each in found.ranking] == designs
    assert [each.cost for each in found.ranking] == pytest.approx(costs)
    assert (found.is_proved, found.is_ranking_proved, found.best.violation) == (True, True, 0)
    assert found.evaluations < LATTICE.design_count / 4


def test_a_demand_that_nothing_meets_is_proved_so_and_the_largest_design_is_nearest():
    problem = MadeUp(0, demand=1000)
    found = refine(problem.tree, problem)
    assert found.best.design == {"hydro_kw": 200, "biogas_kw": 90, "tidal_kw": 240, "tank_kwh": 112}
    assert found.is_proved
    assert found.least_violation == found.best.violation > 0


def test_a_search_of_four_sizes_that_is_cut_short_claims_no_proof_and_its_bound_holds(monkeypatch):
    monkeypatch.setattr(refinement, "_MOST_CELLS_CUT", 1)
    monkeypatch.setattr(refinement, "_MOST_CELLS_CUT_WITH_SURCHARGES", 1)
    problem = MadeUp(0)
    _, [least_cost] = enumerated(problem, 1)
    found = refine(problem.tree, problem)
    assert not found.is_proved
    assert found.least_cost <= least_cost <= found.best.cost


def test_the_local_search_finds_the_bottom_of_a_bowl_in_seven_sizes_with_small_boxes():
    lattice = Lattice(Axis(f"size_{number}", 1, 0, 9) for number in range(7))
    box_sizes = []

    def bowl(designs):
        box_sizes.append(designs.count)
        return Standing(np.zeros(designs.count), ((designs.table - 4) ** 2).sum(axis=0))

    start = np.zeros((1, 7), dtype=np.int64)
    leaders = Leaders(keep=1)
    leaders.enter(start, bowl(lattice.designs_at(start)))
    search_neighbourhood(leaders, lattice, bowl)
    assert leaders.best.position == (4,) * 7
    assert max(box_sizes) == 3**7
