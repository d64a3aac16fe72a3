"""What the components of a microgrid or a firm plant cost to own, in the terms of the finance model."""

from engine.economics.project import Asset, Prices, Project
from engine.equipment.ageing import life_years
from engine.runtime.arrays import Floats
from engine.studies.components import BATTERY
from engine.studies.hybrid.inputs import HybridScenario


def assets_of(scenario: HybridScenario, battery_life_years: float | None = None) -> list[Asset]:
    """Without `battery_life_years` the battery lasts its float life, which is the cheapest case."""
    assets = []
    for component in scenario.components:
        cost = component.per_unit(scenario, "capex_per_{}")
        scrap = component.per_unit(scenario, "scrap_per_{}")
        life = component.inputs(scenario).life_years
        if component is BATTERY and scenario.counts_cycles:
            life = battery_life_years or life
            scrap = min(scrap, cost)  # or wearing a battery out would be a business
        assets.append(Asset(f"{component.label} investment", component.name, cost, life, scrap))
    return assets


def prices_by_size(scenario: HybridScenario, key: str) -> Prices:
    """An input that every component has, such as `om_per_{}_year`, as a price on its size."""
    return {component.name: component.per_unit(scenario, key) for component in scenario.components}


def yearly_wear_costs(project: Project, battery_kwh: Floats, damage_per_year: Floats) -> Floats:
    """What replacing each battery before the end of its float life adds to the yearly cost."""
    lives_years = life_years(damage_per_year, project.asset(BATTERY.name).life_years)
    return battery_kwh * project.early_replacement_prices(BATTERY.name, lives_years)
