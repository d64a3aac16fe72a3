"""Let a population algorithm search the schedules. Each of its proposals is repaired before it is judged."""

import numpy as np

from engine.search.lattice import Axis, Designs, Lattice
from engine.search.population import ALGORITHMS
from engine.search.population.problem import Budget, Scores
from engine.studies.heat_and_power.district.repair import repaired
from engine.studies.heat_and_power.district.schedule import Commitment, DaySchedule, DistrictFlows, unserved_kwh
from engine.studies.heat_and_power.district.wishes import gene_count
from engine.studies.heat_and_power.plans import Plan, Planner

_GENE_LEVELS = 1023
"""A gene goes from 0 to 1 in so many steps, which ten bits can tell apart."""


def searched_plan(planner: Planner, exact: Plan, solver: str, budget: Budget, seed: int) -> Plan:
    """It is judged as `exact` was, and held against the same bound."""
    case = planner.case
    gains = case.gains(planner.exchange_rate)
    supply = planner.kept_supply() if exact.sample_test else case.nominal

    def score(genes: Designs) -> Scores:
        flows = repaired(case.district, supply, gains, genes.table.T).flows
        worst_scores = planner.scores(flows).min(axis=1)
        return Scores(-worst_scores, unserved_kwh(case.district, flows).sum(axis=1))

    axes = [
        Axis(f"gene {number}", 1 / _GENE_LEVELS, 0, _GENE_LEVELS) for number in range(gene_count(case.district))
    ]
    found = ALGORITHMS[solver].run(Lattice(axes), score, budget, seed)
    best_genes = np.array([list(found.design.values())])

    # The nominal day is repaired together with the samples, so that all have one commitment.
    together = case.nominal.followed_by(supply)
    best = repaired(case.district, together, gains, best_genes)
    commitment = Commitment(best.commitments.is_on.squeeze((0, 1)), best.commitments.is_charging.squeeze((0, 1)))
    flows = _by_sample(best.flows, together.sample_count)
    on_the_day = {name: flow[:1] for name, flow in flows.items()}
    in_the_samples = {name: flow[1:] for name, flow in flows.items()}

    sample_test = planner.judged(commitment, in_the_samples)
    shortfall = max(exact.objective + exact.shortfall - sample_test.worst_score, 0)
    return Plan(
        schedule=DaySchedule(commitment, on_the_day, shortfall),
        objective=sample_test.worst_score,
        shortfall=shortfall,
        is_cut_short=False,
        sample_test=sample_test if exact.sample_test else None,
    )


def _by_sample(flows: DistrictFlows, sample_count: int) -> DistrictFlows:
    """The flows of a population of one, with a row for each sample even where all samples are alike."""
    by_sample = {}
    for name, [flow] in flows.items():
        by_sample[name] = np.broadcast_to(flow, (sample_count, *flow.shape[1:]))
    return by_sample
