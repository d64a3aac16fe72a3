"""NPC = present value of (investment + replacements + maintenance - sales - salvage), and the limits.

Under sinking-fund depreciation that is an equal yearly cost times the annuity factor, so it needs no cash-flow
table for each design.
"""

from collections.abc import Iterator

from engine.economics.annuity import recovery_factor
from engine.economics.ledger import Term
from engine.studies.firm_plant.inputs import FirmPlantScenario
from engine.studies.hybrid.capital import equipment_of, investment_terms, scrap_term
from engine.studies.hybrid.limits import Limit


def annuity_factor(scenario: FirmPlantScenario) -> float:
    """The present value of 1 in each year of the project."""
    return 1 / recovery_factor(scenario.finance.discount_rate, scenario.finance.project_years)


def cost_terms(scenario: FirmPlantScenario, battery_life_years: float | None = None) -> Iterator[Term]:
    """Equal yearly amounts."""
    wind, pv, battery, rate = scenario.wind, scenario.pv, scenario.battery, scenario.finance.discount_rate
    equipment = equipment_of(scenario, battery_life_years)
    yield from investment_terms(equipment, rate)
    if scenario.finance.paid_in_year:
        saved = rate / (1 + rate) / annuity_factor(scenario)
        yield Term("investment", "Paying in year 1", {each.size: -each.capex * saved for each in equipment})
    yield Term("operating", "Operating cost", {each.size: each.om_per_year for each in equipment})
    downtime = {"wind_kw": wind.downtime_per_kw_year, "pv_kw": pv.downtime_per_kw_year}
    yield Term("downtime", "Downtime maintenance", downtime | {"battery_kwh": battery.downtime_per_kwh_year})
    yield Term("sales", "Wind sales", {"wind_sold_kwh": -wind.sell_price_per_kwh})
    yield Term("sales", "PV sales", {"pv_sold_kwh": -pv.sell_price_per_kwh})
    yield Term("sales", "Battery sales", {"discharge_kwh": -battery.sell_price_per_kwh})
    yield scrap_term(equipment, rate)


def npc_prices(scenario: FirmPlantScenario) -> dict[str, float]:
    """The NPC of one unit of each total, if the battery lasts its float life."""
    prices: dict[str, float] = {}
    factor = annuity_factor(scenario)
    for term in cost_terms(scenario):
        for name, price in term.prices.items():
            prices[name] = prices.get(name, 0) + price * factor
    return prices


def limits_of(scenario: FirmPlantScenario) -> Iterator[Limit]:
    limits = scenario.limits
    yield Limit("unserved_fraction", limits.max_unserved_fraction, "Unserved energy is {} of demand")
    if limits.max_spilled_fraction is not None:
        yield Limit("spilled_fraction", limits.max_spilled_fraction, "Spilled energy is {} of demand")
    if limits.max_fluctuation_index is not None:
        yield Limit("fluctuation_index", limits.max_fluctuation_index, "The fluctuation index is {}", unit="")
    if limits.min_rating_fraction is not None:
        subject = "Wind and PV are rated at {} of the firm output"
        yield Limit("rating_fraction", limits.min_rating_fraction, subject, is_least=True)
