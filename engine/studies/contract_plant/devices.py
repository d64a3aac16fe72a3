"""The seven things that are bought, and what owning them costs."""

from collections.abc import Sequence

import numpy as np

from engine.economics.annuity import recovery_factor
from engine.economics.project import Asset, Kind, Project, YearlyItem
from engine.equipment.ageing import damage_per_cycle
from engine.studies import components
from engine.studies.contract_plant.appraisal import Appraisal
from engine.studies.contract_plant.inputs import ContractPlantScenario

_DEPTHS_TRIED = np.linspace(0.01, 1, 100)
"""As shares of the usable capacity, in search of the depth of cycle that does least damage for each kWh."""
_LEAST_WEAR = 1e-3
"""As a share of the highest price. Free cycling would let the linear program charge and discharge at once."""


def project_of(
    scenario: ContractPlantScenario, battery_life_years: float | None = None, sales: Sequence[YearlyItem] = ()
) -> Project:
    """Without `battery_life_years` the battery lasts its float life.

    Maintenance is a share of the annualised cost of the equipment and its replacements (Yang et al., equation 8).
    """
    finance = scenario.finance
    assets = []
    for component in scenario.components:
        life_years = component.inputs(scenario).life_years
        if component is components.BATTERY:
            life_years = battery_life_years or life_years
        cost = component.per_unit(scenario, "capex_per_{}")
        assets.append(Asset(component.label, component.name, cost, life_years))
    owning_prices = Project(finance, assets, items=()).yearly_prices
    upkeep_prices = {size: finance.maintenance_fraction * price for size, price in owning_prices.items()}
    return Project(finance, assets, [YearlyItem("Maintenance", Kind.MAINTENANCE, upkeep_prices), *sales])


def roi_of(scenario: ContractPlantScenario, design: Appraisal) -> float | None:
    """A year's sales over the total cost, the present value of the yearly cost (Yang et al., equation 9)."""
    factor = recovery_factor(scenario.finance.discount_rate, scenario.finance.project_years)
    return design.sales / design.cost * factor if design.cost else None


def wear_cost_per_kwh(scenario: ContractPlantScenario) -> float:
    """For each kWh discharged. Automatic is its cost at the depth of cycle that is kindest to the battery."""
    wear_per_kwh = scenario.battery.wear_cost_per_kwh
    if wear_per_kwh is None:
        wear_per_kwh = _kindest_wear_per_kwh(scenario)
    contract = scenario.contract
    best_multiple = max(multiple for _, multiple in (*contract.peak.tiers, *contract.off_peak.tiers))
    highest_price = contract.price_per_kwh * best_multiple + contract.penalty_per_kwh
    return max(wear_per_kwh, _LEAST_WEAR * highest_price) or 1.0  # where nothing has a price, any wear will do


def _kindest_wear_per_kwh(scenario: ContractPlantScenario) -> float:
    battery = scenario.battery
    depths = _DEPTHS_TRIED * (battery.soc_max - battery.soc_min)
    life_per_kwh = float((damage_per_cycle(depths, battery) / depths).min()) / battery.discharge_efficiency
    return battery.capex_per_kwh * (1 + scenario.finance.maintenance_fraction) * life_per_kwh
