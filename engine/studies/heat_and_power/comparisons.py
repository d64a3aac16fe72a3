"""Questions that take several plans: the frontier, and what robustness costs."""

from collections import deque
from typing import NamedTuple

from engine.runtime import progress
from engine.studies.heat_and_power.day import drawn_samples
from engine.studies.heat_and_power.plans import SampleTest
from engine.studies.heat_and_power.result import HeatAndPowerResult

_FINEST_WEIGHT_STEP = 1 / 16
"""Halving it may double the plans that are solved for the chart."""
_SAME_COST = 1e-6
"""A share of the curtailment cost. A smaller difference is the solver's rounding."""
PLANS = {"expected": "Expected-value plan", "worst-case": "Worst-case plan"}


class TestedPlan(NamedTuple):
    """A plan, and how its commitment does in fresh samples."""

    result: HeatAndPowerResult
    fresh: SampleTest


def frontier(result: HeatAndPowerResult) -> dict[float, HeatAndPowerResult]:
    """The plans for the nominal day, by rising weight. Between two weights that agree there is no other plan."""
    plan = "forecast" if result.scenario.uncertainty.plan == "forecast" else "expected"
    points: dict[float, HeatAndPowerResult] = {}
    most_points = round(1 / _FINEST_WEIGHT_STEP) + 1

    def at(weight: float) -> HeatAndPowerResult:
        with progress.step(len(points), most_points, "Tracing the frontier"):
            return result.variant({"objective.curtailment_weight": weight, "uncertainty.plan": plan})

    points[0.0] = at(0)
    points[1.0] = at(1)
    spans = deque([(0.0, 1.0)])
    while spans:
        low, high = spans.popleft()
        if high - low > _FINEST_WEIGHT_STEP and not are_alike(points[low], points[high]):
            progress.preview(dict(sorted(points.items())))
            middle = (low + high) / 2
            points[middle] = at(middle)
            spans += [(low, middle), (middle, high)]
    return dict(sorted(points.items()))


def are_alike(one: HeatAndPowerResult, other: HeatAndPowerResult) -> bool:
    """Whether two plans are the same point of the frontier."""
    return abs(one.curtailment_cost - other.curtailment_cost) <= _SAME_COST * max(one.curtailment_cost, 1)


def tested_plans(result: HeatAndPowerResult) -> dict[str, TestedPlan]:
    """Both plans, each with its commitment held through samples that neither has seen."""
    tested = {}
    for index, (plan, label) in enumerate(PLANS.items()):
        with progress.step(index, len(PLANS), f"Testing the {label.lower()}"):
            planned = result.variant({"uncertainty.plan": plan})
            fresh = planned.planner.case.supply(drawn_samples(planned.scenario, fresh=True))
            tested[label] = TestedPlan(planned, planned.planner.tested(planned.plan.schedule.commitment, fresh))
    return tested
