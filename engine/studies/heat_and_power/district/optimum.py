"""The schedule that serves all that can be served, and then earns most in its worst sample."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Flags, Floats
from engine.runtime.cache import cached
from engine.runtime.linear import Model, Program, Range, Variables, total
from engine.studies.heat_and_power.branching import Incumbent, branch_and_bound
from engine.studies.heat_and_power.district.constraints import Part, commit_battery, commit_turbine, dispatch
from engine.studies.heat_and_power.district.plant import District, Supply
from engine.studies.heat_and_power.district.schedule import Commitment, DaySchedule, DistrictFlows, Gains, completed

TIME_LIMIT_SECONDS = 60
"""For one program. Longer would prove more plans, and keep a visitor waiting for it."""
_DECIDED = (
    "wind_kw",
    "pv_kw",
    "charge_kw",
    "discharge_kw",
    "usable_kwh",
    "import_kw",
    "export_kw",
    "unserved_kw",
    "electric_boiler_kw",
    "boiler_heat_kw",
    "heat_drawn_kw",
    "stored_heat_kwh",
    "unserved_heat_kw",
)
"""The flows that are read from the solution, beside the turbines' output. All others follow from them."""
_TOLERANCE_KW = 1e-7
"""HiGHS's tolerance on a constraint."""
_RELATIVE_TOLERANCE = 1e-9
"""The same for a large sum, whose last digits are lost."""
_NOISE_KW = 10 * _TOLERANCE_KW
"""A smaller flow is left over from those tolerances, and is read as 0."""


class DayPrograms(NamedTuple):
    """The same constraints under two objectives."""

    most_earnings: Program
    least_unserved: Program


@cached(megabytes=20)
def best_schedule(
    district: District, supply: Supply, gains: Gains, commitment: Commitment | None = None, gap: float = 0
) -> DaySchedule:
    """With a `commitment`, only the dispatch is chosen. Raises TimeoutError if the time limit finds nothing."""
    programs = _programs(district, supply, gains)
    fixed = {} if commitment is None else _fixed_switches(commitment)

    def solve(program: Program, most_unserved_kw: float, gap: float) -> Incumbent | None:
        changes = fixed | {"unserved": (0, most_unserved_kw)}
        return branch_and_bound(program, changes, gap, TIME_LIMIT_SECONDS, "Scheduling the day")

    best = solve(programs.most_earnings, most_unserved_kw=0, gap=gap)
    if best is None:
        nearest = solve(programs.least_unserved, most_unserved_kw=np.inf, gap=0)
        assert nearest is not None, "leaving demand unserved is always possible"
        least_kw = nearest.values["unserved"].item()
        allowed_kw = least_kw * (1 + _RELATIVE_TOLERANCE) + _TOLERANCE_KW
        best = solve(programs.most_earnings, most_unserved_kw=allowed_kw, gap=gap)
        if best is None:
            best = nearest._replace(shortfall=np.inf)
    commitment = _read_commitment(district, best.values)
    flows = completed(district, supply, commitment, _read_flows(district, supply, best.values))
    return DaySchedule(commitment, flows, best.shortfall, best.is_cut_short)


def _fixed_switches(commitment: Commitment) -> dict[str, Range]:
    fixed: dict[str, Range] = {f"on {unit}": (is_on, is_on) for unit, is_on in enumerate(commitment.is_on)}
    fixed["charging"] = (commitment.is_charging, commitment.is_charging)
    return fixed


def _programs(district: District, supply: Supply, gains: Gains) -> DayPrograms:
    model = Model()
    turbines = [commit_turbine(model, district, unit) for unit in range(district.turbines.units)]
    battery = commit_battery(model, district)
    resale = _steps_where_resale_pays(district, gains)
    unserved = model.variables("unserved", 1)
    earnings_by_sample = []
    unserved_by_sample = []
    for index in range(supply.sample_count):
        part = Part(model, f"{index} ", district.steps)
        flows = dispatch(part, district, supply.sample(index), turbines, battery.is_charging, resale)
        flows["reversals"] = battery.reversals
        earnings_by_sample.append(total((gain * flows[name]).sums() for name, gain in gains))
        unserved_by_sample.append((flows["unserved_kw"] + flows["unserved_heat_kw"]).sums())
    model.require("all unserved", total(unserved_by_sample) - unserved, between=(0, 0))
    worst_earnings = _least_of(model, earnings_by_sample, gains)
    return DayPrograms(most_earnings=model.maximising(worst_earnings), least_unserved=model.maximising(-unserved))


def _steps_where_resale_pays(district: District, gains: Gains) -> Flags:
    gain_of = dict(gains)
    pays = np.broadcast_to(gain_of["import_kw"] + gain_of["export_kw"] > 0, district.steps)
    runs_both_ways = district.parameters.import_limit_kw > 0 and district.parameters.export_limit_kw > 0
    resale: Flags = pays & runs_both_ways
    return resale


def _least_of(model: Model, earnings_by_sample: list[Variables], gains: Gains) -> Variables:
    """worst <= earnings in each sample: the max-min problem of Wu et al., equation 28, over a set of samples."""
    if len(earnings_by_sample) == 1:
        return earnings_by_sample[0]
    # Money is counted in a typical price, so that the rows are scaled alike in any currency.
    gain_of = dict(gains)
    typical_price = float(np.abs(gain_of["import_kw"]).max() + np.abs(gain_of["gas_kw"]).max()) or 1.0
    worst = model.variables("worst", 1, (-np.inf, np.inf))
    for index, earnings in enumerate(earnings_by_sample):
        model.require(f"{index} worst", worst - 1 / typical_price * earnings, between=(-np.inf, 0))
    return typical_price * worst


def _read_commitment(district: District, values: Mapping[str, Floats]) -> Commitment:
    units = district.turbines.units
    is_on = np.reshape([values[f"on {unit}"] for unit in range(units)], (units, district.hours))
    return Commitment(np.rint(is_on) + 0.0, np.rint(values["charging"]) + 0.0)  # no negative zeros


def _read_flows(district: District, supply: Supply, values: Mapping[str, Floats]) -> DistrictFlows:
    """Without the solver's rounding, and with one way at the meter where both are priced alike."""
    samples = range(supply.sample_count)
    flows = {name: np.array([values[f"{index} {name}"] for index in samples]) for name in _DECIDED}
    flows["turbine_kw"] = np.zeros((supply.sample_count, district.turbines.units, district.steps))
    for index, unit, piece in np.ndindex(supply.sample_count, district.turbines.units, len(district.cost_pieces)):
        flows["turbine_kw"][index, unit] += values[f"{index} piece {unit} {piece}"]

    both_ways_kw = np.minimum(flows["import_kw"], flows["export_kw"])
    flows["import_kw"] -= both_ways_kw
    flows["export_kw"] -= both_ways_kw
    flows = {name: np.where(np.abs(flow) < _NOISE_KW, 0.0, flow) for name, flow in flows.items()}
    flows["wind_kw"] = np.minimum(flows["wind_kw"], supply.wind_kw)
    flows["pv_kw"] = np.minimum(flows["pv_kw"], supply.pv_kw)
    return flows
