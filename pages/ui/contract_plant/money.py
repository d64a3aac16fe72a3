"""Income by tier, cost by device, and the cash flow."""

import streamlit as st

from engine.charts.contract_plant.items import devices_figure, tiers_figure
from engine.charts.money import cash_flow_figure
from engine.studies.contract_plant.result import ContractPlantResult
from pages.ui.cards import show_card
from pages.ui.state import Workspace
from pages.ui.views.money import show_by_year, show_money_figures
from pages.ui.views.parts import two_columns


def show_money(result: ContractPlantResult, workspace: Workspace) -> None:
    """The Money tab."""
    show_money_figures(result, workspace)
    grid = two_columns()
    show_card(grid, tiers_figure(result), result.scenario)
    show_card(grid, devices_figure(result), result.scenario)
    show_card(st.container(border=True), cash_flow_figure(result), result.scenario)
    show_by_year(result)
