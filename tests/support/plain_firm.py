"""The firm plant in plain Python, payment by payment, sharing no code with the engine."""

import math

from tests.support.plain import battery_life_years, simulate


def evaluate(scenario, table, wind_kw, pv_kw, battery_kwh):
    """The metrics of one design on a table of outputs, and the sum of its misses of the limits."""
    wind, pv, battery, limits = scenario.wind, scenario.pv, scenario.battery, scenario.limits
    output_kw, r, years = scenario.plant.output_kw, scenario.finance.discount_rate, scenario.finance.project_years
    step_hours = (table.index[1] - table.index[0]).total_seconds() / 3600
    winds, suns = list(table["wind"] * wind_kw), list(table["pv"] * pv_kw)
    flows = list(simulate([output_kw] * len(table), winds, suns, battery_kwh, battery, 0, 0, step_hours))

    def yearly_kwh(name):
        return sum(flow[name] for flow in flows) / len(flows) * 8760

    life_years = battery_life_years(battery, battery_kwh, flows, step_hours)
    annuity = sum((1 + r) ** -year for year in range(1, years + 1))
    cost = 0
    for size, capex, running, scrap, life in (
        (
            wind_kw,
            wind.capex_per_kw,
            wind.om_per_kw_year + wind.downtime_per_kw_year,
            wind.scrap_per_kw,
            wind.life_years,
        ),
        (pv_kw, pv.capex_per_kw, pv.om_per_kw_year + pv.downtime_per_kw_year, pv.scrap_per_kw, pv.life_years),
        (
            battery_kwh,
            battery.capex_per_kwh,
            battery.om_per_kwh_year + battery.downtime_per_kwh_year,
            battery.scrap_per_kwh,
            life_years,
        ),
    ):
        owning, bought = capex / (1 + r) ** (scenario.finance.investment_paid == "first-year"), 0
        while bought + life < years:
            bought += life
            owning += (capex - scrap) / (1 + r) ** bought
        used = ((1 + r) ** (years - bought) - 1) / ((1 + r) ** life - 1) if r else (years - bought) / life
        owning -= (capex - (capex - scrap) * used) / (1 + r) ** years
        cost += size * (owning + running * annuity)
    sales = sum(
        yearly_kwh(name) * source.sell_price_per_kwh
        for name, source in (("wind_sold", wind), ("pv_sold", pv), ("discharge", battery))
    )

    unserved, spilled = (yearly_kwh(name) / (output_kw * 8760) for name in ("unserved", "curtailed"))
    squares = [(each + other - output_kw) ** 2 for each, other in zip(winds, suns, strict=True)]
    fluctuation = math.sqrt(sum(squares) / len(squares)) / output_kw
    misses = [
        unserved - limits.max_unserved_fraction,
        spilled - (limits.max_spilled_fraction or math.inf),
        fluctuation - (limits.max_fluctuation_index or math.inf),
        (limits.min_rating_fraction or 0) - (wind_kw + pv_kw) / output_kw,
    ]
    metrics = {"npc": cost - sales * annuity, "annual_sales": sales, "fluctuation_index": fluctuation}
    metrics |= {"unserved_fraction": unserved, "spilled_fraction": spilled}
    if battery_kwh:
        metrics["battery_life_years"] = life_years
    if unserved < 1:
        metrics["lcoe_per_kwh"] = cost / (annuity * output_kw * 8760 * (1 - unserved))
    return metrics, round(sum(max(miss, 0) for miss in misses), 9)
