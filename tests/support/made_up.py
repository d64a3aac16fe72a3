"""Small synthetic microgrids, from a seed."""

import numpy as np
import pandas as pd

import engine


def random_table(seed, step_minutes=60, days=4):
    """Load in kW, and wind and PV output per unit, with calm spells and nights."""
    random = np.random.default_rng(seed)
    times = pd.date_range("2025-03-01", periods=days * 1440 // step_minutes, freq=f"{step_minutes}min", name="time")
    daylight = np.maximum(np.sin((times.hour + times.minute / 60 - 6) / 12 * np.pi), 0)
    columns = {
        "load": random.uniform(20, 160, len(times)),
        "wind": np.clip(random.normal(0.3, 0.45, len(times)), 0, 1),
        "pv": daylight * random.uniform(0.2, 1, len(times)),
    }
    return pd.DataFrame(columns, index=times).round(6)


def random_inputs(seed):
    uniform = np.random.default_rng(seed).uniform
    periods = [
        {"name": "peak", "price": uniform(0.3, 0.6), "hours": [[8, 11], [17, 21]]},
        {"name": "night", "price": uniform(0.02, 0.2), "hours": [[0, 6]]},
    ]
    return {
        "wind.unit_kw": 70,
        "pv.unit_kw": 90,
        "battery.unit_kwh": 110,
        **{f"{name}.max_units": 3 for name in ("wind", "pv", "battery")},
        "wind.capex_per_kw": uniform(2000, 7000),
        "wind.scrap_per_kw": uniform(0, 200),
        "pv.capex_per_kw": uniform(600, 3000),
        "pv.scrap_per_kw": uniform(0, 100),
        "battery.capex_per_kwh": uniform(100, 900),
        "battery.scrap_per_kwh": uniform(0, 30),
        "battery.life_years": uniform(4, 30),
        "battery.c_rate": uniform(0.1, 1.5),
        "battery.charge_efficiency": uniform(0.7, 1),
        "battery.discharge_efficiency": uniform(0.7, 1),
        "battery.soc_min": uniform(0, 0.4),
        "battery.soc_max": uniform(0.6, 1),
        "battery.self_discharge_per_hour": uniform(0, 0.02) * (seed % 2),
        "grid.billing": "metered" if seed % 3 == 0 else "per-source",
        "grid.pay_for_charging": seed % 3 == 2,
        "grid.import_limit_kw": uniform(0, 150) if seed % 5 else None,
        "grid.export_limit_kw": uniform(0, 100) if seed % 7 else None,
        "grid.buy_price_factor": uniform(0.5, 1.5),
        "grid.buy_price_per_kwh": {"default": uniform(0.1, 0.3), "periods": periods if seed % 4 else []},
        "finance.discount_rate": uniform(0, 0.12) if seed % 6 else 0,
    }


def scenario_on(folder, table, inputs=None):
    """Writes `table` and a scenario file that names it, and loads them."""
    table.to_csv(folder / "table.csv")
    units = {"load": "kW", "wind": "pu", "pv": "pu"}
    lines = [
        f'{name} = {{ file = "table.csv", column = "{name}", unit = "{unit}" }}' for name, unit in units.items()
    ]
    (folder / "scenario.toml").write_text("\n".join(["[series]", *lines]))
    return engine.load(folder / "scenario.toml", inputs)


def faults_of(work, *arguments):
    """The faults that `work` raises, by key."""
    try:
        work(*arguments)
    except engine.InputError as error:
        return {fault.key: str(fault) for fault in error.faults}
    raise AssertionError("no fault was raised")
