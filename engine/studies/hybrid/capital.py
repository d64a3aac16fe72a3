"""What it costs to own wind, PV and a battery."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from engine.economics.annuity import recovery_factor, sinking_factor, sinking_factors
from engine.economics.ledger import Term
from engine.equipment.ageing import life_years
from engine.runtime.arrays import Floats
from engine.studies.hybrid.inputs import HybridScenario


class Equipment(NamedTuple):
    """Money is per kW or kWh of `size`."""

    label: str
    size: str
    capex: float
    om_per_year: float
    scrap: float
    life_years: float


def equipment_of(scenario: HybridScenario, battery_life_years: float | None = None) -> list[Equipment]:
    """Without `battery_life_years` the battery lasts its float life, which is the cheapest case."""
    wind, pv, store = scenario.wind, scenario.pv, scenario.battery
    store_life_years = battery_life_years or store.life_years
    return [
        Equipment("Wind", "wind_kw", wind.capex_per_kw, wind.om_per_kw_year, wind.scrap_per_kw, wind.life_years),
        Equipment("PV", "pv_kw", pv.capex_per_kw, pv.om_per_kw_year, pv.scrap_per_kw, pv.life_years),
        Equipment(
            "Battery", "battery_kwh", store.capex_per_kwh, store.om_per_kwh_year, _scrap(scenario), store_life_years
        ),
    ]


def investment_terms(equipment: Iterable[Equipment], rate: float) -> Iterator[Term]:
    for each in equipment:
        annualised = each.capex * recovery_factor(rate, each.life_years)
        yield Term("investment", f"{each.label} investment", {each.size: annualised})


def scrap_term(equipment: Iterable[Equipment], rate: float) -> Term:
    scrap = {each.size: -each.scrap * sinking_factor(rate, each.life_years) for each in equipment}
    return Term("scrap", "Scrap value", scrap)


def yearly_wear_costs(scenario: HybridScenario, battery_kwh: Floats, damage_per_year: Floats) -> Floats:
    """What replacing each battery before the end of its float life adds to the yearly cost."""
    store, rate = scenario.battery, scenario.finance.discount_rate
    lives_years = life_years(damage_per_year, store.life_years)
    sooner = sinking_factors(rate, lives_years) - sinking_factor(rate, store.life_years)
    return (
        battery_kwh * (store.capex_per_kwh - _scrap(scenario)) * np.where(lives_years < store.life_years, sooner, 0)
    )


def _scrap(scenario: HybridScenario) -> float:
    """Where cycles are counted it is at most the battery's cost, or wearing one out would be a business."""
    store = scenario.battery
    return min(store.scrap_per_kwh, store.capex_per_kwh) if scenario.counts_cycles else store.scrap_per_kwh
