"""yearly cost = annualised investment + maintenance + purchases + outage compensation - sales - scrap."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from engine.economics.annuity import recovery_factor, sinking_factor
from engine.economics.cash_flow import Asset
from engine.economics.ledger import Term
from engine.economics.tariffs import period_prices_per_kwh
from engine.studies.microgrid.inputs import MicrogridScenario
from engine.studies.microgrid.operation import import_name


class _Equipment(NamedTuple):
    """Money is per kW or kWh of `size`."""

    label: str
    size: str
    capex: float
    om_per_year: float
    scrap: float
    life_years: float


def _equipment(scenario: MicrogridScenario) -> list[_Equipment]:
    wind, pv, store = scenario.wind, scenario.pv, scenario.battery
    return [
        _Equipment("Wind", "wind_kw", wind.capex_per_kw, wind.om_per_kw_year, wind.scrap_per_kw, wind.life_years),
        _Equipment("PV", "pv_kw", pv.capex_per_kw, pv.om_per_kw_year, pv.scrap_per_kw, pv.life_years),
        _Equipment(
            "Battery",
            "battery_kwh",
            store.capex_per_kwh,
            store.om_per_kwh_year,
            store.scrap_per_kwh,
            store.life_years,
        ),
    ]


def assets(scenario: MicrogridScenario, design: Mapping[str, float]) -> list[Asset]:
    return [
        Asset(each.capex * design[each.size], each.scrap * design[each.size], each.life_years)
        for each in _equipment(scenario)
    ]


def purchase_prices_per_kwh(scenario: MicrogridScenario) -> list[float]:
    grid = scenario.grid
    return [price * grid.buy_price_factor for price in period_prices_per_kwh(grid.buy_price_per_kwh)]


def cost_terms(scenario: MicrogridScenario) -> Iterator[Term]:
    rate, equipment = scenario.finance.discount_rate, _equipment(scenario)
    for each in equipment:
        annualised = each.capex * recovery_factor(rate, each.life_years)
        yield Term("investment", f"{each.label} investment", {each.size: annualised})
    yield Term("maintenance", "Maintenance", {each.size: each.om_per_year for each in equipment})
    purchases = {import_name(period): price for period, price in enumerate(purchase_prices_per_kwh(scenario))}
    yield Term("purchases", "Grid purchases", purchases)
    yield Term("outage_cost", "Outage compensation", {"unserved_kwh": scenario.grid.outage_cost_per_kwh})
    yield from _sales(scenario)
    scrap = {each.size: -each.scrap * sinking_factor(rate, each.life_years) for each in equipment}
    yield Term("scrap", "Scrap value", scrap)


def _sales(scenario: MicrogridScenario) -> Iterator[Term]:
    if scenario.grid.billing == "metered":
        yield Term("sales", "Export sales", {"export_kwh": -scenario.grid.export_price_per_kwh})
        return
    paid = ("sold", "charge") if scenario.grid.pay_for_charging else ("sold",)
    yield Term("sales", "Wind sales", {f"wind_{use}_kwh": -scenario.wind.sell_price_per_kwh for use in paid})
    yield Term("sales", "PV sales", {f"pv_{use}_kwh": -scenario.pv.sell_price_per_kwh for use in paid})
    yield Term("sales", "Battery sales", {"discharge_kwh": -scenario.battery.sell_price_per_kwh})
