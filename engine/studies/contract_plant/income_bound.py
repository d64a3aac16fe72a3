"""The most net income that other sizes could have with a design's battery, if wear is linear in the discharge."""

from collections.abc import Sequence

import numpy as np

from engine.runtime import progress
from engine.studies.contract_plant.appraisal import AppraisalWithDuals
from engine.studies.contract_plant.benders_cuts import CutPool
from engine.studies.contract_plant.lower_level import OptimalDispatch
from engine.studies.contract_plant.master_problem import MasterProblem
from engine.studies.contract_plant.plant import PlantUnderContract
from engine.studies.contract_plant.sizes import DeviceSizes, SizeRange

_TIGHT_ENOUGH = 0.006
"""As a share of the net income, so that the gap stays under 1 %. A wider one is narrowed with more cuts."""
_MOST_DISPATCHES = 8
"""For one bound. Where units are coarse, no number of them would close the gap."""
_MOST_ROUNDS = 300
"""Of the master problem. Every round gives a true bound, so stopping early only leaves it wider."""
_ROUNDING_ALLOWANCE = 1e-9
"""So that a design is within its own budget."""


def income_bounds(
    plant: PlantUnderContract,
    dispatch: OptimalDispatch,
    deadline: progress.Deadline,
    tried: Sequence[AppraisalWithDuals],
    frontier: Sequence[AppraisalWithDuals],
) -> list[float]:
    """One for each design of the frontier. The first holds for any other sizes, the rest for those no dearer."""
    pool = CutPool(plant, tried)
    prices = plant.prices_without_battery(hurdle=1)
    typical = plant.typical_sizes()
    whole_range = SizeRange(DeviceSizes.of(plant.lattice.smallest), DeviceSizes.of(plant.lattice.largest))

    def bound_of(design: AppraisalWithDuals, budget: float) -> float:
        same_battery = whole_range.with_battery(design.sizes.battery_kwh)
        dispatches = 0
        for _ in range(_MOST_ROUNDS):
            solution = MasterProblem(pool.cuts, prices, plant.lattice, typical).best(same_battery, budget)
            bound = solution.value - design.battery_cost_beyond_wear(hurdle=1)
            if bound - design.net_income <= _TIGHT_ENOUGH * abs(design.net_income):
                break
            if pool.tighten(solution.sizes, design.sales):
                continue
            if dispatches == _MOST_DISPATCHES or not pool.is_new(solution.sizes) or deadline.stopped_work:
                break
            progress.report(1.0, "Tightening the bound")
            [checked] = dispatch.run([solution.sizes], pool.designs)  # these need not be whole units
            pool.add(checked)
            dispatches += 1
        return bound

    most_income, *others = frontier
    bounds = [bound_of(most_income, budget=np.inf)]
    for design in others:
        own_cost = float(prices @ design.sizes.vector)
        bounds.append(bound_of(design, budget=own_cost * (1 + _ROUNDING_ALLOWANCE)))
    return bounds
