"""The views of a result. Only the one in sight is computed."""

from typing import Any

import streamlit as st

from engine import Result
from pages.ui.state import Workspace
from pages.ui.views.alternatives import show_alternatives
from pages.ui.views.battery_life import show_battery_life
from pages.ui.views.method import show_method
from pages.ui.views.money import show_money
from pages.ui.views.operation import show_operation
from pages.ui.views.sensitivity import show_sensitivity

_VIEWS = {
    "Sensitivity": show_sensitivity,
    "Operation": show_operation,
    "Battery life": show_battery_life,
    "Money": show_money,
    "Alternatives": show_alternatives,
    "Method": show_method,
}


def show_tabs(result: Result[Any], workspace: Workspace) -> None:
    for tab, show in zip(st.tabs(list(_VIEWS), key="view", on_change="rerun"), _VIEWS.values(), strict=True):
        if tab.open:
            with tab:
                show(result, workspace)
