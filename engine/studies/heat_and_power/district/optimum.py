"""The schedule that serves all that can be served, and then earns most in its worst sample."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats
from engine.runtime.cache import cached
from engine.runtime.linear import Model, Program, Range, total
from engine.studies.heat_and_power.branching import Incumbent, branch_and_bound
from engine.studies.heat_and_power.district.constraints import Part, commit_battery, commit_turbine, dispatch
from engine.studies.heat_and_power.district.plant import Commitment, District, Flows, Gains, Supply, completed

TIME_LIMIT_SECONDS = 60
_DECIDED = (
    *("wind_kw", "pv_kw", "charge_kw", "discharge_kw", "usable_kwh", "import_kw", "export_kw", "unserved_kw"),
    *("electric_boiler_kw", "boiler_heat_kw", "heat_drawn_kw", "stored_heat_kwh", "unserved_heat_kw"),
)
_ROUNDING_KW = 1e-7


class Schedule(NamedTuple):
    commitment: Commitment
    flows: Flows
    """With a row for each sample. Where there are several, only the worst is sure to be at its best."""
    shortfall: float
    """The most that another schedule can earn more."""
    is_cut_short: bool = False

    @property
    def nbytes(self) -> int:
        return 5000 + sum(flow.nbytes for flow in self.flows.values())


@cached(megabytes=20)
def best_schedule(
    district: District, supply: Supply, gains: Gains, commitment: Commitment | None = None, gap: float = 0
) -> Schedule:
    """With a `commitment`, only the dispatch is chosen. Raises TimeoutError if the time limit finds nothing."""
    earning, serving = _programs(district, supply, gains)
    fixed: dict[str, Range] = {}
    if commitment is not None:
        fixed = {f"on {unit}": (row, row) for unit, row in enumerate(commitment.is_on)}
        fixed["charging"] = (commitment.is_charging,) * 2

    def solve(program: Program, most_unserved_kw: float, gap: float) -> Incumbent | None:
        changes = fixed | {"unserved": (0, most_unserved_kw)}
        return branch_and_bound(program, changes, gap, TIME_LIMIT_SECONDS, "Scheduling the day")

    if (best := solve(earning, 0, gap)) is None:
        nearest = solve(serving, np.inf, 0)
        assert nearest is not None, "leaving demand unserved is always possible"
        least_kw = float(nearest.values["unserved"][0])
        best = solve(earning, least_kw * (1 + 1e-9) + _ROUNDING_KW, gap) or nearest._replace(shortfall=np.inf)
    commitment, decided = _read(district, supply, best.values)
    return Schedule(commitment, completed(district, supply, commitment, decided), best.shortfall, best.is_cut_short)


def _programs(district: District, supply: Supply, gains: Gains) -> tuple[Program, Program]:
    """The same constraints twice: for the most earnings in the worst sample, and for the least unserved."""
    model = Model()
    prices = dict(gains)
    turbines = [commit_turbine(model, district, unit) for unit in range(district.turbines.units)]
    is_charging, reversals = commit_battery(model, district)
    has_both = district.parameters.import_limit_kw > 0 and district.parameters.export_limit_kw > 0
    resale = np.broadcast_to(prices["import_kw"] + prices["export_kw"] > 0, district.steps) & has_both
    unserved = model.variables("unserved", 1)
    earnings = []
    lacking = []
    for index in range(len(supply.wind_kw)):
        part = Part(model, f"{index} ", district.steps)
        flows = dispatch(part, district, supply.sample(index), turbines, is_charging, resale) | {
            "reversals": reversals
        }
        earnings.append(total((gain * flows[name]).sums() for name, gain in gains))
        lacking.append((flows["unserved_kw"] + flows["unserved_heat_kw"]).sums())
    model.require("all unserved", total(lacking) - unserved, between=(0, 0))
    objective = earnings[0]
    if len(earnings) > 1:
        objective = model.variables("worst", 1, (-np.inf, np.inf))
        money = float(np.abs(prices["import_kw"]).max() + np.abs(prices["gas_kw"]).max()) or 1.0
        for index, each in enumerate(earnings):
            model.require(f"{index} worst", objective - 1 / money * each, between=(-np.inf, 0))
        objective = money * objective
    return model.maximising(objective), model.maximising(-unserved)


def _read(district: District, supply: Supply, values: Mapping[str, Floats]) -> tuple[Commitment, Flows]:
    """Without the solver's rounding, and with one way at the meter where both are priced alike."""
    units = range(district.turbines.units)
    samples = range(len(supply.wind_kw))
    pieces = range(len(district.cost_pieces))
    is_on = np.reshape([values[f"on {unit}"] for unit in units], (len(units), district.hours))
    commitment = Commitment(np.rint(is_on) + 0.0, np.rint(values["charging"]) + 0.0)
    flows = {name: np.array([values[f"{index} {name}"] for index in samples]) for name in _DECIDED}
    output_kw = [values[f"{index} piece {unit} {piece}"] for index in samples for unit in units for piece in pieces]
    flows["turbine_kw"] = np.reshape(output_kw, (len(samples), len(units), len(pieces), district.steps)).sum(axis=2)
    both_ways_kw = np.minimum(flows["import_kw"], flows["export_kw"])
    flows |= {name: flows[name] - both_ways_kw for name in ("import_kw", "export_kw")}
    flows = {name: np.where(np.abs(flow) < 10 * _ROUNDING_KW, 0.0, flow) for name, flow in flows.items()}
    flows |= {
        "wind_kw": np.minimum(flows["wind_kw"], supply.wind_kw),
        "pv_kw": np.minimum(flows["pv_kw"], supply.pv_kw),
    }
    return commitment, flows
