"""Where the contract plant's money comes from and goes."""

from engine.charts.applicable import nonzero
from engine.charts.figure import Figure
from engine.charts.money import bars_figure
from engine.runtime.wording import amount_text
from engine.studies.contract_plant.result import ContractPlantResult


def tiers_figure(result: ContractPlantResult) -> Figure:
    """A year's income from each tier, and its penalties."""
    sales = result.metric_text("annual_sales")
    penalties = result.metric_text("annual_penalties")
    finding = f"Sales are {sales} a year, after {penalties} of penalties"
    return bars_figure(
        "Income by tier, and penalties", finding, "Tier", "Yearly income", nonzero(result.yearly_incomes), result
    )


def devices_figure(result: ContractPlantResult) -> Figure:
    """The yearly cost of each device, and of maintenance."""
    costs = nonzero(result.yearly_device_costs)
    dearest = max(costs, key=costs.__getitem__)
    total = sum(costs.values())
    finding = "Nothing is paid for"
    if total:
        share = amount_text(costs[dearest] / total, "%", digits=2)
        finding = f"{result.metric_text('annual_cost')} a year with replacements. {dearest}: {share} of it"
    return bars_figure("Cost by device", finding, "Device", "Yearly cost", costs, result)
