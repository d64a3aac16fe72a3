"""What the pumped-storage metrics are called and mean."""

from engine.studies.base import Measure
from engine.studies.measures import FINANCE_MEASURES, MONEY, SHARED_MEASURES

_ESTIMATED = {
    "annual_benefit": Measure(
        "Benefit a year", MONEY, "Sales and peak shaving, less depreciation, repairs, starts and stops.", "higher"
    ),
    "lolp": Measure("Hours short (LOLP)", "%", "The share of the time below the promised level.", "lower"),
    "eens_kwh": Measure("Energy short (EENS)", "kWh", "Expected, a year.", "lower"),
    "curtailed_fraction": Measure("Curtailment", "%", "Of the output of the working wind and PV.", "lower"),
}
MARGINS = {
    "annual_benefit": "annual_benefit_margin",
    "lolp": "lolp_margin",
    "eens_kwh": "eens_margin_kwh",
    "curtailed_fraction": "curtailed_fraction_margin",
}
"""For each metric that is estimated, the one that gives half the width of its interval."""

MEASURES = {
    **_ESTIMATED,
    **{
        MARGINS[name]: Measure(f"± {measure.label}", measure.unit, "Half the width of its 95 % interval.")
        for name, measure in _ESTIMATED.items()
    },
    "level_kw": Measure("Promised level", "kW", "The output that the plant tries to hold.", "higher"),
    "strategy": Measure("Strategy", "", "1 if PV gives way first, and 2 if wind does."),
    "investment": Measure("Investment", MONEY, "The part of the budget that whole units take."),
    "annual_sales": Measure("Sales", MONEY, "Of wind and PV straight to the grid, a year.", "higher"),
    "annual_peak_shaving": Measure("Peak shaving", MONEY, "What the pumped energy earns, a year.", "higher"),
    "annual_depreciation": Measure("Depreciation", MONEY, "In a straight line, a year.", "lower"),
    "annual_repairs": Measure("Repairs", MONEY, "A year.", "lower"),
    "annual_start_stop_cost": Measure("Starts and stops", MONEY, "A year.", "lower"),
    "npv": Measure("Net value (NPV)", MONEY, "Of the cash flow, with the residual value.", "higher"),
    "lcoe_per_kwh": Measure("Energy cost (LCOE)", "{currency}/kWh", "All costs, for each kWh delivered.", "lower"),
    **{name: SHARED_MEASURES[name] for name in ("npc", "irr", "payback_years", "discounted_payback_years")},
    "wind_sold_kwh": Measure("Wind delivered", "kWh", "Straight to the grid, a year."),
    "pv_sold_kwh": Measure("PV delivered", "kWh", "Straight to the grid, a year."),
    "wind_pumped_kwh": Measure("Wind pumped", "kWh", "A year."),
    "pv_pumped_kwh": Measure("PV pumped", "kWh", "A year."),
    "generated_kwh": Measure("Generated", "kWh", "From the reservoir, a year."),
    "starts": Measure("Starts", "", "Of storage units, a year."),
    "turbine_failures": Measure("Turbine failures", "", "A year."),
    "array_failures": Measure("Array failures", "", "A year."),
    "wind_units": Measure("Turbines", "", "A fixed size is rounded up to equal units."),
    "pv_units": Measure("PV arrays", "", "A fixed size is rounded up to equal units."),
    "storage_units": Measure("Storage units", "", "A fixed size is rounded up to equal units."),
    **FINANCE_MEASURES,
}
