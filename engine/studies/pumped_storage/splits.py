"""Every way to split the budget: so many turbines and storage units, and whole PV arrays for the rest."""

from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats, Integers
from engine.runtime.wording import amount_text
from engine.scenario.faults import Fault, InputError
from engine.studies.base import Size
from engine.studies.pumped_storage.inputs import PumpedStorageScenario

MOST_DESIGNS = 5000
MOST_UNITS = 2_000_000

SIZES = {
    "wind_kw": Size("Wind", "kW", "wind", "Wind"),
    "pv_kw": Size("PV", "kW", "PV", "PV"),
    "storage_kw": Size("Pumped storage", "kW", "pumped storage", "Pumped storage"),
    "battery_kwh": Size("Reservoir", "kWh", "reservoir", "A reservoir", is_minor=True),
}


class Splits(NamedTuple):
    sizes: Floats
    """A row for each of `SIZES`, and a column for each design."""
    units: Integers
    """Rows of turbines, arrays and storage units. A fixed size is cut into equal units."""


def costs_per_size(scenario: PumpedStorageScenario) -> Floats:
    storage = scenario.storage
    return np.array(
        [scenario.wind.capex_per_kw, scenario.pv.capex_per_kw, storage.capex_per_kw, storage.capex_per_kwh]
    )


def splits_of(scenario: PumpedStorageScenario) -> Splits:
    wind, pv, storage, pinned, budget = (
        scenario.wind,
        scenario.pv,
        scenario.storage,
        scenario.design,
        scenario.finance.budget,
    )
    costs = costs_per_size(scenario)
    wind_kw = _choices(
        pinned.wind_kw, wind.unit_kw * np.arange(wind.min_units, wind.max_units + 1.0, wind.step_units)
    )
    storage_kw = _choices(
        pinned.storage_kw, storage.unit_kw * np.arange(storage.min_units, storage.max_units + 1.0)
    )
    # What the budget cannot buy even alone does not count towards the limit. The first stays, to be priced below.
    wind_kw, storage_kw = (
        each[: max(1, (each * cost <= budget).sum())]
        for each, cost in ((wind_kw, costs[0]), (storage_kw, costs[2]))
    )
    if len(wind_kw) * len(storage_kw) > MOST_DESIGNS:
        problem = f"gives {len(wind_kw) * len(storage_kw):,} splits, past the limit of {MOST_DESIGNS:,}"
        raise InputError(
            Fault("wind.step_units", wind.step_units, f"{problem}; take longer steps or narrow a range")
        )
    wind_kw, storage_kw = (each.ravel() for each in np.meshgrid(wind_kw, storage_kw, indexing="ij"))
    reservoir_kwh = (
        storage_kw * storage.reservoir_hours
        if pinned.battery_kwh is None
        else (storage_kw > 0) * pinned.battery_kwh
    )
    sizes = np.array([wind_kw, np.full(len(wind_kw), pinned.pv_kw or 0), storage_kw, reservoir_kwh], dtype=float)
    left = budget * (1 + 1e-12) - np.einsum("s,sd->d", costs, sizes)
    if pinned.pv_kw is None:
        sizes[1] = pv.unit_kw * np.floor(np.maximum(left, 0) / (pv.capex_per_kw * pv.unit_kw))
    if None in (pinned.wind_kw, pinned.pv_kw, pinned.storage_kw):  # one fixed design is evaluated whatever it costs
        sizes = sizes[:, (left >= 0) & (sizes[0] + sizes[1] > 0)]
    if not sizes.size:
        least = budget - left[0] + pv.capex_per_kw * pv.unit_kw * (not wind_kw[0] and not pinned.pv_kw)
        cost = amount_text(least, "{currency}", scenario.currency)
        raise InputError(
            Fault("finance.budget", budget, f"buys no wind or PV within the ranges; the least plant costs {cost}")
        )
    units = np.ceil(sizes[:3] / np.array([[wind.unit_kw], [pv.unit_kw], [storage.unit_kw]]) - 1e-9)
    for name, most in zip(("wind", "pv", "storage"), units.max(axis=1), strict=True):
        if most > MOST_UNITS:
            problem = f"makes {most:,.0f} units, past the limit of {MOST_UNITS:,}; use larger ones"
            raise InputError(Fault(f"{name}.unit_kw", scenario.value(f"{name}.unit_kw"), problem))
    return Splits(sizes, units.astype(np.int64))


def _choices(pinned: float | None, sizes: Floats) -> Floats:
    return sizes if pinned is None else np.array([float(pinned)])
