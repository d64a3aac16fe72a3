"""The charts that a report holds, and the words that fit the usual ones to a reservoir."""

from engine.charts import money, operation
from engine.charts.figure import Figure
from engine.charts.pumped_storage.benefit import splits_figure
from engine.charts.pumped_storage.reliability import storage_figure
from engine.studies.pumped_storage.result import PumpedStorageResult

WORDS = {
    "Battery discharge": "Generating",
    "Battery energy": "Reservoir",
    "Battery": "Generating",
    "no battery": "no storage",
    "Charging": "Pumping",
    "State of charge": "Reservoir level",
    "Charge (%)": "Level (%)",
    "Demand": "Promised level",
    "Supply and demand": "Output against the promised level",
}


def figures(result: PumpedStorageResult) -> list[Figure]:
    """A size that is given is not drawn against others."""
    week = operation.supply_figure(result, operation.spring_day(result), days=7).reworded(WORDS)
    storage_units = result.ranking.sample.splits.storage_units
    choices = [splits_figure(result)] if result.design_count > 1 else []
    if storage_units.min() < storage_units.max():
        choices.append(storage_figure(result))
    return [*choices, week, money.items_figure(result)]
