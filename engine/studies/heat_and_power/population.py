"""Let a population algorithm search the schedules. Each of its proposals is repaired before it is judged."""

import numpy as np

from engine.search.lattice import Axis, Designs, Lattice
from engine.search.population import ALGORITHMS
from engine.search.population.problem import Budget, Scores
from engine.studies.heat_and_power.district.optimum import Schedule
from engine.studies.heat_and_power.district.plant import Commitment, Flows, Supply, unserved_kwh
from engine.studies.heat_and_power.district.repair import gene_count, repaired
from engine.studies.heat_and_power.plans import Plan, Planner

_GENE_LEVELS = 1023
"""A gene goes from 0 to 1 in so many steps, which ten bits can tell apart."""


def searched_plan(planner: Planner, exact: Plan, solver: str, budget: Budget, seed: int) -> Plan:
    """It is judged as `exact` was, and held against the same bound."""
    case = planner.case
    gains = planner.case.gains(planner.exchange_rate)
    supply = planner.kept_supply() if exact.trial else case.nominal

    def score(genes: Designs) -> Scores:
        _, flows = repaired(case.district, supply, gains, genes.table.T)
        return Scores(-planner.scores(flows).min(axis=1), unserved_kwh(case.district, flows).sum(axis=1))

    axes = [
        Axis(f"gene {number}", 1 / _GENE_LEVELS, 0, _GENE_LEVELS) for number in range(gene_count(case.district))
    ]
    genes = np.array(list(ALGORITHMS[solver].run(Lattice(axes), score, budget, seed).design.values()))
    # The nominal day is repaired together with the samples, so that all have one commitment.
    together = Supply(*(np.vstack(each) for each in zip(case.nominal, supply, strict=True)))
    commitments, flows = repaired(case.district, together, gains, genes[np.newaxis])
    commitment = Commitment(commitments.is_on[0, 0], commitments.is_charging[0, 0])
    trial = planner.judged(commitment, _samples_of(flows, len(together.wind_kw), slice(1, None)))
    objective = float(trial.scores.min())
    shown = _samples_of(flows, len(together.wind_kw), slice(1))
    shortfall = max(exact.objective + exact.shortfall - objective, 0)
    return Plan(Schedule(commitment, shown, shortfall), objective, shortfall, False, trial if exact.trial else None)


def _samples_of(flows: Flows, count: int, rows: slice) -> Flows:
    return {name: np.broadcast_to(flow[0], (count, *flow.shape[2:]))[rows] for name, flow in flows.items()}
