"""The charts that a report holds."""

from engine.charts.figure import Figure
from engine.charts.heat_and_power.day import heat_figure, power_figure, stores_figure, stores_of
from engine.charts.heat_and_power.uncertainty import fan_figure, sources_of
from engine.charts.heat_and_power.worth import items_figure
from engine.studies.heat_and_power.result import HeatAndPowerResult


def figures(result: HeatAndPowerResult) -> list[Figure]:
    """Without those that would be empty, for want of stored energy or of wind and PV."""
    figures = [power_figure(result), heat_figure(result)]
    if result.series[stores_of(result)].to_numpy().any():
        figures.append(stores_figure(result))
    figures.append(items_figure(result))
    if sources_of(result):
        figures.append(fan_figure(result))
    return figures
