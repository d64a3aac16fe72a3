"""Size the microgrid under the rule: price every design, and pick the cheapest that meets the limits."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.economics.project import Project
from engine.runtime.arrays import Flags, Floats, Integers
from engine.search.exact import cheapest, nearest_to_limits
from engine.search.lazy import settled_costs
from engine.studies.components import BATTERY
from engine.studies.hybrid.capital import yearly_wear_costs
from engine.studies.limits import Limit, total_violations
from engine.studies.microgrid.billing import project_of
from engine.studies.microgrid.inputs import MicrogridScenario
from engine.studies.microgrid.limits import limited_shares, limits_of
from engine.studies.microgrid.operation import SimulatedYear, damage_per_year, operate


class Candidates(NamedTuple):
    """Some designs under one scenario's prices and limits."""

    scenario: MicrogridScenario
    project: Project
    year: SimulatedYear
    costs: Floats
    """As if no battery wore out within its float life."""
    limits: list[Limit]
    shares: dict[str, Floats]
    """The figures that the limits are on."""
    violations: Floats

    @classmethod
    def of(cls, scenario: MicrogridScenario, year: SimulatedYear, project: Project | None = None) -> "Candidates":
        """`project` is the scenario's, where it is at hand."""
        project = project or project_of(scenario)
        ledger = year.ledger
        costs = ledger.costs(ledger.price_vector(project.yearly_prices))
        limits = limits_of(scenario) if year.load_kwh else []
        shares = limited_shares(ledger["import_kwh"], ledger["unserved_kwh"], year.load_kwh) if limits else {}
        return cls(scenario, project, year, costs, limits, shares, total_violations(limits, shares, len(costs)))

    def best(self) -> int:
        """The place of the cheapest design among those that meet the limits or, if none does, come nearest."""
        return cheapest(self.eligible_costs())

    def eligible_costs(self, keep: int = 1, among: Flags | None = None) -> Floats:
        """The full costs of at least the `keep` best designs `among` these. Any other may be infinite.

        So is that of a design that breaks a limit, unless all do and it comes nearest.
        """
        costs = nearest_to_limits(self.costs, self.violations) if self.limits else self.costs
        if among is not None:
            costs = np.where(among, costs, np.inf)
        return settled_costs(costs, self._wear_costs, keep) if self.scenario.counts_cycles else costs

    def full_costs(self, places: Integers) -> Floats:
        """Those of some designs, with the wear of their batteries."""
        return self.costs[places] + (self._wear_costs(places) if self.scenario.counts_cycles else 0)

    def _wear_costs(self, places: Integers) -> Floats:
        damage = damage_per_year(self.scenario, self.year, places)
        return yearly_wear_costs(self.project, self.year.ledger[BATTERY.name][places], damage)


def shortlisted(scenarios: Sequence[MicrogridScenario]) -> list[Candidates]:
    """For scenarios that differ only in prices: without the designs that one other beats in all of them."""
    year = operate(scenarios[0])
    projects = [project_of(scenario) for scenario in scenarios]
    price_vectors = np.array([year.ledger.price_vector(project.yearly_prices) for project in projects])
    # The winners of the first, the middle and the last scenario between them beat nearly every other design.
    for at in {0, len(scenarios) // 2, len(scenarios) - 1}:
        winner = Candidates.of(scenarios[at], year, projects[at]).best()
        year = SimulatedYear(year.ledger.only(year.ledger.could_beat(winner, price_vectors)), year.load_kwh)
    return [Candidates.of(scenario, year, project) for scenario, project in zip(scenarios, projects, strict=True)]
