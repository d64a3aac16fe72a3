"""How the design runs on a typical day."""

import streamlit as st

from engine.charts.battery import cycles_figure
from engine.charts.contract_plant.smoothing import DayWindow, charge_figure, smoothing_figure
from engine.studies.contract_plant.result import ContractPlantResult
from pages.ui.cards import show_card
from pages.ui.frame import plain
from pages.ui.state import Workspace
from pages.ui.views.parts import two_columns


def show_operation(result: ContractPlantResult, workspace: Workspace) -> None:
    """The Operation tab."""
    dates = [DayWindow(result, day).date for day in range(len(result.plant.days.calendars))]
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        day = st.selectbox("Typical day", range(len(dates)), format_func=dates.__getitem__, width=200)
        first, last = st.slider("Hours shown", 0, 24, (0, 24), format="%d:00", key="hours", persist_state="session")
    window = DayWindow(result, day, (min(first, 23), max(last, first + 1)))
    show_card(st.container(border=True), smoothing_figure(window), result.scenario)
    if result.wear is not None:
        grid = two_columns()
        show_card(grid, charge_figure(window), result.scenario)
        show_card(grid, cycles_figure(result, result.wear), result.scenario)
    st.caption(plain(" ".join(result.plant.days.notes)))
