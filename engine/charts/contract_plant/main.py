"""The charts that a report holds."""

from engine.charts.contract_plant.items import devices_figure, tiers_figure
from engine.charts.contract_plant.smoothing import DayWindow, smoothing_figure
from engine.charts.contract_plant.trade_off import frontier_figure
from engine.charts.figure import Figure
from engine.studies.contract_plant.result import ContractPlantResult


def figures(result: ContractPlantResult) -> list[Figure]:
    """A design that is given has no frontier."""
    frontier = [frontier_figure(result)] if result.design_count > 1 else []
    return [*frontier, smoothing_figure(DayWindow(result, 0)), tiers_figure(result), devices_figure(result)]
