"""The metrics that mean the same in several studies."""

from engine.studies.base import Measure

MONEY = "{currency}"
"""The unit of a sum of money. The scenario's currency takes its place."""

SHARED_MEASURES = {
    "investment": Measure("Investment", MONEY, "The first cost of wind, PV and battery.", "lower"),
    "npc": Measure(
        "Lifetime cost (NPC)",
        MONEY,
        "Net present cost: all costs less sales and salvage. Below zero it is a profit.",
        "lower",
    ),
    "irr": Measure("Return (IRR)", "%", "Internal rate of return: the rate at which the NPV is zero.", "higher"),
    "payback_years": Measure(
        "Payback", "years", "The time after which the running total of cash stays above zero.", "lower"
    ),
    "discounted_payback_years": Measure("Discounted payback", "years", "The same, discounted.", "lower"),
    "annual_maintenance": Measure("Maintenance", MONEY, "A year.", "lower"),
    "annual_sales": Measure("Sales", MONEY, "A year.", "higher"),
    "battery_life_years": Measure(
        "Battery life", "years", "Its float life, or less if cycles are counted and wear it out sooner.", "higher"
    ),
    "load_kwh": Measure("Demand", "kWh", "A year."),
    "curtailed_kwh": Measure("Curtailed", "kWh", "Wind and PV that nothing could take, a year.", "lower"),
    "unserved_kwh": Measure("Unserved", "kWh", "Demand that nothing could meet, a year (EENS).", "lower"),
    "charge_kwh": Measure("Charged", "kWh", "At the battery's terminals, a year."),
    "discharge_kwh": Measure("Discharged", "kWh", "At the battery's terminals, a year."),
    "unserved_fraction": Measure("Unserved demand", "%", "Share of demand that nothing could meet.", "lower"),
}
