"""Seeded finance inputs that use every part of the model at once."""

import numpy as np

DEPRECIATIONS = ["none", "straight-line", "straight-line-half-year", "declining-balance", "macrs-7", "own"]
DEGRADATION = {
    "wind.degradation_per_year": 0.016,
    "pv.degradation_per_year": 0.005,
    "battery.degradation_per_year": 0.02,
}


def random_finance(seed):
    """The `finance` inputs, by dotted key. Six seeds in a row have each kind of depreciation."""
    random = np.random.default_rng([seed, 1])
    uniform = random.uniform
    years = int(random.integers(8, 35))
    finance = {
        "discount_rate": uniform(0, 0.1),
        "project_years": years,
        "inflation_rate": uniform(0, 0.05),
        "sales_escalation": uniform(-0.02, 0.04),
        "purchases_escalation": uniform(0, 0.06),
        "om_escalation": uniform(0, 0.06),
        "tax_rate": uniform(0.1, 0.5),
        "depreciation": DEPRECIATIONS[seed % len(DEPRECIATIONS)],
        "depreciation_years": int(random.integers(3, 25)),
        "depreciation_schedule": [0.5, 0.3, 0.2],
        "grant_fraction": uniform(0, 0.2),
        "grant_for": ["pv"],
        "investment_credit_fraction": uniform(0, 0.3),
        "production_credit_per_kwh": uniform(0, 0.04),
        "production_credit_years": int(random.integers(1, 15)),
        "debt_fraction": uniform(0.2, 0.7),
        "debt_rate": uniform(0, 0.1),
        "debt_years": int(random.integers(2, years)),
    }
    return {f"finance.{name}": value for name, value in finance.items()}


def random_upkeep(seed):
    """Maintenance per kWh, replacement costs and degradation of wind, PV and a battery."""
    uniform = np.random.default_rng([seed, 2]).uniform
    inputs = {
        "wind.replacement_per_kw": uniform(500, 3000),
        "pv.replacement_per_kw": uniform(300, 1000),
        "battery.replacement_per_kwh": uniform(50, 400),
    }
    for name in ("wind", "pv", "battery"):
        inputs[f"{name}.om_per_kwh"] = uniform(0, 0.02)
        inputs[f"{name}.degradation_per_year"] = uniform(0, 0.03)
    return inputs
