"""Put one scenario's prices and limits on designs."""

from collections.abc import Mapping

from engine.economics.lines import priced
from engine.runtime.arrays import Floats
from engine.search.lattice import Designs
from engine.search.leaders import Standing
from engine.search.population.problem import Scores
from engine.studies.components import BATTERY
from engine.studies.firm_plant.inputs import FirmPlantScenario
from engine.studies.firm_plant.operation import operate_fresh_and_worn, plant_of
from engine.studies.firm_plant.pricing import limits_of, npc_prices, project_of
from engine.studies.hybrid.capital import yearly_wear_costs
from engine.studies.limits import total_violations


class FirmPlantScoring:
    """The plant, the prices and the limits of one scenario. Every cost is an NPC."""

    def __init__(self, scenario: FirmPlantScenario) -> None:
        self.scenario = scenario
        self.plant = plant_of(scenario)
        self.cycle_table = scenario.battery.cycles_to_failure
        self.limits = limits_of(scenario)
        self._project = project_of(scenario)
        self.prices = npc_prices(self._project)

    def score(self, designs: Designs) -> Scores:
        """Simulate and price some designs. The penalties are those of Wu, Zhou and Liu (2014), equation 19."""
        totals = operate_fresh_and_worn(self.plant, self._project.degradation, designs)
        standing = self.standing_at_float_life(totals)
        if self.scenario.counts_cycles:
            is_nearest = standing.violations == standing.violations.min()  # the others rank by violation alone
            nearest = designs.some(is_nearest)
            damage_per_year = self.plant.damage_per_year(nearest, self.cycle_table)
            standing.costs[is_nearest] += self.wear_costs(nearest[BATTERY.name], damage_per_year)

        search = self.scenario.search
        unserved_penalties = search.unserved_penalty * totals["unserved_fraction"]
        fluctuation_penalties = search.fluctuation_penalty * totals["fluctuation_index"]
        return Scores(standing.costs, standing.violations, unserved_penalties + fluctuation_penalties)

    def standing_at_float_life(self, totals: Mapping[str, Floats]) -> Standing:
        """That of designs with these sizes and totals, if cycling does not wear their batteries out."""
        costs = priced(self.prices, totals)
        return Standing(total_violations(self.limits, totals, len(costs)), costs)

    def wear_costs(self, battery_kwh: Floats, damage_per_year: Floats) -> Floats:
        """What replacing each battery before the end of its float life adds."""
        return yearly_wear_costs(self._project, battery_kwh, damage_per_year) * self._project.timing.annuity_factor
