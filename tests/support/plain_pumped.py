"""The pumped-storage Monte Carlo in plain Python, on the same random numbers."""

import math

import numpy as np


def working_units(failures, counts, steps, step_hours, random):
    """For each of `counts`: how many of the first so many units work in each step, and how often they fail."""
    changes, failed, found = [0] * (steps + 1), 0, {}
    for unit in range(max(counts) + 1):
        if unit in counts:
            out, working = 0, []
            for change in changes[:steps]:
                out += change
                working.append(unit - out)
            found[unit] = working, failed
        if not failures.failures_per_year:
            continue
        up, down = 8760 / failures.failures_per_year / step_hours, failures.repair_hours / step_hours
        is_carried_over = random.random() < down / (up + down)
        time = 0 if is_carried_over else up * random.standard_exponential()
        while time < steps:
            changes[math.ceil(time)] += 1
            failed, is_carried_over = failed + (not is_carried_over), False
            time += down * random.standard_exponential()
            changes[min(math.ceil(time), steps)] -= 1
            time += up * random.standard_exponential()
    return found


def level_kw(scenario, output_kw):
    if scenario.plant.output_kw is not None:
        return scenario.plant.output_kw
    low, high = 0, max(output_kw)
    for _ in range(60):
        middle = (low + high) / 2
        deficit, surplus = np.maximum(middle - output_kw, 0).sum(), np.maximum(output_kw - middle, 0).sum()
        low, high = (low, middle) if deficit > scenario.storage.round_trip_efficiency * surplus else (middle, high)
    return scenario.plant.level_fraction * low


def run_year(scenario, wind_kw, pv_kw, units, level, hours, strategy):
    """The totals of one design, from lists of its wind and PV output."""
    store, stored, pumps, generators = scenario.storage, 0, 0, 0
    unit_kw, efficiency = store.unit_kw, store.round_trip_efficiency
    usable = units * unit_kw * store.reservoir_hours * (1 - store.soc_min)
    total = dict.fromkeys(["income", "available", "curtailed", "unserved", "short", "starts", "stops"], 0)

    def load(wanted, least):
        running = math.ceil(wanted / unit_kw - 1e-9)
        if running and wanted / running >= least * unit_kw:
            return wanted, running
        return max(running - 1, 0) * unit_kw, max(running - 1, 0)

    wind_price, pv_price = scenario.wind.sell_price_per_kwh, scenario.pv.sell_price_per_kwh
    for wind, pv in zip(wind_kw, pv_kw, strict=True):
        surplus, deficit = max(wind + pv - level, 0), max(level - wind - pv, 0)
        pump, now_pumps = load(
            min(surplus, units * unit_kw, (usable - stored) / efficiency / hours), store.least_pumping_fraction
        )
        generate, now_generators = load(
            min(deficit, units * unit_kw, stored / hours), store.least_generating_fraction
        )
        stored = min(max(stored + (pump * efficiency - generate) * hours, 0), usable)
        # The source that gives way makes the surplus first, and is curtailed first.
        first, first_price, last, last_price = (
            (pv, pv_price, wind, wind_price) if strategy == 1 else (wind, wind_price, pv, pv_price)
        )
        first_spare = min(first, surplus)
        first_pumped = max(first_spare - (surplus - pump), 0)
        sales = first_price * (first - first_spare) + last_price * (last - (surplus - first_spare))
        total["income"] += (
            sales + efficiency * (first_price * first_pumped + last_price * (pump - first_pumped))
        ) * hours
        total["available"] += (wind + pv) * hours
        total["curtailed"] += (surplus - pump) * hours
        total["unserved"] += (deficit - generate) * hours
        total["short"] += deficit - generate > 1e-9 * level
        total["starts"] += max(now_pumps - pumps, 0) + max(now_generators - generators, 0)
        total["stops"] += max(pumps - now_pumps, 0) + max(generators - now_generators, 0)
        pumps, generators = now_pumps, now_generators
    return total


def simulate(scenario, wind_pu, pv_pu, designs, hours=1, strategy=1):
    """For each (turbines, arrays, storage units): a row a year of benefit, LOLP, EENS and curtailment."""
    wind, pv, store, finance, steps = scenario.wind, scenario.pv, scenario.storage, scenario.finance, len(wind_pu)
    scale, rows, levels = 8760 / (steps * hours), {design: [] for design in designs}, {}
    shares = [8760 / (8760 + each.failures_per_year * each.repair_hours) for each in (wind, pv)]
    for turbines, arrays, _ in designs:
        expected_kw = turbines * wind.unit_kw * shares[0] * wind_pu + arrays * pv.unit_kw * shares[1] * pv_pu
        levels[turbines, arrays] = float(level_kw(scenario, expected_kw))
    for year in range(scenario.monte_carlo.years):
        fleets = [
            working_units(
                part,
                {each[at] for each in designs},
                steps,
                hours,
                np.random.default_rng([scenario.monte_carlo.seed, year, at]),
            )
            for at, part in enumerate((wind, pv))
        ]
        for turbines, arrays, units in designs:
            (up_turbines, wind_failures), (up_arrays, pv_failures) = fleets[0][turbines], fleets[1][arrays]
            wind_kw = [up * wind.unit_kw * pu for up, pu in zip(up_turbines, wind_pu.tolist(), strict=True)]
            pv_kw = [up * pv.unit_kw * pu for up, pu in zip(up_arrays, pv_pu.tolist(), strict=True)]
            total = run_year(scenario, wind_kw, pv_kw, units, levels[turbines, arrays], hours, strategy)
            investment = turbines * wind.unit_kw * wind.capex_per_kw + arrays * pv.unit_kw * pv.capex_per_kw
            investment += units * store.unit_kw * (store.capex_per_kw + store.reservoir_hours * store.capex_per_kwh)
            costs = wind_failures * wind.repair_cost + pv_failures * pv.repair_cost
            costs += total["starts"] * store.start_cost + total["stops"] * store.stop_cost
            benefit = (
                scale * (total["income"] - costs)
                - investment * (1 - finance.residual_fraction) / finance.project_years
            )
            curtailed = total["curtailed"] / total["available"] if total["available"] else 0
            rows[turbines, arrays, units].append(
                [benefit, total["short"] / steps, scale * total["unserved"], curtailed]
            )
    return {design: np.array(years) for design, years in rows.items()}
