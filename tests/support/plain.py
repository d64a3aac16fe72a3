"""The microgrid in plain Python, written from its description and sharing no code with the engine."""

import itertools
import math
from collections import defaultdict

import rainflow


def simulate(load_kw, wind_kw, pv_kw, capacity_kwh, battery, import_limit_kw, export_limit_kw, step_hours):
    """One dictionary of flows for each step."""
    floor, ceiling = battery.soc_min * capacity_kwh, battery.soc_max * capacity_kwh
    stored, power = floor, battery.c_rate * capacity_kwh
    for load, wind, pv in zip(load_kw, wind_kw, pv_kw, strict=True):
        flow = defaultdict(float)
        stored = max(floor, stored * (1 - battery.self_discharge_per_hour) ** step_hours)
        if wind + pv > load:
            left = wind + pv - load
            flow["charge"] = min(left, power, (ceiling - stored) / battery.charge_efficiency / step_hours)
            stored += flow["charge"] * battery.charge_efficiency * step_hours
            flow["export"] = min(left - flow["charge"], math.inf if export_limit_kw is None else export_limit_kw)
            flow["curtailed"] = left - flow["charge"] - flow["export"]
        else:
            left = load - wind - pv
            flow["discharge"] = min(left, power, (stored - floor) * battery.discharge_efficiency / step_hours)
            stored -= flow["discharge"] / battery.discharge_efficiency * step_hours
            flow["import"] = min(left - flow["discharge"], math.inf if import_limit_kw is None else import_limit_kw)
            flow["unserved"] = left - flow["discharge"] - flow["import"]
        for source, output in (("wind", wind), ("pv", pv)):
            share = output / (wind + pv) if output else 0
            flow[f"{source}_sold"] = share * (min(load, wind + pv) + flow["export"])
            flow[f"{source}_charge"] = share * flow["charge"]
            flow[f"{source}_curtailed"] = share * flow["curtailed"]
        flow["stored"] = stored
        yield flow


def battery_life_years(battery, capacity_kwh, flows, step_hours):
    if battery.ageing != "rainflow" or not capacity_kwh:
        return battery.life_years
    states = [battery.soc_min, *(flow["stored"] / capacity_kwh for flow in flows)]
    damage = sum(
        count / next(cycles for top, cycles in battery.cycles_to_failure if depth <= top + 1e-9)
        for depth, count in rainflow.count_cycles(states)
        if depth > 1e-9
    )
    years_simulated = len(flows) * step_hours / 8760
    return min(years_simulated / damage, battery.life_years) if damage else battery.life_years


def evaluate(scenario, table, wind_kw, pv_kw, battery_kwh):
    """Yearly cost, unserved share and renewable share of one design on a table of load and outputs."""
    wind, pv, battery, grid, r = (
        scenario.wind,
        scenario.pv,
        scenario.battery,
        scenario.grid,
        scenario.finance.discount_rate,
    )
    step_hours = (table.index[1] - table.index[0]).total_seconds() / 3600
    outputs = table["wind"] * wind_kw, table["pv"] * pv_kw
    flows = list(
        simulate(
            table["load"],
            *outputs,
            battery_kwh,
            battery,
            grid.import_limit_kw,
            grid.export_limit_kw,
            step_hours,
        )
    )
    hourly_cost = 0
    for time, flow in zip(table.index, flows, strict=True):
        price = grid.buy_price_per_kwh.default
        for period in grid.buy_price_per_kwh.periods:
            if any(start <= time.hour < stop for start, stop in period.hours):
                price = period.price
        hourly_cost += flow["import"] * price * grid.buy_price_factor + flow["unserved"] * grid.outage_cost_per_kwh
        if grid.billing == "metered":
            hourly_cost -= flow["export"] * grid.export_price_per_kwh
        else:
            hourly_cost -= (
                flow["wind_sold"] + flow["wind_charge"] * grid.pay_for_charging
            ) * wind.sell_price_per_kwh
            hourly_cost -= (flow["pv_sold"] + flow["pv_charge"] * grid.pay_for_charging) * pv.sell_price_per_kwh
            hourly_cost -= flow["discharge"] * battery.sell_price_per_kwh
    cost = hourly_cost / len(flows) * 8760
    for size, capex, maintenance, scrap, life in (
        (wind_kw, wind.capex_per_kw, wind.om_per_kw_year, wind.scrap_per_kw, wind.life_years),
        (pv_kw, pv.capex_per_kw, pv.om_per_kw_year, pv.scrap_per_kw, pv.life_years),
        (
            battery_kwh,
            battery.capex_per_kwh,
            battery.om_per_kwh_year,
            battery.scrap_per_kwh,
            battery_life_years(battery, battery_kwh, flows, step_hours),
        ),
    ):
        s = r / ((1 + r) ** life - 1) if r else 1 / life
        cost += size * (capex * (r + s) + maintenance - scrap * s)
    unserved, imported = (
        sum(flow[name] for flow in flows) / table["load"].sum() for name in ("unserved", "import")
    )
    return cost, unserved, 1 - unserved - imported


def all_designs(scenario):
    wind, pv, battery = scenario.wind, scenario.pv, scenario.battery
    axes = [
        [units * size for units in range(each.min_units, each.max_units + 1)]
        for each, size in ((wind, wind.unit_kw), (pv, pv.unit_kw), (battery, battery.unit_kwh))
    ]
    return itertools.product(*axes)


def evaluate_all(scenario, table):
    return {design: evaluate(scenario, table, *design) for design in all_designs(scenario)}
