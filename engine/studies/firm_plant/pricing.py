"""The firm plant's prices and limits.

NPC = present value of (investment + replacements + maintenance - sales - salvage)

It is the objective of Wu, Zhou and Liu (2014), equation 13, with the costs and revenues of equation 14.
"""

from engine.economics.lines import Kind, YearlyItem
from engine.economics.project import Project
from engine.studies.firm_plant.inputs import FirmPlantScenario
from engine.studies.hybrid.capital import assets_of, prices_by_size, variable_maintenance
from engine.studies.limits import Limit


def project_of(scenario: FirmPlantScenario, battery_life_years: float | None = None) -> Project:
    """Without `battery_life_years` the battery lasts its float life."""
    items = [
        YearlyItem("Operating cost", Kind.MAINTENANCE, prices_by_size(scenario, "om_per_{}_year")),
        YearlyItem("Downtime maintenance", Kind.MAINTENANCE, prices_by_size(scenario, "downtime_per_{}_year")),
        *variable_maintenance(scenario),
        YearlyItem("Wind sales", Kind.SALES, {"wind_sold_kwh": -scenario.wind.sell_price_per_kwh}),
        YearlyItem("PV sales", Kind.SALES, {"pv_sold_kwh": -scenario.pv.sell_price_per_kwh}),
        YearlyItem("Battery sales", Kind.SALES, {"discharge_kwh": -scenario.battery.sell_price_per_kwh}),
    ]
    return Project(scenario.finance, assets_of(scenario, battery_life_years), items, scenario.degradation)


def npc_prices(project: Project) -> dict[str, float]:
    """The NPC of one unit of each total."""
    return {name: price * project.timing.annuity_factor for name, price in project.yearly_prices.items()}


def limits_of(scenario: FirmPlantScenario) -> list[Limit]:
    """Those that are set.

    The shares of demand are the paper's equation 16, the fluctuation index is its equation 17, and the least rating
    is from the first step of its section 4.3.
    """
    inputs = scenario.limits
    limits = [Limit("unserved_fraction", inputs.max_unserved_fraction, "Unserved energy is {} of demand")]
    if inputs.max_spilled_fraction is not None:
        limits.append(Limit("spilled_fraction", inputs.max_spilled_fraction, "Spilled energy is {} of demand"))
    if inputs.max_fluctuation_index is not None:
        subject = "The fluctuation index is {}"
        limits.append(Limit("fluctuation_index", inputs.max_fluctuation_index, subject, unit=""))
    if inputs.min_rating_fraction is not None:
        subject = "Wind and PV are rated at {} of the firm output"
        limits.append(Limit("rating_fraction", inputs.min_rating_fraction, subject, is_least=True))
    return limits
