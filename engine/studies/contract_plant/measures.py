"""What the contract plant's metrics are called and mean."""

from engine.studies.base import Measure
from engine.studies.measures import FINANCE_MEASURES, MONEY, SHARED_MEASURES

_SAME = ("npc", "irr", "annual_maintenance", "curtailed_kwh", "charge_kwh", "discharge_kwh")

MEASURES = {
    "annual_net_income": Measure("Net income a year", MONEY, "Sales less the yearly cost.", "higher"),
    "roi": Measure("Return (ROI)", "%", "A year's sales over the cost of the whole project.", "higher"),
    "weighted_income": Measure(
        "Weighted income",
        MONEY,
        "Net income and ROI, weighted after the frontier's range of ROI is scaled to its range of net income.",
        "higher",
    ),
    "annual_sales": Measure("Sales", MONEY, "A year, after penalties.", "higher"),
    "annual_penalties": Measure("Penalties", MONEY, "A year.", "lower"),
    "annual_cost": Measure("Yearly cost", MONEY, "Equipment, replacements and maintenance as equal sums.", "lower"),
    "total_cost": Measure(
        "Total cost", MONEY, "The present value of equipment, replacements and maintenance, less salvage.", "lower"
    ),
    "investment": Measure("Investment", MONEY, "The first cost of wind, PV, battery and converters.", "lower"),
    "npv": Measure("Net value (NPV)", MONEY, "The owner's net present value, after tax.", "higher"),
    "lcoe_per_kwh": Measure(
        "Energy cost (LCOE)", "{currency}/kWh", "The total cost for each discounted kWh exported.", "lower"
    ),
    "payback_years": SHARED_MEASURES["payback_years"],
    "discounted_payback_years": SHARED_MEASURES["discounted_payback_years"],
    "roi_payback_years": Measure(
        "Total cost in years of sales",
        "years",
        "1/ROI. The paper's own measure of the time to recover it.",
        "lower",
    ),
    **{name: SHARED_MEASURES[name] for name in _SAME},
    "battery_life_years": Measure(
        "Battery life", "years", "Until its counted cycles wear it out, or its float life ends.", "higher"
    ),
    "battery_cycles": Measure("Battery cycles", "", "Rainflow cycles of any depth, a year."),
    "export_kwh": Measure("Exported", "kWh", "A year, paid or not.", "higher"),
    "curtailed_fraction": Measure(
        "Curtailed share", "%", "Of wind and PV, including what their converters cannot pass.", "lower"
    ),
    "largest_ramp_kw_per_min": Measure("Largest ramp", "kW/min", "Of the output, up or down.", "lower"),
    "largest_raw_ramp_kw_per_min": Measure("Largest raw ramp", "kW/min", "Of wind and PV before smoothing."),
    **FINANCE_MEASURES,
}
