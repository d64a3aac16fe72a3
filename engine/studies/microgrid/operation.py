"""Operate every design for a year. Nothing here sees a price."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.dispatch.rule import TOTALS, Rule, simulate_steps, simulate_totals
from engine.economics.ledger import Ledger
from engine.economics.tariffs import period_of_each_hour
from engine.runtime.cache import cached
from engine.search.lattice import Axis, all_designs, design_count
from engine.studies.conditions import Conditions, conditions_of
from engine.studies.microgrid.inputs import MicrogridScenario

SIZES = ("wind_kw", "pv_kw", "battery_kwh")
MAX_DESIGN_STEPS = 50_000_000_000
_PRICED_PER_SOURCE = ("discharge_kwh", "wind_sold_kwh", "pv_sold_kwh", "wind_charge_kwh", "pv_charge_kwh")
_NEVER_PRICED = ("import_kwh", "charge_kwh", "curtailed_kwh")


@dataclass(frozen=True, eq=False)
class Year:
    """A year of operation of every design."""

    ledger: Ledger
    load_kwh_by_period: tuple[float, ...]

    @property
    def load_kwh(self) -> float:
        return sum(self.load_kwh_by_period)

    @property
    def nbytes(self) -> int:
        return self.ledger.nbytes


def import_name(period: int) -> str:
    return f"import_kwh_in_period_{period}"


def conditions(scenario: MicrogridScenario) -> Conditions:
    return conditions_of(scenario, scenario.series, scenario.wind, scenario.pv)


def operate(scenario: MicrogridScenario) -> Year:
    weather, axes = conditions(scenario), scenario.axes
    if design_count(axes) * (steps := weather.calendar.steps) > MAX_DESIGN_STEPS:
        raise scenario.too_many_designs(f"past the limit of {MAX_DESIGN_STEPS // steps:,} for {steps:,} time steps")
    tariff = scenario.grid.buy_price_per_kwh
    return simulate_year(
        weather, axes, _rule(scenario, weather), period_of_each_hour(tariff), len(tariff.periods) + 1
    )


@cached(megabytes=96)
def simulate_year(
    weather: Conditions, axes: tuple[Axis, ...], rule: Rule, period_of_hour: tuple[int, ...], periods: int
) -> Year:
    calendar, profiles = weather.calendar, weather.profiles
    period = np.array(period_of_hour, dtype=np.int64)[calendar.hours_of_day()]
    sizes = all_designs(axes)
    simulated = simulate_totals(sizes, profiles, period, periods, rule)
    simulated *= calendar.year_scale
    yearly_hours = calendar.step_hours * calendar.year_scale

    rows = dict(zip([*SIZES, *TOTALS, *map(import_name, range(periods))], [*sizes, *simulated], strict=True))
    rows["import_kwh"] = simulated[len(TOTALS) :].sum(axis=0)
    wind_curtailed_kwh = rows["wind_curtailed_kwh"]
    rows["pv_charge_kwh"] = np.maximum(rows["charge_kwh"] - rows["wind_charge_kwh"], 0)
    for source, output_pu, curtailed_kwh in (
        ("wind", profiles.wind_pu, wind_curtailed_kwh),
        ("pv", profiles.pv_pu, rows["curtailed_kwh"] - wind_curtailed_kwh),
    ):
        available_kwh = rows[f"{source}_kw"] * (output_pu.sum() * yearly_hours)
        rows[f"{source}_sold_kwh"] = np.maximum(available_kwh - rows[f"{source}_charge_kwh"] - curtailed_kwh, 0)
    load_kwh = np.bincount(period, profiles.load_kw, minlength=periods) * yearly_hours
    # In this order, the rows that either billing mode prices are adjacent.
    always_priced = (*SIZES, "unserved_kwh", *map(import_name, range(periods)))
    names = ("export_kwh", *always_priced, *_PRICED_PER_SOURCE, *_NEVER_PRICED)
    return Year(Ledger(names, np.array([rows[name] for name in names])), tuple(load_kwh.tolist()))


def trace(scenario: MicrogridScenario, wind_kw: float, pv_kw: float, battery_kwh: float) -> pd.DataFrame:
    weather = conditions(scenario)
    profiles = weather.profiles
    columns = {
        "load_kw": profiles.load_kw,
        "wind_available_kw": wind_kw * profiles.wind_pu,
        "pv_available_kw": pv_kw * profiles.pv_pu,
        **simulate_steps(wind_kw, pv_kw, battery_kwh, profiles, _rule(scenario, weather)),
    }
    return pd.DataFrame(columns, index=weather.calendar.times())


def _rule(scenario: MicrogridScenario, weather: Conditions) -> Rule:
    grid = scenario.grid
    return Rule.of(scenario.battery, grid.import_limit_kw, grid.export_limit_kw, weather.calendar.step_hours)
