"""The contract plant with none of the engine's code: a checker of schedules, and one whole linear program."""

import math

import numpy as np
import pytest
import rainflow
from scipy import sparse
from scipy.optimize import linprog


def terms_at(contract, hour):
    is_peak = any(
        (start <= hour < stop) if start < stop else not stop <= hour < start for start, stop in contract.peak_hours
    )
    return contract.peak if is_peak else contract.off_peak


def income_of(contract, hour, energy_kwh):
    terms, income, start = terms_at(contract, hour), 0, 0
    for end, share in terms.tiers:
        end_kwh = end * terms.guaranteed_kwh
        income += share * contract.price_per_kwh * max(min(energy_kwh, end_kwh) - start, 0)
        start = end_kwh
    return income - contract.penalty_per_kwh * max(
        terms.penalty_below_fraction * terms.guaranteed_kwh - energy_kwh, 0
    )


def yearly_cost_per_unit(scenario, capex, life_years):
    rate = scenario.finance.discount_rate
    recovery = rate / (1 - (1 + rate) ** -life_years) if rate else 1 / life_years
    return capex * recovery * (1 + scenario.finance.maintenance_fraction)


def unit_costs(scenario, battery_life_years):
    parts = [
        scenario.wind,
        scenario.pv,
        None,
        *(getattr(scenario.converters, each) for each in ("wind", "pv", "battery", "grid")),
    ]
    terms = [
        (each.capex_per_kw, each.life_years) if each else (scenario.battery.capex_per_kwh, battery_life_years)
        for each in parts
    ]
    upkeep = [each.om_per_kw_year if each else scenario.battery.om_per_kwh_year for each in parts]
    return [yearly_cost_per_unit(scenario, *each) + fixed for each, fixed in zip(terms, upkeep, strict=True)]


def check(result, weights=None):
    """Every law of a schedule, and its money. `weights` are the days that each typical day stands for."""
    scenario, size, series, slack = result.scenario, result.design, result.series, 1e-5
    battery, contract, minutes = scenario.battery, scenario.contract, scenario.series.step_minutes or 1
    hours, floor_kwh = minutes / 60, battery.soc_min * size["battery_kwh"]
    days = [day for _, day in series.groupby(series.index.date)]
    assert (series >= 0).all().all()
    sales = damage = 0
    for day, weight in zip(days, weights or [365 * 24 / hours / len(series)], strict=True):
        rows = list(day.itertuples())
        for before, row in zip([rows[-1], *rows], rows, strict=False):
            used_kw = row.wind_available_kw + row.pv_available_kw - row.curtailed_kw
            assert abs(used_kw + row.discharge_kw - row.export_kw - row.charge_kw) <= slack
            passable_kw = min(row.wind_available_kw, size["wind_converter_kw"]) + min(
                row.pv_available_kw, size["pv_converter_kw"]
            )
            assert -slack <= used_kw <= passable_kw + slack
            assert row.export_kw <= size["grid_inverter_kw"] + slack
            assert abs(row.export_kw - before.export_kw) <= contract.ramp_limit_kw_per_min * minutes + slack
            assert min(row.charge_kw, row.discharge_kw) <= 1e-9
            assert (
                row.charge_kw + row.discharge_kw
                <= min(size["battery_converter_kw"], battery.c_rate * size["battery_kwh"]) + slack
            )
            assert floor_kwh - slack <= row.stored_kwh <= battery.soc_max * size["battery_kwh"] + slack
            kept_kwh = floor_kwh + (before.stored_kwh - floor_kwh) * (1 - battery.self_discharge_per_hour) ** hours
            gain_kw = row.charge_kw * battery.charge_efficiency - row.discharge_kw / battery.discharge_efficiency
            assert abs(row.stored_kwh - kept_kwh - gain_kw * hours) <= slack
        billed = (
            day["export_kw"].resample(f"{contract.billing_minutes}min").mean().ffill()
            * contract.billing_minutes
            / 60
        )
        billed = list(billed.items()) + [(billed.index[-1], billed.iloc[-1])] * max(
            minutes // contract.billing_minutes - 1, 0
        )
        sales += weight * sum(income_of(contract, time.hour, energy_kwh) for time, energy_kwh in billed)
        if size["battery_kwh"]:
            charge = list(day["stored_kwh"] / size["battery_kwh"])
            damage += weight * (_damage(charge * 3) - _damage(charge * 2))  # what one more day adds

    life_years = min(1 / damage if damage > 0 else math.inf, battery.life_years)
    cost = float(np.dot(unit_costs(scenario, life_years), list(size.values())))
    total_cost = cost * sum(
        (1 + scenario.finance.discount_rate) ** -(year + 1) for year in range(scenario.finance.project_years)
    )
    expected = {"annual_sales": sales, "annual_net_income": sales - cost, "total_cost": total_cost}
    expected |= {
        "battery_life_years": life_years if size["battery_kwh"] else None,
        "roi": sales / total_cost if cost else None,
    }
    expected["npv"] = (sales - cost) * total_cost / cost if cost else result.metrics["npv"]
    for name, value in expected.items():
        assert result.metrics[name] == (None if value is None else pytest.approx(value, rel=1e-6, abs=1e-4)), name
    assert sum(result.yearly_costs.values()) == pytest.approx(cost - sales, rel=1e-6, abs=1e-4)


