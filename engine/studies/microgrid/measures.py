"""What the microgrid's sizes and metrics are called and mean."""

from engine.studies.base import Measure, Size

SIZES = {
    "wind_kw": Size("Wind", "kW", "wind", "Wind"),
    "pv_kw": Size("PV", "kW", "PV", "PV"),
    "battery_kwh": Size("Battery", "kWh", "battery", "A battery"),
}

_MONEY = "{currency}"

MEASURES = {
    "annual_cost": Measure(
        "Yearly cost",
        _MONEY,
        "Annualised investment, maintenance, purchases and outage compensation, less sales and scrap. "
        "Below zero it is a profit.",
        "lower",
    ),
    "annual_investment": Measure("Annualised investment", _MONEY, "Repaid with interest over each life.", "lower"),
    "annual_maintenance": Measure("Maintenance", _MONEY, "A year.", "lower"),
    "annual_purchases": Measure("Grid purchases", _MONEY, "A year.", "lower"),
    "annual_outage_cost": Measure("Outage compensation", _MONEY, "A year.", "lower"),
    "annual_sales": Measure("Sales", _MONEY, "A year.", "higher"),
    "annual_scrap": Measure("Annualised scrap value", _MONEY, "Spread over each life.", "higher"),
    "annual_grid_only_cost": Measure(
        "Buying everything", _MONEY, "All demand at the tariff, with no import limit. Metered billing only."
    ),
    "annual_savings": Measure(
        "Yearly savings", _MONEY, "Against buying everything from the grid. Metered billing only.", "higher"
    ),
    "investment": Measure("Investment", _MONEY, "Paid at the start, for wind, PV and battery.", "lower"),
    "npv": Measure(
        "Net value (NPV)",
        _MONEY,
        "Net present value of the cash flow. Under metered billing it counts the avoided grid bill.",
        "higher",
    ),
    "npc": Measure("Lifetime cost (NPC)", _MONEY, "Net present cost: all costs less sales and salvage.", "lower"),
    "lcoe_per_kwh": Measure(
        "Energy cost (LCOE)",
        "{currency}/kWh",
        "Levelised cost of equipment, maintenance and purchases, for each kWh served or exported.",
        "lower",
    ),
    "irr": Measure("Return (IRR)", "%", "Internal rate of return: the rate at which the NPV is zero.", "higher"),
    "payback_years": Measure("Payback", "years", "When the running total of cash first reaches zero.", "lower"),
    "discounted_payback_years": Measure("Discounted payback", "years", "The same, discounted.", "lower"),
    "load_kwh": Measure("Demand", "kWh", "A year."),
    "import_kwh": Measure("Imported", "kWh", "A year.", "lower"),
    "export_kwh": Measure("Exported", "kWh", "A year."),
    "curtailed_kwh": Measure("Curtailed", "kWh", "Wind and PV that nothing could take, a year.", "lower"),
    "unserved_kwh": Measure("Unserved", "kWh", "Demand that nothing could meet, a year (EENS).", "lower"),
    "charge_kwh": Measure("Charged", "kWh", "At the battery's terminals, a year."),
    "discharge_kwh": Measure("Discharged", "kWh", "At the battery's terminals, a year."),
    "wind_sold_kwh": Measure("Wind delivered", "kWh", "Straight to demand or export, a year."),
    "pv_sold_kwh": Measure("PV delivered", "kWh", "Straight to demand or export, a year."),
    "renewable_fraction": Measure("Renewable share", "%", "Share of demand met by wind, PV and battery.", "higher"),
    "unserved_fraction": Measure("Unserved demand", "%", "Share of demand that nothing could meet.", "lower"),
}
