"""How the day runs."""

import streamlit as st

from engine.charts.heat_and_power.day import heat_figure, power_figure, stores_figure
from engine.studies.heat_and_power.result import HeatAndPowerResult
from pages.ui.cards import show_card
from pages.ui.frame import plain
from pages.ui.state import Workspace
from pages.ui.views.parts import two_columns


def show_dispatch(result: HeatAndPowerResult, workspace: Workspace) -> None:
    """The Dispatch tab."""
    grid = two_columns()
    show_card(grid, power_figure(result), result.scenario)
    show_card(grid, heat_figure(result), result.scenario)
    if result.design["battery_kwh"] or result.scenario.heat.store_kwh:
        show_card(st.container(border=True), stores_figure(result), result.scenario)
    if result.notes:
        st.caption(plain(" ".join(result.notes)))
