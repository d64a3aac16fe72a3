"""The firm plant's own search: refinement of a tree of cells, which all scenarios with one plant share."""

from functools import partial

import numpy as np

from engine.economics.degradation import Degradation
from engine.economics.lines import priced
from engine.equipment.ageing import CycleTable
from engine.runtime.arrays import Floats, Integers
from engine.runtime.cache import cached
from engine.search.cells import CellTree
from engine.search.lattice import Designs, Lattice
from engine.search.leaders import Standing
from engine.search.refinement import CellStandings, Refinement, refine
from engine.studies.components import BATTERY, PV, WIND
from engine.studies.firm_plant.bounds import best_case_figures, best_case_prices, measure_fresh_and_worn
from engine.studies.firm_plant.inputs import FirmPlantScenario
from engine.studies.firm_plant.scoring import FirmPlantScoring
from engine.studies.firm_plant.wear_bound import least_damage_per_year
from engine.studies.hybrid.plant import Plant
from engine.studies.limits import total_violations

_WEIGHTS = {WIND.name: 1, PV.name: 0.5, BATTERY.name: 0.2}
"""A kW or kWh of each, roughly by cost. They bear on the speed, not on the bounds."""
_LARGEST_TREE_FRACTION = 0.7
"""Of the cache. A larger tree is dropped, so that it does not push out those of every other site."""


@cached(megabytes=100, on_disk=False)
def cell_tree(plant: Plant, lattice: Lattice, table: CycleTable, degradation: Degradation) -> CellTree:
    """The cells that every search of this plant shares. The damage that they keep holds for `table` alone."""
    measure = partial(measure_fresh_and_worn, plant, degradation)
    return CellTree(lattice, _WEIGHTS, measure, lazy_names=("damage", "least damage"))


def search(scenario: FirmPlantScenario, keep: int = 1) -> Refinement:
    """Find the `keep` designs with the least NPC."""
    scoring = FirmPlantScoring(scenario)
    tree = cell_tree(scoring.plant, scenario.lattice, scoring.cycle_table, scenario.degradation)
    try:
        return refine(tree, _PricedCells(tree, scoring), keep)
    finally:
        cell_tree.trim(most_bytes_each=cell_tree.budget_bytes * _LARGEST_TREE_FRACTION)


class _PricedCells:
    """The refinement's `CellProblem`. Its surcharge is what replacing the battery early adds to the NPC."""

    def __init__(self, tree: CellTree, scoring: FirmPlantScoring) -> None:
        self._tree = tree
        self._scoring = scoring
        self._best_case_prices = best_case_prices(scoring.prices, tree.lattice.names)

    def judge(self, cells: Integers) -> CellStandings:
        """Both standings are for a battery that lasts its float life."""
        figures = self._tree.figures(cells)
        largest = self._scoring.standing_at_float_life(figures)
        # Where discharging has a net cost, the best case is loose even for a cell of one design.
        names = self._tree.lattice.names
        is_one_design = np.all([figures[f"least {name}"] == figures[name] for name in names], axis=0)
        bound = Standing(
            violations=total_violations(self._scoring.limits, best_case_figures(figures), len(cells)),
            costs=np.where(is_one_design, largest.costs, priced(self._best_case_prices, figures)),
        )
        return CellStandings(bound, largest)

    def surcharges(self, cells: Integers) -> Floats:
        """What wear adds to the NPC of each cell's largest design."""
        if not self._scoring.scenario.counts_cycles:
            return np.zeros(len(cells))
        damage_per_year = self._tree.lazy_figure("damage", cells, self._damage_of_largest)
        battery_kwh = self._tree.figure(BATTERY.name, cells)
        return self._scoring.wear_costs(battery_kwh, damage_per_year)

    def least_surcharges(self, cells: Integers) -> Floats:
        """The cost of wear rises with the battery's size and with its damage, so the least of each bounds it."""
        damage_per_year = self._tree.lazy_figure("least damage", cells, self._least_damage)
        battery_kwh = self._tree.figure(f"least {BATTERY.name}", cells)
        return self._scoring.wear_costs(battery_kwh, damage_per_year)

    def standing(self, designs: Designs) -> Standing:
        """Their scores without the penalties."""
        scores = self._scoring.score(designs)
        return Standing(scores.violations, scores.costs)

    def _damage_of_largest(self, cells: Integers) -> Floats:
        return self._scoring.plant.damage_per_year(self._tree.largest_designs(cells), self._scoring.cycle_table)

    def _least_damage(self, cells: Integers) -> Floats:
        smallest = self._tree.smallest_designs(cells)
        largest = self._tree.largest_designs(cells)
        return least_damage_per_year(self._scoring.plant, smallest, largest, self._scoring.cycle_table)
