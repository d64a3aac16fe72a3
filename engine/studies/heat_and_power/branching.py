"""Solve a program that has switches, by HiGHS's branch and bound."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from engine.runtime import progress
from engine.runtime.arrays import Floats
from engine.runtime.linear import Options, Program, Range, run_highs

_OPTIONS: Options = {
    "mip_abs_gap": 1e-9,  # so that the relative gap decides
    # On programs this small, these take longer than the branching that they save.
    "mip_pscost_minreliable": 0,  # strong branching
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Incumbent(NamedTuple):
    """The best solution that was found."""

    values: dict[str, Floats]
    shortfall: float
    """The most by which another solution's objective can be higher."""
    is_cut_short: bool
    """The time ran out before the gap was closed."""


def branch_and_bound(
    program: Program, changes: Mapping[str, Range], gap: float, seconds: float, activity: str
) -> Incumbent | None:
    """None if the constraints cannot be met. Raises TimeoutError if `seconds` pass without any solution.

    It stops within `gap`, a share of the objective.
    """
    import highspy

    highs = program.loaded(changes, {**_OPTIONS, "mip_rel_gap": gap, "time_limit": float(seconds)})
    interruptions: list[BaseException] = []

    def report(event: Any) -> None:
        try:
            progress.report(min(event.data_out.running_time / seconds, 1.0), activity)
        except BaseException as interruption:  # it must not pass through HiGHS's own frames
            interruptions.append(interruption)
            event.interrupt()

    highs.cbMipInterrupt.subscribe(report)
    run_highs(highs)
    highs.cbMipInterrupt.clear()
    if interruptions:
        raise interruptions[0]
    status = highs.getModelStatus()
    info = highs.getInfo()
    statuses = highspy.HighsModelStatus
    if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):
        return None
    if status not in (statuses.kOptimal, statuses.kTimeLimit):
        raise ArithmeticError(f"HiGHS found no optimum: {highs.modelStatusToString(status)}")
    is_cut_short = status == statuses.kTimeLimit
    has_branched = info.mip_node_count >= 0
    if is_cut_short and not (has_branched and np.isfinite(info.mip_gap)):
        raise TimeoutError
    shortfall = max(info.mip_dual_bound - info.objective_function_value, 0) if has_branched else 0
    return Incumbent(program.values_by_name(highs.getSolution().col_value), shortfall * program.scale, is_cut_short)
