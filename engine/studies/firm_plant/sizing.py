"""Put one scenario's prices and limits on designs, and on the cells that the refinement asks about."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from engine.equipment.ageing import CycleTable
from engine.runtime.arrays import Floats, Integers
from engine.runtime.cache import cached
from engine.search.cells import CellTree
from engine.search.lattice import Axis
from engine.search.population.arena import Scores
from engine.search.refinement import Outcome, Standing, refine
from engine.studies.firm_plant.bounds import FIGURES, best_case_figures, best_case_prices, measure_cells
from engine.studies.firm_plant.inputs import FirmPlantScenario
from engine.studies.firm_plant.operation import operate, plant_of
from engine.studies.firm_plant.pricing import annuity_factor, limits_of, npc_prices
from engine.studies.hybrid.capital import yearly_wear_costs
from engine.studies.hybrid.inputs import SIZES
from engine.studies.hybrid.limits import total_violations
from engine.studies.hybrid.plant import Plant

_WEIGHTS = (1, 0.5, 0.2)
"""A kW of wind, a kW of PV and a kWh of battery, roughly by cost. They bear on the speed, not on the bounds."""
_DISCHARGE, _LEAST_BATTERY = map(FIGURES.index, ("discharge_kwh", "least battery_kwh"))


@cached(megabytes=100, on_disk=False)
def cell_tree(plant: Plant, axes: tuple[Axis, ...], table: CycleTable) -> CellTree:
    """Its lazy figure is the battery's damage a year under `table`."""
    return CellTree(axes, _WEIGHTS, partial(measure_cells, plant), len(FIGURES))


class Sizing:
    def __init__(self, scenario: FirmPlantScenario) -> None:
        self.scenario, self.plant = scenario, plant_of(scenario)
        self._prices, self._limits = npc_prices(scenario), list(limits_of(scenario))
        self._table = scenario.battery.cycles_to_failure

    def score(self, sizes: Floats) -> Scores:
        totals, search = operate(self.plant, sizes), self.scenario.search
        violations, costs = self._standing(self._prices, totals, totals)
        if self.scenario.counts_cycles:
            nearest = violations == violations.min()  # the others rank by their violations alone
            damage = self.plant.damage_per_year(sizes[:, nearest], self._table)
            costs[nearest] += self._wear_costs(sizes[2, nearest], damage)
        unserved, fluctuation = totals["unserved_fraction"], totals["fluctuation_index"]
        return Scores(
            costs, violations, search.unserved_penalty * unserved + search.fluctuation_penalty * fluctuation
        )

    def search(self, keep: int = 1) -> tuple[Outcome, Floats]:
        """Also returns the leaders' sizes, with a column for each."""
        self._tree = cell_tree(self.plant, self.scenario.axes, self._table)
        try:
            outcome = refine(self._tree, self, keep)
        finally:
            cell_tree.trim(most_bytes_each=cell_tree.budget_bytes * 0.7)
        return outcome, self._sizes(np.array([leader.cell for leader in outcome.leaders]))

    def judge(self, cells: Integers) -> tuple[Standing, Standing]:
        figures = dict(zip(FIGURES, self._tree.figures(cells), strict=True))
        bound = self._standing(best_case_prices(self._prices), figures, best_case_figures(figures))
        return bound, self._standing(self._prices, figures, figures)

    def surcharges(self, cells: Integers) -> Floats:
        if not self.scenario.counts_cycles:
            return np.zeros(len(cells))
        return self._wear_costs(self._sizes(cells)[2], self._damage(cells))

    def guess_surcharges(self, cells: Integers, like: int) -> Floats:
        """As if a kWh discharged wore out as many kWh of battery as in the design `like`."""
        known = np.array([like])
        if not self.surcharges(known).any():
            return np.zeros(len(cells))
        sample, figures = self._tree.figures(known), self._tree.figures(cells)
        worn_kwh = figures[_DISCHARGE] * (self._damage(known) * sample[2] / max(sample[_DISCHARGE, 0], 1e-9))
        return self._wear_costs(figures[_LEAST_BATTERY], worn_kwh / np.maximum(figures[2], 1e-9))

    def _standing(
        self, prices: Mapping[str, float], totals: Mapping[str, Floats], limited: Mapping[str, Floats]
    ) -> Standing:
        costs = sum((price * totals[name] for name, price in prices.items()), np.zeros(len(totals["wind_kw"])))
        return Standing(total_violations(self._limits, limited, len(costs)), costs)

    def _sizes(self, cells: Integers) -> Floats:
        return self._tree.figures(cells)[: len(SIZES)]

    def _damage(self, cells: Integers) -> Floats:
        return self._tree.lazy_figure(cells, lambda new: self.plant.damage_per_year(self._sizes(new), self._table))

    def _wear_costs(self, battery_kwh: Floats, damage_per_year: Floats) -> Floats:
        return yearly_wear_costs(self.scenario, battery_kwh, damage_per_year) * annuity_factor(self.scenario)
