"""What a schedule is, and what follows from its decisions."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats
from engine.runtime.linear import Numbers
from engine.studies.heat_and_power.district.plant import District, Supply

DistrictFlows = dict[str, Floats]
"""By name, with the steps along the last axis. Axes before it are samples, or the members of a population."""
Gains = tuple[tuple[str, Numbers], ...]
"""What one unit of each named flow earns in each step. They are pairs, since a cache cannot key on a dict."""

_OVERHEAD_BYTES = 5000
"""An allowance for the objects around a schedule's arrays, which for one short day are small themselves."""


class Commitment(NamedTuple):
    """What is decided a day ahead, for each hour."""

    is_on: Floats
    """A row for each turbine."""
    is_charging: Floats
    """The battery stands by to charge, or else to discharge."""


class DaySchedule(NamedTuple):
    """A commitment with its flows."""

    commitment: Commitment
    flows: DistrictFlows
    """With a row for each sample. Where there are several, only the worst is sure to be at its best."""
    shortfall: float
    """The most that another schedule can earn more."""
    is_cut_short: bool = False

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        return _OVERHEAD_BYTES + sum(flow.nbytes for flow in self.flows.values())


def completed(
    district: District, supply: Supply, commitment: Commitment, decided: Mapping[str, Floats]
) -> DistrictFlows:
    """The decided flows with those that follow from them. `turbine_kw` has a row for each turbine."""
    turbine_kw = decided["turbine_kw"]
    chp_kw = turbine_kw.sum(axis=-2)
    running = district.in_each_step(commitment.is_on.sum(axis=-2))
    boiler_gas_kw = decided["boiler_heat_kw"] / district.heating.gas_boiler_efficiency
    costs_by_piece = [
        piece.cost_per_kwh * np.clip(turbine_kw - piece.start_kw, 0, piece.width_kw).sum(axis=-2)
        for piece in district.cost_pieces
    ]
    return {
        **decided,
        "chp_kw": chp_kw,
        "wind_curtailed_kw": supply.wind_kw - decided["wind_kw"],
        "pv_curtailed_kw": supply.pv_kw - decided["pv_kw"],
        "gas_kw": district.idle_gas_kw * running + district.gas_per_kw * chp_kw + boiler_gas_kw,
        "running_cost_per_hour": np.sum(costs_by_piece, axis=0),
        **_switching(district, commitment),
    }


def earnings(flows: DistrictFlows, gains: Gains) -> Floats:
    """Σ gain × flow over the steps, for each sample."""
    nothing = np.zeros(flows["chp_kw"].shape[:-1])
    return sum(((gain * flows[name]).sum(axis=-1) for name, gain in gains), nothing)


def unserved_kwh(district: District, flows: DistrictFlows) -> Floats:
    """Of power and heat together."""
    unserved_kw = flows["unserved_kw"] + flows["unserved_heat_kw"]
    total_kwh: Floats = unserved_kw.sum(axis=-1) * district.parameters.step_hours
    return total_kwh


def _switching(district: District, commitment: Commitment) -> DistrictFlows:
    """The turbines' starts and stops and the battery's reversals. Each falls in the first step of its hour."""
    is_on = commitment.is_on
    before_the_day = np.broadcast_to(district.was_on[:, np.newaxis], (*is_on.shape[:-1], 1))
    changes = np.diff(is_on, prepend=before_the_day)
    hourly = {
        "starts": (changes > 0).sum(axis=-2),
        "stops": (changes < 0).sum(axis=-2),
        "reversals": np.abs(np.diff(commitment.is_charging, prepend=commitment.is_charging[..., :1])),
    }
    on_the_hour = district.on_the_hour
    return {name: district.in_each_step(counts) * on_the_hour for name, counts in hourly.items()}
