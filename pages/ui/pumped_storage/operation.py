"""A week of the first sample year, with the reservoir's level."""

import streamlit as st

from engine.charts import operation
from engine.charts.pumped_storage.main import WORDS
from engine.studies.pumped_storage.result import PumpedStorageResult
from pages.ui.cards import show_card
from pages.ui.state import Workspace
from pages.ui.views.operation import choose_days


def show_operation(result: PumpedStorageResult, workspace: Workspace) -> None:
    """The Operation tab."""
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        day, days = choose_days(result)
    figures = [operation.supply_figure(result, day, days)]
    if result.design["storage_kw"]:
        figures.append(operation.charge_figure(result, day, days))
    for figure in (*figures, operation.monthly_figure(result)):
        show_card(st.container(border=True), figure.reworded(WORDS), result.scenario)
    st.caption("This is the first sample year, with its own failures.")