def _damage(charge):
    depths = [(depth, count) for depth, count in rainflow.count_cycles(charge) if depth > 1e-9]
    return sum(count * (1 - math.exp(-1 / (1.4e5 * depth**-0.501 - 1.23e5))) / 0.2 for depth, count in depths)


def whole_program(scenario, table, size_ranges, size_costs):
    """The most that a year's sales, less wear and the cost of the sizes, can be. Sizes and dispatch are one LP."""
    contract, battery, steps = scenario.contract, scenario.battery, len(table)
    repeats, gains, bounds, rows = 525_600 / steps, [], [], {"<=": [], "=": []}

    def new(gain=0.0, between=(0, None)):
        gains.append(gain)
        bounds.append(between)
        return len(gains) - 1

    wind, pv, store, wind_converter, pv_converter, store_converter, inverter = map(
        new, np.negative(size_costs), size_ranges
    )
    out, charge, level = ([new() for _ in range(steps)] for _ in range(3))
    for t, (wind_pu, pv_pu) in enumerate(table[["wind", "pv"]].to_numpy()):
        from_wind, from_pv, discharge = new(), new(), new(-repeats * battery.wear_cost_per_kwh / 60)
        kept = (1 - battery.self_discharge_per_hour) ** (1 / 60)
        flows = {charge[t]: battery.charge_efficiency / 60, discharge: -1 / battery.discharge_efficiency / 60}
        rows["="] += [({from_wind: 1, from_pv: 1, discharge: 1, charge[t]: -1, out[t]: -1}, 0)]
        rows["="] += [({level[t - 1]: kept, level[t]: -1} | flows, 0)]
        limits = [
            (from_wind, wind, wind_pu),
            (from_wind, wind_converter, 1),
            (from_pv, pv, pv_pu),
            (from_pv, pv_converter, 1),
        ]
        limits += [(out[t], inverter, 1), (level[t], store, battery.soc_max - battery.soc_min)]
        limits += [
            (flow, *limit)
            for flow in (charge[t], discharge)
            for limit in ((store, battery.c_rate), (store_converter, 1))
        ]
        rows["<="] += [({flow: 1, size: -factor}, 0) for flow, size, factor in limits]
        rows["<="] += [({out[t]: sign, out[t - 1]: -sign}, contract.ramp_limit_kw_per_min) for sign in (1, -1)]
    for first in range(0, steps, contract.billing_minutes):
        # A concave income is the least of the lines through its pieces.
        hour, income = table.index[first].hour, new(repeats, (None, None))
        terms = terms_at(contract, hour)
        kinks = sorted({0, terms.penalty_below_fraction, *(end for end, _ in terms.tiers), 2000})
        for low, high in zip(
            np.multiply(kinks, terms.guaranteed_kwh), np.multiply(kinks[1:], terms.guaranteed_kwh), strict=False
        ):
            slope = (income_of(contract, hour, high) - income_of(contract, hour, low)) / (high - low)
            energy = dict.fromkeys(out[first : first + contract.billing_minutes], -slope / 60)
            rows["<="].append(({income: 1} | energy, income_of(contract, hour, low) - slope * low))

    def matrix(kind):
        cells = [
            (weight, row, column)
            for row, (weights, _) in enumerate(rows[kind])
            for column, weight in weights.items()
        ]
        weights, *places = zip(*cells, strict=True)
        return sparse.coo_array((weights, tuple(places)), (len(rows[kind]), len(gains))), [
            limit for _, limit in rows[kind]
        ]

    solved = linprog(np.negative(gains), *matrix("<="), *matrix("="), bounds)
    assert solved.success
    return -solved.fun
