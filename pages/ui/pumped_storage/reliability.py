"""How sure the reliability figures are, and what more storage does to them."""

import streamlit as st

from engine.charts.pumped_storage.reliability import convergence_figure, interval_text, storage_figure
from engine.studies.pumped_storage.measures import MARGINS
from engine.studies.pumped_storage.result import PumpedStorageResult
from pages.ui.cards import show_card
from pages.ui.frame import plain
from pages.ui.state import Workspace
from pages.ui.views.parts import two_columns


def show_reliability(result: PumpedStorageResult, workspace: Workspace) -> None:
    """The Reliability tab."""
    if workspace.excludes("storage_kw"):
        grid = st.container(border=True)
    else:
        grid = two_columns()
        show_card(grid, storage_figure(result), result.scenario)
    show_card(grid, convergence_figure(result), result.scenario)
    intervals = [f"{result.study.measures[name].label}: {interval_text(result, name)}." for name in MARGINS]
    st.caption(plain(f"{' '.join(intervals)} The intervals cover failures only: every year has the same weather."))
