"""The prices of pumped storage.

benefit = sales + peak shaving - depreciation - repairs - starts and stops (Xu et al., equation 1)
"""

from collections.abc import Mapping

from engine.economics.project import Amount, Asset, Kind, Project, YearlyItem, priced
from engine.studies.pumped_storage.inputs import PumpedStorageScenario


def project_of(scenario: PumpedStorageScenario) -> Project:
    """All equipment lasts the whole project, and is then worth its residual value."""
    finance = scenario.finance
    wind = scenario.wind
    pv = scenario.pv
    storage = scenario.storage
    assets = []
    for component in scenario.components:
        cost = component.per_unit(scenario, "capex_per_{}")
        residual = cost * finance.residual_fraction
        assets.append(Asset(component.label, component.name, cost, finance.project_years, residual))
    pumped_prices = {
        "wind_pumped_kwh": -storage.round_trip_efficiency * wind.sell_price_per_kwh,
        "pv_pumped_kwh": -storage.round_trip_efficiency * pv.sell_price_per_kwh,
    }
    items = [
        YearlyItem("Wind sales", Kind.SALES, {"wind_sold_kwh": -wind.sell_price_per_kwh}),
        YearlyItem("PV sales", Kind.SALES, {"pv_sold_kwh": -pv.sell_price_per_kwh}),
        YearlyItem("Peak shaving", Kind.SALES, pumped_prices),
        YearlyItem("Turbine repairs", Kind.MAINTENANCE, {"turbine_failures": wind.repair_cost}),
        YearlyItem("Array repairs", Kind.MAINTENANCE, {"array_failures": pv.repair_cost}),
        YearlyItem(
            "Starts and stops", Kind.MAINTENANCE, {"starts": storage.start_cost, "stops": storage.stop_cost}
        ),
    ]
    return Project(finance, assets, items)


def benefit_terms(project: Project, totals: Mapping[str, Amount]) -> dict[str, Amount]:
    """Equations 2 to 6, with costs negative. The paper depreciates in a straight line and does not discount."""
    years = project.finance.project_years
    depreciation = {asset.size: (asset.cost - (asset.scrap or 0)) / years for asset in project.assets}
    sales = {item.label: item.prices for item in project.items if item.kind is Kind.SALES}
    costs = {item.label: item.prices for item in project.items if item.kind is not Kind.SALES}
    terms = sales | {"Depreciation": depreciation} | costs
    return {label: 0 - priced(prices, totals) for label, prices in terms.items()}
