"""Every way to split the budget: so many turbines and storage units, and whole PV arrays for the rest."""

from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats, Integers
from engine.runtime.wording import amount_text
from engine.scenario.faults import Fault, InputError
from engine.search.lattice import Designs
from engine.studies.pumped_storage.inputs import STORAGE, PumpedStorageScenario

MOST_DESIGNS = 5000
MOST_UNITS = 2_000_000

SIZES = tuple(component.name for component in PumpedStorageScenario.components)


class Splits(NamedTuple):
    sizes: Floats
    """A row for each of `SIZES`, and a column for each design."""
    units: Integers
    """Rows of turbines, arrays and storage units. A fixed size is cut into equal units."""

    @property
    def designs(self) -> Designs:
        """The sizes by name."""
        return Designs(SIZES, self.sizes)

    @property
    def storage_kw(self) -> Floats:
        row: Floats = self.sizes[2]
        return row

    @property
    def turbines(self) -> Integers:
        row: Integers = self.units[0]
        return row

    @property
    def storage_units(self) -> Integers:
        row: Integers = self.units[2]
        return row


def costs_per_size(scenario: PumpedStorageScenario) -> Floats:
    storage = scenario.storage
    return np.array(
        [scenario.wind.capex_per_kw, scenario.pv.capex_per_kw, storage.capex_per_kw, storage.capex_per_kwh]
    )


def splits_of(scenario: PumpedStorageScenario) -> Splits:
    """The splits that are simulated first: every `wind.step_units` turbines, and the most that can be bought."""
    wind_kw = []
    storage_kw = []
    for one_storage_kw in _storage_choices_kw(scenario):
        choices_kw = _wind_choices_kw(scenario, one_storage_kw)
        wind_kw += choices_kw.tolist()
        storage_kw += [one_storage_kw] * len(choices_kw)
        if len(wind_kw) > MOST_DESIGNS:
            problem = f"gives splits past the limit of {MOST_DESIGNS:,}; take longer steps or narrow a range"
            raise InputError(Fault("wind.step_units", scenario.wind.step_units, problem))
    order = np.lexsort((storage_kw, wind_kw))
    splits = splits_with(scenario, np.array(wind_kw)[order], np.array(storage_kw)[order])
    if not splits.sizes.size:
        raise _buys_nothing(scenario)
    for name, most in zip(("wind", "pv", "storage"), splits.units.max(axis=1), strict=True):
        if most > MOST_UNITS:
            problem = f"makes {most:,.0f} units, past the limit of {MOST_UNITS:,}; use larger ones"
            raise InputError(Fault(f"{name}.unit_kw", scenario.value(f"{name}.unit_kw"), problem))
    return splits


def splits_with(scenario: PumpedStorageScenario, wind_kw: Floats, storage_kw: Floats) -> Splits:
    """The rest of the budget buys PV. Splits that pass the budget, or have neither wind nor PV, are left out."""
    pv = scenario.pv
    pinned = scenario.design
    left = _money_left(scenario, wind_kw, storage_kw)
    if pinned.pv_kw is None:
        pv_kw = pv.unit_kw * np.floor(np.maximum(left, 0) / (pv.capex_per_kw * pv.unit_kw))
    else:
        pv_kw = np.full(len(wind_kw), pinned.pv_kw)
    sizes = np.array([wind_kw, pv_kw, storage_kw, _reservoir_kwh(scenario, storage_kw)], dtype=float)
    if None in (pinned.wind_kw, pinned.pv_kw, pinned.storage_kw):  # one fixed design is evaluated whatever it costs
        sizes = sizes[:, (left >= 0) & (wind_kw + pv_kw > 0)]
    unit_kw = np.array([[scenario.wind.unit_kw], [pv.unit_kw], [scenario.storage.unit_kw]])
    units = np.minimum(np.ceil(sizes[: len(unit_kw)] / unit_kw - 1e-9), 1e18)
    return Splits(sizes, units.astype(np.int64))


def _storage_choices_kw(scenario: PumpedStorageScenario) -> list[float]:
    """Those that leave room for the least wind. The first stays in any case, to be priced in an error."""
    choices_kw = STORAGE.axis(scenario).sizes()
    is_affordable = _money_left(scenario, np.full(len(choices_kw), _least_wind_kw(scenario)), choices_kw) >= 0
    return list(choices_kw[: max(1, is_affordable.sum())].tolist())


def _wind_choices_kw(scenario: PumpedStorageScenario, storage_kw: float) -> Floats:
    wind = scenario.wind
    if scenario.design.wind_kw is not None:
        return np.array([float(scenario.design.wind_kw)])
    [left] = _money_left(scenario, np.zeros(1), np.array([storage_kw]))
    turbine_cost = wind.capex_per_kw * wind.unit_kw
    most = wind.max_units if turbine_cost * wind.max_units <= left else int(max(left, 0) // (turbine_cost or 1))
    most = max(most, wind.min_units)
    turbines = np.r_[np.arange(wind.min_units, most, wind.step_units), most]
    if (
        most > 1
        and wind.min_units == 0
        and not splits_with(scenario, np.zeros(1), np.array([storage_kw])).sizes.size
    ):
        turbines = np.union1d(turbines, [1])  # without PV, the least plant has one turbine
    choices_kw: Floats = wind.unit_kw * turbines.astype(float)
    return choices_kw


def _least_wind_kw(scenario: PumpedStorageScenario) -> float:
    pinned_kw = scenario.design.wind_kw
    return scenario.wind.unit_kw * scenario.wind.min_units if pinned_kw is None else pinned_kw


def _reservoir_kwh(scenario: PumpedStorageScenario, storage_kw: Floats) -> Floats:
    if scenario.design.battery_kwh is None:
        return storage_kw * scenario.storage.reservoir_hours
    return np.where(storage_kw > 0, scenario.design.battery_kwh, 0.0)


def _money_left(scenario: PumpedStorageScenario, wind_kw: Floats, storage_kw: Floats) -> Floats:
    """After everything but the PV that is not fixed."""
    fixed_pv_kw = np.full(len(wind_kw), scenario.design.pv_kw or 0)
    sizes = np.array([wind_kw, fixed_pv_kw, storage_kw, _reservoir_kwh(scenario, storage_kw)], dtype=float)
    left: Floats = scenario.finance.budget * (1 + 1e-12) - np.einsum("s,sd->d", costs_per_size(scenario), sizes)
    return left


def _buys_nothing(scenario: PumpedStorageScenario) -> InputError:
    budget = scenario.finance.budget
    wind_kw = _least_wind_kw(scenario)
    [left] = _money_left(scenario, np.array([wind_kw]), np.array(_storage_choices_kw(scenario)[:1]))
    least = budget - left
    if not wind_kw and not scenario.design.pv_kw:
        least += scenario.pv.capex_per_kw * scenario.pv.unit_kw
    cost = amount_text(least, "{currency}", scenario.currency)
    problem = f"buys no wind or PV within the ranges; the least plant costs {cost}"
    return InputError(Fault("finance.budget", budget, problem))
