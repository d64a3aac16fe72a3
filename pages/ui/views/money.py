"""Cost and income by item and by year."""

from typing import Any

import streamlit as st

from engine import Result
from engine.charts import money
from pages.ui.answer import own_notes, show_figures
from pages.ui.cards import show_card
from pages.ui.frame import plain
from pages.ui.state import Workspace
from pages.ui.views.parts import two_columns


def show_money(result: Result[Any], workspace: Workspace) -> None:
    show_money_figures(result, workspace)
    grid = two_columns()
    show_card(grid, money.items_figure(result), result.scenario)
    show_card(grid, money.cash_flow_figure(result), result.scenario)


def show_money_figures(result: Result[Any], workspace: Workspace) -> None:
    """Those that the key figures above do not already show, and what they are measured against."""
    study = result.study
    names = [name for name in study.money_figures(result.scenario) if name not in study.key_figures]
    show_figures(result, names, workspace.baseline(result))
    # Notes on a file are under the answer already.
    of_files = tuple(f"{file.name}:" for file in result.scenario.data_files)
    notes = [note for note in own_notes(result) if not note.startswith(of_files)]
    st.caption(plain(" ".join([result.money_basis, *notes])))
