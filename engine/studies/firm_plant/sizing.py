"""Put one scenario's prices and limits on designs, and on the cells that the refinement asks about."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from engine.equipment.ageing import CycleTable
from engine.runtime.arrays import Floats, Integers
from engine.runtime.cache import cached
from engine.search.cells import CellTree
from engine.search.lattice import Designs, Lattice
from engine.search.leaders import Standing
from engine.search.population.problem import Scores
from engine.search.refinement import Outcome, refine
from engine.studies.firm_plant.bounds import (
    FIGURES,
    best_case_figures,
    best_case_prices,
    least_damage_per_year,
    measure_cells,
)
from engine.studies.firm_plant.inputs import FirmPlantScenario
from engine.studies.firm_plant.operation import SIZES, operate, plant_of
from engine.studies.firm_plant.pricing import limits_of, npc_prices, project_of
from engine.studies.hybrid.capital import yearly_wear_costs
from engine.studies.hybrid.plant import Plant
from engine.studies.limits import total_violations

_WEIGHTS = (1, 0.5, 0.2)
"""A kW of wind, a kW of PV and a kWh of battery, roughly by cost. They bear on the speed, not on the bounds."""
_LARGEST_TREE_FRACTION = 0.7
"""Of the cache. A larger tree is dropped, so that it does not push out those of every other site."""
_LAZY_FIGURES = ("damage", "least damage")
"""A year's damage to the battery: that of a cell's largest design, and the least of any of its designs."""
_LARGEST_SIZES = [FIGURES.index(name) for name in SIZES]
_SMALLEST_SIZES = [FIGURES.index(f"least {name}") for name in SIZES]
_BATTERY = list(SIZES).index("battery_kwh")


@cached(megabytes=100, on_disk=False)
def cell_tree(plant: Plant, axes: Lattice, table: CycleTable) -> CellTree:
    """The cells that every search of this plant shares. Their lazy figures hold for `table` alone."""
    return CellTree(axes, _WEIGHTS, partial(measure_cells, plant), len(FIGURES), len(_LAZY_FIGURES))


class Sizing:
    """The refinement's `Problem`. Its surcharge is what replacing the battery early adds to the NPC."""

    def __init__(self, scenario: FirmPlantScenario) -> None:
        self.scenario = scenario
        self.plant = plant_of(scenario)
        self._project = project_of(scenario)
        self._prices = npc_prices(self._project)
        self._limits = list(limits_of(scenario))
        self._table = scenario.battery.cycles_to_failure

    def score(self, designs: Designs) -> Scores:
        """Simulate and price some designs."""
        sizes = designs.table
        totals = operate(self.plant, sizes)
        violations, costs = self._priced(self._prices, totals, totals)
        if self.scenario.counts_cycles:
            nearest = violations == violations.min()  # the others rank by their violations alone
            damage = self.plant.damage_per_year(designs.some(nearest), self._table)
            costs[nearest] += self._wear_costs(sizes[_BATTERY, nearest], damage)
        search = self.scenario.search
        unserved_penalties = search.unserved_penalty * totals["unserved_fraction"]
        fluctuation_penalties = search.fluctuation_penalty * totals["fluctuation_index"]
        return Scores(costs, violations, unserved_penalties + fluctuation_penalties)

    def search(self, keep: int = 1) -> tuple[Outcome, Designs]:
        """Find the `keep` best designs. Also returns their sizes."""
        axes = self.scenario.lattice
        self._tree = cell_tree(self.plant, axes, self._table)
        try:
            outcome = refine(self._tree, self, keep)
        finally:
            cell_tree.trim(most_bytes_each=cell_tree.budget_bytes * _LARGEST_TREE_FRACTION)
        return outcome, axes.designs_at(np.array([leader.position for leader in outcome.leaders]))

    def judge(self, cells: Integers) -> tuple[Standing, Standing]:
        """A bound for each cell, and the standing of its largest design, if the battery lasts its float life."""
        figures = dict(zip(FIGURES, self._tree.figures(cells), strict=True))
        bound = self._priced(best_case_prices(self._prices), figures, best_case_figures(figures))
        return bound, self._priced(self._prices, figures, figures)

    def surcharges(self, cells: Integers) -> Floats:
        """What wear adds to the NPC of each cell's largest design."""
        if not self.scenario.counts_cycles:
            return np.zeros(len(cells))

        def count_cycles(new: Integers) -> Floats:
            return self.plant.damage_per_year(Designs(SIZES, self._largest(new)), self._table)

        damage = self._tree.lazy_figure(_LAZY_FIGURES.index("damage"), cells, count_cycles)
        return self._wear_costs(self._largest(cells)[_BATTERY], damage)

    def least_surcharges(self, cells: Integers) -> Floats:
        """The cost of wear rises with the battery's size and with its damage, so the least of each bounds it."""

        def count_swings(new: Integers) -> Floats:
            return least_damage_per_year(self.plant, self._smallest(new), self._largest(new), self._table)

        damage = self._tree.lazy_figure(_LAZY_FIGURES.index("least damage"), cells, count_swings)
        return self._wear_costs(self._smallest(cells)[_BATTERY], damage)

    def standing(self, designs: Designs) -> Standing:
        """`score` without the penalties."""
        scores = self.score(designs)
        return Standing(scores.violations, scores.costs)

    def _priced(
        self, prices: Mapping[str, float], totals: Mapping[str, Floats], limited: Mapping[str, Floats]
    ) -> Standing:
        costs = np.zeros(len(totals["wind_kw"]))
        for name, price in prices.items():
            costs += price * totals[name]
        return Standing(total_violations(self._limits, limited, len(costs)), costs)

    def _largest(self, cells: Integers) -> Floats:
        return self._tree.figures(cells)[_LARGEST_SIZES]

    def _smallest(self, cells: Integers) -> Floats:
        return self._tree.figures(cells)[_SMALLEST_SIZES]

    def _wear_costs(self, battery_kwh: Floats, damage_per_year: Floats) -> Floats:
        return yearly_wear_costs(self._project, battery_kwh, damage_per_year) * self._project.timing.annuity_factor
