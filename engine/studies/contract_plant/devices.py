"""The seven things that are bought, and what owning them costs."""

from typing import Any, NamedTuple

import numpy as np

from engine.economics.annuity import recovery_factor
from engine.equipment.ageing import damage_per_cycle
from engine.runtime.arrays import Floats
from engine.search.frontier import Earner
from engine.search.lattice import Axis
from engine.studies.base import Size
from engine.studies.contract_plant.inputs import ContractPlantScenario
from engine.studies.hybrid.inputs import SIZES as MAIN_SIZES

SIZES = {
    **MAIN_SIZES,
    "wind_converter_kw": Size("Wind converters", "kW", "wind converters", "A wind converter", is_minor=True),
    "pv_converter_kw": Size("PV converters", "kW", "PV converters", "A PV converter", is_minor=True),
    "battery_converter_kw": Size("Battery converters", "kW", "battery converters", "A converter", is_minor=True),
    "grid_inverter_kw": Size("Grid inverters", "kW", "grid inverters", "A grid inverter", is_minor=True),
}
WIND, PV, BATTERY, WIND_CONVERTER, PV_CONVERTER, BATTERY_CONVERTER, GRID_INVERTER = range(len(SIZES))
"""The places in an array of sizes."""


class Device(NamedTuple):
    axis: Axis
    capex: float
    """For each kW or kWh."""
    life_years: float


def devices_of(scenario: ContractPlantScenario) -> list[Device]:
    """In the order of `SIZES`. The battery has its float life."""
    devices = []
    parts: list[Any] = [scenario.wind, scenario.pv, scenario.battery, *vars(scenario.converters).values()]
    for (name, size), part in zip(SIZES.items(), parts, strict=True):
        unit_size, capex = (getattr(part, f"{prefix}_{size.unit.lower()}") for prefix in ("unit", "capex_per"))
        axis = Axis.of(unit_size, part.min_units, part.max_units, getattr(scenario.design, name))
        devices.append(Device(axis, capex, part.life_years))
    return devices


def yearly_price(scenario: ContractPlantScenario, capex: float, life_years: float) -> float:
    """Investment and replacements as an equal yearly sum, with maintenance on top."""
    finance = scenario.finance
    return capex * recovery_factor(finance.discount_rate, life_years) * (1 + finance.maintenance_fraction)


def yearly_prices(scenario: ContractPlantScenario) -> Floats:
    return np.array([yearly_price(scenario, each.capex, each.life_years) for each in devices_of(scenario)])


def roi_of(scenario: ContractPlantScenario, design: Earner) -> float | None:
    """A year's sales over the total cost, which is the present value of the yearly cost."""
    factor = recovery_factor(scenario.finance.discount_rate, scenario.finance.project_years)
    return design.sales / design.cost * factor if design.cost else None


def wear_cost_per_kwh(scenario: ContractPlantScenario) -> float:
    """For each kWh discharged. Automatic is its cost at the depth of cycle that is kindest to the battery."""
    battery, contract = scenario.battery, scenario.contract
    if (wear := battery.wear_cost_per_kwh) is None:
        depths = np.linspace(0.01, 1, 100) * (battery.soc_max - battery.soc_min)
        life_per_kwh = float((damage_per_cycle(depths, battery) / depths).min()) / battery.discharge_efficiency
        wear = battery.capex_per_kwh * (1 + scenario.finance.maintenance_fraction) * life_per_kwh
    # Free cycling would let the linear program charge and discharge at once.
    best_share = max(contract.peak.tiers[0][1], contract.off_peak.tiers[0][1])
    return max(wear, 1e-3 * (contract.price_per_kwh * best_share + contract.penalty_per_kwh)) or 1.0
